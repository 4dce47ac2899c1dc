import { issuerOf } from '../../../features/social/issuer.js';
import { claimKeyOf } from '../../../platform/claims/claims.repository.js';
import type { ProviderSettings } from '../../../platform/config/providers.js';
import { PROVIDER_HOLDING } from '../rows/row.js';

interface Known {
  name: string;
  type: string;
  issuer: string;
}

/** `google.com`, `google-oauth2` and `Google` are one. */
export function plainProviderName(given: string): string {
  const name = given.toLowerCase().replace(/^(oauth_|oidc\.|signinwith)|(\.com|[-_]oauth2?|[-_]oidc)$/g, '');
  return name === 'vkontakte' ? 'vk' : name.replace(/[^a-z\d]/g, '');
}

/** Turns another system's links into those that a sign-in through a configured provider finds. */
export class ProviderLinks {
  private known: Known[] | undefined;

  constructor(
    private readonly providers: ProviderSettings[],
    private readonly timeoutMs: number,
    private readonly warn: (text: string) => void,
  ) {}

  /** Before the first link. */
  async prepare(): Promise<void> {
    this.known ??= await Promise.all(
      this.providers.map(async (each) => ({
        name: each.name,
        type: each.type,
        issuer: await this.issuerOf(each),
      })),
    );
  }

  holdingOf(provider: string, subject: string): { name: string; claim: string } | undefined {
    const wanted = plainProviderName(provider);
    const found =
      this.known?.find(({ name }) => name === wanted) ??
      this.known?.find(({ type }) => type === wanted && type !== 'oidc');
    return (
      found && { name: PROVIDER_HOLDING + found.name, claim: claimKeyOf('identity', found.issuer, subject) }
    );
  }

  private issuerOf(settings: ProviderSettings): Promise<string> {
    const { issuer = '' } = settings;
    return issuerOf(settings, this.timeoutMs).catch(() => {
      this.warn(
        `Warning: ${issuer} does not answer, so its links hold only if it spells its issuer so, last slash included`,
      );
      return issuer;
    });
  }
}
