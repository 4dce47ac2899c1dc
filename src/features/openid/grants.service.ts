import { Injectable } from '@nestjs/common';
import { Clock } from '../../platform/common/clock.js';
import type { Origin } from '../../platform/common/origin.js';
import { Events } from '../../platform/events/events.js';
import { userActor } from '../users/actors.js';
import type { SignedInUser } from '../users/caller.js';
import type { UserRecord } from '../users/user-record.js';
import { authorizationOf } from './claims.js';
import { ClientDirectory } from './clients/client-directory.js';
import { covers } from './clients/client-rules.js';
import type { ClientRecord, CodeRecord, GrantRecord, AccessScope } from './records.js';
import { TokensRepository } from './tokens.repository.js';

export interface NewCode {
  client: ClientRecord;
  requested: AccessScope;
  tokenHash: string;
  expiresAt: number;
  /** Whether the user has just allowed it. */
  isAllowed: boolean;
  isForDevice?: boolean;
  request: Omit<CodeRecord, 'client_id' | 'terms'>;
}

/** What users have allowed applications. */
@Injectable()
export class GrantsService {
  constructor(
    private readonly repository: TokensRepository,
    private readonly clients: ClientDirectory,
    private readonly events: Events,
    private readonly clock: Clock,
  ) {}

  /** Of the clients that still exist, under their names of today. */
  async list({ key }: UserRecord): Promise<GrantRecord[]> {
    const grants = await this.repository.listGrants({ key });
    const clients = await this.clients.list(grants.map((grant) => grant.client_id));
    return clients.flatMap(({ id, name }) =>
      grants.filter((grant) => grant.client_id === id).map((grant) => ({ ...grant, client_name: name })),
    );
  }

  async hasAllowed({ key }: UserRecord, client: ClientRecord, requested: AccessScope): Promise<boolean> {
    const grants = await this.repository.listGrants({ key, client_id: client.id });
    return grants.some((grant) => covers(grant, requested));
  }

  /** Throws the store's refusal if the session, or the grant that the code rests on, has just ended. */
  async issueCode(caller: SignedInUser, code: NewCode, origin: Origin): Promise<void> {
    const { key, login } = caller.user;
    const { client, requested } = code;
    const args = {
      key,
      expect: { token_hash: caller.tokenHash },
      token_hash: code.tokenHash,
      now: this.clock.now(),
      expires_at: code.expiresAt,
      code: {
        ...code.request,
        client_id: client.id,
        terms: authorizationOf(caller, requested),
      },
      client_name: client.name,
      consents: code.isAllowed || client.skip_consent,
      is_for_device: code.isForDevice,
    };
    await this.repository.issueCode(args, origin);
    const actor = userActor(login, origin);
    if (code.isAllowed) this.events.emit('grant.given', actor, { login, client, scopes: requested.scopes });
    this.events.emit('application.entered', actor, { login, client });
  }

  async withdraw({ user, tokenHash }: SignedInUser, clientId: string, origin: Origin): Promise<void> {
    const { key, login } = user;
    await this.repository.withdrawGrant(
      { key, expect: { token_hash: tokenHash }, client_id: clientId },
      origin,
    );
    this.events.emit('grant.withdrawn', userActor(login, origin), { login, clientId });
  }
}
