import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';
import { Problem } from '../common/problem.js';
import { ensureKeyFile, keyFileOf, readKeyFile } from '../config/secret-keys.js';
import type { Settings } from '../config/settings.js';

const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;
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
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, derive(key, 'encryption', 32), nonce).setAAD(Buffer.from(owner));
    const parts = [nonce, cipher.update(text, 'utf8'), cipher.final(), cipher.getAuthTag()];
    return { key_id: idOf(key), secret: Buffer.concat(parts).toString('base64url') };
  }

  open({ key_id, secret }: SealedSecret, owner: string): string {
    const key = this.keys().find((each) => idOf(each) === key_id);
    if (key === undefined)
      throw keyNeeded(
        `BURROW_SECRET_KEY lacks the key ${key_id}, under which this secret is encrypted; the log says where to add it`,
        `it belongs in ${this.source}`,
      );
    const bytes = Buffer.from(secret, 'base64url');
    try {
      const decipher = createDecipheriv(
        CIPHER,
        derive(key, 'encryption', 32),
        bytes.subarray(0, NONCE_BYTES),
        {
          authTagLength: TAG_BYTES,
        },
      );
      decipher.setAAD(Buffer.from(owner)).setAuthTag(bytes.subarray(-TAG_BYTES));
      return Buffer.concat([
        decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES)),
        decipher.final(),
      ]).toString();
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
