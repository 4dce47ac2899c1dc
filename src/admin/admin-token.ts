import { hash, timingSafeEqual } from 'node:crypto';

export class AdminToken {
  private readonly digest: Buffer;

  constructor(token: string) {
    this.digest = hash('sha256', token, 'buffer');
  }

  /** Compares digests, so that the time tells nothing of the token or its length. */
  matches(candidate: string): boolean {
    return timingSafeEqual(hash('sha256', candidate, 'buffer'), this.digest);
  }
}
