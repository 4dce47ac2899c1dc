import { Injectable } from '@nestjs/common';
import type { Authentication } from '../../sessions/authenticator.js';
import { toStep, UserGate } from '../../sessions/pages/user-gate.js';
import { FrontChannel } from '../front-channel.js';
import type { Visitor } from '../library/contract.js';
import { Clock } from '../../../platform/common/clock.js';
import type { PageRouter } from '../../../ui/router.js';
import type { Outcome, Visit } from '../../../ui/visit.js';
import { CarriedRequests } from './carried-requests.js';
import { consentPage, refusalPage, returningPage } from './views.js';

/** A sign-in from this time on was made for the request. The ID token has the true time whatever a user puts here. */
const SINCE = 'burrow_since';
const CLOCK_TOLERANCE_MS = 5000;
const FRESH_FOR_MS = 5 * 60_000;
const NO_CLIENT = { error: 'invalid_client', error_description: 'there is no client yet' };

/** Leads an application's request through signing in and consent, and back. */
@Injectable()
export class AuthorizationPages {
  constructor(
    private readonly channel: FrontChannel,
    private readonly carried: CarriedRequests,
    private readonly gate: UserGate,
    private readonly clock: Clock,
  ) {}

  addTo(open: PageRouter<undefined>): void {
    const router = open.behind(this.gate.optional);
    const posted = (visit: Visit): URLSearchParams => new URLSearchParams(visit.text('request'));
    router.get('/authorize', (visit, found) => this.proceed(visit, found, visit.query));
    router.relayPosts('/authorize', (visit) => this.carried.shorten(visit, visit.form));
    // A code works once, so each post gets a new one.
    router.repeatableForm(
      '/authorize/consent',
      // Going on after a failure could pass for the answer that was not recorded.
      (visit) => (visit.failure ? Promise.reject(visit.failure.problem) : visit.redirectTo('/')),
      (visit, found) =>
        this.proceed(visit, found, posted(visit), visit.form.has('decline') ? 'denied' : 'allowed'),
    );
  }

  private async proceed(
    visit: Visit,
    found: Authentication,
    given: URLSearchParams,
    verdict?: Visitor['verdict'],
  ): Promise<Outcome> {
    const request = new URLSearchParams(given);
    const now = this.clock.now();
    const since = Number(request.get(SINCE) ?? Infinity);
    request.delete(SINCE);
    const caller = found?.kind === 'user' ? found : undefined;
    const visitor = caller && {
      caller,
      verdict,
      seconds: (now - caller.session.created_at) / 1000,
      hasJustSignedIn: caller.session.created_at >= Math.max(since, now - FRESH_FOR_MS),
    };
    const hasDueStep = found?.kind === 'pending';
    const answer = await this.channel.authorize(
      await this.carried.expand(request),
      { visitor, hasDueStep },
      visit.origin,
    );
    if (answer?.location) return { redirect: answer.location };
    if (answer?.form) return returningPage(visit, answer.form);
    if (!answer?.prompt || !answer.client) return refusalPage(visit, answer?.body ?? NO_CLIENT);

    const query = await this.carried.shorten(visit, request);
    const back = (from: number): string => visit.urlOf(`/authorize?${query}&${SINCE}=${from}`);
    if (hasDueStep) return toStep(visit, found, back(since));
    const nextSignIn = Math.max(now - CLOCK_TOLERANCE_MS, (caller?.session.created_at ?? 0) + 1);
    const signIn = (login_hint?: string): string =>
      visit.href('/sign-in', { again: caller && '1', return_to: back(nextSignIn), login_hint });
    if (answer.prompt === 'login' || caller === undefined)
      return { redirect: signIn(answer.params.login_hint) };

    const { client, requested } = answer;
    const hidden = { request: `${query}&${SINCE}=${since}` };
    return consentPage(visit, {
      caller,
      client,
      requested,
      action: '/authorize/consent',
      hidden,
      again: signIn(),
    });
  }
}
