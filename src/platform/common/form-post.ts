import { hash } from 'node:crypto';
import { decrypt, encrypt } from './cipher.js';

// Long enough for a double click or a reload. Whoever finds the page later must not see its secret.
export const RESULT_LIFETIME_MS = 60_000;

/** One post of one form. The write that carries it uses its id up, in the same transaction. */
export class FormPost {
  readonly id: string;
  readonly #key: Buffer;

  /** @param key Only a repeat of this very post, from the same browser, has it too. */
  constructor(
    key: Buffer,
    private readonly now: number,
  ) {
    this.#key = key;
    this.id = hash('sha256', key, 'base64url');
  }

  seal(result: unknown): string {
    return encrypt(this.#key, JSON.stringify({ result, time: this.now }), this.id);
  }

  /** Nothing if the write kept none, or it is too late. */
  open(sealed: string): unknown {
    if (sealed === '') return undefined;
    const { result, time } = JSON.parse(decrypt(this.#key, sealed, this.id)) as {
      result: unknown;
      time: number;
    };
    return Math.abs(this.now - time) < RESULT_LIFETIME_MS ? result : undefined;
  }
}

/** What the store keeps of a post. */
export interface UsedForm {
  id: string;
  result?: string;
}

/** For a write whose page shows something that cannot be read back, such as a new secret. It must be plain JSON. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- The caller names the type that the page expects.
export function withResult<Result>(source: { form?: FormPost }, result: Result): { form?: UsedForm } {
  const { form } = source;
  return { ...source, form: form && { id: form.id, result: form.seal(result) } };
}
