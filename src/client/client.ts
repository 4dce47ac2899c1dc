import { type Call, type CallOptions, checkOptions } from './call.js';
import { BurrowError } from './errors.js';
import { Operations } from './generated/operations.js';
import type { ListedUser } from './generated/types.js';
import type { JsonObject } from './json.js';
import { type ClientCredentials, OwnToken } from './own-token.js';
import { Transport, type TransportOptions } from './transport.js';

export interface ClientOptions extends TransportOptions {
  /** A session's token or the admin token. A function is asked for each request. */
  token?: string | (() => string | undefined | Promise<string | undefined>);
  /** In place of a token: the client then gets one of its own, and renews it. */
  credentials?: ClientCredentials;
}

export class BurrowClient<Profile = JsonObject> extends Operations<Profile> {
  // Hidden from `console.log`, with the secrets in them.
  readonly #options: ClientOptions;
  readonly #transport: Transport;
  readonly #ownToken: OwnToken | undefined;

  constructor(options: ClientOptions) {
    super();
    if (options.token !== undefined && options.credentials !== undefined)
      throw new TypeError('Give a token or credentials, and not both');
    this.#options = options;
    this.#transport = new Transport(options);
    this.#ownToken = options.credentials && new OwnToken(this.#transport, options.credentials);
  }

  /** A client that acts as someone else. */
  withToken(token: ClientOptions['token']): BurrowClient<Profile> {
    return new BurrowClient({ ...this.#options, credentials: undefined, token });
  }

  /** All the users that `listUsers` finds. `limit` is the size of a page. It fails if it would miss some. */
  async *users(
    filter: Parameters<Operations<Profile>['listUsers']>[0] = {},
  ): AsyncGenerator<ListedUser<Profile>, void> {
    for (let { cursor } = filter; ;) {
      const { items, nextCursor, incomplete } = await this.listUsers({ ...filter, cursor });
      if (incomplete)
        throw new BurrowError('unavailable', 'A shard is down, or users are still being indexed');
      yield* items;
      if (nextCursor === null) return;
      cursor = nextCursor;
    }
  }

  protected async send<Result>(call: Call, options?: CallOptions): Promise<Result> {
    checkOptions(call, options);
    const sendWith = (token: string | undefined): Promise<Result> => {
      const headers = { ...call.headers, authorization: token && `Bearer ${token.trim()}` };
      return this.#transport.send({ ...call, headers }, options) as Promise<Result>;
    };
    const [{ token }, ownToken] = [this.#options, this.#ownToken];
    if (call.isPublic) return sendWith(undefined);
    if (ownToken === undefined) return sendWith(typeof token === 'function' ? await token() : token);
    const first = ownToken.get();
    return sendWith(await first).catch(async (error: unknown) => {
      if (!(error instanceof BurrowError && error.code === 'unauthenticated')) throw error;
      return sendWith(await ownToken.get(first));
    });
  }
}
