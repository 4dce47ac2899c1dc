import { setImmediate as nextTurn } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { Clock } from '../../../platform/common/clock.js';
import { OPENID_KEY } from '../../../platform/secrets/secrets.repository.js';
import { hashToken } from '../../sessions/token.js';
import type { ClientRecord } from '../records.js';
import { isClientToken } from '../tokens.js';
import { wordsOf } from '../vocabulary.js';
import { covers } from './client-rules.js';
import { type ClientList, ClientsRepository, type ClientToken } from './clients.repository.js';

const ID = /^[0-9a-f-]{36}$/;

/** Reads clients. Nothing is cached, so a change holds from the next request on, in every copy of the service. */
@Injectable()
export class ClientDirectory {
  private batch: { ids: Set<string>; answer: Promise<ClientList> } | undefined;

  constructor(
    private readonly repository: ClientsRepository,
    private readonly clock: Clock,
  ) {}

  async list(ids?: string[]): Promise<ClientRecord[]> {
    if (ids?.length === 0) return [];
    const { clients } = await this.repository.list(OPENID_KEY, { ids });
    return clients.sort((a, b) => a.created_at - b.created_at);
  }

  /** The requests of one turn of the event loop share a call, which is sent after all of them came. */
  async find(id: string): Promise<{ client?: ClientRecord; keysVersion?: number }> {
    if (!ID.test(id)) return {};
    this.batch ??= this.beginBatch();
    this.batch.ids.add(id);
    const { clients, keys_version } = await this.batch.answer;
    return { client: clients.find((client) => client.id === id), keysVersion: keys_version };
  }

  /** A token that has more than its client may now have is none. */
  async findByToken(token: string): Promise<ClientToken | undefined> {
    if (!isClientToken(token)) return undefined;
    const found = await this.repository.findToken(OPENID_KEY, {
      token_hash: hashToken(token),
      now: this.clock.now(),
    });
    if (!found?.client.grant_types.includes('client_credentials')) return undefined;
    const { scope, api } = found.access;
    return covers(found.client, { scopes: wordsOf(scope), apis: wordsOf(api) }) ? found : undefined;
  }

  private beginBatch(): NonNullable<ClientDirectory['batch']> {
    const ids = new Set<string>();
    const answer = nextTurn().then(() => {
      this.batch = undefined;
      return this.repository.list(OPENID_KEY, { ids: [...ids] });
    });
    return { ids, answer };
  }
}
