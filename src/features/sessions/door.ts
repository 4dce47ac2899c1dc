import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { IssuedToken } from '../../api/generated/replies.js';
import { ADMIN_ROLE } from '../../platform/common/admin-role.js';
import { Clock } from '../../platform/common/clock.js';
import type { Origin } from '../../platform/common/origin.js';
import { Problem, SecondFactorRequired } from '../../platform/common/problem.js';
import { Config } from '../../platform/config/config.js';
import type { SecondStep, SignInFailure, SignInWay } from '../../platform/events/catalogue.js';
import { Events } from '../../platform/events/events.js';
import { Languages } from '../../platform/languages/languages.js';
import { keyHashOf } from '../../platform/store/repository.js';
import { Refusal } from '../../platform/store/store.js';
import { TaskWorker } from '../../platform/tasks/task-worker.js';
import { anonymousActor, userActor } from '../users/actors.js';
import { enrolmentRequired, FactorPolicy } from '../users/factor-policy.js';
import type { OpenGuess } from '../users/password-check.js';
import { accountDisabled, deadChallenge, wrongCode, wrongCredentials } from '../users/problems.js';
import { explainRefusal } from '../users/refusals.js';
import { hasRole } from '../users/roles.js';
import type { UserRecord } from '../users/user-record.js';
import { UsersRepository } from '../users/users.repository.js';
import { type CodeAnswer, type FirstStep, SessionsRepository } from './sessions.repository.js';
import { SignOuts } from './sign-outs.js';
import {
  BROWSER_TOKEN,
  CHALLENGE_TOKEN,
  CONSOLE_TOKEN,
  createToken,
  hashToken,
  type TokenLookup,
} from './token.js';

export const CONSOLE_LIFETIME_MS = 3_600_000;
export const CHALLENGE_LIFETIME_MS = 5 * 60_000;
export const BROWSER_LIFETIME_MS = 30 * 86_400_000;

/** What comes with an attempt to sign in, whichever way it takes. */
export interface Arrival {
  origin: Origin;
  /** Gets a short session that opens the console and nothing else. */
  wantsConsole?: boolean;
  /** Where a link leads on to, if they must verify their address first. */
  returnTo?: string;
  /** From the sign-ins at which users chose to trust this browser. */
  browserTokens?: (string | undefined)[];
  /** Those whose cookie the new session will overwrite, after which no sign-out could reach them. */
  formerSessions?: TokenLookup[];
}

/** Somebody who has just proved who they are. */
export interface Entrant extends Arrival {
  /** As they were when the proof was checked. */
  user: UserRecord;
  way: SignInWay;
  /** Their password, hashed with today's settings. */
  upgradedHash?: string;
  openGuess?: OpenGuess;
  /** By their passkey. */
  isUserVerified?: boolean;
  /** Of the challenge of a mailed code, which the store uses up as it lets them in. */
  mailedCodeHash?: string;
  /** The store says whether it still counts, as it opens the session. */
  code?: { challengeHash: string; answer: CodeAnswer; trustsBrowser: boolean };
}

function firstStepOf({ user, way, upgradedHash, mailedCodeHash }: Entrant): FirstStep {
  return {
    key: user.key,
    uuid: user.uuid,
    password_version: user.password_version,
    upgraded_password_hash: upgradedHash,
    passkey_id: way.kind === 'passkey' ? way.id : undefined,
    provider: way.kind === 'provider' ? way.provider : undefined,
    mailed_code_hash: mailedCodeHash,
    mailed_to: way.kind === 'email' ? (user.email ?? '') : undefined,
  };
}

/** Every way of signing in ends here, so none can forget a rule. ESLint lets no other file create a session. */
@Injectable()
export class Door {
  constructor(
    private readonly sessions: SessionsRepository,
    private readonly users: UsersRepository,
    private readonly policy: FactorPolicy,
    private readonly signOuts: SignOuts,
    private readonly languages: Languages,
    private readonly worker: TaskWorker,
    private readonly events: Events,
    private readonly clock: Clock,
    private readonly config: Config,
  ) {}

  /** Throws `SecondFactorRequired` if the entrant has one more step to take. */
  async admit(entrant: Entrant): Promise<IssuedToken> {
    const objection = this.objectionTo(entrant);
    if (objection) {
      await entrant.openGuess?.settle();
      if (objection[0] === 'unverified') await this.mailNewLink(entrant);
      this.refuse(entrant, ...objection);
    }
    const issued = await this.openSession(entrant).catch(async (error: unknown) => {
      // A refusal has undone the judging of the guess, or has come before it.
      if (error instanceof Refusal || (error instanceof Problem && error.code === 'store_full'))
        await entrant.openGuess?.settle();
      if (error instanceof Refusal && error.code === 'second_factor_required')
        throw await this.challenge(entrant);
      return this.explain(entrant, error);
    });
    await this.signOutOtherUsers(entrant);
    return issued;
  }

  /** The user's own former sessions end in the write that opens the new one. Another's shard must not stop a sign-in. */
  private async signOutOtherUsers({ user, origin, formerSessions = [] }: Entrant): Promise<void> {
    const ofOthers = formerSessions.filter(({ keyHash }) => keyHash !== keyHashOf(user.key));
    await this.signOuts.ofTokens(ofOthers, origin).catch(() => undefined);
  }

  private refuse({ user: { login }, origin }: Entrant, reason: SignInFailure, problem: Problem): never {
    this.events.emit('sign_in.failed', anonymousActor(origin), { login, reason });
    throw problem;
  }

  private explain(entrant: Entrant, error: unknown): never {
    const code = error instanceof Refusal || error instanceof Problem ? error.code : undefined;
    if (code === 'password_changed' && entrant.code) throw deadChallenge();
    if (code === 'password_changed') throw entrant.mailedCodeHash ? wrongCode() : wrongCredentials();
    if (code === 'enrolment_required') this.refuse(entrant, 'not_enrolled', enrolmentRequired());
    if (code === 'throttled') this.refuse(entrant, 'throttled', error as Problem);
    explainRefusal(error);
  }

  private objectionTo({ user, wantsConsole }: Entrant): [SignInFailure, Problem] | undefined {
    if (user.disabled) return ['disabled', accountDisabled()];
    if (wantsConsole && !hasRole(user, ADMIN_ROLE))
      return ['not_an_admin', new Problem('forbidden', `The console needs the role ${ADMIN_ROLE}`)];
    if (user.email_verified || !(user.must_verify ?? this.config.get('requireVerifiedEmail')))
      return undefined;
    const advice = user.email ? 'open the link that was mailed to it' : 'an admin must give the account one';
    return ['unverified', new Problem('email_not_verified', `A verified address is required: ${advice}`)];
  }

  /** Past the limit on mail, the earlier links still work. */
  private async mailNewLink({ user: { key, uuid }, origin, returnTo }: Entrant): Promise<void> {
    const request = {
      key,
      expect: { uuid },
      mail_rate: this.config.get('userMailLimit'),
      language: this.languages.usedBy(origin),
      return_to: returnTo,
      now: this.clock.now(),
    };
    await this.users.requestVerification(request).catch((error: unknown) => {
      if (!(error instanceof Refusal || (error instanceof Problem && error.code === 'throttled')))
        throw error;
    });
    this.worker.nudge();
  }

  private async challenge(entrant: Entrant): Promise<SecondFactorRequired> {
    const { user, way, origin, wantsConsole = false } = entrant;
    const challenge = createToken(user.key, CHALLENGE_TOKEN);
    const methods = await this.sessions
      .openChallenge({
        ...firstStepOf(entrant),
        token_hash: hashToken(challenge),
        expires_at: this.clock.now() + CHALLENGE_LIFETIME_MS,
        first_step: { way, wants_console: wantsConsole },
      })
      .catch((error: unknown) => this.explain(entrant, error));
    this.events.emit('sign_in.challenged', anonymousActor(origin), { login: user.login, way });
    return new SecondFactorRequired(challenge, methods);
  }

  /** The store checks the account again, as it may have changed since the proof, and knows its second factors. */
  private async openSession(entrant: Entrant): Promise<IssuedToken> {
    const { user, way, origin, wantsConsole, isUserVerified, code, browserTokens = [] } = entrant;
    const { key, uuid, login } = user;
    const authToken = createToken(key, wantsConsole ? CONSOLE_TOKEN : undefined);
    const browserToken = code?.trustsBrowser && !wantsConsole ? createToken(key, BROWSER_TOKEN) : undefined;
    const now = this.clock.now();
    const expiresAt = now + (wantsConsole ? CONSOLE_LIFETIME_MS : this.config.get('sessionLifetime'));
    const needsFactor = this.policy.requiresFactorOf(user);
    const outcome = await this.sessions.create({
      ...firstStepOf(entrant),
      token_hash: hashToken(authToken),
      id: randomUUID(),
      created_at: now,
      expires_at: expiresAt,
      address: origin.address,
      network: origin.network,
      user_agent: origin.userAgent,
      language: this.languages.usedBy(origin),
      max_sessions: this.config.get('maxSessions'),
      kind: wantsConsole ? 'console' : undefined,
      method: way.kind,
      needs_factor: needsFactor,
      may_enrol: !wantsConsole,
      is_user_verified: isUserVerified,
      browser_hashes: wantsConsole ? [] : browserTokens.flatMap((token) => (token ? hashToken(token) : [])),
      former_hashes: entrant.formerSessions?.map(({ tokenHash }) => tokenHash),
      challenge_hash: code?.challengeHash,
      answer: code?.answer,
      guess: entrant.openGuess?.settlement,
      mail_rate: code && this.config.get('userMailLimit'),
      trust:
        browserToken === undefined
          ? undefined
          : { token_hash: hashToken(browserToken), expires_at: now + BROWSER_LIFETIME_MS },
    });
    if (outcome === 'held_back') return (entrant.openGuess as OpenGuess).holdBack();
    if (outcome === false) this.refuse(entrant, 'wrong_code', wrongCode());

    const kindOfCode = code && (code.answer.recovery_hash === undefined ? 'totp' : 'recovery_code');
    const secondStep: SecondStep | undefined = outcome === true ? kindOfCode : outcome;
    const actor = userActor(login, origin);
    this.events.emit('session.opened', actor, { login, way, secondStep });
    if (browserToken) this.events.emit('factors.changed', actor, { login, change: 'browser_trusted' });
    const mustEnrol = (needsFactor && secondStep === undefined && !isUserVerified) || undefined;
    return { authToken, uuid, expiresAt: new Date(expiresAt), browserToken, mustEnrol };
  }
}
