import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { ClientPatch, NewClient } from '../../../api/generated/requests.js';
import { Clock } from '../../../platform/common/clock.js';
import { withResult } from '../../../platform/common/form-post.js';
import { Problem } from '../../../platform/common/problem.js';
import { PublicUrl } from '../../../platform/config/public-url.js';
import type { Actor, ClientChange } from '../../../platform/events/catalogue.js';
import { Events } from '../../../platform/events/events.js';
import { OPENID_KEY } from '../../../platform/secrets/secrets.repository.js';
import { SigningKeys } from '../../../platform/secrets/signing-keys.js';
import { hashToken } from '../../sessions/token.js';
import { explainRefusal } from '../../users/refusals.js';
import type { ClientRecord } from '../records.js';
import { createClientSecret } from '../tokens.js';
import { USER_SCOPES } from '../vocabulary.js';
import { differencesOf, noteOf } from './client-differences.js';
import { ClientDirectory } from './client-directory.js';
import { withChanges } from './client-rules.js';
import { ClientsRepository } from './clients.repository.js';

export interface ClientWithSecret {
  client: ClientRecord;
  secret?: string;
}

const noSuchClient = (): Problem => new Problem('not_found', 'No client has this id');

/** What an operator does to clients. */
@Injectable()
export class ClientsService {
  constructor(
    private readonly repository: ClientsRepository,
    private readonly directory: ClientDirectory,
    private readonly keys: SigningKeys,
    private readonly publicUrl: PublicUrl,
    private readonly events: Events,
    private readonly clock: Clock,
  ) {}

  async get(id: string): Promise<ClientRecord> {
    const { client } = await this.directory.find(id);
    if (client === undefined) throw noSuchClient();
    return client;
  }

  async create(given: NewClient, actor: Actor): Promise<ClientWithSecret> {
    const secret = given.public ? undefined : createClientSecret();
    const now = this.clock.now();
    const defaults = {
      id: randomUUID(),
      version: 1,
      name: given.name,
      secret_hash: secret && hashToken(secret),
      redirect_uris: [],
      grant_types: ['authorization_code', 'refresh_token'],
      scopes: USER_SCOPES,
      apis: [],
      skip_consent: false,
      require_pkce: secret === undefined,
      created_at: now,
      updated_at: now,
    };
    const client = withChanges(defaults, given, this.publicUrl.isSecure);
    await this.keys.ensure(now);
    const event = noteOf('created', client, { ...defaults, scopes: [], grant_types: [] });
    await this.repository
      .save(OPENID_KEY, { client }, { ...withResult(actor, { client, secret }), event })
      .catch(explainRefusal);
    this.tell('created', client, actor, { ...defaults, scopes: client.scopes });
    return { client, secret };
  }

  /** @param version The one that a form showed, whose other fields must not undo a later change. */
  edit(id: string, patch: ClientPatch, actor: Actor, version?: number): Promise<ClientRecord> {
    return this.change(id, 'changed', actor, (client) => {
      if (version !== undefined && version !== client.version)
        throw new Problem('precondition_failed', 'The client has changed since it was read');
      return withChanges(client, patch, this.publicUrl.isSecure);
    });
  }

  /** The former secret ends at once, with the client's own tokens. */
  async renewSecret(id: string, actor: Actor): Promise<ClientWithSecret> {
    const secret = createClientSecret();
    const client = await this.change(
      id,
      'secret_renewed',
      actor,
      (former) => {
        if (former.secret_hash === undefined)
          throw new Problem('public_client', 'A public client has no secret');
        return { ...former, secret_hash: hashToken(secret) };
      },
      secret,
    );
    return { client, secret };
  }

  async delete(id: string, actor: Actor): Promise<void> {
    const client = await this.get(id);
    const isDone = await this.repository.delete(
      OPENID_KEY,
      { id },
      { ...actor, event: noteOf('deleted', client) },
    );
    if (!isDone) throw noSuchClient();
    this.tell('deleted', client, actor);
  }

  /** It loses a round only to another change, which is then done. */
  private async change(
    id: string,
    change: ClientChange,
    actor: Actor,
    apply: (client: ClientRecord) => ClientRecord,
    secret?: string,
  ): Promise<ClientRecord> {
    for (;;) {
      const former = await this.get(id);
      const client = { ...apply(former), version: former.version + 1, updated_at: this.clock.now() };
      const options = secret === undefined ? actor : withResult(actor, { client, secret });
      const isSaved = await this.repository.save(
        OPENID_KEY,
        { client, former_version: former.version },
        { ...options, event: noteOf(change, client, former) },
      );
      if (!isSaved) continue;
      this.tell(change, client, actor, former);
      return client;
    }
  }

  private tell(change: ClientChange, client: ClientRecord, actor: Actor, former = client): void {
    this.events.emit('client.changed', actor, { change, client, scopes: client.scopes });
    for (const difference of differencesOf(former, client))
      this.events.emit('client.field_changed', actor, { client, ...difference });
  }
}
