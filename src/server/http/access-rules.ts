import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { AdminToken } from '../../features/admin/admin-token.js';
import type { AccessGate, AccessRule, ApiRequest } from '../../api/access.js';
import { KnownNames } from '../../features/users/known-names.js';
import { Config } from '../../platform/config/config.js';
import { Events } from '../../platform/events/events.js';
import { Problem } from '../../platform/common/problem.js';
import { ClientDirectory } from '../../features/openid/clients/client-directory.js';
import { isClientToken } from '../../features/openid/tokens.js';
import { ADMIN_READ, ADMIN_WRITE, wordsOf } from '../../features/openid/vocabulary.js';
import { Cookies, SESSION_COOKIE } from '../../features/sessions/cookies.js';
import { SessionsService } from '../../features/sessions/sessions.service.js';
import { parseToken } from '../../features/sessions/token.js';
import { actorOfRequest } from '../../features/users/actors.js';
import type { Caller } from '../../features/users/caller.js';
import { enrolmentRequired, FactorPolicy } from '../../features/users/factor-policy.js';
import { loginKeyOf, parseLogin } from '../../features/users/login.js';
import { invalidToken } from '../../features/users/problems.js';

export const LOOKUP_ROUTE = '/v1/admin/lookup';
const BEARER = /^Bearer +(\S+)$/i;

@Injectable()
export class AccessRules implements AccessGate {
  constructor(
    private readonly sessions: SessionsService,
    private readonly policy: FactorPolicy,
    private readonly adminToken: AdminToken,
    private readonly clients: ClientDirectory,
    private readonly cookies: Cookies,
    private readonly knownNames: KnownNames,
    private readonly events: Events,
    private readonly config: Config,
  ) {}

  async admit(rule: AccessRule, request: ApiRequest): Promise<void> {
    const token = BEARER.exec(request.headers.authorization ?? '')?.[1];
    if (rule === 'monitor' && token !== undefined && this.isMetricsToken(token)) return;
    try {
      const caller = (request.caller = await this.identify(rule, token, request));
      authorize(rule, caller, request);
      if (caller.kind === 'user' && rule !== 'enrolling' && this.policy.isConfined(caller))
        throw enrolmentRequired();
    } catch (error) {
      // A proxy asks about every visitor, and one who is simply not signed in is no event.
      const isVisitor = rule === 'browser' && token === undefined;
      if (error instanceof Problem && [401, 403].includes(error.status) && !isVisitor) {
        this.events.emit('access.denied', actorOfRequest(request), {
          login: await this.knownNames.filterLogin(request.params.login),
          method: request.method,
          route: request.routeOptions.url ?? '',
          cause: error.message,
        });
      }
      throw error;
    }
  }

  /** It compares digests, so that the time tells nothing of a token. */
  private isMetricsToken(candidate: string): boolean {
    const digest = hash('sha256', candidate);
    return this.config.get('metricsToken')?.some((token) => hash('sha256', token) === digest) ?? false;
  }

  private identify(
    rule: AccessRule,
    bearer: string | undefined,
    request: ApiRequest,
  ): Caller | Promise<Caller> {
    if (
      bearer === undefined &&
      rule === 'browser' &&
      this.cookies.read(request, SESSION_COOKIE) !== undefined
    )
      return this.identifyByCookie(request);
    const lookup = parseToken(bearer ?? '');
    const adminTokenId =
      bearer !== undefined && lookup === undefined ? this.adminToken.identify(bearer) : undefined;
    if (adminTokenId !== undefined || (rule === 'owner' && this.config.get('access') === 'open'))
      return { kind: 'trusted', adminTokenId, tokenHash: lookup?.tokenHash };
    if (bearer === undefined)
      throw new Problem('unauthenticated', 'Send a token as "Authorization: Bearer <token>"');
    if (lookup !== undefined) return this.sessions.authenticate(lookup);
    if (isClientToken(bearer) && request.routeOptions.url?.startsWith('/v1/admin'))
      return this.identifyClient(bearer);
    throw invalidToken();
  }

  private async identifyClient(token: string): Promise<Caller> {
    const found = await this.clients.findByToken(token);
    if (found === undefined) throw invalidToken();
    const { id, name } = found.client;
    return { kind: 'trusted', client: { id, name, scopes: wordsOf(found.access.scope) } };
  }

  private async identifyByCookie(request: ApiRequest): Promise<Caller> {
    const caller = await this.sessions.authenticateAny(this.cookies.readSessions(request));
    if (caller === undefined) throw invalidToken();
    return caller;
  }
}

function authorize(rule: AccessRule, caller: Caller, request: ApiRequest): void {
  if (caller.kind === 'trusted') {
    if (!['owner', 'admin', 'monitor'].includes(rule))
      throw new Problem('unauthenticated', "The admin token has no session; send a user's");
    const onlyReads = ['GET', 'HEAD'].includes(request.method) || request.routeOptions.url === LOOKUP_ROUTE;
    const needed = onlyReads ? ADMIN_READ : ADMIN_WRITE;
    if (caller.client?.scopes.some((scope) => scope === needed || scope === ADMIN_WRITE) === false)
      throw new Problem(
        'forbidden',
        `The token lacks the scope ${needed}, which the client must have and ask for`,
      );
  } else if (rule === 'admin' || rule === 'monitor') {
    throw new Problem('forbidden', 'This route needs the admin token');
  } else if (rule === 'owner' && parseLogin(request.params.login ?? '').key !== loginKeyOf(caller.user)) {
    throw new Problem('forbidden', "The token is another user's");
  }
}
