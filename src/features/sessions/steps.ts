// A sign-in is finished when none of these steps is due. Until then it yields no user.

import { Injectable } from '@nestjs/common';
import { ROUTES } from '../../api/generated/routes.js';
import { Problem, SecondFactorRequired } from '../../platform/common/problem.js';
import { Config } from '../../platform/config/config.js';
import { enrolmentRequired, FactorPolicy } from '../users/factor-policy.js';
import type { UserRecord } from '../users/user-record.js';

/** What is known of a sign-in. */
export interface SignInState {
  user: UserRecord;
  /** Once the store has opened one. */
  session?: { hasFactor: boolean };
  /** What the store gives in place of a session, if the user has a second factor. */
  challenge?: { token: string; methods: string[] };
}

/** The sessions that the store must not take as signed in, since a step may be due. `calls.lua` reads it. */
export interface Doubts {
  always?: boolean;
  /** Those that have passed no second factor: of users with one of these roles, or of anyone. */
  without_factor?: string[] | true;
}

interface Rules {
  config: Config;
  factors: FactorPolicy;
}

export interface Step {
  name: string;
  isDue(state: SignInState, rules: Rules): boolean;
  /** For which sessions it may be due. Without this, for all: an extension's call then takes three round trips. */
  doubts?(rules: Rules): Doubts;
  /** What the API answers meanwhile. */
  problem(state: SignInState): Problem;
  /** Where a browser with a session or a challenge is sent. Any other is shown the problem. */
  page?: string;
  /** What a session can do meanwhile, beside signing out: operations by their id, and pages by their path. */
  allows?: ((typeof ROUTES)[number]['id'] | `/${string}`)[];
}

export const SECOND_FACTOR_PAGE = '/sign-in/factor';

export const STEPS: Step[] = [
  {
    name: 'verify_email',
    isDue: ({ user, session }, { config }) =>
      session === undefined &&
      !user.email_verified &&
      (user.must_verify ?? config.get('requireVerifiedEmail')),
    doubts: () => ({}),
    problem: ({ user }) => {
      const advice = user.email
        ? 'open the link that was mailed to it'
        : 'an admin must give the account one';
      return new Problem('email_not_verified', `A verified address is required: ${advice}`);
    },
  },
  {
    name: 'second_factor',
    isDue: ({ challenge }) => challenge !== undefined,
    doubts: () => ({}),
    problem: ({ challenge }) => new SecondFactorRequired(challenge?.token ?? '', challenge?.methods ?? []),
    page: SECOND_FACTOR_PAGE,
  },
  {
    name: 'enrol_factor',
    // A role that was given after the sign-in counts too.
    isDue: ({ user, session }, { factors }) => session?.hasFactor === false && factors.requiresFactorOf(user),
    doubts: ({ factors }) => ({ without_factor: factors.whoNeedsFactor }),
    problem: enrolmentRequired,
    page: '/account/security',
    allows: [
      'listFactors',
      'beginTotp',
      'confirmTotp',
      'getCreationOptions',
      'listPasskeys',
      'addPasskey',
      '/account/security',
      '/account/totp',
      '/account/totp/begin',
      '/account/passkeys',
      '/account/passkeys/options',
    ],
  },
];

@Injectable()
export class SignInSteps {
  constructor(
    readonly config: Config,
    readonly factors: FactorPolicy,
  ) {}

  /** Nothing if no step can be due for any session. */
  doubts(): Doubts | undefined {
    const given = STEPS.flatMap((step) => Object.entries(step.doubts?.(this) ?? { always: true })).filter(
      ([, value]) => value !== undefined,
    );
    const doubts = Object.fromEntries(given) as Doubts;
    // Two steps have the same kind of doubt, and the store knows only one of each.
    if (Object.keys(doubts).length < given.length) return { always: true };
    return given.length > 0 ? doubts : undefined;
  }

  /** The first that is due. */
  next(state: SignInState): Step | undefined {
    return STEPS.find((step) => step.isDue(state, this));
  }
}
