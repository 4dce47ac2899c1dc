import { createHmac, timingSafeEqual } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { AdminToken } from '../../admin/admin-token.js';
import { Audit } from '../../audit/audit.js';
import { Clock } from '../../common/clock.js';
import { Problem } from '../../common/problem.js';
import { CONSOLE_COOKIE } from '../../sessions/cookies.js';
import { actorOf, anonymousActor } from '../../users/actors.js';
import type { TrustedCaller } from '../../users/caller.js';
import { invalidToken } from '../../users/problems.js';
import { markup } from '../html.js';
import type { Gate, PageRouter } from '../router.js';
import { type Field, form } from '../views/form.js';
import type { Outcome, Page, Visit } from '../visit.js';

const LIFETIME_MS = 3_600_000;
const CONSOLE_PAGE = /^\/admin[/?](?!sign-out)[!-~]*$/;

/** The cookie is an expiry, signed with an admin token. So it never holds that token, and ends when the token does. */
function passOf(token: string, expiresAt: number): string {
  return `${expiresAt}.${createHmac('sha256', token).update(`console ${expiresAt}`).digest('base64url')}`;
}

@Injectable()
export class OperatorGate implements Gate<TrustedCaller> {
  constructor(
    private readonly adminToken: AdminToken,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  addTo(router: PageRouter<undefined>): void {
    router.form('/admin/sign-in', signInPage, (visit) => this.signIn(visit));
    router.behind(this).form(
      '/admin/sign-out',
      (visit) => visit.redirectTo('/admin'),
      (visit, caller) => {
        visit.eraseCookie(CONSOLE_COOKIE);
        this.audit.record(
          'disconnect',
          actorOf({ caller, origin: visit.origin }),
          '',
          'Sign out of the console',
        );
        return visit.redirectTo('/admin/sign-in', { done: 'signed_out' });
      },
    );
  }

  admit(visit: Visit): TrustedCaller {
    const pass = Buffer.from((visit.formScope = visit.cookie(CONSOLE_COOKIE) ?? ''));
    const expiresAt = parseInt(visit.formScope);
    const token = this.adminToken.current().find((candidate) => {
      const expected = Buffer.from(passOf(candidate, expiresAt));
      return expected.length === pass.length && timingSafeEqual(expected, pass);
    });
    if (token === undefined || expiresAt <= this.clock.now()) throw invalidToken();
    return { kind: 'trusted', adminTokenId: this.adminToken.identify(token) };
  }

  turnAway(visit: Visit): Outcome {
    const { method, url } = visit.request;
    const page = url.slice('/ui'.length);
    return visit.redirectTo('/admin/sign-in', {
      page: method === 'GET' && CONSOLE_PAGE.test(page) ? page : undefined,
    });
  }

  private signIn(visit: Visit): Outcome {
    const token = visit.text('token').trim();
    const adminTokenId = this.adminToken.identify(token);
    if (adminTokenId === undefined) {
      this.audit.record(
        'auth_fail',
        anonymousActor(visit.origin),
        '',
        'Failed to authenticate to the console',
      );
      throw new Problem('invalid_credentials', 'This is not the admin token');
    }
    const actor = actorOf({ caller: { kind: 'trusted', adminTokenId }, origin: visit.origin });
    this.audit.record('auth_ok', actor, '', 'Authenticate to the console');
    visit.setCookie(CONSOLE_COOKIE, passOf(token, this.clock.now() + LIFETIME_MS), LIFETIME_MS);
    const page = visit.optional('page') ?? '';
    return visit.redirectTo(CONSOLE_PAGE.test(page) ? page : '/admin');
  }
}

function signInPage(visit: Visit): Page {
  const token: Field = {
    name: 'token',
    label: 'Admin token',
    type: 'password',
    autocomplete: 'current-password',
    answersFor: ['invalid_credentials'],
  };
  return {
    title: 'Operator console',
    body: markup`${form(visit, { action: '/admin/sign-in', button: 'Open the console', fields: [token], hidden: { page: visit.optional('page') }, username: 'Admin token' })}`,
  };
}
