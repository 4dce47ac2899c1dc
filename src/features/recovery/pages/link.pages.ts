import { Injectable } from '@nestjs/common';
import type { LinkDetails, LinkPurpose, RecentChanges, UserWithLink } from '../links.repository.js';
import { isProblem } from '../../../platform/common/problem.js';
import { Links } from '../links.js';
import { providerLabel } from '../../../platform/config/providers.js';
import { RecoveryService } from '../recovery.service.js';
import { VerificationService } from '../verification.service.js';
import { markup } from '../../../ui/html.js';
import type { PageRouter } from '../../../ui/router.js';
import { form } from '../../../ui/form.js';
import { wordsFor } from '../../../ui/messages.js';
import { links, loginOrAddressField, named, newPasswordField } from '../../../ui/parts.js';
import type { Page, Visit } from '../../../ui/visit.js';
import { parseLoginOrEmail } from '../../users/known-names.js';

/** Where to go when a link is dead. */
const WAYS_ON: Record<LinkPurpose, [path: string, message: string]> = {
  reset_password: ['/forgot', 'dead_link.ask_again'],
  verify_email: ['/account', 'dead_link.check_address'],
  revert_email: ['/sign-in', 'sign_in.back'],
};

/** The settings may have changed since the link was mailed. */
const returnToOf = ({ site }: Visit, link: LinkDetails | undefined): string | undefined =>
  site.returnUrls.allowed(link?.return_to);

/** Asking for a mailed link, and where the links land. Opening one uses nothing up, since mail scanners open links. */
@Injectable()
export class LinkPages {
  constructor(
    private readonly links: Links,
    private readonly recovery: RecoveryService,
    private readonly verification: VerificationService,
  ) {}

  addTo(router: PageRouter<undefined>): void {
    router.form(
      '/forgot',
      forgotPage,
      (visit) =>
        this.recovery.requestReset(parseLoginOrEmail(visit.text('login')), visit.origin, visit.returnTo()),
      (visit) => visit.redirectTo('/forgot/sent', { return_to: visit.returnTo() }),
    );
    router.get('/forgot/sent', sentPage);

    router.form(
      '/reset',
      (visit) => this.landing(visit, 'reset_password', resetPage),
      (visit) =>
        this.recovery.reset({ token: visit.text('token'), password: visit.text('password') }, visit.origin),
      (visit, link) => {
        const done = link?.is_invitation ? 'registered' : 'reset';
        return visit.redirectTo('/sign-in', { done, again: '1', return_to: returnToOf(visit, link) });
      },
    );

    router.form(
      '/verify',
      (visit) => this.landing(visit, 'verify_email', verifyPage),
      (visit) => this.verification.verify(visit.text('token'), visit.origin),
      (visit, link) => visit.redirectTo('/verify/done', { return_to: returnToOf(visit, link) }),
    );
    router.get('/verify/done', verifiedPage);

    router.form(
      '/revert',
      (visit) => this.landing(visit, 'revert_email', revertPage),
      (visit) => this.recovery.revertEmail(visit.text('token'), visit.origin),
      (visit) => visit.redirectTo('/sign-in', { done: 'reverted', again: '1' }),
    );
  }

  private async landing(
    visit: Visit,
    purpose: LinkPurpose,
    show: (visit: Visit, user: UserWithLink) => Page,
  ): Promise<Page> {
    try {
      return show(visit, (await this.links.inspect(visit.optional('token') ?? '', purpose)).user);
    } catch (problem) {
      if (!isProblem(problem, 'invalid_token')) throw problem;
      visit.failure = { problem, path: '', isShown: true };
      const [path, message] = WAYS_ON[purpose];
      // A dead link tells nothing of itself, and the forgot page mails no invitee.
      const forInvitees = purpose === 'reset_password' && markup`<p>${visit.say('dead_link.invitation')}</p>`;
      return {
        title: visit.say('dead_link.title'),
        body: markup`<p>${wordsFor(visit, problem)}</p>${forInvitees}${links([visit.href(path), visit.say(message)])}`,
      };
    }
  }
}

function forgotPage(visit: Visit): Page {
  const hidden = { return_to: visit.returnTo() };
  return {
    title: visit.say('forgot.title'),
    body: markup`<p class="quiet">${visit.say('forgot.text')}</p>
${form(visit, { action: '/forgot', button: visit.say('forgot.button'), fields: [loginOrAddressField(visit)], hidden })}
${links([visit.href('/sign-in', hidden), visit.say('sign_in.back')])}`,
  };
}

function sentPage(visit: Visit): Page {
  const lifetime = visit.words.duration(visit.site.config.get('resetLifetime'));
  return {
    title: visit.say('forgot.sent_title'),
    body: markup`<p>${visit.say('forgot.sent_text', { lifetime })}</p>
${links([visit.href('/sign-in', { return_to: visit.returnTo() }), visit.say('sign_in.back')])}`,
  };
}

function resetPage(visit: Visit, { login, link }: UserWithLink): Page {
  const [fields, hidden] = [[newPasswordField(visit)], { token: visit.optional('token') }];
  const occasion = link?.is_invitation ? 'invitation' : 'reset';
  return {
    title: visit.say(`${occasion}.title`),
    body: markup`<p>${visit.sayWith(`${occasion}.text`, { login: named(login) })}</p>
${form(visit, { action: '/reset', button: visit.say('password.set'), fields, hidden, username: login })}`,
  };
}

function verifyPage(visit: Visit, { login, email }: UserWithLink): Page {
  return {
    title: visit.say('verify.title'),
    body: markup`<p>${visit.sayWith('verify.text', { email: named(email), login: named(login) })}</p>
${form(visit, { action: '/verify', button: visit.say('verify.button'), hidden: { token: visit.optional('token') } })}`,
  };
}

function verifiedPage(visit: Visit): Page {
  const return_to = visit.returnTo();
  const leadsElsewhere = return_to !== undefined || visit.site.config.get('appUrl') !== undefined;
  return {
    title: visit.say('verify.done_title'),
    body: markup`<p>${visit.say('verify.done_text')}</p>
${links([visit.href('/sign-in', { return_to }), visit.say(leadsElsewhere ? 'verify.continue' : 'verify.to_account')])}`,
  };
}

/** The ways in that an undo will end. */
function lossesOf(visit: Visit, recent: RecentChanges): string[] {
  const providers = visit.site.config.get('providers');
  const losses = [
    recent.password && visit.say('revert.password'),
    recent.passkeys.length > 0 && visit.say('revert.passkeys', { count: recent.passkeys.length }),
    recent.totp && visit.say('revert.totp'),
    recent.recovery_codes && visit.say('revert.recovery_codes'),
    ...recent.providers.map((name) =>
      visit.say('revert.provider', { provider: providerLabel(providers, name) }),
    ),
  ];
  return losses.filter((loss) => loss !== false);
}

function revertPage(visit: Visit, { login, link, recent }: UserWithLink): Page {
  const losses = (recent ? lossesOf(visit, recent) : []).map((loss) => markup`<li>${loss}</li>`);
  return {
    title: visit.say('revert.title'),
    body: markup`<p>${visit.sayWith('revert.text', { email: named(link?.undo?.email), login: named(login) })}</p>
${losses.length > 0 && markup`<p>${visit.say('revert.losses')}</p><ul class="points">${losses}</ul>`}
${recent?.login && markup`<p>${visit.sayWith('revert.login', { login: named(login) })}</p>`}
${form(visit, { action: '/revert', button: visit.say('revert.button'), hidden: { token: visit.optional('token') } })}`,
  };
}
