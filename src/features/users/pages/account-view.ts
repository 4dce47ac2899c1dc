import type { FactorSummary } from '../../factors/factors.repository.js';
import type { GrantRecord } from '../../openid/records.js';
import type { LinkedIdentities } from '../../social/social.repository.js';
import type { SignedInUser, UserRequest } from '../caller.js';
import { mustGivePassword } from '../reauthentication.js';
import type { SessionRecord } from '../session-record.js';
import { type Content, type Html, markup } from '../../../ui/html.js';
import { applicationsSection } from '../../openid/pages/views.js';
import type { Page, Visit } from '../../../ui/visit.js';
import { type Field, form, type Form } from '../../../ui/form.js';
import {
  badge,
  buttonLink,
  describeDevice,
  emailField,
  item,
  list,
  named,
  newPasswordField,
  section,
  sessionItem,
  time,
} from '../../../ui/parts.js';
import { profileForm } from './profile-form.js';
import { signOutButton } from '../../sessions/pages/sign-out.js';
import type { UserRecord } from '../user-record.js';
import type { EventRecord } from '../../history/history.repository.js';
import { historySection } from '../../history/pages/history-view.js';

export interface Account {
  caller: SignedInUser;
  identities: LinkedIdentities;
  /** Whether a sensitive change needs more than the session. */
  mustProveAgain: boolean;
  /** A step of the sign-in is due, and the page is one that it allows. */
  isPending: boolean;
}

export interface ProviderChoice {
  name: string;
  label: string;
}

interface AccountDetails {
  sessions: SessionRecord[];
  factors: FactorSummary;
  grants: GrantRecord[];
  providers: ProviderChoice[];
  events: EventRecord[];
}

export function userRequestIn(visit: Visit, { caller }: Account): UserRequest {
  return { caller, origin: visit.origin, currentPassword: visit.filled('currentPassword') };
}

export const currentPasswordField = (visit: Visit): Field => ({
  name: 'currentPassword',
  label: visit.say('label.current_password'),
  type: 'password',
  autocomplete: 'current-password',
  answersFor: ['reauthentication_required'],
});

/** Asks for the password where the services will want it. A user who has none signs in again instead. */
export function sensitiveForm(
  visit: Visit,
  { caller, identities, mustProveAgain }: Account,
  own: Form,
): Html {
  if (!mustProveAgain) return form(visit, own);
  if (identities.has_password)
    return form(visit, {
      ...own,
      username: caller.user.login,
      fields: [...(own.fields ?? []), currentPasswordField(visit)],
    });
  return mustGivePassword(caller) ? passwordIsMissing(visit) : signInAgain(visit);
}

export const passwordIsMissing = (visit: Visit): Html =>
  markup`<p>${visit.say('account.admin_needs_password')}</p>`;

export function signInAgain(visit: Visit, message = 'account.prove_first'): Html {
  const again = visit.href('/sign-in', {
    again: '1',
    return_to: visit.wayBack(),
    login_hint: visit.viewer.login,
  });
  const link = markup`<a href="${again}">${visit.say('account.sign_in_again')}</a>`;
  return markup`<p>${visit.sayWith(message, { link })}</p>`;
}

export function storedLoginField(visit: Visit, { login }: UserRecord): Field {
  return { name: 'login', label: visit.say('login.change'), value: login, isStored: true };
}

export function storedEmailField(visit: Visit, { email }: UserRecord): Field {
  return {
    ...emailField(visit, email ?? ''),
    label: visit.say(email ? 'email.change' : 'label.email'),
    isStored: true,
    isOptional: true,
    hint: email && !visit.site.config.get('requireVerifiedEmail') ? visit.say('email.hint') : undefined,
  };
}

function loginSection(visit: Visit, account: Account): Html {
  return section(
    visit.say('label.login'),
    visit.say('login.about'),
    sensitiveForm(visit, account, {
      action: '/account/login',
      button: visit.say('login.save'),
      fields: [storedLoginField(visit, account.caller.user)],
    }),
  );
}

function emailSection(visit: Visit, account: Account): Html {
  const { email, email_verified } = account.caller.user;
  const resend = form(visit, { action: '/account/resend', button: visit.say('email.resend'), tone: 'plain' });
  const standing = email_verified
    ? badge(visit.say('email.verified'), 'good')
    : badge(visit.say('email.unverified'), 'warn');
  const state = email && item(markup`<bdi>${email}</bdi> ${standing}`, '', !email_verified && resend);
  return section(visit.say('label.email'), visit.say('email.about'), [
    state && markup`<ul class="rows">${state}</ul>`,
    sensitiveForm(visit, account, {
      action: '/account/email',
      button: visit.say('email.save'),
      fields: [storedEmailField(visit, account.caller.user)],
    }),
  ]);
}

function passwordSection(visit: Visit, account: Account): Html {
  const own = {
    action: '/account/password',
    username: account.caller.user.login,
    fields: [newPasswordField(visit)],
  };
  const title = visit.say('label.password');
  return account.identities.has_password
    ? section(
        title,
        visit.say('password.about'),
        form(visit, {
          ...own,
          button: visit.say('password.change'),
          fields: [currentPasswordField(visit), ...own.fields],
        }),
      )
    : section(
        title,
        visit.say('password.none'),
        sensitiveForm(visit, account, { ...own, button: visit.say('password.set') }),
      );
}

function securitySection(visit: Visit, { totp, passkeys }: FactorSummary): Html {
  const state = markup`${visit.say('totp.title')} ${totpBadge(visit, totp !== undefined)}`;
  const manage = buttonLink(visit.href('/account/security'), visit.say('security.manage'));
  const summary = item(state, visit.say('passkeys.count', { count: passkeys.length }), manage);
  const renew = buttonLink(visit.href('/account/recovery-codes'), visit.say('renew_codes.ask'));
  const items = [
    summary,
    ...(totp?.recovery_codes === 0 ? [item(visit.say('recovery.none_left'), '', renew)] : []),
  ];
  return section(visit.say('security.title'), visit.say('security.about'), list(items));
}

export function totpBadge(visit: Visit, isOn: boolean): Html {
  return isOn ? badge(visit.say('totp.on'), 'good') : badge(visit.say('totp.off'));
}

function providersSection(visit: Visit, { identities }: Account, providers: ProviderChoice[]): Content {
  const items = providers.map(({ name, label }) => {
    const linked = identities.items.find(({ provider }) => provider === name);
    const verb = linked ? 'unlink' : 'link';
    const action = buttonLink(visit.href(`/account/${verb}/${name}`), visit.say(`${verb}.short`), {
      label: visit.say(`${verb}.button`, { provider: label }),
    });
    const detail = linked
      ? visit.sayWith('providers.since', {
          account: markup`<bdi>${linked.label ?? visit.say('providers.linked')}</bdi>`,
          time: time(visit, linked.created_at, 'day'),
        })
      : visit.say('providers.not_linked');
    return item(label, detail, action);
  });
  return items.length > 0 && section(visit.say('providers.title'), visit.say('providers.about'), list(items));
}

function sessionsSection(visit: Visit, { caller }: Account, sessions: SessionRecord[]): Html {
  const items = sessions.map((session) =>
    sessionItem(
      visit,
      session,
      session.id === caller.session.id
        ? badge(visit.say('sessions.current'), 'good')
        : form(visit, {
            action: '/account/end-session',
            button: visit.say('sessions.end'),
            buttonLabel: visit.say('sessions.end_of', { device: describeDevice(visit, session) }),
            tone: 'plain',
            hidden: { id: session.id },
          }),
    ),
  );
  return section(visit.say('sessions.title'), visit.say('sessions.about'), list(items));
}

function dataSection(visit: Visit): Html {
  const items = [
    item(
      visit.say('data.download'),
      visit.say('data.about_download'),
      buttonLink(visit.href('/account/data'), visit.say('data.download_button')),
    ),
    item(
      visit.say('data.delete'),
      visit.say('data.about_delete'),
      buttonLink(visit.href('/account/delete'), visit.say('data.delete_button'), { isDanger: true }),
    ),
  ];
  return section(visit.say('data.title'), '', list(items));
}

export function accountPage(
  visit: Visit,
  account: Account,
  { sessions, factors, grants, providers, events }: AccountDetails,
): Page {
  const { user } = account.caller;
  const appUrl = visit.site.config.get('appUrl');
  const roles = user.roles?.map((role) => markup` ${badge(role)}`);
  return {
    title: visit.say('account.title'),
    layout: 'wide',
    navigation: signOutButton(visit),
    body: markup`<p class="lead">${visit.sayWith('account.lead', { login: named(user.login) })}${roles}</p>
${appUrl && markup`<p><a href="${appUrl}">${visit.say('account.to_app')}</a></p>`}
<noscript><p class="quiet">${visit.say('account.one_at_a_time')}</p></noscript>
${section(visit.say('profile.title'), visit.say('profile.about'), profileForm(visit, user))}
${loginSection(visit, account)}
${emailSection(visit, account)}
${passwordSection(visit, account)}
${securitySection(visit, factors)}
${providersSection(visit, account, providers)}
${applicationsSection(visit, grants)}
${sessionsSection(visit, account, sessions)}
${historySection(visit, events)}
${dataSection(visit)}`,
  };
}
