import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { STAFF_ROLES } from '../../platform/common/staff-roles.js';
import { Clock } from '../../platform/common/clock.js';
import { withResult } from '../../platform/common/form-post.js';
import type { Origin } from '../../platform/common/origin.js';
import { isProblem, Problem } from '../../platform/common/problem.js';
import { Config } from '../../platform/config/config.js';
import type { SecondStep, SignInFailure, SignInWay } from '../../platform/events/catalogue.js';
import { Events } from '../../platform/events/events.js';
import { Languages } from '../../platform/languages/languages.js';
import { keyHashOf } from '../../platform/store/repository.js';
import { isRefusal, Refusal } from '../../platform/store/store.js';
import { TaskWorker } from '../../platform/tasks/task-worker.js';
import { anonymousActor, userActor } from '../users/actors.js';
import { isPermitted, operatorOf } from '../users/authorize.js';
import { enrolmentRequired, FactorPolicy } from '../users/factor-policy.js';
import type { PendingGuess } from '../users/password-check.js';
import { accountDisabled, deadChallenge, wrongCode, wrongCredentials } from '../users/problems.js';
import { explainRefusal } from '../users/refusals.js';
import type { UserRecord } from '../users/user-record.js';
import { UsersRepository } from '../users/users.repository.js';
import { type CodeAnswer, type FirstStep, SessionsRepository } from './sessions.repository.js';
import type { DueStep, SignInResult, SignInSecrets, Unconfirmed } from './sign-in-result.js';
import { SignOuts } from './sign-outs.js';
import { type SignInState, SignInSteps } from './steps.js';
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
export interface SignInRequest {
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
export interface ProvenSignIn extends SignInRequest {
  /** As they were when the proof was checked. */
  user: UserRecord;
  way: SignInWay;
  /** Their password, hashed with today's settings. */
  upgradedHash?: string;
  pendingGuess?: PendingGuess;
  /** By their passkey. */
  isUserVerified?: boolean;
  /** Of the challenge of a mailed code, which the store uses up as it lets them in. */
  mailedCodeHash?: string;
  /** The store says whether it still counts, as it opens the session. */
  code?: { challengeHash: string; answer: CodeAnswer; trustsBrowser: boolean };
}

function firstStepOf({ user, way, upgradedHash, mailedCodeHash }: ProvenSignIn): FirstStep {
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

/** Every way of signing in ends here, so none can forget a rule. */
@Injectable()
export class SignInService {
  constructor(
    private readonly sessions: SessionsRepository,
    private readonly users: UsersRepository,
    private readonly steps: SignInSteps,
    private readonly policy: FactorPolicy,
    private readonly signOuts: SignOuts,
    private readonly languages: Languages,
    private readonly worker: TaskWorker,
    private readonly events: Events,
    private readonly clock: Clock,
    private readonly config: Config,
  ) {}

  async proceed(proof: ProvenSignIn): Promise<SignInResult> {
    await this.checkAccount(proof);
    const due = this.dueStep({ user: proof.user });
    if (due) return this.holdBack(proof, due);
    try {
      const result = await this.openSession(proof);
      await this.signOutOtherUsers(proof);
      return result;
    } catch (error) {
      // A refusal has undone the judging of the guess, or has come before it.
      if (error instanceof Refusal || isProblem(error, 'store_full')) await proof.pendingGuess?.settle();
      if (isRefusal(error, 'second_factor_required')) return this.challenge(proof);
      return this.explain(proof, error);
    }
  }

  private dueStep(state: SignInState): DueStep | undefined {
    const step = this.steps.next(state);
    return step && { step, problem: step.problem(state), challenge: state.challenge?.token };
  }

  /** The user's own former sessions end in the write that opens the new one. Another's shard must not stop a sign-in. */
  private async signOutOtherUsers({ user, origin, formerSessions = [] }: ProvenSignIn): Promise<void> {
    const ofOthers = formerSessions.filter(({ keyHash }) => keyHash !== keyHashOf(user.key));
    await this.signOuts.ofTokens(ofOthers, origin).catch(() => undefined);
  }

  private refuse({ user: { login }, origin }: ProvenSignIn, reason: SignInFailure, problem: Problem): never {
    this.events.emit('sign_in.failed', anonymousActor(origin), { login, reason });
    throw problem;
  }

  private explain(proof: ProvenSignIn, error: unknown): never {
    const code = error instanceof Refusal || error instanceof Problem ? error.code : undefined;
    if (code === 'password_changed' && proof.code) throw deadChallenge();
    if (code === 'password_changed') throw proof.mailedCodeHash ? wrongCode() : wrongCredentials();
    if (code === 'enrolment_required') this.refuse(proof, 'not_enrolled', enrolmentRequired());
    if (code === 'throttled') this.refuse(proof, 'throttled', error as Problem);
    explainRefusal(error);
  }

  private async checkAccount(proof: ProvenSignIn): Promise<void> {
    const { user, wantsConsole } = proof;
    const lacksRole = wantsConsole && !isPermitted(operatorOf(user), 'console.open');
    if (!user.disabled && !lacksRole) return;
    await proof.pendingGuess?.settle();
    if (user.disabled) this.refuse(proof, 'disabled', accountDisabled());
    this.refuse(
      proof,
      'not_an_admin',
      new Problem('forbidden', `The console needs one of the roles ${STAFF_ROLES.join(', ')}`),
    );
  }

  /** For a step that comes before the store is asked for a session. */
  private async holdBack(proof: ProvenSignIn, due: DueStep): Promise<SignInResult> {
    await proof.pendingGuess?.settle();
    if (due.step.name !== 'verify_email') return { due };
    const { login, email } = proof.user;
    const unconfirmed = { login, email: email ?? undefined };
    await this.mailNewLink(proof, unconfirmed);
    this.events.emit('sign_in.failed', anonymousActor(proof.origin), { login, reason: 'unverified' });
    return { due: { ...due, unconfirmed } };
  }

  /** Past the limit on mail, the earlier links still work. */
  private async mailNewLink(
    { user: { key, uuid }, origin, returnTo }: ProvenSignIn,
    unconfirmed: Unconfirmed,
  ): Promise<void> {
    const request = {
      key,
      expect: { uuid },
      mail_rate: this.config.get('userMailLimit'),
      language: this.languages.usedBy(origin),
      return_to: returnTo,
      now: this.clock.now(),
    };
    const options = withResult<SignInSecrets>(origin, { unconfirmed });
    await this.users.requestVerification(request, options).catch((error: unknown) => {
      if (isRefusal(error, 'form_used')) throw error;
      if (!(error instanceof Refusal || isProblem(error, 'throttled'))) throw error;
    });
    this.worker.wake();
  }

  private async challenge(proof: ProvenSignIn): Promise<SignInResult> {
    const { user, way, origin, wantsConsole = false } = proof;
    const token = createToken(user.key, CHALLENGE_TOKEN);
    const challenge = {
      ...firstStepOf(proof),
      token_hash: hashToken(token),
      expires_at: this.clock.now() + CHALLENGE_LIFETIME_MS,
      first_step: { way, wants_console: wantsConsole },
    };
    const methods = await this.sessions
      .openChallenge(challenge, withResult<SignInSecrets>(origin, { challenge: token }))
      .catch((error: unknown) => this.explain(proof, error));
    this.events.emit('sign_in.challenged', anonymousActor(origin), { login: user.login, way });
    return { due: this.dueStep({ user, challenge: { token, methods } }) as DueStep };
  }

  /** The store checks the account again, as it may have changed since the proof, and knows its second factors. */
  private async openSession(proof: ProvenSignIn): Promise<SignInResult> {
    const { user, way, origin, wantsConsole, isUserVerified, code, browserTokens = [] } = proof;
    const { key, uuid, login } = user;
    const authToken = createToken(key, wantsConsole ? CONSOLE_TOKEN : undefined);
    const browserToken = code?.trustsBrowser && !wantsConsole ? createToken(key, BROWSER_TOKEN) : undefined;
    const now = this.clock.now();
    const expiresAt = now + (wantsConsole ? CONSOLE_LIFETIME_MS : this.config.get('sessionLifetime'));

    const session = {
      ...firstStepOf(proof),
      token_hash: hashToken(authToken),
      id: randomUUID(),
      created_at: now,
      expires_at: expiresAt,
      address: origin.address,
      network: origin.network,
      user_agent: origin.userAgent,
      language: this.languages.usedBy(origin),
      max_sessions: this.config.get('maxSessions'),
      kind: wantsConsole ? ('console' as const) : undefined,
      method: way.kind,
      needs_factor: this.policy.requiresFactorOf(user),
      may_enrol: !wantsConsole,
      is_user_verified: isUserVerified,
      browser_hashes: wantsConsole ? [] : browserTokens.flatMap((token) => (token ? hashToken(token) : [])),
      former_hashes: proof.formerSessions?.map(({ tokenHash }) => tokenHash),
      challenge_hash: code?.challengeHash,
      answer: code?.answer,
      guess: proof.pendingGuess?.settlement,
      mail_rate: code && this.config.get('userMailLimit'),
      trust:
        browserToken === undefined
          ? undefined
          : { token_hash: hashToken(browserToken), expires_at: now + BROWSER_LIFETIME_MS },
    };
    const outcome = await this.sessions.create(
      session,
      withResult<SignInSecrets>(origin, { authToken, browserToken }),
    );
    if (outcome === 'held_back') return (proof.pendingGuess as PendingGuess).holdBack();
    if (outcome === false) this.refuse(proof, 'wrong_code', wrongCode());

    const kindOfCode = code && (code.answer.recovery_hash === undefined ? 'totp' : 'recovery_code');
    const secondStep: SecondStep | undefined = outcome === true ? kindOfCode : outcome;
    const actor = userActor(login, origin);
    this.events.emit('session.opened', actor, { login, way, secondStep });
    if (browserToken) this.events.emit('factors.changed', actor, { login, change: 'browser_trusted' });
    const hasFactor = secondStep !== undefined || isUserVerified === true;
    const token = { authToken, uuid, expiresAt: new Date(expiresAt), browserToken };
    return { token, due: this.dueStep({ user, session: { hasFactor } }) };
  }
}
