import { createHmac, hash, randomBytes, timingSafeEqual } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Clock } from '../../platform/common/clock.js';
import { NoncesRepository } from '../../platform/store/nonces.repository.js';
import type { SpentChallenge } from './passkeys.repository.js';

export const PASSKEY_CHALLENGE_LIFETIME_MS = 10 * 60_000;
const CLOCK_SKEW_MS = 60_000;
const TIME_BYTES = 6;
const RANDOM_BYTES = 16;
const BODY_BYTES = TIME_BYTES + RANDOM_BYTES;
const TAG_BYTES = 16;

/**
 * Every visit to the sign-in page asks for a challenge, so none is stored until it is answered. It is signed instead,
 * with a nonce that the copies of the service share through the store, a new one for each lifetime.
 */
@Injectable()
export class PasskeyChallenges {
  private readonly nonces = new Map<number, Promise<string>>();

  constructor(
    private readonly repository: NoncesRepository,
    private readonly clock: Clock,
  ) {}

  /** @param purpose What it is good for, and nothing else. */
  async create(purpose: string): Promise<string> {
    const body = randomBytes(BODY_BYTES);
    body.writeUIntBE(this.clock.now(), 0, TIME_BYTES);
    return Buffer.concat([body, await this.tagOf(body, purpose)]).toString('base64url');
  }

  /** Nothing, unless it is one of ours and alive. The result is what the store keeps, to refuse a second answer. */
  async check(challenge: string, purpose: string, userKey: string): Promise<SpentChallenge | undefined> {
    const bytes = Buffer.from(challenge, 'base64url');
    if (bytes.length !== BODY_BYTES + TAG_BYTES) return undefined;
    const [body, createdAt] = [bytes.subarray(0, BODY_BYTES), bytes.readUIntBE(0, TIME_BYTES)];
    const age = this.clock.now() - createdAt;
    if (age < -CLOCK_SKEW_MS || age > PASSKEY_CHALLENGE_LIFETIME_MS) return undefined;
    if (!timingSafeEqual(bytes.subarray(BODY_BYTES), await this.tagOf(body, purpose))) return undefined;
    return {
      hash: hash('sha256', `${body.toString('hex')} ${userKey}`, 'base64url'),
      created_at: createdAt,
      expires_at: createdAt + PASSKEY_CHALLENGE_LIFETIME_MS + 2 * CLOCK_SKEW_MS,
    };
  }

  private async tagOf(body: Buffer, purpose: string): Promise<Buffer> {
    const nonce = await this.nonceOf(
      Math.floor(body.readUIntBE(0, TIME_BYTES) / PASSKEY_CHALLENGE_LIFETIME_MS),
    );
    return createHmac('sha256', nonce).update(body).update(purpose).digest().subarray(0, TAG_BYTES);
  }

  private nonceOf(period: number): Promise<string> {
    const known = this.nonces.get(period);
    if (known !== undefined) return known;
    const key = `passkeys/${period}`;
    const offer = {
      key,
      value: randomBytes(32).toString('base64url'),
      expires_at: (period + 3) * PASSKEY_CHALLENGE_LIFETIME_MS,
    };
    const sharing = this.repository.share(offer);
    this.nonces.set(period, sharing);
    sharing.catch(() => this.nonces.delete(period));
    for (const earlier of this.nonces.keys()) if (earlier < period - 2) this.nonces.delete(earlier);
    return sharing;
  }
}
