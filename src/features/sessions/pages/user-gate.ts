import { Injectable } from '@nestjs/common';
import { SessionsService } from '../sessions.service.js';
import { SignOuts } from '../sign-outs.js';
import { IdentitiesService } from '../../social/identities.service.js';
import type { SignedInUser } from '../../users/caller.js';
import { enrolmentRequired, FactorPolicy } from '../../users/factor-policy.js';
import { invalidToken } from '../../users/problems.js';
import { Reauthentication } from '../../users/reauthentication.js';
import { UsersRepository } from '../../users/users.repository.js';
import type { Problem } from '../../../platform/common/problem.js';
import type { Gate } from '../../../ui/router.js';
import type { Account } from '../../users/pages/account-view.js';
import type { Outcome, Visit } from '../../../ui/visit.js';

const FOR_ENROLMENT = /^\/ui\/(sign-out|account\/(security|totp(\/begin)?|passkeys(\/options)?))$/;

/** The page that a link led to, unless a sign-in ends there anyway. */
function wayBackOf(visit: Visit): string | undefined {
  const { config, returnUrls } = visit.site;
  const route = visit.request.routeOptions.url;
  if (route === '/ui/account/security')
    return returnUrls.allowed(visit.optional('return_to')) ?? visit.urlOf('/account/security');
  return route === '/ui/account' && config.get('appUrl') !== undefined ? visit.urlOf('/account') : undefined;
}

@Injectable()
export class UserGate implements Gate<Account> {
  /** For pages that are open to all, and differ for one who is signed in. */
  readonly ajar: Gate<SignedInUser | undefined> = {
    admit: async (visit) => {
      const caller = await this.find(visit);
      visit.formScope = caller?.tokenHash ?? '';
      return caller;
    },
  };

  constructor(
    private readonly sessions: SessionsService,
    private readonly signOuts: SignOuts,
    private readonly users: UsersRepository,
    private readonly identities: IdentitiesService,
    private readonly policy: FactorPolicy,
    private readonly reauthentication: Reauthentication,
  ) {}

  async admit(visit: Visit): Promise<Account> {
    const caller = await this.ajar.admit(visit);
    if (caller === undefined) throw invalidToken();
    const isConfined = this.policy.isConfined(caller);
    if (isConfined && !FOR_ENROLMENT.test(visit.request.routeOptions.url ?? '')) throw enrolmentRequired();
    await this.noteLanguage(visit, caller);
    const identities = await this.identities.list(caller.user.key);
    return { caller, identities, isConfined, mustProveAgain: this.reauthentication.isNeededBy(caller) };
  }

  /** A provider's failure comes back to the account page, and is passed on. */
  turnAway(visit: Visit, { code }: Problem): Outcome {
    if (code === 'enrolment_required') return visit.redirectTo('/account/security');
    const isLeaving = visit.request.routeOptions.url === '/ui/sign-out';
    const onward = isLeaving ? visit.site.returnUrls.allowed(visit.optional('return_to')) : undefined;
    if (onward) return { redirect: onward };
    const error = visit.optional('error');
    return visit.redirectTo('/sign-in', error ? { error } : { return_to: wayBackOf(visit) });
  }

  find({ request, site }: Visit): Promise<SignedInUser | undefined> {
    return this.sessions.authenticateAny(site.cookies.readSessions(request));
  }

  /** Every session that the browser has a cookie for, or the next would take the place of the first. */
  signOut({ request, site, origin }: Visit): Promise<void> {
    return this.signOuts.ofTokens(site.cookies.readSessions(request), origin);
  }

  /** Mail follows the language of the last visit. The page is worth showing even if that cannot be stored. */
  private async noteLanguage({ site, origin }: Visit, { user }: SignedInUser): Promise<void> {
    const language = site.languages.usedBy(origin);
    if (language !== undefined && language !== user.language)
      await this.users
        .setLanguage({ key: user.key, expect: { uuid: user.uuid }, language })
        .catch(() => undefined);
  }
}
