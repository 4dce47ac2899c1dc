import { type Call, type CallOptions, urlOf } from './call.js';
import { BurrowError, errorOfReply } from './errors.js';
import { parseJson, stringifyJson } from './json.js';

const FIRST_PAUSE_MS = 200;
// Burrow's word that nothing has changed, and that it may pass.
const REFUSED_FOR_NOW = ['throttled', 'unavailable', 'overloaded'];

export interface TransportOptions {
  /** Where Burrow is, such as `https://id.example.com`. */
  url: string | URL;
  /** For each attempt. The default is 30,000. */
  timeoutMs?: number;
  /** The default is 2. */
  retries?: number;
  /** A longer `Retry-After` is not waited for, and is in the error. The default is 5,000. */
  maxRetryAfterMs?: number;
  fetch?: typeof fetch;
}

const etags = new WeakMap<object, string>();

/** The version of a user as the client returned them, for `ifMatch`. */
export function etagOf(user: object): string {
  const etag = etags.get(user);
  // Without one, the write would silently be unconditional.
  if (etag === undefined) throw new TypeError('This did not come from the client with an ETag');
  return etag;
}

function pause(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, milliseconds);
    signal?.addEventListener('abort', end);
  });
}

function mayRepeat({ onlyReads = false, headers }: Call, { code, status }: BurrowError): boolean {
  const isHarmless = onlyReads || headers?.['Idempotency-Key'] !== undefined;
  return REFUSED_FOR_NOW.includes(code) || (isHarmless && [0, 429, 502, 503, 504].includes(status));
}

function resultOf({ reply }: Call, response: Response, text: string): unknown {
  if (!response.ok || response.headers.get('content-type')?.startsWith('text/html'))
    throw errorOfReply(response, text);
  if (reply !== 'json') return reply && text;
  try {
    const [result, etag] = [parseJson(text) as object, response.headers.get('etag')];
    // A proxy that compresses marks it as weak, and a weak one never matches.
    if (etag !== null) etags.set(result, etag.replace(/^W\//, ''));
    return result;
  } catch {
    throw errorOfReply(response, text);
  }
}

/** Sends a request, and repeats it where that cannot make a write twice. */
export class Transport {
  private readonly base: string;

  constructor(private readonly options: TransportOptions) {
    this.base = String(options.url).replace(/\/+$/, '');
    if (!/^(https?:\/\/[^/]|\/|$)[^?#]*$/i.test(this.base))
      throw new TypeError(`url must be such as https://id.example.com, not ${this.base}`);
  }

  async send(call: Call, { signal, headers: own }: CallOptions = {}): Promise<unknown> {
    const { retries = 2, maxRetryAfterMs = 5000 } = this.options;
    const body = call.body instanceof URLSearchParams ? call.body : call.body && stringifyJson(call.body);
    const headers = new Headers(typeof body === 'string' ? { 'content-type': 'application/json' } : {});
    for (const [name, value] of Object.entries({ ...call.headers, ...own }))
      if (value !== undefined) headers.set(name, value);
    const [url, request] = [urlOf(this.base, call), { method: call.method, headers, body }];
    for (let attempt = 0; ; attempt++) {
      try {
        return resultOf(call, ...(await this.exchange(url, request, signal)));
      } catch (error) {
        if (!(error instanceof BurrowError) || attempt >= retries || !mayRepeat(call, error)) throw error;
        const wait = error.retryAfterMs ?? Math.min(FIRST_PAUSE_MS * 2 ** attempt, maxRetryAfterMs);
        if (wait > maxRetryAfterMs) throw error;
        await pause(wait * (1 + Math.random() / 5), signal);
      }
    }
  }

  private async exchange(url: string, request: RequestInit, own?: AbortSignal): Promise<[Response, string]> {
    const { fetch: send = fetch, timeoutMs = 30_000 } = this.options;
    own?.throwIfAborted();
    const ending = new AbortController();
    const end = (): void => ending.abort(new Error(`nothing came in ${timeoutMs} ms`));
    const timer = setTimeout(end, timeoutMs);
    own?.addEventListener('abort', end);
    try {
      // A redirect would carry a password to wherever it leads, or turn a write into a read.
      const response = await send(url, { ...request, redirect: 'manual', signal: ending.signal });
      return [response, await response.text()];
    } catch (cause) {
      own?.throwIfAborted();
      const { message, cause: inner } = cause as Error & { cause?: Error };
      throw new BurrowError('no_reply', `No reply from ${this.base}: ${inner?.message || message}`, {
        cause,
      });
    } finally {
      clearTimeout(timer);
      own?.removeEventListener('abort', end);
    }
  }
}
