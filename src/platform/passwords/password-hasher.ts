import { Injectable } from '@nestjs/common';
import { Counter, Gauge, Registry } from 'prom-client';
import { Config } from '../config/config.js';
import { tryParseHash } from './hash-formats.js';
import { ConcurrencyLimiter } from './work-queue.js';
import * as argon2 from '@node-rs/argon2';

export interface Verdict {
  matches: boolean;
  /**
   * Hashes the same password under today's settings, when the stored hash was made otherwise. It is left to the
   * caller, so that the time of a throttled guess does not tell that it was right.
   */
  upgrade?: () => Promise<string>;
}

/** Argon2id on the thread pool, behind a bounded queue. */
@Injectable()
export class PasswordHasher {
  private readonly cost: argon2.Options;
  private readonly currentPrefix: string;
  private readonly computed: Counter;

  constructor(
    config: Config,
    registry: Registry,
    private readonly queue: ConcurrencyLimiter,
  ) {
    const memoryCost = config.get('argon2MemoryKib');
    const timeCost = config.get('argon2Passes');
    const parallelism = config.get('argon2Lanes');
    this.cost = { memoryCost, timeCost, parallelism };
    this.currentPrefix = `$argon2id$v=19$m=${memoryCost},t=${timeCost},p=${parallelism}$`;

    const registers = [registry];
    this.computed = new Counter({
      name: 'burrow_password_hashes_total',
      help: 'Argon2 hashes computed',
      registers,
    });
    new Gauge({
      name: 'burrow_password_queue_length',
      help: 'Passwords waiting to be hashed',
      registers,
      collect() {
        this.set(queue.waiting);
      },
    });
  }

  /** @param network Of the client, unless that is an operator. */
  hash(password: string, network = ''): Promise<string> {
    return this.queue.run(() => this.computeHash(password), network);
  }

  /** Whether the hash was made at today's cost. */
  isCurrent(storedHash: string): boolean {
    return storedHash.startsWith(this.currentPrefix);
  }

  /** A mismatch costs as many Argon2 hashes whether the stored hash is ours, an imported one or missing. */
  verify(password: string, storedHash: string | null | undefined, network = ''): Promise<Verdict> {
    const normalized = password.normalize('NFC');
    return this.queue.run(async () => {
      const stored = storedHash ? tryParseHash(storedHash) : undefined;
      if (stored === undefined || !storedHash?.startsWith('$argon2')) {
        const upgradedHash = await this.computeHash(password);
        if (normalized !== password) await this.computeHash(password);
        return (await stored?.matches(password))
          ? { matches: true, upgrade: () => Promise.resolve(upgradedHash) }
          : { matches: false };
      }
      // An Argon2 hash is either ours, of the normal form, or imported, of the password as it is typed.
      const matches: boolean[] = [];
      for (const spelling of new Set([normalized, password])) {
        this.computed.inc();
        matches.push(await stored.matches(spelling));
      }
      if (!matches.includes(true)) return { matches: false };
      return matches[0] && this.isCurrent(storedHash)
        ? { matches: true }
        : { matches: true, upgrade: () => this.hash(password, network) };
    }, network);
  }

  private computeHash(password: string): Promise<string> {
    this.computed.inc();
    return argon2.hash(password.normalize('NFC'), this.cost);
  }
}
