import { Injectable } from '@nestjs/common';
import { Config } from '../../platform/config/config.js';
import { PublicUrl } from '../../platform/config/public-url.js';
import { SigningKeys } from '../../platform/secrets/signing-keys.js';
import { ClientDirectory } from './clients/client-directory.js';
import { GrantsService } from './grants.service.js';
import type { Answer, Library, ProtocolRequest } from './library/contract.js';
import type { ClientRecord } from './records.js';
import { TokenFinder } from './token-finder.js';

class OutdatedConfiguration extends Error {}

/**
 * Has oidc-provider judge requests. It is loaded only once there is a client. Its configuration is fixed, so it is made
 * anew when the keys change, or a client has a scope that it does not know.
 */
@Injectable()
export class Engine {
  private loading: Promise<Library | undefined> | undefined;

  constructor(
    private readonly keys: SigningKeys,
    private readonly directory: ClientDirectory,
    private readonly finder: TokenFinder,
    private readonly grants: GrantsService,
    private readonly publicUrl: PublicUrl,
    private readonly config: Config,
  ) {}

  /** Nothing, if there has never been a client. */
  async judge(request: ProtocolRequest): Promise<Answer | undefined> {
    for (;;) {
      const isOwnRead = this.loading === undefined;
      const loading = (this.loading ??= this.load());
      let library: Library | undefined;
      try {
        library = await loading;
        // Another request's read may be older than the first client.
        if (library !== undefined || isOwnRead) return await library?.(request);
      } catch (error) {
        if (!(error instanceof OutdatedConfiguration)) throw error;
        library = undefined;
      } finally {
        if (library === undefined && this.loading === loading) this.loading = undefined;
      }
    }
  }

  private async load(): Promise<Library | undefined> {
    const record = await this.keys.find();
    if (record === undefined) return undefined;
    const keys = this.keys.open(record);
    const { createLibrary } = await import('./library/provider.js');
    const { config, directory, finder, grants } = this;
    const scopes = new Set((await directory.list()).flatMap((client) => client.scopes));
    const findClient = async (id: string): Promise<ClientRecord | undefined> => {
      const { client, keysVersion } = await directory.find(id);
      if (client === undefined) return undefined;
      const hasNewScope = client.scopes.some((scope) => !scopes.has(scope));
      if (hasNewScope || keysVersion !== record.version) throw new OutdatedConfiguration();
      return client;
    };
    const issuer = this.publicUrl.of('');
    return createLibrary({ issuer, keys, scopes, config, findClient, directory, finder, grants });
  }
}
