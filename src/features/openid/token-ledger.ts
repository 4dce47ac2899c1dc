import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { Clock } from '../../platform/common/clock.js';
import type { Origin } from '../../platform/common/origin.js';
import { Problem } from '../../platform/common/problem.js';
import { Config } from '../../platform/config/config.js';
import { Events } from '../../platform/events/events.js';
import { OPENID_KEY } from '../../platform/secrets/secrets.repository.js';
import { isRefusal, undefinedIfNotFound } from '../../platform/store/store.js';
import { hashToken } from '../sessions/token.js';
import { anonymousActor } from '../users/actors.js';
import { ClientsRepository } from './clients/clients.repository.js';
import type { ClientRecord, NewAccess } from './records.js';
import type { Found, FoundCode, FoundToken } from './token-finder.js';
import { createAccessToken, type Family, successorOf, withOpaqueForm } from './tokens.js';
import { type Redemption, TokensRepository } from './tokens.repository.js';

/** The library's answer to a grant. Its opaque tokens are placeholders. */
export interface TokenReply {
  access_token: string;
  expires_in: number;
  scope?: string;
  refresh_token?: string;
}

export interface Issue {
  client: ClientRecord;
  reply: TokenReply;
  /** The audience, if the access token is a JWT. */
  api: string | undefined;
  origin: Origin;
  /** Calls back once the answer has left for a client that is still there. */
  whenAnswered: (act: () => void) => void;
}

const DOUBT_POLL_MS = 50;

/** Records a grant in one write, which alone decides whether its code or token was still good. */
@Injectable()
export class TokenLedger {
  constructor(
    private readonly repository: TokensRepository,
    private readonly clients: ClientsRepository,
    private readonly events: Events,
    private readonly clock: Clock,
    private readonly config: Config,
  ) {}

  /** @returns The reply with its real tokens, or nothing if what the grant rests on is spent or revoked. */
  async record(source: Found | undefined, issue: Issue): Promise<TokenReply | undefined> {
    const { client, reply, api } = issue;
    const access_token = api === undefined ? createAccessToken(source?.family) : reply.access_token;
    const now = this.clock.now();
    const access = {
      hash: hashToken(api === undefined ? access_token : withOpaqueForm(access_token)),
      issued_at: now,
      expires_at: now + reply.expires_in * 1000,
      scope: reply.scope ?? '',
      api,
    };
    if (source === undefined) {
      const args = { client_id: client.id, secret_hash: client.secret_hash ?? '', access };
      await this.clients.issueToken(OPENID_KEY, args);
      return { ...reply, access_token };
    }
    const isCode = source.kind === 'code';
    const write = isCode ? this.redeem(source, access, issue) : this.refresh(source, access, issue);
    const outcome = await write.catch(undefinedIfNotFound);
    if (outcome === false) {
      const details = { login: source.user.login, client, what: isCode ? 'code' : 'refresh token' };
      this.events.emit('token.reused', anonymousActor(issue.origin), details);
    }
    return outcome ? { ...reply, access_token, ...outcome } : undefined;
  }

  /** A refresh token takes its whole family with it. */
  async revoke({ kind, family, tokenHash }: FoundToken): Promise<void> {
    await this.repository.revokeFamily(family, {
      family_id: family.id,
      now: this.clock.now(),
      access_hash: kind === 'access' ? tokenHash : undefined,
    });
  }

  async revokeClientToken(token: string): Promise<void> {
    await this.clients.revokeToken(OPENID_KEY, { token_hash: hashToken(token) });
  }

  private async redeem(
    code: FoundCode,
    access: NewAccess,
    { reply, whenAnswered }: Issue,
  ): Promise<Partial<TokenReply> | false> {
    const isOffline = 'refresh_token' in reply;
    const redemption = { token_hash: code.tokenHash, family_id: code.family.id };
    const isFirstUse = await this.redeemOutOfDoubt(code.family, {
      ...redemption,
      expires_at: isOffline ? access.issued_at + this.config.get('refreshTokenLifetime') : access.expires_at,
      access,
      refresh_hash: isOffline ? hashToken(code.refreshToken) : undefined,
    });
    if (!isFirstUse) return false;
    whenAnswered(() => {
      // A device's polls may overlap, which is no sign of theft.
      const grace_until = code.isPolled ? this.clock.now() + this.config.get('refreshGrace') : undefined;
      this.repository.confirmRedemption(code.family, { ...redemption, grace_until }).catch(() => undefined);
    });
    return isOffline ? { refresh_token: code.refreshToken } : {};
  }

  /** Waits for an earlier redemption to be confirmed, which makes this one a reuse, or to give way. */
  private async redeemOutOfDoubt(family: Family, args: Redemption): Promise<boolean> {
    const { timeoutMs } = this.repository;
    const deadline = performance.now() + 2 * timeoutMs;
    while (performance.now() < deadline) {
      const now = this.clock.now();
      try {
        return await this.repository.redeemCode(family, { ...args, now, confirm_by: now + timeoutMs });
      } catch (error) {
        if (!isRefusal(error, 'in_doubt')) throw error;
      }
      await sleep(DOUBT_POLL_MS);
    }
    throw new Problem('overloaded', 'Another request is redeeming the same code');
  }

  private async refresh(
    { family, token, tokenHash }: FoundToken,
    access: NewAccess,
    { whenAnswered }: Issue,
  ): Promise<Partial<TokenReply> | false> {
    const presented = { family_id: family.id, refresh_hash: tokenHash };
    const proposal = randomBytes(16).toString('base64url');
    const salt = await this.repository.refreshFamily(family, {
      ...presented,
      now: access.issued_at,
      salt: proposal,
      successor_hash: hashToken(successorOf(token, proposal)),
      access,
      expires_at: access.issued_at + this.config.get('refreshTokenLifetime'),
    });
    if (salt === false) return false;
    // A client that got a 503, or hung up, may ask again however late. If this write is lost, the former token lives
    // until its successor is used.
    whenAnswered(() => {
      const grace_until = this.clock.now() + this.config.get('refreshGrace');
      this.repository.beginGrace(family, { ...presented, grace_until }).catch(() => undefined);
    });
    return { refresh_token: successorOf(token, salt) };
  }
}
