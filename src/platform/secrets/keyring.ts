import { hkdfSync } from 'node:crypto';
import { decrypt, encrypt } from '../common/cipher.js';
import { Problem } from '../common/problem.js';
import { ensureKeyFile, keyFileOf, readKeyFile } from '../config/secret-keys.js';
import type { Settings } from '../config/settings.js';

const RETRY_AFTER_SECONDS = 60;

const derive = (key: string, purpose: string, bytes: number): Buffer =>
  Buffer.from(hkdfSync('sha256', key, 'burrow', purpose, bytes));
const idOf = (key: string): string => derive(key, 'id', 4).toString('hex');
const keyNeeded = (detail: string, cause?: unknown): Problem =>
  new Problem('secret_key_needed', detail, { cause, retryAfterSeconds: RETRY_AFTER_SECONDS });

export interface SealedSecret {
  key_id: string;
  secret: string;
}

/** Encrypts what the store must keep and not reveal. It never makes up a key, which other copies would lack. */
export class Keyring {
  /** For messages to an operator. */
  readonly source: string;
  readonly isInFile: boolean;
  private readonly dataDir: string;
  private readonly read: () => string[];

  constructor({ secretKey, tarantoolNodes, dataDir }: Settings) {
    const isInFile = (this.isInFile = secretKey === undefined && tarantoolNodes.length === 0);
    this.dataDir = dataDir;
    this.source = isInFile ? keyFileOf(dataDir) : 'BURROW_SECRET_KEY';
    // The file is read for each use, so that the embedded store's keys rotate without a restart.
    this.read = isInFile ? () => readKeyFile(dataDir) : () => secretKey ?? [];
  }

  /** As `serve` does. An embedded store has no other copy that would lack the key. */
  ensureFile(): void {
    if (this.isInFile) ensureKeyFile(this.dataDir);
  }

  /** The first one encrypts. An id tells nothing of its key. */
  ids(): string[] {
    return this.read().map(idOf);
  }

  /** @param owner Whose secret it is. It does not open for another. */
  seal(text: string, owner: string): SealedSecret {
    const [key] = this.keys();
    if (key === undefined) throw keyNeeded('This needs BURROW_SECRET_KEY, which the operator has not set');
    return { key_id: idOf(key), secret: encrypt(derive(key, 'encryption', 32), text, owner) };
  }

  open({ key_id, secret }: SealedSecret, owner: string): string {
    const key = this.keys().find((each) => idOf(each) === key_id);
    if (key === undefined)
      throw keyNeeded(
        `BURROW_SECRET_KEY lacks the key ${key_id}, under which this secret is encrypted; the log says where to add it`,
        `it belongs in ${this.source}`,
      );
    try {
      return decrypt(derive(key, 'encryption', 32), secret, owner);
    } catch (cause) {
      throw keyNeeded(
        `The secret does not open under BURROW_SECRET_KEY: it is damaged, or another user's`,
        cause,
      );
    }
  }

  private keys(): string[] {
    try {
      return this.read();
    } catch (cause) {
      throw keyNeeded('The file of BURROW_SECRET_KEY cannot be read', cause);
    }
  }
}
