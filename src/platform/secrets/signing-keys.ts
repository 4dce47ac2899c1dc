import { generateKeyPair, hash, type JsonWebKey } from 'node:crypto';
import { promisify } from 'node:util';
import type { Store } from '../store/store.js';
import type { Keyring } from './keyring.js';
import { OPENID_KEY, SecretsRepository, type SigningKeysRecord } from './secrets.repository.js';

const OWNER = 'signing keys';
const MAX_FORMER_KEYS = 3;

export type SigningKey = JsonWebKey & { kid: string };

async function createKey(): Promise<SigningKey> {
  const { privateKey } = await promisify(generateKeyPair)('rsa', { modulusLength: 2048 });
  const key = privateKey.export({ format: 'jwk' });
  const thumbprint = hash('sha256', JSON.stringify({ e: key.e, kty: key.kty, n: key.n }), 'base64url');
  return { ...key, kid: thumbprint, alg: 'RS256', use: 'sig' };
}

const publicPartOf = ({ kty, kid, alg, use, n, e }: SigningKey): SigningKey => ({ kty, kid, alg, use, n, e });

/** The keys that sign tokens. The next one is published long before it signs, so no cache of the list lacks it. */
export class SigningKeys {
  private readonly repository: SecretsRepository;

  constructor(
    store: Store,
    private readonly keyring: Keyring,
  ) {
    this.repository = new SecretsRepository(store);
  }

  /** There are none until the first client is added. */
  find(): Promise<SigningKeysRecord | undefined> {
    return this.repository.getSigningKeys(OPENID_KEY, {});
  }

  open(record: SigningKeysRecord): SigningKey[] {
    return JSON.parse(this.keyring.open(record, OWNER)) as SigningKey[];
  }

  async ensure(now: number): Promise<void> {
    if ((await this.find()) === undefined) await this.replace(undefined, now);
  }

  /** The next key signs from now on. False if another write came first, as with the two below. */
  async rotate(record: SigningKeysRecord, now: number): Promise<boolean> {
    const [current, next, ...former] = this.open(record) as [SigningKey, SigningKey, ...SigningKey[]];
    return this.save(
      [next, await createKey(), ...[current, ...former].slice(0, MAX_FORMER_KEYS)],
      now,
      record,
    );
  }

  /** No earlier key stays. It needs none of them opened, so it also mends the loss of their secret key. */
  async replace(record: SigningKeysRecord | undefined, now: number): Promise<boolean> {
    return this.save(await Promise.all([createKey(), createKey()]), now, record);
  }

  reseal(record: SigningKeysRecord): Promise<boolean> {
    return this.save(this.open(record), record.rotated_at, record);
  }

  private save(list: SigningKey[], rotated_at: number, former?: SigningKeysRecord): Promise<boolean> {
    const keys = {
      ...this.keyring.seal(JSON.stringify(list), OWNER),
      // From the time, so that a copy which outlives its store takes no other keys for its own.
      version: (former?.version ?? rotated_at) + 1,
      rotated_at,
      public_keys: list.map(publicPartOf),
    };
    return this.repository.saveSigningKeys(OPENID_KEY, { keys, former_version: former?.version });
  }
}
