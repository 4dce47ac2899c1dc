import { Injectable } from '@nestjs/common';
import { serializeCreationOptions } from '../../../api/generated/replies.js';
import { UserGate } from '../../sessions/pages/user-gate.js';
import { FactorsService } from '../factors.service.js';
import { TotpService } from '../totp.service.js';
import { PasskeysService } from '../../passwordless/passkeys.service.js';
import { isProblem } from '../../../platform/common/problem.js';
import type { Handler, Onward, PageRouter } from '../../../ui/router.js';
import { userRequestIn, type Account } from '../../users/pages/account-view.js';
import { wordsFor } from '../../../ui/messages.js';
import { describeAgent } from '../../../ui/parts.js';
import { postedCredential } from '../../passwordless/pages/passkey-form.js';
import { confirmationPage, passkeyPage, type Security, securityPage } from './security-view.js';
import { enrolmentPage, recoveryCodesPage } from './totp-view.js';
import type { Outcome, Page, Visit } from '../../../ui/visit.js';
import type { UserRequest } from '../../users/caller.js';

const back = (visit: Visit, done?: string): Outcome => visit.redirectTo('/account/security', { done });
const backWith =
  (done: string) =>
  (visit: Visit): Outcome =>
    back(visit, done);

/** A user who had to set up a factor goes on to where they were heading, which the sign-in page knows. */
function onwardFrom(visit: Visit, { isPending }: Account, done?: string): string {
  // A repeat finds the step taken, and still has its way on. Nothing may fail once the new codes are in force.
  const return_to = visit.site.returnUrls.allowed(visit.optional('return_to'));
  return isPending || return_to
    ? visit.href('/sign-in', { return_to })
    : visit.href('/account/security', { done });
}

/** A user's authenticator app, recovery codes, passkeys and trusted browsers. */
@Injectable()
export class SecurityPages {
  constructor(
    private readonly factors: FactorsService,
    private readonly totp: TotpService,
    private readonly passkeys: PasskeysService,
    private readonly gate: UserGate,
  ) {}

  addTo(open: PageRouter<undefined>): void {
    const router = open.behind(this.gate);
    this.addFactors(router);
    this.addPasskeys(router);
  }

  private addFactors(router: PageRouter<Account>): void {
    const show: Handler<Account> = (visit, account) => this.show(visit, account);
    const afterAsking = <Result>(
      path: string,
      topic: string,
      act: (request: UserRequest) => Promise<Result>,
      onward: Onward<Account, Result>,
    ): void =>
      router.form(
        path,
        async (visit, account) => confirmationPage(visit, path, topic, (await this.read(account)).mayChange),
        (visit, account) => act(userRequestIn(visit, account)),
        onward,
      );
    const showCodes =
      (done?: string): Onward<Account, string[]> =>
      (visit, codes, account) =>
        recoveryCodesPage(visit, codes, onwardFrom(visit, account, done));

    router.get('/account/security', show);
    router.repeatableForm('/account/totp/begin', show, async (visit, account) => {
      const return_to = visit.returnTo();
      // Another tab may show a QR code that has been scanned already.
      await this.totp.resume(account.caller).catch(() => this.totp.begin(userRequestIn(visit, account)));
      return visit.redirectTo('/account/totp', { return_to });
    });
    router.form(
      '/account/totp',
      (visit, account) => this.showEnrolment(visit, account),
      (visit, account) => this.totp.confirm(userRequestIn(visit, account), visit.text('code')),
      showCodes('totp_on'),
    );
    afterAsking(
      '/account/totp/off',
      'totp_off',
      (request) => this.totp.disable(request),
      backWith('totp_off'),
    );
    afterAsking(
      '/account/recovery-codes',
      'renew_codes',
      (request) => this.totp.renewRecoveryCodes(request),
      showCodes(),
    );
    afterAsking(
      '/account/password/remove',
      'no_password',
      (request) => this.passkeys.removePassword(request),
      backWith('password_removed'),
    );
    router.form(
      '/account/browsers/end',
      show,
      (visit, account) => this.factors.forgetBrowser(userRequestIn(visit, account), visit.text('id')),
      backWith('browser_forgotten'),
    );
  }

  private addPasskeys(router: PageRouter<Account>): void {
    const options: Handler<Account> = async (visit, account) => ({
      json: serializeCreationOptions(await this.passkeys.optionsToAdd(userRequestIn(visit, account))),
    });
    // The script posts the form if that asks for the password, and shows any complaint.
    router.repeatableForm(
      '/account/passkeys/options',
      (visit, account) =>
        visit.failure
          ? { json: JSON.stringify({ complaint: wordsFor(visit, visit.failure.problem) }) }
          : options(visit, account),
      options,
    );
    router.form(
      '/account/passkeys',
      (visit, account) => this.show(visit, account),
      (visit, account) => {
        const name = visit.text('name').trim() || describeAgent(visit, visit.origin.userAgent);
        return this.passkeys.add(userRequestIn(visit, account), postedCredential(visit), name);
      },
      (visit, _, account) => ({ redirect: onwardFrom(visit, account, 'passkey_added') }),
    );
    const showPasskey: Handler<Account> = (visit, account) => this.showPasskey(visit, account);
    router.form(
      '/account/passkey',
      showPasskey,
      (visit, account) =>
        this.passkeys.rename(userRequestIn(visit, account), visit.text('id'), visit.text('name')),
      backWith('passkey_renamed'),
    );
    router.form(
      '/account/passkey/remove',
      showPasskey,
      (visit, account) => this.passkeys.remove(userRequestIn(visit, account), visit.text('id')),
      backWith('passkey_removed'),
    );
  }

  private async show(visit: Visit, account: Account): Promise<Page> {
    return securityPage(visit, await this.read(account));
  }

  private async read(account: Account): Promise<Security> {
    const factors = await this.factors.list(account.caller);
    return { account, factors, mayChange: this.factors.isFreshEnough(account.caller, factors) };
  }

  private async showEnrolment(visit: Visit, account: Account): Promise<Page> {
    try {
      return await enrolmentPage(visit, await this.totp.resume(account.caller));
    } catch (error) {
      if (!isProblem(error, 'not_enrolling')) throw error;
      return this.show(visit, account);
    }
  }

  private async showPasskey(visit: Visit, account: Account): Promise<Outcome> {
    const { factors, mayChange } = await this.read(account);
    const passkey = factors.passkeys.find(({ id }) => id === visit.optional('id'));
    return passkey ? passkeyPage(visit, passkey, mayChange) : back(visit);
  }
}
