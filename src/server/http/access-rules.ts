import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { AdminToken } from '../../features/admin/admin-token.js';
import {
  type AccessGate,
  type AccessRule,
  type ApiRequest,
  type Awaitable,
  bearerOf,
  originOf,
} from '../../api/access.js';
import { Authenticator, PendingSignIn } from '../../features/sessions/authenticator.js';
import { authorize } from '../../features/users/authorize.js';
import { KnownNames } from '../../features/users/known-names.js';
import { Config } from '../../platform/config/config.js';
import { Events } from '../../platform/events/events.js';
import { Problem } from '../../platform/common/problem.js';
import { ClientDirectory } from '../../features/openid/clients/client-directory.js';
import { wordsOf } from '../../features/openid/vocabulary.js';
import { Cookies, SESSION_COOKIE } from '../../features/sessions/cookies.js';
import { isSessionToken, parseToken } from '../../features/sessions/token.js';
import { actorOfRequest, userActor } from '../../features/users/actors.js';
import type { Caller } from '../../features/users/caller.js';
import { invalidToken } from '../../features/users/problems.js';

@Injectable()
export class AccessRules implements AccessGate {
  private readonly isOpen: boolean;

  constructor(
    private readonly authenticator: Authenticator,
    private readonly adminToken: AdminToken,
    private readonly clients: ClientDirectory,
    private readonly cookies: Cookies,
    private readonly knownNames: KnownNames,
    private readonly events: Events,
    private readonly config: Config,
  ) {
    this.isOpen = config.get('access') === 'open';
  }

  async admit({ id, access, permission }: AccessRule, request: ApiRequest): Promise<void> {
    const token = bearerOf(request);
    let found: Caller | PendingSignIn | undefined;
    try {
      found = await this.identify(access, token, request);
      if (found === undefined) throw invalidToken();
      const caller = (request.caller = found.kind === 'pending' ? found.userFor(id) : found);
      if (permission !== undefined) authorize(caller, permission, request.params);
      else if (caller.kind !== 'user')
        throw new Problem(
          'unauthenticated',
          `${caller.kind === 'client' ? "A client's" : 'The admin'} token has no session; send a user's`,
        );
    } catch (error) {
      // A proxy asks about every visitor, and one who is simply not signed in is no event.
      const isVisitor = access === 'browser' && token === undefined;
      if (error instanceof Problem && [401, 403].includes(error.status) && !isVisitor) {
        const actor =
          found?.kind === 'pending' ? userActor(found.login, originOf(request)) : actorOfRequest(request);
        this.events.emit('access.denied', actor, {
          login: await this.knownNames.filterLogin(request.params.login),
          method: request.method,
          route: request.routeOptions.url ?? '',
          cause: error.message,
        });
      }
      throw error;
    }
  }

  admitUnchecked(rule: AccessRule, request: ApiRequest): Awaitable<void> {
    return isSessionToken(bearerOf(request) ?? '') ? undefined : this.admit(rule, request);
  }

  /** It compares digests, so that the time tells nothing of a token. */
  private isMetricsToken(candidate: string): boolean {
    const digest = hash('sha256', candidate);
    return this.config.get('metricsToken')?.some((token) => hash('sha256', token) === digest) ?? false;
  }

  private identify(
    access: AccessRule['access'],
    bearer: string | undefined,
    request: ApiRequest,
  ): Caller | Promise<Caller | PendingSignIn | undefined> {
    const lookup = parseToken(bearer ?? '');
    if (bearer !== undefined && lookup === undefined) {
      if (access === 'monitor' && this.isMetricsToken(bearer)) return { kind: 'metrics_token' };
      const id = this.adminToken.identify(bearer);
      if (id !== undefined) return { kind: 'admin_token', id };
    }
    if (access === 'owner' && this.isOpen) return { kind: 'anonymous', tokenHash: lookup?.tokenHash };
    if (lookup !== undefined) return this.authenticator.byToken(lookup);
    if (bearer !== undefined) return this.identifyClient(bearer);
    if (access === 'browser' && this.cookies.read(request, SESSION_COOKIE) !== undefined)
      return this.authenticator.byAnyToken(this.cookies.readSessions(request));
    throw new Problem('unauthenticated', 'Send a token as "Authorization: Bearer <token>"');
  }

  private async identifyClient(token: string): Promise<Caller | undefined> {
    const found = await this.clients.findByToken(token);
    if (found === undefined) return undefined;
    const { id, name, unconfirmed_scopes = [] } = found.client;
    const scopes = wordsOf(found.access.scope).filter((scope) => !unconfirmed_scopes.includes(scope));
    return { kind: 'client', id, name, scopes };
  }
}
