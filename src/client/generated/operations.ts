// Generated from openapi.yaml by `make generate`. Do not edit.

import type { Call, CallOptions } from '../call.js';
import type * as types from './types.js';

export abstract class Operations<Profile> {
  protected abstract send<Result>(call: Call, options?: CallOptions): Promise<Result>;

  /** Create a user */
  register(body: types.Registration<Profile>, options?: CallOptions): Promise<types.RegisteredUser> {
    return this.send({ method: 'POST', path: '/register', body, reply: 'json', isPublic: true }, options);
  }

  /** Sign in */
  signIn(body: types.Credentials, options?: CallOptions): Promise<types.IssuedToken> {
    return this.send({ method: 'POST', path: '/login', body, reply: 'json', isPublic: true }, options);
  }

  /** Read a user */
  getUser(login: string, options?: CallOptions): Promise<types.User<Profile>> {
    return this.send(
      { method: 'GET', path: '/{login}', segments: { login }, reply: 'json', onlyReads: true },
      options,
    );
  }

  /**
   * Change the password
   *
   * Ends every session of the user but the one that asks.
   */
  changePassword(
    login: string,
    body: types.PasswordChange,
    options?: CallOptions & {
      /** An `ETag` of the user. The change is made only if the user has not changed since. */
      ifMatch?: string;
    },
  ): Promise<void> {
    return this.send(
      {
        method: 'PUT',
        path: '/{login}',
        segments: { login },
        headers: { 'If-Match': options?.ifMatch },
        body,
      },
      options,
    );
  }

  /**
   * Change the profile, the e-mail address or the login
   *
   * A JSON Merge Patch (RFC 7396): fields that are left out stay, and `null` removes one. The store applies
   * it atomically, so concurrent patches of different fields all survive.
   */
  patchUser(
    login: string,
    body: types.UserPatch<Profile>,
    options?: CallOptions & {
      /** An `ETag` of the user. The change is made only if the user has not changed since. */
      ifMatch?: string;
    },
  ): Promise<types.User<Profile>> {
    return this.send(
      {
        method: 'PATCH',
        path: '/{login}',
        segments: { login },
        headers: { 'If-Match': options?.ifMatch },
        body,
        reply: 'json',
      },
      options,
    );
  }

  /**
   * Delete a user
   *
   * Ends the user's sessions and erases all their data. While a change of address can be undone, the user must give a password from before it.
   */
  deleteUser(
    login: string,
    body?: types.Deletion,
    options?: CallOptions & {
      /** An `ETag` of the user. The change is made only if the user has not changed since. */
      ifMatch?: string;
    },
  ): Promise<void> {
    return this.send(
      {
        method: 'DELETE',
        path: '/{login}',
        segments: { login },
        headers: { 'If-Match': options?.ifMatch },
        body,
      },
      options,
    );
  }

  /**
   * Check a token
   *
   * A proxy can use this for forward authentication. Any parameter but `role` gets 400.
   */
  getSession(
    options?: CallOptions & {
      /** A role that the user must have. */
      role?: string;
    },
  ): Promise<types.CurrentSession<Profile>> {
    return this.send(
      { method: 'GET', path: '/v1/session', query: { role: options?.role }, reply: 'json', onlyReads: true },
      options,
    );
  }

  /** Sign out */
  signOut(options?: CallOptions): Promise<void> {
    return this.send({ method: 'DELETE', path: '/v1/session' }, options);
  }

  /** List the user's sessions */
  listSessions(options?: CallOptions): Promise<types.SessionList> {
    return this.send({ method: 'GET', path: '/v1/sessions', reply: 'json', onlyReads: true }, options);
  }

  /** End one of the user's sessions */
  endSession(id: string, options?: CallOptions): Promise<void> {
    return this.send({ method: 'DELETE', path: '/v1/sessions/{id}', segments: { id } }, options);
  }

  /** Finish a sign-in with a code */
  answerChallenge(body: types.FactorAnswer, options?: CallOptions): Promise<types.IssuedToken> {
    return this.send(
      { method: 'POST', path: '/v1/login/factor', body, reply: 'json', isPublic: true },
      options,
    );
  }

  /** List the user's factors and trusted browsers */
  listFactors(options?: CallOptions): Promise<types.Factors> {
    return this.send({ method: 'GET', path: '/v1/factors', reply: 'json', onlyReads: true }, options);
  }

  /** Begin to set up an authenticator app */
  beginTotp(body?: types.Deletion, options?: CallOptions): Promise<types.TotpEnrolment> {
    return this.send({ method: 'POST', path: '/v1/factors/totp', body, reply: 'json' }, options);
  }

  /** Turn the authenticator app off */
  disableTotp(body?: types.Deletion, options?: CallOptions): Promise<void> {
    return this.send({ method: 'DELETE', path: '/v1/factors/totp', body }, options);
  }

  /**
   * Turn the authenticator app on
   *
   * With the token that began the enrolment.
   */
  confirmTotp(body: types.TotpConfirmation, options?: CallOptions): Promise<types.RecoveryCodes> {
    return this.send({ method: 'POST', path: '/v1/factors/totp/confirm', body, reply: 'json' }, options);
  }

  /** Make new recovery codes */
  renewRecoveryCodes(body?: types.Deletion, options?: CallOptions): Promise<types.RecoveryCodes> {
    return this.send({ method: 'POST', path: '/v1/factors/recovery-codes', body, reply: 'json' }, options);
  }

  /** End the trust in a browser */
  forgetBrowser(id: string, options?: CallOptions): Promise<void> {
    return this.send({ method: 'DELETE', path: '/v1/factors/browsers/{id}', segments: { id } }, options);
  }

  /** Begin to add a passkey */
  getCreationOptions(body?: types.Deletion, options?: CallOptions): Promise<types.CreationOptions> {
    return this.send({ method: 'POST', path: '/v1/passkeys/options', body, reply: 'json' }, options);
  }

  /** List the user's passkeys */
  listPasskeys(options?: CallOptions): Promise<types.PasskeyList> {
    return this.send({ method: 'GET', path: '/v1/passkeys', reply: 'json', onlyReads: true }, options);
  }

  /** Add a passkey */
  addPasskey(body: types.NewPasskey, options?: CallOptions): Promise<types.Passkey> {
    return this.send({ method: 'POST', path: '/v1/passkeys', body, reply: 'json' }, options);
  }

  /** Name a passkey */
  renamePasskey(id: string, body: types.PasskeyPatch, options?: CallOptions): Promise<void> {
    return this.send({ method: 'PATCH', path: '/v1/passkeys/{id}', segments: { id }, body }, options);
  }

  /** Remove a passkey */
  removePasskey(id: string, body?: types.Deletion, options?: CallOptions): Promise<void> {
    return this.send({ method: 'DELETE', path: '/v1/passkeys/{id}', segments: { id }, body }, options);
  }

  /**
   * Remove the password
   *
   * For a user who has a passkey or a provider.
   */
  removePassword(body?: types.Deletion, options?: CallOptions): Promise<void> {
    return this.send({ method: 'DELETE', path: '/v1/password', body }, options);
  }

  /** Begin to sign in with a passkey */
  getRequestOptions(options?: CallOptions): Promise<types.RequestOptions> {
    return this.send(
      { method: 'POST', path: '/v1/login/passkey/options', reply: 'json', isPublic: true },
      options,
    );
  }

  /** Sign in with a passkey */
  signInWithPasskey(body: types.PasskeyAssertion, options?: CallOptions): Promise<types.IssuedToken> {
    return this.send(
      { method: 'POST', path: '/v1/login/passkey', body, reply: 'json', isPublic: true },
      options,
    );
  }

  /**
   * Have a code mailed
   *
   * Only with `BURROW_EMAIL_SIGN_IN=true`. An unverified address gets a link to verify it instead.
   */
  requestMailedCode(body: types.CodeRequest, options?: CallOptions): Promise<types.MailChallenge> {
    return this.send(
      { method: 'POST', path: '/v1/login/email', body, reply: 'json', isPublic: true },
      options,
    );
  }

  /**
   * Sign in with a mailed code
   *
   * A challenge allows five tries, within 10 minutes.
   */
  confirmMailedCode(body: types.MailedCodeAnswer, options?: CallOptions): Promise<types.IssuedToken> {
    return this.send(
      { method: 'POST', path: '/v1/login/email/confirm', body, reply: 'json', isPublic: true },
      options,
    );
  }

  /** Confirm an address */
  verifyEmail(body: types.EmailVerification, options?: CallOptions): Promise<void> {
    return this.send({ method: 'POST', path: '/v1/email/verify', body, isPublic: true }, options);
  }

  /**
   * Undo a change of address
   *
   * With the link in the notice to the former address. It ends the ways in that were added from a week before the change on, and mails a reset.
   */
  revertEmail(body: types.EmailVerification, options?: CallOptions): Promise<void> {
    return this.send({ method: 'POST', path: '/v1/email/revert', body, isPublic: true }, options);
  }

  /** Send the verification mail again */
  resendVerification(options?: CallOptions): Promise<void> {
    return this.send({ method: 'POST', path: '/v1/email/resend' }, options);
  }

  /**
   * Ask for a password reset link
   *
   * The mail goes to the account's stored address. An unverified one is mailed only when asked by login, and
   * never for an account with a role. An invited user who has never signed in gets a new invitation.
   */
  requestReset(body: types.ResetRequest, options?: CallOptions): Promise<void> {
    return this.send({ method: 'POST', path: '/v1/password/forgot', body, isPublic: true }, options);
  }

  /** Set a password with a reset link */
  resetPassword(body: types.PasswordReset, options?: CallOptions): Promise<void> {
    return this.send({ method: 'POST', path: '/v1/password/reset', body, isPublic: true }, options);
  }

  /** List the sign-in providers */
  listProviders(options?: CallOptions): Promise<types.ProviderList> {
    return this.send(
      { method: 'GET', path: '/v1/oauth/providers', reply: 'json', onlyReads: true, isPublic: true },
      options,
    );
  }

  /**
   * Sign in with the code of a return URL
   *
   * The first sign-in of an identity creates its user.
   */
  exchangeCode(body: types.CodeExchange, options?: CallOptions): Promise<types.IssuedToken> {
    return this.send(
      { method: 'POST', path: '/v1/oauth/exchange', body, reply: 'json', isPublic: true },
      options,
    );
  }

  /** List the user's linked providers */
  listIdentities(options?: CallOptions): Promise<types.IdentityList> {
    return this.send({ method: 'GET', path: '/v1/identities', reply: 'json', onlyReads: true }, options);
  }

  /** Link a provider with the code of a return URL */
  linkIdentity(body: types.IdentityProof, options?: CallOptions): Promise<void> {
    return this.send({ method: 'POST', path: '/v1/identities', body }, options);
  }

  /** Unlink a provider */
  unlinkIdentity(provider: string, body?: types.Deletion, options?: CallOptions): Promise<void> {
    return this.send(
      { method: 'DELETE', path: '/v1/identities/{provider}', segments: { provider }, body },
      options,
    );
  }

  /**
   * List or find users
   *
   * In the order of the folded logins' code points. A user who exists throughout comes exactly once.
   * If a shard is down, the answer is 503 and never a short list. With `q`, it is what the others have, and `incomplete`.
   */
  listUsers(
    options?: CallOptions & {
      /** 100 by default. */
      limit?: number;
      /** The `nextCursor` or the `previousCursor` of another page. */
      cursor?: string;
      /** Words that each start a word of the login, the address or the name, whatever the case and accents. */
      q?: string;
      /** The start of the login, in any letter case. */
      prefix?: string;
      /** The address, verified or not, in any letter case. */
      email?: string;
      /** The user's UUID. */
      uuid?: string;
      /** A role that the user has. */
      role?: string;
      /** Whether the user is disabled. */
      disabled?: boolean;
      /** A time such as `2026-01-31T12:00:00Z`, or a day, which stands for its start in UTC. */
      createdAfter?: string;
      /** Likewise. */
      createdBefore?: string;
      /** Likewise, of the last sign-in. */
      signedInAfter?: string;
      /** Likewise. It leaves out users whose last sign-in is unknown. */
      signedInBefore?: string;
      /** Whether to count all who match. That takes as long as they are many. */
      total?: boolean;
    },
  ): Promise<types.UserPage<Profile>> {
    return this.send(
      {
        method: 'GET',
        path: '/v1/admin/users',
        query: {
          limit: options?.limit,
          cursor: options?.cursor,
          q: options?.q,
          prefix: options?.prefix,
          email: options?.email,
          uuid: options?.uuid,
          role: options?.role,
          disabled: options?.disabled,
          createdAfter: options?.createdAfter,
          createdBefore: options?.createdBefore,
          signedInAfter: options?.signedInAfter,
          signedInBefore: options?.signedInBefore,
          total: options?.total,
        },
        reply: 'json',
        onlyReads: true,
      },
      options,
    );
  }

  /** Create or invite a user */
  createUser(body: types.NewUser<Profile>, options?: CallOptions): Promise<types.User<Profile>> {
    return this.send({ method: 'POST', path: '/v1/admin/users', body, reply: 'json' }, options);
  }

  /** Read a user, with whatever would stop their sign-in */
  inspectUser(login: string, options?: CallOptions): Promise<types.UserDetails<Profile>> {
    return this.send(
      { method: 'GET', path: '/v1/admin/users/{login}', segments: { login }, reply: 'json', onlyReads: true },
      options,
    );
  }

  /**
   * Edit a user
   *
   * A JSON Merge Patch, applied whole or not at all.
   */
  editUser(
    login: string,
    body: types.UserEdit<Profile>,
    options?: CallOptions & {
      /** An `ETag` of the user. The change is made only if the user has not changed since. */
      ifMatch?: string;
    },
  ): Promise<types.User<Profile>> {
    return this.send(
      {
        method: 'PATCH',
        path: '/v1/admin/users/{login}',
        segments: { login },
        headers: { 'If-Match': options?.ifMatch },
        body,
        reply: 'json',
      },
      options,
    );
  }

  /** Delete a user */
  eraseUser(
    login: string,
    options?: CallOptions & {
      /** An `ETag` of the user. The change is made only if the user has not changed since. */
      ifMatch?: string;
    },
  ): Promise<void> {
    return this.send(
      {
        method: 'DELETE',
        path: '/v1/admin/users/{login}',
        segments: { login },
        headers: { 'If-Match': options?.ifMatch },
      },
      options,
    );
  }

  /**
   * Call a procedure as the signed-in user
   *
   * Only one that is declared with `access = 'user'`.
   */
  callProcedure(
    name: string,
    body?: types.ProcedureArguments,
    options?: CallOptions & {
      /** Up to 255 characters. For a day, the same write with this key is not made again, and gets its first result. */
      idempotencyKey?: string;
    },
  ): Promise<types.ProcedureResult> {
    return this.send(
      {
        method: 'POST',
        path: '/v1/procedures/{name}',
        segments: { name },
        headers: { 'Idempotency-Key': options?.idempotencyKey },
        body,
        reply: 'json',
      },
      options,
    );
  }

  /** Call any procedure for a user */
  callProcedureForUser(
    login: string,
    name: string,
    body?: types.ProcedureArguments,
    options?: CallOptions & {
      /** Up to 255 characters. For a day, the same write with this key is not made again, and gets its first result. */
      idempotencyKey?: string;
    },
  ): Promise<types.ProcedureResult> {
    return this.send(
      {
        method: 'POST',
        path: '/v1/admin/users/{login}/procedures/{name}',
        segments: { login, name },
        headers: { 'Idempotency-Key': options?.idempotencyKey },
        body,
        reply: 'json',
      },
      options,
    );
  }

  /** Send an invitation, or send it again */
  inviteUser(login: string, options?: CallOptions): Promise<void> {
    return this.send(
      { method: 'POST', path: '/v1/admin/users/{login}/invite', segments: { login } },
      options,
    );
  }

  /** Link a provider ahead of the first sign-in */
  linkUserIdentity(
    login: string,
    provider: string,
    body: types.ProviderAccount,
    options?: CallOptions,
  ): Promise<void> {
    return this.send(
      {
        method: 'PUT',
        path: '/v1/admin/users/{login}/identities/{provider}',
        segments: { login, provider },
        body,
      },
      options,
    );
  }

  /** Unlink a user's provider */
  unlinkUserIdentity(login: string, provider: string, options?: CallOptions): Promise<void> {
    return this.send(
      {
        method: 'DELETE',
        path: '/v1/admin/users/{login}/identities/{provider}',
        segments: { login, provider },
      },
      options,
    );
  }

  /** Remove a user's second factors and passkeys */
  removeUserFactors(login: string, options?: CallOptions): Promise<void> {
    return this.send(
      { method: 'DELETE', path: '/v1/admin/users/{login}/factors', segments: { login } },
      options,
    );
  }

  /** Remove one of a user's factors */
  removeUserFactor(login: string, id: string, options?: CallOptions): Promise<void> {
    return this.send(
      { method: 'DELETE', path: '/v1/admin/users/{login}/factors/{id}', segments: { login, id } },
      options,
    );
  }

  /** Disable a user */
  disableUser(login: string, body?: types.Ban, options?: CallOptions): Promise<void> {
    return this.send(
      { method: 'POST', path: '/v1/admin/users/{login}/disable', segments: { login }, body },
      options,
    );
  }

  /**
   * Enable a user
   *
   * Lifts a ban. For those who may edit the user, it also lifts an expiry that has passed.
   */
  enableUser(login: string, options?: CallOptions): Promise<void> {
    return this.send(
      { method: 'POST', path: '/v1/admin/users/{login}/enable', segments: { login } },
      options,
    );
  }

  /** Forget the wrong guesses at a login */
  unlockUser(login: string, options?: CallOptions): Promise<void> {
    return this.send(
      { method: 'POST', path: '/v1/admin/users/{login}/unlock', segments: { login } },
      options,
    );
  }

  /** Unlock a user, and lift the limit of one more IP address */
  unlockUserAddress(login: string, body: types.Unlocking, options?: CallOptions): Promise<void> {
    return this.send(
      { method: 'POST', path: '/v1/admin/users/{login}/unlock-address', segments: { login }, body },
      options,
    );
  }

  /** End every session of a user */
  endUserSessions(login: string, options?: CallOptions): Promise<void> {
    return this.send(
      { method: 'DELETE', path: '/v1/admin/users/{login}/sessions', segments: { login } },
      options,
    );
  }

  /**
   * Make a password reset link
   *
   * A disabled user gets 403 `account_disabled`.
   */
  makeResetLink(login: string, options?: CallOptions): Promise<types.ResetLink> {
    return this.send(
      { method: 'POST', path: '/v1/admin/users/{login}/reset-link', segments: { login }, reply: 'json' },
      options,
    );
  }

  /**
   * Mail a password reset link
   *
   * An address that is not verified gets one only if the user has a password, no role and no authenticator app.
   */
  mailReset(login: string, options?: CallOptions): Promise<void> {
    return this.send(
      { method: 'POST', path: '/v1/admin/users/{login}/reset-mail', segments: { login } },
      options,
    );
  }

  /** Mail a link that verifies the address */
  mailVerification(login: string, options?: CallOptions): Promise<void> {
    return this.send(
      { method: 'POST', path: '/v1/admin/users/{login}/verification-mail', segments: { login } },
      options,
    );
  }

  /** List the history of a user, an actor or the installation */
  listEvents(
    options?: CallOptions & {
      /** 100 by default. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
      /** The UUID of whom it is about, who may have been deleted since. */
      user?: string;
      /** Who did it: a user's UUID or login, a client's id, or `admin` for the admin token. */
      actor?: string;
      /** One of the audit log's types. Events of the type `mail` come only if it is named. */
      type?: string;
      /** A time such as `2026-01-31T12:00:00Z`, or a day, which stands for its start in UTC. */
      after?: string;
      /** Likewise. */
      before?: string;
    },
  ): Promise<types.EventPage> {
    return this.send(
      {
        method: 'GET',
        path: '/v1/admin/events',
        query: {
          limit: options?.limit,
          cursor: options?.cursor,
          user: options?.user,
          actor: options?.actor,
          type: options?.type,
          after: options?.after,
          before: options?.before,
        },
        reply: 'json',
        onlyReads: true,
      },
      options,
    );
  }

  /**
   * List the history of your account
   *
   * It does not say which member of staff did something, from where, or why.
   */
  listOwnEvents(
    options?: CallOptions & {
      /** 100 by default. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
      /** One of the audit log's types. Events of the type `mail` come only if it is named. */
      type?: string;
      /** A time such as `2026-01-31T12:00:00Z`, or a day, which stands for its start in UTC. */
      after?: string;
      /** Likewise. */
      before?: string;
    },
  ): Promise<types.EventPage> {
    return this.send(
      {
        method: 'GET',
        path: '/v1/events',
        query: {
          limit: options?.limit,
          cursor: options?.cursor,
          type: options?.type,
          after: options?.after,
          before: options?.before,
        },
        reply: 'json',
        onlyReads: true,
      },
      options,
    );
  }

  /** List the applications that you have allowed */
  listGrants(options?: CallOptions): Promise<types.GrantList> {
    return this.send({ method: 'GET', path: '/v1/grants', reply: 'json', onlyReads: true }, options);
  }

  /** Withdraw what you have allowed an application */
  withdrawGrant(clientId: string, options?: CallOptions): Promise<void> {
    return this.send({ method: 'DELETE', path: '/v1/grants/{clientId}', segments: { clientId } }, options);
  }

  /** List the clients */
  listClients(options?: CallOptions): Promise<types.ClientList> {
    return this.send({ method: 'GET', path: '/v1/admin/clients', reply: 'json', onlyReads: true }, options);
  }

  /** Add a client */
  createClient(body: types.NewClient, options?: CallOptions): Promise<types.Client> {
    return this.send({ method: 'POST', path: '/v1/admin/clients', body, reply: 'json' }, options);
  }

  /** Read a client */
  getClient(clientId: string, options?: CallOptions): Promise<types.Client> {
    return this.send(
      {
        method: 'GET',
        path: '/v1/admin/clients/{clientId}',
        segments: { clientId },
        reply: 'json',
        onlyReads: true,
      },
      options,
    );
  }

  /** Edit a client */
  editClient(clientId: string, body: types.ClientPatch, options?: CallOptions): Promise<types.Client> {
    return this.send(
      { method: 'PATCH', path: '/v1/admin/clients/{clientId}', segments: { clientId }, body, reply: 'json' },
      options,
    );
  }

  /** Delete a client */
  deleteClient(clientId: string, options?: CallOptions): Promise<void> {
    return this.send(
      { method: 'DELETE', path: '/v1/admin/clients/{clientId}', segments: { clientId } },
      options,
    );
  }

  /** Give a client a new secret */
  renewClientSecret(clientId: string, options?: CallOptions): Promise<types.Client> {
    return this.send(
      { method: 'POST', path: '/v1/admin/clients/{clientId}/secret', segments: { clientId }, reply: 'json' },
      options,
    );
  }

  /**
   * Read up to 1,000 users at once
   *
   * If a shard that is concerned is down, the answer is 503. The body may have 1 MiB.
   */
  lookUpUsers(body: types.Lookup, options?: CallOptions): Promise<types.LookupResult<Profile>> {
    return this.send(
      { method: 'POST', path: '/v1/admin/lookup', body, reply: 'json', onlyReads: true },
      options,
    );
  }

  /** List the webhooks, with their backlogs */
  listWebhooks(options?: CallOptions): Promise<types.WebhookList> {
    return this.send({ method: 'GET', path: '/v1/admin/webhooks', reply: 'json', onlyReads: true }, options);
  }

  /** Remove a webhook that is no longer in the settings */
  removeWebhook(name: string, options?: CallOptions): Promise<void> {
    return this.send({ method: 'DELETE', path: '/v1/admin/webhooks/{name}', segments: { name } }, options);
  }

  /** Send failed events again now */
  retryWebhook(
    name: string,
    options?: CallOptions & {
      /** Of one event. By default, all that have failed. */
      id?: string;
    },
  ): Promise<void> {
    return this.send(
      {
        method: 'POST',
        path: '/v1/admin/webhooks/{name}/retry',
        segments: { name },
        query: { id: options?.id },
      },
      options,
    );
  }

  /** Resume a webhook that a 410 has paused */
  resumeWebhook(name: string, options?: CallOptions): Promise<void> {
    return this.send(
      { method: 'POST', path: '/v1/admin/webhooks/{name}/resume', segments: { name } },
      options,
    );
  }

  /** Count users and memory in each shard */
  getStats(options?: CallOptions): Promise<types.Stats> {
    return this.send({ method: 'GET', path: '/v1/admin/stats', reply: 'json', onlyReads: true }, options);
  }

  /** Is the process running? */
  checkLiveness(options?: CallOptions): Promise<types.Health> {
    return this.send(
      { method: 'GET', path: '/health/live', reply: 'json', onlyReads: true, isPublic: true },
      options,
    );
  }

  /**
   * Can it reach the store?
   *
   * One shard's outage does not fail it, since the other shards are still served. A clock that is over 30 s from the store's does.
   */
  checkReadiness(options?: CallOptions): Promise<types.Health> {
    return this.send(
      { method: 'GET', path: '/health/ready', reply: 'json', onlyReads: true, isPublic: true },
      options,
    );
  }

  /**
   * Prometheus metrics
   *
   * With `BURROW_METRICS_PORT`, that port serves them with no token.
   */
  getMetrics(options?: CallOptions): Promise<string> {
    return this.send({ method: 'GET', path: '/metrics', reply: 'text', onlyReads: true }, options);
  }

  /** This description */
  getSpecification(options?: CallOptions): Promise<string> {
    return this.send(
      { method: 'GET', path: '/openapi.yaml', reply: 'text', onlyReads: true, isPublic: true },
      options,
    );
  }
}
