import { Inject, Injectable } from '@nestjs/common';
import { PublicUrl } from '../../platform/config/public-url.js';
import { type Settings, SETTINGS } from '../../platform/config/settings.js';
import { SigningKeys } from '../../platform/secrets/signing-keys.js';
import { ClientDirectory } from './clients/client-directory.js';
import { GrantsService } from './grants.service.js';
import type { Answer, Call, Library } from './library/contract.js';
import type { ClientRecord } from './records.js';
import { TokenFinder } from './token-finder.js';

class KeysChanged extends Error {}

/** Has oidc-provider judge requests. It is loaded only once there is a client, and made anew when the keys change. */
@Injectable()
export class Engine {
  private loading: Promise<Library | undefined> | undefined;

  constructor(
    private readonly keys: SigningKeys,
    private readonly directory: ClientDirectory,
    private readonly finder: TokenFinder,
    private readonly grants: GrantsService,
    private readonly publicUrl: PublicUrl,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** Nothing, if there has never been a client. */
  async judge(call: Call): Promise<Answer | undefined> {
    for (;;) {
      const isOwnRead = this.loading === undefined;
      const loading = (this.loading ??= this.load());
      let library: Library | undefined;
      try {
        library = await loading;
        // Another request's read may be older than the first client.
        if (library !== undefined || isOwnRead) return await library?.(call);
      } catch (error) {
        if (!(error instanceof KeysChanged)) throw error;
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
    const { createLibrary } = await import('./library/library.js');
    const { settings, directory, finder, grants } = this;
    const findClient = async (id: string): Promise<ClientRecord | undefined> => {
      const { client, keysVersion } = await directory.find(id);
      if (client && keysVersion !== record.version) throw new KeysChanged();
      return client;
    };
    return createLibrary({
      issuer: this.publicUrl.of(''),
      keys,
      settings,
      findClient,
      directory,
      finder,
      grants,
    });
  }
}
