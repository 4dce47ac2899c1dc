import { Injectable } from '@nestjs/common';
import { serializeCreationOptions } from '../../../api/generated/replies.js';
import { type Asker, FactorsService } from '../factors.service.js';
import { TotpService } from '../totp.service.js';
import { PasskeysService } from '../../passwordless/passkeys.service.js';
import { Problem } from '../../../platform/common/problem.js';
import type { PageRouter } from '../../../ui/router.js';
import type { Account } from '../../users/pages/account-view.js';
import { wordsFor } from '../../../ui/messages.js';
import { describeAgent } from '../../../ui/parts.js';
import { postedCredential } from '../../passwordless/pages/passkey-form.js';
import { confirmationPage, passkeyPage, type Security, securityPage } from './security-view.js';
import { enrolmentPage, recoveryCodesPage } from './totp-view.js';
import type { Outcome, Page, Visit } from '../../../ui/visit.js';

const askerOf = ({ origin }: Visit, { caller }: Account): Asker => ({ caller, origin });
const back = (visit: Visit, done?: string): Outcome => visit.redirectTo('/account/security', { done });

/** A user who had to set up a factor goes on to where they were heading, which the sign-in page knows. */
const onwardFrom = (visit: Visit, { isConfined }: Account, done?: string): string =>
  isConfined
    ? visit.href('/sign-in', { return_to: visit.returnTo() })
    : visit.href('/account/security', { done });

/** A user's authenticator app, recovery codes, passkeys and trusted browsers. */
@Injectable()
export class SecurityPages {
  constructor(
    private readonly factors: FactorsService,
    private readonly totp: TotpService,
    private readonly passkeys: PasskeysService,
  ) {}

  addTo(router: PageRouter<Account>): void {
    const show = async (visit: Visit, account: Account): Promise<Page> =>
      securityPage(visit, await this.read(account));
    const afterAsking = (
      path: string,
      topic: string,
      act: (visit: Visit, asker: Asker) => Promise<Outcome>,
    ): void =>
      router.form(
        path,
        async (visit, account) => confirmationPage(visit, path, topic, (await this.read(account)).mayChange),
        (visit, account) => act(visit, askerOf(visit, account)),
      );

    router.get('/account/security', show);
    router.form('/account/totp/begin', show, async (visit, account) => {
      const return_to = visit.returnTo();
      // Another tab may show a QR code that has been scanned already.
      await this.totp.resume(account.caller).catch(() => this.totp.begin(askerOf(visit, account)));
      return visit.redirectTo('/account/totp', { return_to });
    });
    router.form(
      '/account/totp',
      (visit, account) => this.showEnrolment(visit, account),
      async (visit, account) => {
        const onward = onwardFrom(visit, account, 'totp_on');
        return recoveryCodesPage(
          visit,
          await this.totp.confirm(askerOf(visit, account), visit.text('code')),
          onward,
        );
      },
    );
    afterAsking('/account/totp/off', 'totp_off', (visit, asker) =>
      this.totp.disable(asker).then(() => back(visit, 'totp_off')),
    );
    afterAsking('/account/recovery-codes', 'renew_codes', async (visit, asker) =>
      recoveryCodesPage(visit, await this.totp.renewRecoveryCodes(asker), visit.href('/account/security')),
    );
    afterAsking('/account/password/remove', 'no_password', (visit, asker) =>
      this.passkeys.removePassword(asker).then(() => back(visit, 'password_removed')),
    );
    router.form('/account/browsers/end', show, async (visit, account) => {
      await this.factors.forgetBrowser(askerOf(visit, account), visit.text('id'));
      return back(visit, 'browser_forgotten');
    });

    const options = async (asker: Asker): Promise<Outcome> => ({
      json: serializeCreationOptions(await this.passkeys.optionsToAdd(asker)),
    });
    // The script posts the form if that asks for the password, and shows any complaint.
    router.form(
      '/account/passkeys/options',
      (visit, account) =>
        visit.failure
          ? { json: JSON.stringify({ complaint: wordsFor(visit, visit.failure.problem) }) }
          : options(askerOf(visit, account)),
      (visit, account) =>
        options({ ...askerOf(visit, account), currentPassword: visit.filled('currentPassword') }),
    );
    router.form('/account/passkeys', show, async (visit, account) => {
      const redirect = onwardFrom(visit, account, 'passkey_added');
      const name = visit.text('name').trim() || describeAgent(visit, visit.origin.userAgent);
      await this.passkeys.add(askerOf(visit, account), postedCredential(visit), name);
      return { redirect };
    });
    const showPasskey = (visit: Visit, account: Account): Promise<Outcome> =>
      this.showPasskey(visit, account);
    router.form('/account/passkey', showPasskey, async (visit, account) => {
      await this.passkeys.rename(askerOf(visit, account), visit.text('id'), visit.text('name'));
      return back(visit, 'passkey_renamed');
    });
    router.form('/account/passkey/remove', showPasskey, async (visit, account) => {
      await this.passkeys.remove(askerOf(visit, account), visit.text('id'));
      return back(visit, 'passkey_removed');
    });
  }

  private async read(account: Account): Promise<Security> {
    const factors = await this.factors.list(account.caller);
    return { account, factors, mayChange: this.factors.isFreshEnough(account.caller, factors) };
  }

  private async showEnrolment(visit: Visit, account: Account): Promise<Page> {
    try {
      return await enrolmentPage(visit, await this.totp.resume(account.caller));
    } catch (error) {
      if (!(error instanceof Problem && error.code === 'not_enrolling')) throw error;
      return securityPage(visit, await this.read(account));
    }
  }

  private async showPasskey(visit: Visit, account: Account): Promise<Outcome> {
    const { factors, mayChange } = await this.read(account);
    const passkey = factors.passkeys.find(({ id }) => id === visit.optional('id'));
    return passkey ? passkeyPage(visit, passkey, mayChange) : back(visit);
  }
}
