import { Inject, Injectable } from '@nestjs/common';
import { Config } from '../../platform/config/config.js';
import { Events } from '../../platform/events/events.js';
import { Clock } from '../../platform/common/clock.js';
import { describeCauses, messageOf } from '../../platform/common/failures.js';
import { LOG, type Log } from '../../platform/common/log.js';
import { AddressLimits } from '../../platform/limits/address-limits.js';
import { tabOf } from '../sessions/cookies.js';
import type { SignInRequest } from '../sessions/sign-in.service.js';
import { invalidField, Problem, SecondFactorRequired } from '../../platform/common/problem.js';
import { withParameters } from '../../platform/common/query.js';
import { PublicUrl } from '../../platform/config/public-url.js';
import { anonymousActor } from '../users/actors.js';
import { Flow, FLOW_LIFETIME_MS } from './flow.js';
import { identityOf } from './identity.js';
import { ExchangeCodes } from './exchange-codes.js';
import { ProviderDirectory } from './provider-directory.js';
import type { Handshake, Provider } from './providers/provider.js';
import { ReturnUrls } from './return-urls.js';
import { SocialSignIn } from './social-sign-in.js';
import { type Identity, SocialRepository } from './social.repository.js';

const CHALLENGE = /^[\w-]{43}$/;
const MAX_QUOTED_LENGTH = 200;
// A retry from the page that showed the last outcome must not bring that outcome back.
const NO_OUTCOME = { error: undefined, code: undefined, challenge: undefined };

const invalidState = (): Problem =>
  new Problem(
    'invalid_state',
    'This sign-in has expired, is finished, or began in another browser; start again',
  );

type BrowserSignIn = SignInRequest & { acceptsHtml: boolean };

/** Where the browser goes next, and what it gets in a cookie. An application that asked for a code gets neither. */
interface CallbackResult {
  location: string;
  authToken?: string;
  challenge?: string;
}

/** The browser's trip to a provider and back. */
@Injectable()
export class OauthService {
  constructor(
    private readonly providers: ProviderDirectory,
    private readonly returnUrls: ReturnUrls,
    private readonly repository: SocialRepository,
    private readonly exchangeCodes: ExchangeCodes,
    private readonly socialSignIn: SocialSignIn,
    private readonly limits: AddressLimits,
    private readonly publicUrl: PublicUrl,
    private readonly events: Events,
    private readonly clock: Clock,
    private readonly config: Config,
    @Inject(LOG) private readonly log: Log,
  ) {}

  async start(
    name: string,
    returnTo?: string,
    challenge?: string,
  ): Promise<{ location: string; flow?: Flow }> {
    const provider = await this.providers.get(name);
    if (challenge !== undefined && !CHALLENGE.test(challenge))
      throw invalidField(
        'code_challenge',
        'must be the SHA-256 of the verifier, as 43 characters of base64url',
      );
    if (challenge !== undefined && returnTo === undefined)
      throw invalidField('return_to', 'is required with code_challenge');
    const target =
      returnTo === undefined ? undefined : withParameters(this.returnUrls.check(returnTo), NO_OUTCOME);
    const flow = Flow.begin(this.clock.now(), target?.href, challenge);
    return this.reportingTo(target, async () => {
      const url = await this.ask(name, async () => provider.authorizationUrl(this.handshakeOf(name, flow)));
      return { location: url.href, flow };
    });
  }

  /** Of the flows in a browser's tabs, the one that a callback belongs to. */
  findFlow(name: string, flows: Flow[], callback: URLSearchParams): Flow | undefined {
    return flows.find((flow) => this.handshakeOf(name, flow).state === callback.get('state'));
  }

  async finish(
    name: string,
    flow: Flow | undefined,
    callback: URLSearchParams,
    signInRequest: BrowserSignIn,
  ): Promise<CallbackResult> {
    const provider = await this.providers.get(name);
    if (!flow?.isLiveAt(this.clock.now())) throw invalidState();
    const handshake = this.handshakeOf(name, flow);
    if (callback.get('state') !== handshake.state) throw invalidState();
    const target = flow.returnTo === undefined ? undefined : this.returnUrls.check(flow.returnTo);
    // A used state is stored, and anyone can make up a callback.
    await this.limits.checkWaitingRequests(signInRequest.origin);
    if (!(await this.repository.useState(handshake.state, this.clock.now(), FLOW_LIFETIME_MS)))
      throw invalidState();

    return this.reportingTo(target, async () => {
      const identity = await this.identify(name, provider, callback, handshake).catch(
        async (error: unknown) => {
          this.events.emit('provider.failed', anonymousActor(signInRequest.origin), {
            provider: name,
            cause: messageOf(error),
          });
          await this.limits.countWaitingRequest(signInRequest.origin);
          throw error;
        },
      );
      if (target !== undefined && flow.challenge !== undefined) {
        const code = await this.exchangeCodes.issue(identity, flow.challenge);
        return { location: withParameters(target, { code }).href };
      }
      return this.signIn(identity, signInRequest, target);
    });
  }

  /** Where the pages are on, they take the user through any step that is due, and then lead on. */
  private async signIn(
    identity: Identity,
    signInRequest: BrowserSignIn,
    target: URL | undefined,
  ): Promise<CallbackResult> {
    const ui = this.config.get('ui');
    const appUrl = this.config.get('appUrl');
    const hasPages = ui && (target !== undefined || signInRequest.acceptsHtml);
    const { token, due } = await this.socialSignIn.signIn(identity, signInRequest);
    const authToken = token?.authToken;
    if (hasPages && due?.step.page !== undefined && (authToken ?? due.challenge)) {
      const { step, challenge } = due;
      const query = { return_to: target?.href, tab: challenge && tabOf(challenge) };
      return {
        location: withParameters(this.publicUrl.of(`/ui${step.page}`), query).href,
        authToken,
        challenge,
      };
    }
    if (token === undefined) throw due.problem;
    return {
      location: target?.href ?? appUrl ?? this.publicUrl.of(ui ? '/ui/account' : '/v1/session'),
      authToken,
    };
  }

  private handshakeOf(name: string, flow: Flow): Handshake {
    return flow.handshake(this.publicUrl.of(`/v1/oauth/${name}/callback`));
  }

  private async identify(
    name: string,
    provider: Provider,
    callback: URLSearchParams,
    handshake: Handshake,
  ): Promise<Identity> {
    const error = callback.get('error');
    if (error === 'access_denied')
      throw new Problem('access_denied', 'The sign-in was declined at the provider');
    const person = await this.ask(name, () => {
      if (error === null) return provider.identify(callback, handshake);
      throw new Error(`${error}: ${callback.get('error_description') ?? ''}`.slice(0, MAX_QUOTED_LENGTH));
    });
    return identityOf(name, person);
  }

  private async ask<Result>(provider: string, question: () => Promise<Result>): Promise<Result> {
    try {
      return await question();
    } catch (cause) {
      this.log.warn({ provider, cause: describeCauses(cause) }, 'A sign-in provider failed');
      throw new Problem('provider_failed', 'The provider did not answer as it should; try again');
    }
  }

  /** An application that gave a return URL hears of a failure there, as `error=<code>`. */
  private async reportingTo<Result>(
    target: URL | undefined,
    step: () => Promise<Result>,
  ): Promise<Result | { location: string }> {
    try {
      return await step();
    } catch (error) {
      if (target === undefined || !(error instanceof Problem)) throw error;
      const challenge = error instanceof SecondFactorRequired ? error.challenge : undefined;
      return { location: withParameters(target, { error: error.code, challenge }).href };
    }
  }
}
