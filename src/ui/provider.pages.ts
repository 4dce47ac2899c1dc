import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { PublicUrl } from '../config/public-url.js';
import { challengeOf, FLOW_LIFETIME_MS } from '../social/flow.js';
import { IdentitiesService } from '../social/identities.service.js';
import { ProviderDirectory } from '../social/provider-directory.js';
import { type Html, markup } from './html.js';
import type { PageRouter } from './router.js';
import { type Account, sensitiveForm } from './views/account.js';
import type { Form } from './views/form.js';
import type { Outcome, Page, Visit } from './visit.js';

const VERIFIER_COOKIE = 'verifier';

/** Linking and unlinking. The pages get a code from the API as any application would. */
@Injectable()
export class ProviderPages {
  constructor(
    private readonly identities: IdentitiesService,
    private readonly providers: ProviderDirectory,
    private readonly publicUrl: PublicUrl,
  ) {}

  addTo(router: PageRouter<Account>): void {
    router.form(
      '/account/link/:provider',
      (visit, account) => this.linkPage(visit, account),
      async (visit, { caller }) => {
        const proof = {
          code: visit.text('code'),
          codeVerifier: visit.cookie(VERIFIER_COOKIE) ?? '',
          currentPassword: visit.filled('currentPassword'),
        };
        await this.identities.link(caller, proof, visit.origin);
        visit.eraseCookie(VERIFIER_COOKIE);
        return visit.redirectTo('/account', { done: 'linked' });
      },
    );

    router.form(
      '/account/unlink/:provider',
      (visit, account) =>
        this.confirmation(
          visit,
          account,
          'Unlink',
          markup`You will no longer be able to sign in through it.`,
          { tone: 'danger' },
        ),
      async (visit, { caller }) => {
        await this.identities.unlink(
          caller,
          visit.parameter('provider'),
          visit.filled('currentPassword'),
          visit.origin,
        );
        return visit.redirectTo('/account', { done: 'unlinked' });
      },
    );
  }

  private async linkPage(visit: Visit, account: Account): Promise<Outcome> {
    const [name, code] = [visit.parameter('provider'), visit.optional('code')];
    await this.providers.get(name);
    if (visit.query.has('error')) return visit.redirectTo('/account', { error: visit.optional('error') });
    if (code !== undefined) {
      const about = markup`The account that you have just signed in to there will also sign in as <b><bdi>${account.caller.user.login}</bdi></b>.`;
      return this.confirmation(visit, account, 'Link', about, { hidden: { code } });
    }
    const verifier = randomBytes(32).toString('base64url');
    visit.setCookie(VERIFIER_COOKIE, verifier, FLOW_LIFETIME_MS);
    const query = new URLSearchParams({
      return_to: this.publicUrl.of(`/ui/account/link/${name}`),
      code_challenge: challengeOf(verifier),
    });
    return { redirect: this.publicUrl.of(`/v1/oauth/${name}/start?${query.toString()}`) };
  }

  private confirmation(
    visit: Visit,
    account: Account,
    verb: string,
    about: Html,
    details: Partial<Form>,
  ): Page {
    const name = visit.parameter('provider');
    const isKnown =
      this.providers.list().some((each) => each.name === name) ||
      account.identities.items.some(({ provider }) => provider === name);
    const button = `${verb} ${isKnown ? this.providers.labelOf(name) : 'this provider'}`;
    return {
      title: `${button}?`,
      body: markup`<p>${about}</p>
${sensitiveForm(visit, account, { ...details, action: `/account/${verb.toLowerCase()}/${encodeURIComponent(name)}`, button })}
<p class="links"><a href="${visit.href('/account')}">Back to your account</a></p>`,
    };
  }
}
