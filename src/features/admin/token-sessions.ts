import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Clock } from '../../platform/common/clock.js';
import { NoncesRepository } from '../../platform/store/nonces.repository.js';
import { CONSOLE_LIFETIME_MS } from '../sessions/sign-in.service.js';
import { AdminToken } from './admin-token.js';

// Each lies in another bucket, so one of them is on a shard that is up.
const CANDIDATES = 16;
const FORMAT = /^((\d+)\.([\w-]{22}))\.([\w-]{43})$/;

const signatureOf = (text: string, token: string): string =>
  createHmac('sha256', token).update(`console ${text}`).digest('base64url');

/** Under which the store has the session. */
const keyOf = (id: string): string => `console/${id}`;

export interface TokenSession {
  id: string;
  adminTokenId: string;
}

/**
 * The console's cookie for the holder of an admin token. It is signed with that token, so it ends when the token does,
 * and the store lists it, so a sign-out ends its copies too.
 */
@Injectable()
export class TokenSessions {
  constructor(
    private readonly adminToken: AdminToken,
    private readonly nonces: NoncesRepository,
    private readonly clock: Clock,
  ) {}

  /** Gives the cookie. If no shard answers, it is not listed, and shows only what is down. */
  async issue(token: string): Promise<{ cookie: string; isListed: boolean }> {
    const ids = Array.from({ length: CANDIDATES }, () => randomBytes(16).toString('base64url'));
    const expiresAt = this.clock.now() + CONSOLE_LIFETIME_MS;
    const listed = await this.listOneOf(ids, expiresAt).catch(() => undefined);
    const signed = `${expiresAt}.${listed ?? ids[0]}`;
    return { cookie: `${signed}.${signatureOf(signed, token)}`, isListed: listed !== undefined };
  }

  /** Nothing, unless a valid admin token has signed it and it has not expired. */
  read(cookie: string): TokenSession | undefined {
    const [, signed = '', expiresAt, id = '', signature = ''] = FORMAT.exec(cookie) ?? [];
    if (!(Number(expiresAt) > this.clock.now())) return undefined;
    const token = this.adminToken
      .current()
      .find((each) => timingSafeEqual(Buffer.from(signatureOf(signed, each)), Buffer.from(signature)));
    const adminTokenId = token && this.adminToken.identify(token);
    return adminTokenId ? { id, adminTokenId } : undefined;
  }

  isListed(id: string): Promise<boolean> {
    return this.nonces.has({ key: keyOf(id), now: this.clock.now() });
  }

  async end(id: string): Promise<void> {
    await this.nonces.drop({ key: keyOf(id) });
  }

  private async listOneOf(ids: string[], expires_at: number): Promise<string> {
    const id = await Promise.any(ids.map((each) => this.isListed(each).then(() => each)));
    await this.nonces.share({ key: keyOf(id), value: '', expires_at });
    return id;
  }
}
