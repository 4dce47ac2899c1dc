import type { Transport } from './transport.js';

export interface ClientCredentials {
  clientId: string;
  clientSecret: string;
  scope: 'admin:read' | 'admin:support' | 'admin:users' | 'admin:write';
}

/** A back end's own token, which all its requests share until Burrow refuses it. */
export class OwnToken {
  private token: Promise<string> | undefined;

  constructor(
    private readonly transport: Transport,
    private readonly credentials: ClientCredentials,
  ) {}

  /** @param refused A promise that this gave before, whose token has expired or was ended. */
  get(refused?: Promise<string>): Promise<string> {
    if (this.token === undefined || this.token === refused) this.token = this.request();
    return this.token;
  }

  private async request(): Promise<string> {
    const { clientId: client_id, clientSecret: client_secret, scope } = this.credentials;
    const body = new URLSearchParams({ grant_type: 'client_credentials', client_id, client_secret, scope });
    try {
      // A second token does no harm, so it is repeated like a read.
      const call = {
        method: 'POST',
        path: '/v1/openid/token',
        body,
        reply: 'json',
        onlyReads: true,
      } as const;
      return ((await this.transport.send(call)) as { access_token: string }).access_token;
    } catch (error) {
      this.token = undefined;
      throw error;
    }
  }
}
