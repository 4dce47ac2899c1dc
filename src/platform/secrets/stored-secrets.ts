import { setTimeout as sleep } from 'node:timers/promises';
import type { Store } from '../store/store.js';
import type { Keyring, SealedSecret } from './keyring.js';
import { SecretsRepository, type TotpSecret } from './secrets.repository.js';
import { SigningKeys } from './signing-keys.js';

const BATCH_SIZE = 200;
const PAUSE_FOR_MOVING_BUCKET_MS = 100;

export interface KeyUsage {
  totpByKey: Map<string, number>;
  signingKeyId: string | undefined;
}

/** The secrets in the store, by the key that each is encrypted under. */
export class StoredSecrets {
  private readonly repository: SecretsRepository;
  private readonly signingKeys: SigningKeys;

  constructor(
    store: Store,
    private readonly keyring: Keyring,
  ) {
    this.repository = new SecretsRepository(store);
    this.signingKeys = new SigningKeys(store, keyring);
  }

  async countByKey(): Promise<KeyUsage> {
    const [totpByKey, signing] = await Promise.all([this.countTotp(), this.signingKeys.find()]);
    return { totpByKey, signingKeyId: signing?.key_id };
  }

  /** While a bucket moves, its secrets may be counted twice. */
  private async countTotp(): Promise<Map<string, number>> {
    const rounds = await this.repository.countTotp();
    const totals = rounds.flatMap((round) => {
      const counts = new Map<string, number>();
      for (const { key_id, count } of round.flatMap(({ keys }) => keys))
        counts.set(key_id, (counts.get(key_id) ?? 0) + count);
      return [...counts];
    });
    return new Map(totals);
  }

  /** A sentence for each key that is in use and not at hand. */
  async describeMissingKeys(usage?: KeyUsage): Promise<string[]> {
    const { totpByKey, signingKeyId } = usage ?? (await this.countByKey());
    const ids = this.keyring.ids();
    const complain = (what: string, id: string, consequence: string): string[] =>
      ids.includes(id)
        ? []
        : [
            `${what} are encrypted under the key ${id}, which ${this.keyring.source} lacks. ` +
              `Add it from BURROW_SECRET_KEY or secret.key of the Burrow that they came from. Until then, ${consequence}.`,
          ];
    const ofUsers = [...totpByKey].flatMap(([id, count]) =>
      complain(
        `The TOTP secrets of ${count} users`,
        id,
        'these users can sign in only with a recovery code or a passkey',
      ),
    );
    const stopped =
      'no application gets a token; if the key is lost, run "burrow keys rotate-signing --revoke"';
    return signingKeyId ? [...ofUsers, ...complain('The signing keys', signingKeyId, stopped)] : ofUsers;
  }

  /** Puts all that can be read under the first key. Gives the keys of the users whose secrets are damaged. */
  async reencrypt(onProgress: (done: number) => void): Promise<string[]> {
    const [first, ...others] = this.keyring.ids();
    const damaged = new Set<string>();
    let done = 0;
    for (const key_id of others.filter((id) => id !== first)) {
      if (await this.resealSigningKeys(key_id)) onProgress(++done);
      for (let previous = new Set<string>(); ;) {
        const found = await this.repository.listTotp(key_id, BATCH_SIZE + damaged.size);
        const batch = found.filter(({ key }) => !damaged.has(key));
        if (batch.length === 0) break;
        const outcomes = await Promise.all(batch.map((each) => this.reseal({ ...each, key_id })));
        for (const [index, { key }] of batch.entries()) {
          if (!outcomes[index]) damaged.add(key);
          else if (!previous.has(key)) onProgress(++done);
        }
        // A shard lists the rows of a bucket that has left it until it has cleared them away.
        if (batch.some(({ key }) => previous.has(key))) await sleep(PAUSE_FOR_MOVING_BUCKET_MS);
        previous = new Set(batch.map(({ key }) => key));
      }
    }
    return [...damaged];
  }

  /** False if they are not under this key. */
  private async resealSigningKeys(keyId: string): Promise<boolean> {
    const record = await this.signingKeys.find();
    return (
      record?.key_id === keyId && ((await this.signingKeys.reseal(record)) || this.resealSigningKeys(keyId))
    );
  }

  private async reseal(row: TotpSecret & SealedSecret): Promise<boolean> {
    const { key, uuid, secret } = row;
    let text: string;
    try {
      text = this.keyring.open(row, uuid);
    } catch {
      return false;
    }
    const sealed = this.keyring.seal(text, uuid);
    return this.repository.reseal({ key, former_secret: secret, sealed });
  }
}
