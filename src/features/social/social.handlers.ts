import { Injectable } from '@nestjs/common';
import { type ApiRequest, originOf } from '../../api/access.js';
import type { IdentityList, IssuedToken, ProviderList } from '../../api/generated/replies.js';
import type { SocialHandlers } from '../../api/generated/social.controller.js';
import { parseForm, queryOf } from '../../api/request-input.js';
import { Problem } from '../../platform/common/problem.js';
import { Config } from '../../platform/config/config.js';
import { PublicUrl } from '../../platform/config/public-url.js';
import { CHALLENGE_COOKIE, Cookies, tabOf } from '../sessions/cookies.js';
import { issuedTokenOf } from '../sessions/sign-in-result.js';
import { CHALLENGE_LIFETIME_MS } from '../sessions/sign-in.service.js';
import { signedInUserOf, userRequestOf } from '../users/caller.js';
import { Flow, FLOW_LIFETIME_MS } from './flow.js';
import { identitiesReply } from './identities-reply.js';
import { IdentitiesService } from './identities.service.js';
import { OauthService } from './oauth.service.js';
import { ExchangeCodes } from './exchange-codes.js';
import { ProviderDirectory } from './provider-directory.js';
import { SocialSignIn } from './social-sign-in.js';
import type * as requests from '../../api/generated/requests.js';

const FLOW_COOKIE = 'oauth';
// Each tab's flow has a cookie, and a proxy refuses a header of over 8 KB.
const MAX_FLOW_BYTES = 4000;
// Not id_token, which has no place in a URL.
const RELAYED_FIELDS = ['code', 'state', 'iss', 'error', 'error_description', 'user'];

interface Redirect {
  location: string;
  setCookie: string[];
}

@Injectable()
export class SocialRoutes implements SocialHandlers {
  constructor(
    private readonly providers: ProviderDirectory,
    private readonly oauth: OauthService,
    private readonly exchangeCodes: ExchangeCodes,
    private readonly socialSignIn: SocialSignIn,
    private readonly identities: IdentitiesService,
    private readonly cookies: Cookies,
    private readonly publicUrl: PublicUrl,
    private readonly config: Config,
  ) {}

  listProviders(): ProviderList {
    return { items: this.providers.list() };
  }

  async startOauth(
    {
      provider,
      return_to,
      code_challenge,
    }: { provider: string; return_to?: string; code_challenge?: string },
    request: ApiRequest,
  ): Promise<Redirect> {
    const { location, flow } = await this.oauth.start(provider, return_to, code_challenge);
    if (flow === undefined) return { location, setCookie: [] };
    let room = MAX_FLOW_BYTES - flow.cookie.length;
    const crowdedOut = this.cookies
      .readStartingWith(request, FLOW_COOKIE)
      .reverse()
      .filter(({ value }) => (room -= value.length) < 0);
    return {
      location,
      setCookie: [
        this.cookies.writeForTab(FLOW_COOKIE, flow.cookie, FLOW_LIFETIME_MS),
        ...crowdedOut.map(({ name }) => this.cookies.erase(name)),
      ],
    };
  }

  async finishOauth({ provider }: { provider: string }, request: ApiRequest): Promise<Redirect> {
    const flows = this.cookies.readStartingWith(request, FLOW_COOKIE).map(({ value }) => new Flow(value));
    const callback = queryOf(request);
    const flow = this.oauth.findFlow(provider, flows, callback);
    const acceptsHtml = request.headers.accept?.includes('text/html') ?? false;
    const formerSessions = this.cookies.readSessions(request);
    // Whoever is signed in already has come to prove themselves afresh.
    const browserTokens = formerSessions.length > 0 ? [] : this.cookies.readBrowserTokens(request);
    try {
      const signInRequest = { origin: originOf(request), browserTokens, formerSessions, acceptsHtml };
      const { location, authToken, challenge } = await this.oauth.finish(
        provider,
        flow,
        callback,
        signInRequest,
      );
      const session = authToken === undefined ? [] : [this.cookies.writeSession(authToken)];
      if (challenge !== undefined)
        session.push(this.cookies.writeForTab(CHALLENGE_COOKIE, challenge, CHALLENGE_LIFETIME_MS));
      return {
        location: this.withOwnFragment(provider, location),
        setCookie: [this.cookies.erase(`${FLOW_COOKIE}_${tabOf(flow?.cookie ?? '')}`), ...session],
      };
    } catch (error) {
      if (!(error instanceof Problem && this.config.get('ui') && acceptsHtml)) throw error;
      return { location: this.publicUrl.of(`/ui/sign-in?error=${error.code}`), setCookie: [] };
    }
  }

  async relayOauth({ provider }: { provider: string }, request: ApiRequest): Promise<Redirect> {
    await this.providers.get(provider);
    const posted = [...parseForm(request.body?.toString() ?? '', 'body')];
    const query = new URLSearchParams(posted.filter(([name]) => RELAYED_FIELDS.includes(name)));
    return {
      location: this.publicUrl.of(`/v1/oauth/${provider}/callback?${query.toString()}`),
      setCookie: [],
    };
  }

  exchangeCode(
    { code, codeVerifier, browserToken }: requests.CodeExchange,
    request: ApiRequest,
  ): Promise<IssuedToken> {
    const signInRequest = { origin: originOf(request), browserTokens: [browserToken] };
    return this.exchangeCodes
      .redeem(code, codeVerifier, (identity) => this.socialSignIn.signIn(identity, signInRequest))
      .then(issuedTokenOf);
  }

  async listIdentities(request: ApiRequest): Promise<IdentityList> {
    return identitiesReply(await this.identities.list(signedInUserOf(request).user.key));
  }

  linkIdentity(body: requests.IdentityProof, request: ApiRequest): Promise<void> {
    return this.identities.link(userRequestOf(request, body), body.code, body.codeVerifier);
  }

  unlinkIdentity(
    { provider }: { provider: string },
    body: requests.Deletion,
    request: ApiRequest,
  ): Promise<void> {
    return this.identities.unlink(userRequestOf(request, body), provider);
  }

  /** Facebook adds `#_=_`, which a browser carries through every redirect that has no fragment of its own. */
  private withOwnFragment(provider: string, location: string): string {
    const isFacebook = this.config
      .get('providers')
      .some(({ name, type }) => name === provider && type === 'facebook');
    return isFacebook && !location.includes('#') ? `${location}#` : location;
  }
}
