import { Injectable } from '@nestjs/common';
import { Clock } from '../../platform/common/clock.js';
import type { Origin } from '../../platform/common/origin.js';
import { withParameters } from '../../platform/common/query.js';
import { Events } from '../../platform/events/events.js';
import { Refusal } from '../../platform/store/store.js';
import { hashToken } from '../sessions/token.js';
import { userActor } from '../users/actors.js';
import { Engine } from './engine.js';
import { GrantsService } from './grants.service.js';
import type { Answer, Visitor } from './library/contract.js';
import type { ClientRecord } from './records.js';
import { PATHS } from './vocabulary.js';

const CODE_LIFETIME_MS = 60_000;
const UNUSABLE_HINT = /^(could not \w+|unrecognized) id_token_hint/;

export interface SignOut {
  /** Why the request is refused. */
  error?: Answer['body'];
  client?: ClientRecord;
  hintedSession?: string;
  onward?: string;
}

/** The requests that an application sends through a user's browser. */
@Injectable()
export class FrontChannel {
  constructor(
    private readonly engine: Engine,
    private readonly grants: GrantsService,
    private readonly events: Events,
    private readonly clock: Clock,
  ) {}

  async authorize(query: string, visitor: Visitor | undefined, origin: Origin): Promise<Answer | undefined> {
    const answer = await this.engine.judge({
      method: 'GET',
      url: `${PATHS.authorization}?${query}`,
      visitor,
    });
    if (answer?.refusal && answer.client) {
      const { login } = answer.refusal.user;
      const details = { login, client: answer.client, cause: answer.refusal.cause };
      this.events.emit('application.refused', userActor(login, origin), details);
    }
    if (answer?.code === undefined || answer.client === undefined || visitor === undefined) return answer;
    const { redirect_uri, nonce, code_challenge } = answer.params;
    const code = {
      client: answer.client,
      wish: answer.wish,
      tokenHash: hashToken(answer.code),
      expiresAt: this.clock.now() + CODE_LIFETIME_MS,
      isAllowed: visitor.verdict === 'allowed',
      request: { redirect_uri, nonce, code_challenge },
    };
    try {
      await this.grants.issueCode(visitor.caller, code, origin);
      return answer;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      // The grant or the session has ended meanwhile, and the user is asked for it.
      return this.authorize(query, error.code === 'no_grant' ? visitor : undefined, origin);
    }
  }

  /** Only checks the request. Without a client, it leads nowhere. */
  async checkSignOut(query: string): Promise<SignOut> {
    const answer = await this.engine.judge({ method: 'GET', url: `${PATHS.end_session}?${query}` });
    // As after the keys were revoked: the user can still sign out, but is asked, and is led nowhere.
    if (answer === undefined || UNUSABLE_HINT.test(String(answer.body?.error_description))) return {};
    if (answer.status !== 200) return { error: answer.body };
    const { client, hintedSession, params } = answer;
    const [uri, { state }] = [URL.parse(params.post_logout_redirect_uri ?? ''), params];
    const onward = uri && withParameters(uri, state === undefined ? {} : { state });
    return { client, hintedSession, onward: onward?.href };
  }
}
