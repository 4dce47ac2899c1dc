openapi: 3.1.0
info:
  title: Burrow
  version: 0.2.0
  summary: User profiles and sign-in over Tarantool.
  description: |
    Register, sign in, then send the token as `Authorization: Bearer <token>`.

    Errors are problem documents (RFC 9457) with a stable `code`. Every reply has an `X-Request-Id`, which is
    also in the log. A request body is JSON of at most 64 KiB.

    Each operation's `x-access` says who may call it:

    - `public`: anyone.
    - `session`: a signed-in user. One who must set up a second factor first can only do that, or sign out, and elsewhere
      gets 403 `enrolment_required`.
    - `browser`: a signed-in user, by a token or by the session cookie.
    - `owner`: the user named in the path, or the admin token. With `BURROW_ACCESS=open`, anyone.
    - `admin`: the admin token. Under `/v1/admin`, also a client's own token with `admin:read` or `admin:write`.
    - `monitor`: the admin token, or `BURROW_METRICS_TOKEN`.

    With the last three, `x-permission` names the right that the caller needs.
  license:
    name: MIT
    identifier: MIT
servers:
  - url: ./
security:
  - bearer: []
tags:
  - name: users
    description: Accounts and profiles.
  - name: sessions
    description: Signing in and out.
  - name: factors
    description: An authenticator app, recovery codes and trusted browsers.
  - name: passwordless
    description: Passkeys and mailed codes.
  - name: mail
    description: Verifying an address and resetting a password.
  - name: social
    description: Signing in through a provider.
  - name: applications
    description: The clients of the OpenID provider, whose own endpoints `/.well-known/openid-configuration` lists.
  - name: extension
    description: Your own procedures, which `BURROW_EXTENSION` declares.
  - name: webhooks
    description: Events for your back ends. The body of each is a `WebhookEvent`.
  - name: admin
    description: For operators and back ends.
  - name: history
    description: Who has changed what, and who was refused.
  - name: service
    description: Probes, metrics and this description.

paths:
  /register:
    post:
      operationId: register
      tags: [users]
      summary: Create a user
      x-access: public
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Registration' }
      responses:
        '200':
          description: The user exists.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/RegisteredUser' }
        '400': { $ref: '#/components/responses/BadRegistration' }
        '403': { $ref: '#/components/responses/Closed' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /login:
    post:
      operationId: signIn
      tags: [sessions]
      summary: Sign in
      x-access: public
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Credentials' }
      responses:
        '200':
          description: A new session.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/IssuedToken' }
        '400': { $ref: '#/components/responses/Invalid' }
        '403': { $ref: '#/components/responses/WrongCredentials' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /{login}:
    parameters:
      - $ref: '#/components/parameters/Login'
    get:
      operationId: getUser
      tags: [users]
      summary: Read a user
      x-access: owner
      x-permission: account.read
      responses:
        '200': { $ref: '#/components/responses/User' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '503': { $ref: '#/components/responses/Unavailable' }
    put:
      operationId: changePassword
      tags: [users]
      summary: Change the password
      description: Ends every session of the user but the one that asks.
      x-access: owner
      x-permission: account.edit
      parameters:
        - $ref: '#/components/parameters/IfMatch'
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/PasswordChange' }
      responses:
        '200':
          description: The password is changed.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/ForbiddenChange' }
        '404': { $ref: '#/components/responses/NotFound' }
        '412': { $ref: '#/components/responses/Changed' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }
    patch:
      operationId: patchUser
      tags: [users]
      summary: Change the profile, the e-mail address or the login
      description: |
        A JSON Merge Patch (RFC 7396): fields that are left out stay, and `null` removes one. The store applies
        it atomically, so concurrent patches of different fields all survive.
      x-access: owner
      x-permission: account.edit
      parameters:
        - $ref: '#/components/parameters/IfMatch'
      requestBody:
        required: true
        content:
          application/merge-patch+json:
            schema: { $ref: '#/components/schemas/UserPatch' }
          application/json:
            schema: { $ref: '#/components/schemas/UserPatch' }
      responses:
        '200': { $ref: '#/components/responses/User' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/ForbiddenChange' }
        '404': { $ref: '#/components/responses/NotFound' }
        '412': { $ref: '#/components/responses/Changed' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }
    delete:
      operationId: deleteUser
      tags: [users]
      summary: Delete a user
      description: Ends the user's sessions and erases all their data. While a change of address can be undone, the user must give a password from before it.
      x-access: owner
      x-permission: account.delete
      parameters:
        - $ref: '#/components/parameters/IfMatch'
      requestBody:
        required: false
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Deletion' }
      responses:
        '200':
          description: The user is gone.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/ForbiddenChange' }
        '404': { $ref: '#/components/responses/NotFound' }
        '409': { $ref: '#/components/responses/Conflict' }
        '412': { $ref: '#/components/responses/Changed' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/session:
    get:
      operationId: getSession
      tags: [sessions]
      summary: Check a token
      description: A proxy can use this for forward authentication. Any parameter but `role` gets 400.
      x-access: browser
      security:
        - bearer: []
        - cookie: []
      parameters:
        - name: role
          in: query
          description: A role that the user must have.
          schema: { type: string }
      responses:
        '200':
          description: The token is valid.
          headers:
            X-User-Id:
              description: The user's UUID.
              required: true
              schema: { type: string, format: uuid }
            X-User-Login:
              description: The login, with `%`, spaces and all that is not ASCII percent-encoded as UTF-8.
              required: true
              schema: { type: string }
            X-User-Roles:
              description: The roles, with commas between. Empty if there are none.
              required: true
              schema: { type: string }
            X-User-Email:
              description: The address if it is verified, encoded like the login.
              schema: { type: string }
          content:
            application/json:
              schema: { $ref: '#/components/schemas/CurrentSession' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '503': { $ref: '#/components/responses/Unavailable' }
    delete:
      operationId: signOut
      tags: [sessions]
      summary: Sign out
      x-access: session
      responses:
        '204':
          description: The token no longer works.
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/sessions:
    get:
      operationId: listSessions
      tags: [sessions]
      summary: List the user's sessions
      x-access: session
      responses:
        '200':
          description: The sessions that have not expired, newest first.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/SessionList' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/sessions/{id}:
    delete:
      operationId: endSession
      tags: [sessions]
      summary: End one of the user's sessions
      x-access: session
      parameters:
        - name: id
          in: path
          required: true
          schema: { type: string }
      responses:
        '204':
          description: The session has ended.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/login/factor:
    post:
      operationId: answerChallenge
      tags: [factors]
      summary: Finish a sign-in with a code
      x-access: public
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/FactorAnswer' }
      responses:
        '200':
          description: A new session.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/IssuedToken' }
        '400': { $ref: '#/components/responses/BadToken' }
        '403': { $ref: '#/components/responses/WrongCredentials' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/factors:
    get:
      operationId: listFactors
      tags: [factors]
      summary: List the user's factors and trusted browsers
      x-access: session
      responses:
        '200':
          description: They hold no secret.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Factors' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/factors/totp:
    post:
      operationId: beginTotp
      tags: [factors]
      summary: Begin to set up an authenticator app
      x-access: session
      requestBody:
        required: false
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Deletion' }
      responses:
        '200':
          description: It counts once it is confirmed, within 30 minutes. An earlier app works until then.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/TotpEnrolment' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/ForbiddenChange' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }
    delete:
      operationId: disableTotp
      tags: [factors]
      summary: Turn the authenticator app off
      x-access: session
      requestBody:
        required: false
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Deletion' }
      responses:
        '204':
          description: The secret and the recovery codes are erased.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/ForbiddenChange' }
        '404': { $ref: '#/components/responses/NotFound' }
        '409': { $ref: '#/components/responses/Conflict' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/factors/totp/confirm:
    post:
      operationId: confirmTotp
      tags: [factors]
      summary: Turn the authenticator app on
      description: With the token that began the enrolment.
      x-access: session
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/TotpConfirmation' }
      responses:
        '200':
          description: It is on, and the user's other sessions have ended.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/RecoveryCodes' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/WrongCredentials' }
        '409': { $ref: '#/components/responses/Conflict' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/factors/recovery-codes:
    post:
      operationId: renewRecoveryCodes
      tags: [factors]
      summary: Make new recovery codes
      x-access: session
      requestBody:
        required: false
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Deletion' }
      responses:
        '200':
          description: The earlier ones no longer work.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/RecoveryCodes' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/ForbiddenChange' }
        '404': { $ref: '#/components/responses/NotFound' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/factors/browsers/{id}:
    parameters:
      - name: id
        in: path
        required: true
        schema: { type: string }
    delete:
      operationId: forgetBrowser
      tags: [factors]
      summary: End the trust in a browser
      x-access: session
      responses:
        '204':
          description: It is asked for the second factor again.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/passkeys/options:
    post:
      operationId: getCreationOptions
      tags: [passwordless]
      summary: Begin to add a passkey
      x-access: session
      requestBody:
        required: false
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Deletion' }
      responses:
        '200':
          description: For `PublicKeyCredential.parseCreationOptionsFromJSON`. They work once, for 10 minutes, with this token.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/CreationOptions' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/ForbiddenChange' }
        '409': { $ref: '#/components/responses/Conflict' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/passkeys:
    get:
      operationId: listPasskeys
      tags: [passwordless]
      summary: List the user's passkeys
      x-access: session
      responses:
        '200':
          description: Oldest first.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/PasskeyList' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '503': { $ref: '#/components/responses/Unavailable' }
    post:
      operationId: addPasskey
      tags: [passwordless]
      summary: Add a passkey
      x-access: session
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/NewPasskey' }
      responses:
        '201':
          description: It can sign in.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Passkey' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '409': { $ref: '#/components/responses/Conflict' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/passkeys/{id}:
    parameters:
      - name: id
        in: path
        required: true
        schema: { type: string }
    patch:
      operationId: renamePasskey
      tags: [passwordless]
      summary: Name a passkey
      x-access: session
      requestBody:
        required: true
        content:
          application/merge-patch+json:
            schema: { $ref: '#/components/schemas/PasskeyPatch' }
          application/json:
            schema: { $ref: '#/components/schemas/PasskeyPatch' }
      responses:
        '204':
          description: It has the name.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '503': { $ref: '#/components/responses/Unavailable' }
    delete:
      operationId: removePasskey
      tags: [passwordless]
      summary: Remove a passkey
      x-access: session
      requestBody:
        required: false
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Deletion' }
      responses:
        '204':
          description: It no longer signs in.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/ForbiddenChange' }
        '404': { $ref: '#/components/responses/NotFound' }
        '409': { $ref: '#/components/responses/Conflict' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/password:
    delete:
      operationId: removePassword
      tags: [passwordless]
      summary: Remove the password
      description: For a user who has a passkey or a provider.
      x-access: session
      requestBody:
        required: false
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Deletion' }
      responses:
        '204':
          description: It no longer signs in, and the user's other sessions have ended.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/ForbiddenChange' }
        '404': { $ref: '#/components/responses/NotFound' }
        '409': { $ref: '#/components/responses/Conflict' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/login/passkey/options:
    post:
      operationId: getRequestOptions
      tags: [passwordless]
      summary: Begin to sign in with a passkey
      x-access: public
      security: []
      responses:
        '200':
          description: For `PublicKeyCredential.parseRequestOptionsFromJSON`. They work for 10 minutes.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/RequestOptions' }
        '409': { $ref: '#/components/responses/Conflict' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/login/passkey:
    post:
      operationId: signInWithPasskey
      tags: [passwordless]
      summary: Sign in with a passkey
      x-access: public
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/PasskeyAssertion' }
      responses:
        '200':
          description: A new session.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/IssuedToken' }
        '400': { $ref: '#/components/responses/Invalid' }
        '403': { $ref: '#/components/responses/WrongCredentials' }
        '409': { $ref: '#/components/responses/Conflict' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/login/email:
    post:
      operationId: requestMailedCode
      tags: [passwordless]
      summary: Have a code mailed
      description: Only with `BURROW_EMAIL_SIGN_IN=true`. An unverified address gets a link to verify it instead.
      x-access: public
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/CodeRequest' }
      responses:
        '202':
          description: The same for any address. Only a verified one is sent a code.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/MailChallenge' }
        '400': { $ref: '#/components/responses/Invalid' }
        '404': { $ref: '#/components/responses/NotFound' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/login/email/confirm:
    post:
      operationId: confirmMailedCode
      tags: [passwordless]
      summary: Sign in with a mailed code
      description: A challenge allows five tries, within 10 minutes.
      x-access: public
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/MailedCodeAnswer' }
      responses:
        '200':
          description: A new session.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/IssuedToken' }
        '400': { $ref: '#/components/responses/BadToken' }
        '403': { $ref: '#/components/responses/WrongCredentials' }
        '404': { $ref: '#/components/responses/NotFound' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/email/verify:
    post:
      operationId: verifyEmail
      tags: [mail]
      summary: Confirm an address
      x-access: public
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/EmailVerification' }
      responses:
        '204':
          description: The address is verified.
        '400': { $ref: '#/components/responses/BadToken' }
        '409': { $ref: '#/components/responses/Conflict' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/email/revert:
    post:
      operationId: revertEmail
      tags: [mail]
      summary: Undo a change of address
      description: With the link in the notice to the former address. It ends the ways in that were added from a week before the change on, and mails a reset.
      x-access: public
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/EmailVerification' }
      responses:
        '204':
          description: The address is back. The sessions, and the ways in that were added since, have ended.
        '400': { $ref: '#/components/responses/BadToken' }
        '409': { $ref: '#/components/responses/Conflict' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/email/resend:
    post:
      operationId: resendVerification
      tags: [mail]
      summary: Send the verification mail again
      x-access: session
      responses:
        '202':
          description: The mail is queued.
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '409': { $ref: '#/components/responses/Conflict' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/password/forgot:
    post:
      operationId: requestReset
      tags: [mail]
      summary: Ask for a password reset link
      description: |
        The mail goes to the account's stored address. An unverified one is mailed only when asked by login, and
        never for an account with a role. An invited user who has never signed in gets a new invitation.
      x-access: public
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/ResetRequest' }
      responses:
        '202':
          description: The same whether or not there is such an account.
        '400': { $ref: '#/components/responses/Invalid' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/password/reset:
    post:
      operationId: resetPassword
      tags: [mail]
      summary: Set a password with a reset link
      x-access: public
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/PasswordReset' }
      responses:
        '204':
          description: The password is changed, and every session has ended.
        '400': { $ref: '#/components/responses/BadToken' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/oauth/providers:
    get:
      operationId: listProviders
      tags: [social]
      summary: List the sign-in providers
      x-access: public
      security: []
      responses:
        '200':
          description: Those that are configured.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/ProviderList' }

  /v1/oauth/{provider}/start:
    get:
      operationId: startOauth
      tags: [social]
      summary: Send a browser to a provider
      description: |
        The browser comes back to `return_to` with a session cookie, or with `code` if there is a `code_challenge`.
        A failure comes back as `error`, which is a problem's code.
      x-access: public
      security: []
      parameters:
        - $ref: '#/components/parameters/Provider'
        - name: return_to
          in: query
          description: A URL that `BURROW_RETURN_URLS` allows.
          schema: { type: string }
        - name: code_challenge
          in: query
          description: The SHA-256 of a random verifier, in base64url, as in PKCE.
          schema: { type: string }
      responses:
        '302': { $ref: '#/components/responses/Redirect' }
        '400': { $ref: '#/components/responses/Invalid' }
        '404': { $ref: '#/components/responses/NotFound' }
        '502': { $ref: '#/components/responses/ProviderFailed' }

  /v1/oauth/{provider}/callback:
    get:
      operationId: finishOauth
      tags: [social]
      summary: Where the provider sends the browser back
      x-access: public
      security: []
      parameters:
        - $ref: '#/components/parameters/Provider'
        - name: state
          in: query
          description: Must match the cookie that the start set.
          schema: { type: string }
        - name: code
          in: query
          description: The provider's authorization code.
          schema: { type: string }
        - name: error
          in: query
          description: The provider's refusal.
          schema: { type: string }
      responses:
        '302': { $ref: '#/components/responses/Redirect' }
        '400': { $ref: '#/components/responses/BadState' }
        '403': { $ref: '#/components/responses/Declined' }
        '404': { $ref: '#/components/responses/NotFound' }
        '429': { $ref: '#/components/responses/Throttled' }
        '502': { $ref: '#/components/responses/ProviderFailed' }
        '503': { $ref: '#/components/responses/Unavailable' }
    post:
      operationId: relayOauth
      tags: [social]
      summary: The same, for a provider that posts a form
      description: A browser withholds its cookies from such a post, so it is sent on to the `GET`.
      x-access: public
      security: []
      parameters:
        - $ref: '#/components/parameters/Provider'
      responses:
        '303': { $ref: '#/components/responses/Redirect' }
        '400': { $ref: '#/components/responses/Invalid' }
        '404': { $ref: '#/components/responses/NotFound' }
        '413': { $ref: '#/components/responses/TooLarge' }

  /v1/oauth/exchange:
    post:
      operationId: exchangeCode
      tags: [social]
      summary: Sign in with the code of a return URL
      description: |
        The first sign-in of an identity creates its user.
      x-access: public
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/CodeExchange' }
      responses:
        '200':
          description: A new session.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/IssuedToken' }
        '400': { $ref: '#/components/responses/BadToken' }
        '403': { $ref: '#/components/responses/Declined' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/identities:
    get:
      operationId: listIdentities
      tags: [social]
      summary: List the user's linked providers
      x-access: session
      responses:
        '200':
          description: The ways in which the user can sign in.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/IdentityList' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '503': { $ref: '#/components/responses/Unavailable' }
    post:
      operationId: linkIdentity
      tags: [social]
      summary: Link a provider with the code of a return URL
      x-access: session
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/IdentityProof' }
      responses:
        '204':
          description: The provider is linked.
        '400': { $ref: '#/components/responses/BadToken' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/ForbiddenChange' }
        '409': { $ref: '#/components/responses/Conflict' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/identities/{provider}:
    delete:
      operationId: unlinkIdentity
      tags: [social]
      summary: Unlink a provider
      x-access: session
      parameters:
        - $ref: '#/components/parameters/Provider'
      requestBody:
        required: false
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Deletion' }
      responses:
        '204':
          description: The provider is unlinked.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/ForbiddenChange' }
        '404': { $ref: '#/components/responses/NotFound' }
        '409': { $ref: '#/components/responses/Conflict' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '429': { $ref: '#/components/responses/Throttled' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/users:
    get:
      operationId: listUsers
      tags: [admin]
      summary: List or find users
      description: |
        In the order of the folded logins' code points. A user who exists throughout comes exactly once.
        If a shard is down, the answer is 503 and never a short list. With `q`, it is what the others have, and `incomplete`.
      x-access: admin
      x-permission: users.read
      parameters:
        - name: limit
          in: query
          description: 100 by default.
          schema: { type: integer, minimum: 1, maximum: 1000 }
        - name: cursor
          in: query
          description: The `nextCursor` or the `previousCursor` of another page.
          schema: { type: string }
        - name: q
          in: query
          description: Words that each start a word of the login, the address or the name, whatever the case and accents.
          schema: { type: string, maxLength: 254 }
        - name: prefix
          in: query
          description: The start of the login, in any letter case.
          schema: { type: string, maxLength: 254 }
        - name: email
          in: query
          description: The address, verified or not, in any letter case.
          schema: { type: string }
        - name: uuid
          in: query
          description: The user's UUID.
          schema: { type: string }
        - name: role
          in: query
          description: A role that the user has.
          schema: { type: string }
        - name: disabled
          in: query
          description: Whether the user is disabled.
          schema: { type: boolean }
        - name: createdAfter
          in: query
          description: A time such as `2026-01-31T12:00:00Z`, or a day, which stands for its start in UTC.
          schema: { type: string }
        - name: createdBefore
          in: query
          description: Likewise.
          schema: { type: string }
        - name: signedInAfter
          in: query
          description: Likewise, of the last sign-in.
          schema: { type: string }
        - name: signedInBefore
          in: query
          description: Likewise. It leaves out users whose last sign-in is unknown.
          schema: { type: string }
        - name: total
          in: query
          description: Whether to count all who match. That takes as long as they are many.
          schema: { type: boolean }
      responses:
        '200':
          description: A page of users.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/UserPage' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '503': { $ref: '#/components/responses/Unavailable' }
    post:
      operationId: createUser
      tags: [admin]
      summary: Create or invite a user
      x-access: admin
      x-permission: users.create
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/NewUser' }
      responses:
        '201': { $ref: '#/components/responses/User' }
        '400': { $ref: '#/components/responses/BadRegistration' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '409': { $ref: '#/components/responses/Conflict' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/users/{login}:
    parameters:
      - $ref: '#/components/parameters/Login'
    get:
      operationId: inspectUser
      tags: [admin]
      summary: Read a user, with whatever would stop their sign-in
      x-access: admin
      x-permission: users.read
      responses:
        '200':
          description: The user.
          headers:
            ETag: { description: For `If-Match`., required: true, schema: { type: string } }
          content:
            application/json:
              schema: { $ref: '#/components/schemas/UserDetails' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '503': { $ref: '#/components/responses/Unavailable' }
    patch:
      operationId: editUser
      tags: [admin]
      summary: Edit a user
      description: A JSON Merge Patch, applied whole or not at all.
      x-access: admin
      x-permission: users.edit
      parameters:
        - $ref: '#/components/parameters/IfMatch'
      requestBody:
        required: true
        content:
          application/merge-patch+json:
            schema: { $ref: '#/components/schemas/UserEdit' }
          application/json:
            schema: { $ref: '#/components/schemas/UserEdit' }
      responses:
        '200': { $ref: '#/components/responses/User' }
        '400': { $ref: '#/components/responses/BadRegistration' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '409': { $ref: '#/components/responses/Conflict' }
        '412': { $ref: '#/components/responses/Changed' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '503': { $ref: '#/components/responses/Unavailable' }
    delete:
      operationId: eraseUser
      tags: [admin]
      summary: Delete a user
      x-access: admin
      x-permission: users.delete
      parameters:
        - $ref: '#/components/parameters/IfMatch'
      responses:
        '204':
          description: The user is gone, with all their data.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '412': { $ref: '#/components/responses/Changed' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/procedures/{name}:
    parameters:
      - $ref: '#/components/parameters/ProcedureName'
    post:
      operationId: callProcedure
      tags: [extension]
      summary: Call a procedure as the signed-in user
      description: Only one that is declared with `access = 'user'`.
      x-access: session
      x-checked-in-store: true
      parameters:
        - $ref: '#/components/parameters/IdempotencyKey'
      requestBody:
        content:
          application/json:
            schema: { $ref: '#/components/schemas/ProcedureArguments' }
      responses:
        '200':
          description: What the procedure returned. Its writes are durable.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/ProcedureResult' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '422': { $ref: '#/components/responses/Refused' }
        '429': { $ref: '#/components/responses/Throttled' }
        '500': { $ref: '#/components/responses/Failed' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/users/{login}/procedures/{name}:
    parameters:
      - $ref: '#/components/parameters/Login'
      - $ref: '#/components/parameters/ProcedureName'
    post:
      operationId: callProcedureForUser
      tags: [extension]
      summary: Call any procedure for a user
      x-access: admin
      x-permission: procedures.call
      parameters:
        - $ref: '#/components/parameters/IdempotencyKey'
      requestBody:
        content:
          application/json:
            schema: { $ref: '#/components/schemas/ProcedureArguments' }
      responses:
        '200':
          description: What the procedure returned. Its writes are durable.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/ProcedureResult' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '422': { $ref: '#/components/responses/Refused' }
        '429': { $ref: '#/components/responses/Throttled' }
        '500': { $ref: '#/components/responses/Failed' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/users/{login}/invite:
    parameters:
      - $ref: '#/components/parameters/Login'
    post:
      operationId: inviteUser
      tags: [admin]
      summary: Send an invitation, or send it again
      x-access: admin
      x-permission: users.invite
      responses:
        '202':
          description: The mail is queued, and earlier invitations no longer work.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '409': { $ref: '#/components/responses/Conflict' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/users/{login}/identities/{provider}:
    parameters:
      - $ref: '#/components/parameters/Login'
      - $ref: '#/components/parameters/Provider'
    put:
      operationId: linkUserIdentity
      tags: [admin]
      summary: Link a provider ahead of the first sign-in
      x-access: admin
      x-permission: users.link
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/ProviderAccount' }
      responses:
        '204':
          description: The user can sign in through the provider.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '409': { $ref: '#/components/responses/Conflict' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '502': { $ref: '#/components/responses/ProviderFailed' }
        '503': { $ref: '#/components/responses/Unavailable' }
    delete:
      operationId: unlinkUserIdentity
      tags: [admin]
      summary: Unlink a user's provider
      x-access: admin
      x-permission: users.unlink
      responses:
        '204':
          description: The provider is unlinked, even if it was the last way in.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/users/{login}/factors:
    parameters:
      - $ref: '#/components/parameters/Login'
    delete:
      operationId: removeUserFactors
      tags: [admin]
      summary: Remove a user's second factors and passkeys
      x-access: admin
      x-permission: users.remove_factors
      responses:
        '204':
          description: They are gone. If there were any, so are the sessions.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/users/{login}/factors/{id}:
    parameters:
      - $ref: '#/components/parameters/Login'
      - name: id
        in: path
        required: true
        description: A passkey's id, or `totp` for the authenticator app.
        schema: { type: string }
        example: totp
    delete:
      operationId: removeUserFactor
      tags: [admin]
      summary: Remove one of a user's factors
      x-access: admin
      x-permission: users.remove_factors
      responses:
        '204':
          description: It is gone, and so are the sessions.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/users/{login}/disable:
    parameters:
      - $ref: '#/components/parameters/Login'
    post:
      operationId: disableUser
      tags: [admin]
      summary: Disable a user
      x-access: admin
      x-permission: users.disable
      requestBody:
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Ban' }
      responses:
        '204':
          description: The sessions and links have ended, and the user cannot sign in. It takes the place of any earlier ban.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/users/{login}/enable:
    parameters:
      - $ref: '#/components/parameters/Login'
    post:
      operationId: enableUser
      tags: [admin]
      summary: Enable a user
      description: Lifts a ban. For those who may edit the user, it also lifts an expiry that has passed.
      x-access: admin
      x-permission: users.disable
      responses:
        '204':
          description: The user is not banned.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/users/{login}/unlock:
    parameters:
      - $ref: '#/components/parameters/Login'
    post:
      operationId: unlockUser
      tags: [admin]
      summary: Forget the wrong guesses at a login
      x-access: admin
      x-permission: users.unlock
      responses:
        '204':
          description: Nobody has to wait for this login, nor do the addresses that the user has signed in from.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/users/{login}/unlock-address:
    parameters:
      - $ref: '#/components/parameters/Login'
    post:
      operationId: unlockUserAddress
      tags: [admin]
      summary: Unlock a user, and lift the limit of one more IP address
      x-access: admin
      x-permission: users.unlock
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Unlocking' }
      responses:
        '204':
          description: Nobody has to wait for this login, nor does the address.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/users/{login}/sessions:
    parameters:
      - $ref: '#/components/parameters/Login'
    delete:
      operationId: endUserSessions
      tags: [admin]
      summary: End every session of a user
      x-access: admin
      x-permission: users.end_sessions
      responses:
        '204':
          description: The user is signed out everywhere.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/users/{login}/reset-link:
    parameters:
      - $ref: '#/components/parameters/Login'
    post:
      operationId: makeResetLink
      tags: [admin]
      summary: Make a password reset link
      description: |
        A disabled user gets 403 `account_disabled`.
      x-access: admin
      x-permission: users.make_reset_link
      responses:
        '200':
          description: A link for you to pass on. No mail is sent.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/ResetLink' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/users/{login}/reset-mail:
    parameters:
      - $ref: '#/components/parameters/Login'
    post:
      operationId: mailReset
      tags: [admin]
      summary: Mail a password reset link
      x-access: admin
      x-permission: users.mail_link
      description: An address that is not verified gets one only if the user has a password, no role and no authenticator app.
      responses:
        '202':
          description: The mail is queued.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '409': { $ref: '#/components/responses/Conflict' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/users/{login}/verification-mail:
    parameters:
      - $ref: '#/components/parameters/Login'
    post:
      operationId: mailVerification
      tags: [admin]
      summary: Mail a link that verifies the address
      x-access: admin
      x-permission: users.mail_link
      responses:
        '202':
          description: The mail is queued.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '409': { $ref: '#/components/responses/Conflict' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/events:
    get:
      operationId: listEvents
      tags: [history]
      summary: List the history of a user, an actor or the installation
      x-access: admin
      x-permission: events.read
      parameters:
        - name: limit
          in: query
          description: 100 by default.
          schema: { type: integer, minimum: 1, maximum: 1000 }
        - name: cursor
          in: query
          description: The `nextCursor` of the page before.
          schema: { type: string }
        - name: user
          in: query
          description: The UUID of whom it is about, who may have been deleted since.
          schema: { type: string }
        - name: actor
          in: query
          description: "Who did it: a user's UUID or login, a client's id, or `admin` for the admin token."
          schema: { type: string, maxLength: 254 }
        - name: type
          in: query
          description: One of the audit log's types. Events of the type `mail` come only if it is named.
          schema: { type: string }
        - name: after
          in: query
          description: A time such as `2026-01-31T12:00:00Z`, or a day, which stands for its start in UTC.
          schema: { type: string }
        - name: before
          in: query
          description: Likewise.
          schema: { type: string }
      responses:
        '200':
          description: A page of events, the newest first.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/EventPage' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/events:
    get:
      operationId: listOwnEvents
      tags: [history]
      summary: List the history of your account
      description: It does not say which member of staff did something, from where, or why.
      x-access: session
      parameters:
        - name: limit
          in: query
          description: 100 by default.
          schema: { type: integer, minimum: 1, maximum: 1000 }
        - name: cursor
          in: query
          description: The `nextCursor` of the page before.
          schema: { type: string }
        - name: type
          in: query
          description: One of the audit log's types. Events of the type `mail` come only if it is named.
          schema: { type: string }
        - name: after
          in: query
          description: A time such as `2026-01-31T12:00:00Z`, or a day, which stands for its start in UTC.
          schema: { type: string }
        - name: before
          in: query
          description: Likewise.
          schema: { type: string }
      responses:
        '200':
          description: A page of events, the newest first.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/EventPage' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/grants:
    get:
      operationId: listGrants
      tags: [applications]
      summary: List the applications that you have allowed
      x-access: session
      responses:
        '200':
          description: The applications.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/GrantList' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/grants/{clientId}:
    parameters:
      - $ref: '#/components/parameters/ClientId'
    delete:
      operationId: withdrawGrant
      tags: [applications]
      summary: Withdraw what you have allowed an application
      x-access: session
      responses:
        '204':
          description: Its tokens for you have ended.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/clients:
    get:
      operationId: listClients
      tags: [applications]
      summary: List the clients
      x-access: admin
      x-permission: clients.read
      responses:
        '200':
          description: All of them, the oldest first.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/ClientList' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '503': { $ref: '#/components/responses/Unavailable' }
    post:
      operationId: createClient
      tags: [applications]
      summary: Add a client
      x-access: admin
      x-permission: clients.write
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/NewClient' }
      responses:
        '201':
          description: The client, with a secret that is never shown again.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Client' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '409': { $ref: '#/components/responses/Conflict' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/clients/{clientId}:
    parameters:
      - $ref: '#/components/parameters/ClientId'
    get:
      operationId: getClient
      tags: [applications]
      summary: Read a client
      x-access: admin
      x-permission: clients.read
      responses:
        '200':
          description: The client.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Client' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '503': { $ref: '#/components/responses/Unavailable' }
    patch:
      operationId: editClient
      tags: [applications]
      summary: Edit a client
      x-access: admin
      x-permission: clients.write
      requestBody:
        required: true
        content:
          application/merge-patch+json:
            schema: { $ref: '#/components/schemas/ClientPatch' }
          application/json:
            schema: { $ref: '#/components/schemas/ClientPatch' }
      responses:
        '200':
          description: The client.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Client' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '503': { $ref: '#/components/responses/Unavailable' }
    delete:
      operationId: deleteClient
      tags: [applications]
      summary: Delete a client
      x-access: admin
      x-permission: clients.write
      responses:
        '204':
          description: It is gone, and all its tokens have ended.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/clients/{clientId}/secret:
    parameters:
      - $ref: '#/components/parameters/ClientId'
    post:
      operationId: renewClientSecret
      tags: [applications]
      summary: Give a client a new secret
      x-access: admin
      x-permission: clients.write
      responses:
        '200':
          description: The client with that secret. The former one has ended, with the client's own tokens.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Client' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '409': { $ref: '#/components/responses/Conflict' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/lookup:
    post:
      operationId: lookUpUsers
      x-only-reads: true
      tags: [admin]
      summary: Read up to 1,000 users at once
      description: If a shard that is concerned is down, the answer is 503. The body may have 1 MiB.
      x-access: admin
      x-permission: users.read
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Lookup' }
      responses:
        '200':
          description: In the order asked, with null for a user who does not exist.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/LookupResult' }
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '413': { $ref: '#/components/responses/TooLarge' }
        '415': { $ref: '#/components/responses/NotJson' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/webhooks:
    get:
      operationId: listWebhooks
      tags: [webhooks]
      summary: List the webhooks, with their backlogs
      x-access: admin
      x-permission: webhooks.read
      responses:
        '200':
          description: All that the store queues events for.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/WebhookList' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/webhooks/{name}:
    parameters:
      - $ref: '#/components/parameters/WebhookName'
    delete:
      operationId: removeWebhook
      tags: [webhooks]
      summary: Remove a webhook that is no longer in the settings
      x-access: admin
      x-permission: webhooks.write
      responses:
        '204':
          description: Its events are dropped, and no more are queued.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '409': { $ref: '#/components/responses/Conflict' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/webhooks/{name}/retry:
    parameters:
      - $ref: '#/components/parameters/WebhookName'
    post:
      operationId: retryWebhook
      tags: [webhooks]
      summary: Send failed events again now
      x-access: admin
      x-permission: webhooks.write
      parameters:
        - name: id
          in: query
          description: Of one event. By default, all that have failed.
          schema: { type: string }
      responses:
        '202':
          description: Their pauses have ended, and so has a pause or a slowdown of the webhook.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/webhooks/{name}/resume:
    parameters:
      - $ref: '#/components/parameters/WebhookName'
    post:
      operationId: resumeWebhook
      tags: [webhooks]
      summary: Resume a webhook that a 410 has paused
      x-access: admin
      x-permission: webhooks.write
      responses:
        '202':
          description: It is not paused, and the events that were kept are being sent.
        '400': { $ref: '#/components/responses/Invalid' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '404': { $ref: '#/components/responses/NotFound' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /v1/admin/stats:
    get:
      operationId: getStats
      tags: [admin]
      summary: Count users and memory in each shard
      x-access: admin
      x-permission: cluster.read
      responses:
        '200':
          description: Every shard answered.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Stats' }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /health/live:
    get:
      operationId: checkLiveness
      tags: [service]
      summary: Is the process running?
      x-access: public
      security: []
      responses:
        '200': { $ref: '#/components/responses/Healthy' }

  /health/ready:
    get:
      operationId: checkReadiness
      tags: [service]
      summary: Can it reach the store?
      description: One shard's outage does not fail it, since the other shards are still served. A clock that is over 30 s from the store's does.
      x-access: public
      security: []
      responses:
        '200': { $ref: '#/components/responses/Healthy' }
        '503': { $ref: '#/components/responses/Unavailable' }

  /metrics:
    get:
      operationId: getMetrics
      tags: [service]
      summary: Prometheus metrics
      description: With `BURROW_METRICS_PORT`, that port serves them with no token.
      x-access: monitor
      x-permission: metrics.read
      responses:
        '200':
          description: The text format, version 0.0.4.
          content:
            text/plain:
              schema: { type: string }
        '401': { $ref: '#/components/responses/Unauthenticated' }
        '403': { $ref: '#/components/responses/Forbidden' }

  /openapi.yaml:
    get:
      operationId: getSpecification
      tags: [service]
      summary: This description
      x-access: public
      security: []
      responses:
        '200':
          description: OpenAPI 3.1.
          content:
            application/yaml: {}

  /docs:
    get:
      operationId: getDocs
      tags: [service]
      summary: Swagger UI
      x-access: public
      x-mounted: true
      security: []
      responses:
        '200':
          description: A page for trying the API.
          content:
            text/html: {}
        '301':
          description: Leads to `docs/`, where the page is.

components:
  securitySchemes:
    bearer:
      type: http
      scheme: bearer
      description: The `authToken` from `POST /login`, the admin token, or a back end's own token.
    cookie:
      type: apiKey
      in: cookie
      name: burrow_session
      description: Under HTTPS its name is `__Host-burrow_session`, unless `BURROW_COOKIE_DOMAIN` is set.

  parameters:
    Provider:
      name: provider
      in: path
      required: true
      schema: { type: string }
      example: google
    Login:
      name: login
      in: path
      required: true
      description: Percent-encoded, in any letter case.
      schema: { type: string }
      example: alice
    ClientId:
      name: clientId
      in: path
      required: true
      schema: { type: string }
    WebhookName:
      name: name
      in: path
      required: true
      schema: { type: string }
    ProcedureName:
      name: name
      in: path
      required: true
      schema: { type: string }
      example: list_notes
    IdempotencyKey:
      name: Idempotency-Key
      in: header
      description: Up to 255 characters. For a day, the same write with this key is not made again, and gets its first result.
      schema: { type: string }
    IfMatch:
      name: If-Match
      in: header
      description: An `ETag` of the user. The change is made only if the user has not changed since.
      schema: { type: string }

  responses:
    User:
      description: The user.
      headers:
        ETag:
          description: Changes whenever the user does.
          required: true
          schema: { type: string }
      content:
        application/json:
          schema: { $ref: '#/components/schemas/User' }
    Refused:
      description: The procedure's own `code`, or `too_much_data` or `idempotency_key_reused`. Nothing was written.
      content:
        application/problem+json:
          schema: { $ref: '#/components/schemas/Problem' }
    Failed:
      description: The procedure has a mistake, which the log names. Nothing was written.
      content:
        application/problem+json:
          schema: { $ref: '#/components/schemas/Problem' }
    Redirect:
      description: Where the browser goes next.
      headers:
        Location:
          required: true
          schema: { type: string }
        Set-Cookie:
          schema: { type: array, items: { type: string } }
    Healthy:
      description: Yes.
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Health' }
    Invalid:
      description: '`invalid_request`: `errors` names each field and its reason.'
      content: &problem
        application/problem+json:
          schema: { $ref: '#/components/schemas/Problem' }
    BadRegistration:
      description: '`login_taken`, or `invalid_request` with each field and its reason in `errors`.'
      content: *problem
    Unauthenticated:
      description: '`unauthenticated`: the token is missing, unknown, expired or revoked.'
      content: *problem
    WrongCredentials:
      description: |
        - `invalid_credentials`, the same for a wrong password and an unknown login.
        - `account_disabled`: the password is right, and an operator has disabled the account.
        - `email_not_verified`: the password is right, and the address must be verified first. A new link is mailed.
        - `second_factor_required`: the first step is right. The problem has `challenge` and `methods`.
      content: *problem
    Closed:
      description: '`registration_closed`: only an admin can add users.'
      content: *problem
    Forbidden:
      description: |
        - `forbidden`: the token is another user's, whether or not the login exists, or lacks the right.
        - `enrolment_required`: the user must set up a second factor, or sign in with it.
      content: *problem
    ForbiddenChange:
      description: |
        - `forbidden`: the token is another user's.
        - `reauthentication_required`: there is no `currentPassword`, and the sign-in is over 15 minutes old or the user
          has `burrow:admin`. A change of factors by a user who has one needs a sign-in with it.
        - `enrolment_required`: the user must set up a second factor, or sign in with it.
        - `invalid_credentials`: `currentPassword` is wrong.
      content: *problem
    BadToken:
      description: '`invalid_token`: the token or code is unknown, expired or used. Or `invalid_request`.'
      content: *problem
    BadState:
      description: '`invalid_state`: the sign-in has expired, is finished, or began in another browser.'
      content: *problem
    Declined:
      description: '`access_denied` at the provider, `account_disabled`, `email_not_verified`, `registration_closed` or `second_factor_required`.'
      content: *problem
    ProviderFailed:
      description: '`provider_failed`: it timed out, or gave an error or a reply that does not check out.'
      content: *problem
    Conflict:
      description: |
        - `email_taken`: another user has verified the address.
        - `nothing_to_verify`: the user has no unverified address.
        - `identity_taken`: another user has linked that account.
        - `already_linked`: the user has linked another account at that provider.
        - `last_way_in`: the user could no longer sign in.
        - `not_invitable`: the user has a password, or no address.
        - `not_mailable`: the user has no address that can be trusted with a reset.
        - `deletion_waits`: a change of address can still be undone, for as long as `Retry-After` says.
        - `last_factor`: the user's role requires a second factor.
        - `not_enrolling`: this session has begun no enrolment, or that has expired.
        - `passkey_exists`, `too_many_passkeys`: the user has this one, or 20.
        - `passkeys_unavailable`: the public URL has an IP address for its host.
        - `too_many_clients`, `public_client`: there are 1,000, or this one has no secret.
        - `webhook_in_use`: the webhook is still in the settings.
      content: *problem
    Throttled:
      description: '`throttled`: a limit on guesses, registrations or mail is reached.'
      headers: &retryAfter
        Retry-After:
          description: Seconds to wait.
          required: true
          schema: { type: integer }
      content: *problem
    NotFound:
      description: '`not_found`.'
      content: *problem
    Changed:
      description: '`precondition_failed`: the user no longer matches `If-Match`.'
      content: *problem
    TooLarge:
      description: '`body_too_large`: the body is over 64 KiB.'
      content: *problem
    NotJson:
      description: '`unsupported_media_type`: the body is not sent as JSON.'
      content: *problem
    Unavailable:
      description: |
        - `unavailable`: the store or the user's shard cannot be reached. Nothing changed.
        - `overloaded`: too much work is waiting. Nothing changed.
        - `store_full`: the store has no memory or disk left. Nothing changed.
        - `outcome_unknown`: the write may or may not have happened. A read settles it for good.
        - `secret_key_needed`: `BURROW_SECRET_KEY` is not set, or lacks the key of this user's secret. Nothing changed.
      headers: *retryAfter
      content: *problem

  schemas:
    Registration:
      type: object
      additionalProperties: false
      required: [login, password]
      properties:
        login:
          type: string
          minLength: 1
          description: |
            1 to 254 characters after trimming, in any script. Logins that match after NFKC and lower-casing are
            the same. It cannot hold control or invisible characters or `/`, nor be `.`, `..` or a route's name.
          examples: [alice]
        password:
          type: string
          format: password
          minLength: 8
          maxLength: 256
          examples: [correct horse battery]
        email:
          type: [string, 'null']
          examples: [alice@example.com]
        profile:
          type: object
          description: Any JSON object of up to 16 KiB and 16 levels.
          examples: [{ name: Alice }]
    Credentials:
      type: object
      additionalProperties: false
      description: With `login` or with `email`.
      required: [password]
      examples: [{ login: alice, password: correct horse battery }]
      properties:
        login: { type: string, minLength: 1, examples: [alice] }
        email: { type: string, description: A verified address. }
        password: { type: string, format: password, maxLength: 256, examples: [correct horse battery] }
        browserToken: &browserToken
          type: string
          description: From a sign-in with `trustBrowser`. While it is trusted, no second factor is asked.
    PasswordChange:
      type: object
      additionalProperties: false
      required: [password]
      properties:
        password: &newPassword
          type: string
          format: password
          minLength: 8
          maxLength: 256
          examples: [another long password]
        currentPassword: &currentPassword
          type: [string, 'null']
          format: password
          maxLength: 256
          description: |
            Needed to change the password, the e-mail address, the login or the providers, or to delete the account,
            when the sign-in is over 15 minutes old. It counts as a guess.
          examples: [correct horse battery]
    UserPatch:
      type: object
      additionalProperties: false
      properties:
        profile:
          type: [object, 'null']
          examples: [{ city: Lisbon }]
        email:
          type: [string, 'null']
          examples: [alice@example.org]
        login: { type: string, minLength: 1 }
        currentPassword: *currentPassword
      examples: [{ profile: { city: Lisbon } }]
    NewUser:
      type: object
      additionalProperties: false
      required: [login]
      examples: [{ login: bob, email: bob@example.com, roles: [editor], invite: true }]
      properties:
        login: { type: string, minLength: 1 }
        password: *newPassword
        passwordHash: { type: string, description: In any format that the import takes. }
        email: { type: [string, 'null'] }
        emailVerified: { type: boolean }
        profile: { type: object }
        roles:
          type: array
          items: { type: string }
          description: 'Up to 50 names, each of 1 to 64 of the ASCII letters, digits and signs `_.:-`.'
        metadata: { type: object, description: Under the limits of a profile. }
        invite: { type: boolean, description: Mails a link that sets a password and verifies the address. }
        language: { type: [string, 'null'], description: 'Of mail, until the user has used another.' }
        disabled: { type: boolean }
        expiresAt: { type: [string, 'null'], description: A time from which the account is disabled. }
        createdAt: &asRead
          readOnly: true
          description: Ignored beside `createdAt`, so that what was read can be sent back. Otherwise it is refused.
        uuid: *asRead
        updatedAt: *asRead
        formerLogins: *asRead
        hasPassword: *asRead
        identities: *asRead
        factors: *asRead
        grants: *asRead
        sessions: *asRead
        knownAddresses: *asRead
        wrongGuesses: *asRead
        throttledUntil: *asRead
        extension: *asRead
        disabledReason: *asRead
        disabledUntil: *asRead
        lastSignInAt: *asRead
        blockers: *asRead
        mail: *asRead
    UserEdit:
      type: object
      additionalProperties: false
      examples: [{ roles: [editor], metadata: { plan: pro } }]
      properties:
        login: { type: string, minLength: 1 }
        email: { type: [string, 'null'] }
        emailVerified: { type: boolean }
        profile: { type: [object, 'null'] }
        roles: { type: [array, 'null'], items: { type: string } }
        metadata: { type: [object, 'null'] }
        expiresAt: { type: [string, 'null'], description: A time from which the account is disabled. }
        uuid: { type: string, description: Must be the user's. Then only what differs is changed. }
        disabled: { type: boolean, description: Must be as it is. }
        language: { type: [string, 'null'], description: Must be as it is. }
        createdAt: *asRead
        updatedAt: *asRead
        formerLogins: *asRead
        hasPassword: *asRead
        identities: *asRead
        factors: *asRead
        grants: *asRead
        sessions: *asRead
        knownAddresses: *asRead
        wrongGuesses: *asRead
        throttledUntil: *asRead
        extension: *asRead
        disabledReason: *asRead
        disabledUntil: *asRead
        lastSignInAt: *asRead
        blockers: *asRead
        mail: *asRead
    ProcedureArguments:
      type: object
      description: Any object, which the procedure gets as `args`.
      examples: [{}]
    ProcedureResult:
      type: object
      required: [result]
      properties:
        result:
          description: Any JSON.
    NewClient:
      type: object
      additionalProperties: false
      required: [name]
      examples: [{ name: Grafana, redirectUris: ['https://grafana.example.com/login/generic_oauth'] }]
      properties:
        name: &clientName { type: string, description: Users see it. }
        redirectUris: &redirectUris
          type: [array, 'null']
          items: { type: string }
          description: Matched exactly, but for the port of a public client's loopback address.
        postLogoutRedirectUris: &logoutUris
          type: [array, 'null']
          items: { type: string }
          description: Where a sign-out may lead. By default, the redirect URIs.
        grantTypes: &grantTypes
          type: array
          items: { type: string }
          description: |
            Of `authorization_code`, `refresh_token`, `client_credentials` and
            `urn:ietf:params:oauth:grant-type:device_code`. By default, the first two.
        public: &isPublic { type: boolean, description: It has no secret. This cannot be changed. }
        scopes: &clientScopes
          type: array
          items: { type: string }
          description: What it may ask for. By default `openid`, `profile`, `email`, `roles` and `offline_access`.
        apis: &clientApis
          type: [array, 'null']
          items: { type: string }
          description: What it may name as `resource`, or `*` for any. By default, none.
        unverifiedEmail: &unverifiedEmail
          type: boolean
          description: Its claim `email` also has an address that is not verified. By default it does not.
        requiredRole:
          &requiredRole { type: [string, 'null'], description: Only users who have it may sign in. }
        skipConsent:
          &skipConsent { type: boolean, description: Users are not asked. For your own applications. }
        requirePkce: &requirePkce { type: boolean, description: Always true for a public client. }
        clientId: *asRead
        clientSecret: *asRead
        createdAt: *asRead
        updatedAt: *asRead
    ClientPatch:
      type: object
      additionalProperties: false
      examples: [{ requiredRole: staff }]
      properties:
        name: *clientName
        redirectUris: *redirectUris
        postLogoutRedirectUris: *logoutUris
        grantTypes: *grantTypes
        public: *isPublic
        scopes: *clientScopes
        apis: *clientApis
        unverifiedEmail: *unverifiedEmail
        requiredRole: *requiredRole
        skipConsent: *skipConsent
        requirePkce: *requirePkce
        clientSecret: { type: string, description: Must be as it is. }
        clientId: *asRead
        createdAt: *asRead
        updatedAt: *asRead
    Lookup:
      type: object
      additionalProperties: false
      description: One of the two.
      examples: [{ logins: [alice, bob] }]
      properties:
        logins: { type: array, items: { type: string } }
        uuids: { type: array, items: { type: string } }
    Deletion:
      type: object
      additionalProperties: false
      properties:
        currentPassword: *currentPassword
    EmailVerification:
      type: object
      additionalProperties: false
      required: [token]
      properties:
        token: &linkToken { type: string, description: The `token` of the link in the mail. }
    ResetRequest:
      type: object
      additionalProperties: false
      description: One of the two.
      properties:
        login: { type: [string, 'null'] }
        email: { type: [string, 'null'] }
      examples: [{ login: alice }]
    PasswordReset:
      type: object
      additionalProperties: false
      required: [token, password]
      properties:
        token: *linkToken
        password: *newPassword
    CodeExchange:
      type: object
      additionalProperties: false
      required: [code, codeVerifier]
      properties:
        code: &code { type: string, description: 'From the return URL. It works once, within two minutes.' }
        codeVerifier: &codeVerifier { type: string, minLength: 43, maxLength: 128 }
        browserToken: *browserToken
    IdentityProof:
      type: object
      additionalProperties: false
      required: [code, codeVerifier]
      properties:
        code: *code
        codeVerifier: *codeVerifier
        currentPassword: *currentPassword

    FactorAnswer:
      type: object
      additionalProperties: false
      required: [challenge, code]
      properties:
        challenge: { type: string }
        code:
          &typedCode { type: string, minLength: 1, maxLength: 100, description: Spaces in it do not matter. }
        trustBrowser: { type: boolean, description: Ask for a `browserToken`. }
    TotpConfirmation:
      type: object
      additionalProperties: false
      required: [code]
      properties:
        code: *typedCode
    NewPasskey:
      type: object
      additionalProperties: false
      description: What `PublicKeyCredential.toJSON()` gives, and a name.
      required: [id, response]
      properties:
        id: { type: string, minLength: 1, maxLength: 1400 }
        rawId: { type: string }
        type: { type: string }
        authenticatorAttachment: { type: [string, 'null'] }
        clientExtensionResults: { type: [object, 'null'] }
        response: { type: object }
        name: { type: string, description: One line of at most 64 characters. }
    PasskeyAssertion:
      type: object
      additionalProperties: false
      description: What `PublicKeyCredential.toJSON()` gives.
      required: [id, response]
      properties:
        id: { type: string, minLength: 1, maxLength: 1400 }
        rawId: { type: string }
        type: { type: string }
        authenticatorAttachment: { type: [string, 'null'] }
        clientExtensionResults: { type: [object, 'null'] }
        response: { type: object }
        browserToken: *browserToken
    PasskeyPatch:
      type: object
      additionalProperties: false
      required: [name]
      properties:
        name: { type: string, description: One line of at most 64 characters. }
    CodeRequest:
      type: object
      additionalProperties: false
      required: [email]
      properties:
        email: { type: string }
    MailedCodeAnswer:
      type: object
      additionalProperties: false
      required: [challenge, code]
      properties:
        challenge: { type: string }
        code: *typedCode
        browserToken: *browserToken

    RegisteredUser:
      type: object
      required: [login, uuid]
      properties:
        login: { type: string }
        uuid: { type: string, format: uuid }
    IssuedToken:
      type: object
      required: [authToken, uuid, expiresAt]
      properties:
        authToken: { type: string, description: Shown only here. The store keeps its hash. }
        uuid: { type: string, format: uuid }
        expiresAt: { type: string, format: date-time }
        browserToken:
          { type: string, description: 'After `trustBrowser`. Send it with later sign-ins, for 30 days.' }
        mustEnrol: { type: boolean, description: The token can do nothing but set up a second factor. }
    User:
      type: object
      required: [uuid, login, email, emailVerified, profile, roles, metadata, createdAt, updatedAt]
      properties:
        uuid: { type: string, format: uuid }
        login: { type: string, description: As it was typed. }
        email: { type: [string, 'null'] }
        emailVerified: { type: boolean }
        profile: { type: object }
        roles: { type: array, items: { type: string } }
        metadata: { type: object }
        createdAt: { type: string, format: date-time }
        updatedAt: { type: string, format: date-time }
    Session:
      type: object
      required: [id, current, createdAt, expiresAt, address, userAgent, methods]
      properties:
        id: { type: string, format: uuid }
        current: { type: boolean, description: Whether this request came with its token. }
        createdAt: { type: string, format: date-time }
        expiresAt: { type: string, format: date-time }
        address: { type: [string, 'null'], description: The IP address that signed in. }
        userAgent: { type: [string, 'null'] }
        methods:
          type: array
          items: { type: string }
          description: |
            How it was proven: `password`, `provider`, `passkey` or `email`, and then any of `totp`, `recovery_code` and
            `trusted_browser`. Empty for a session from version 0.1.0.
    CurrentSession:
      type: object
      required: [user, session]
      properties:
        user: { $ref: '#/components/schemas/User' }
        session: { $ref: '#/components/schemas/Session' }
    SessionList:
      type: object
      required: [items]
      properties:
        items:
          type: array
          items: { $ref: '#/components/schemas/Session' }
    Provider:
      type: object
      required: [name, label]
      properties:
        name: { type: string, description: As it stands in paths. }
        label: { type: string, description: For a button. }
    ProviderList:
      type: object
      required: [items]
      properties:
        items:
          type: array
          items: { $ref: '#/components/schemas/Provider' }
    Identity:
      type: object
      required: [provider, label, createdAt]
      properties:
        provider: { type: string }
        label: { type: [string, 'null'], description: The address or the name that the provider gave. }
        createdAt: { type: string, format: date-time }
    IdentityList:
      type: object
      required: [items, hasPassword]
      properties:
        items:
          type: array
          items: { $ref: '#/components/schemas/Identity' }
        hasPassword: { type: boolean }
    ListedUser:
      type: object
      required:
        [
          uuid,
          login,
          email,
          emailVerified,
          profile,
          roles,
          metadata,
          createdAt,
          updatedAt,
          disabled,
          disabledReason,
          disabledUntil,
          expiresAt,
          lastSignInAt,
        ]
      properties:
        uuid: { type: string, format: uuid }
        login: { type: string }
        email: { type: [string, 'null'] }
        emailVerified: { type: boolean }
        profile: { type: object }
        roles: { type: array, items: { type: string } }
        metadata: { type: object }
        createdAt: { type: string, format: date-time }
        updatedAt: { type: string, format: date-time }
        disabled: { type: boolean }
        disabledReason: { type: [string, 'null'] }
        disabledUntil: { type: [string, 'null'], format: date-time }
        expiresAt: { type: [string, 'null'], format: date-time }
        lastSignInAt: { type: [string, 'null'], format: date-time, description: Null if it is unknown. }
    WebhookUser:
      type: object
      required: [uuid, login, email, emailVerified, profile, roles, metadata, createdAt, updatedAt, disabled]
      properties:
        uuid: { type: string, format: uuid }
        login: { type: string }
        email: { type: [string, 'null'] }
        emailVerified: { type: boolean }
        profile: { type: object }
        roles: { type: array, items: { type: string } }
        metadata: { type: object }
        createdAt: { type: string, format: date-time }
        updatedAt: { type: string, format: date-time }
        disabled: { type: boolean }
    UserPage:
      type: object
      required: [items, nextCursor]
      properties:
        items:
          type: array
          items: { $ref: '#/components/schemas/ListedUser' }
        nextCursor: { type: [string, 'null'], description: Null on the last page. }
        previousCursor: { type: string, description: Absent on the first page. }
        total: { type: integer, description: 'With `total=true`, how many match on all pages.' }
        incomplete:
          type: boolean
          description: Present if users may be missing, as a shard is down or they are still being indexed.
        indexing: { type: boolean, description: Present while users are being indexed for `q`. }
        missingShards: { type: array, items: { type: string }, description: Present if any did not answer. }

    Blocker:
      type: object
      required: [code]
      properties:
        code:
          type: string
          enum:
            [
              disabled,
              expired,
              locked_out,
              address_throttled,
              invited,
              no_way_in,
              email_not_verified,
              factor_missing,
              mail_bounced,
            ]
        until: { type: string, format: date-time, description: When it ends by itself. }
        address: { type: string, description: The IP address or network that it holds for. }

    Mail:
      type: object
      required: [kind, to, state, time, cause]
      properties:
        kind: { type: string, description: The name of its template. }
        to: { type: string }
        state:
          type: string
          enum: [queued, failing, sent, saved, refused, outdated]
          description: '`sent` is accepted by the mail server, and `saved` is written to a file, as there is no server.'
        time: { type: string, format: date-time }
        cause: { type: [string, 'null'], description: Why it failed. }

    Event:
      type: object
      required: [id, time, type, actor, user, organization, address, requestId, details]
      properties:
        id: { type: string }
        time: { type: string, format: date-time }
        type: { type: string, description: As in the audit log. }
        actor: { $ref: '#/components/schemas/EventActor' }
        user:
          anyOf: [{ $ref: '#/components/schemas/EventUser' }, { type: 'null' }]
        organization: { type: [string, 'null'] }
        address: { type: [string, 'null'] }
        requestId: { type: [string, 'null'] }
        details:
          {
            type: object,
            description: 'For a change, `changes` lists each `field` with its `old` and `new` value.',
          }

    EventActor:
      type: object
      required: [kind, id, name]
      properties:
        kind: { type: string, enum: [user, anonymous, staff, client, admin_token, command, service] }
        id: { type: [string, 'null'], description: What `actor` takes. }
        name: { type: [string, 'null'] }

    EventUser:
      type: object
      required: [uuid, login]
      properties:
        uuid: { type: string, format: uuid }
        login:
          { type: [string, 'null'], description: The one that they have now. Null once they are deleted. }

    EventPage:
      type: object
      required: [items, nextCursor]
      properties:
        items:
          type: array
          items: { $ref: '#/components/schemas/Event' }
        nextCursor: { type: [string, 'null'], description: Null on the last page. }
        incomplete: { type: boolean, description: Present if a shard is down. }
        missingShards: { type: array, items: { type: string }, description: Present if any did not answer. }

    Ban:
      type: object
      additionalProperties: false
      examples: [{ reason: Spam, until: '2099-01-31T12:00:00Z' }]
      properties:
        reason: { type: [string, 'null'], maxLength: 500, description: Only staff see it. }
        until: { type: [string, 'null'], description: 'A time to come, at which the user is enabled again.' }

    Unlocking:
      type: object
      additionalProperties: false
      required: [address]
      examples: [{ address: 203.0.113.7 }]
      properties:
        address: { type: string, description: 'An IP address or a network, as a blocker names it.' }

    ProviderAccount:
      type: object
      additionalProperties: false
      required: [subject]
      examples: [{ subject: '108234567890123456789' }]
      properties:
        subject: { type: string, minLength: 1, maxLength: 255, description: The user's id at the provider. }

    UserDetails:
      type: object
      required:
        [
          uuid,
          login,
          email,
          emailVerified,
          profile,
          roles,
          metadata,
          createdAt,
          updatedAt,
          disabled,
          disabledReason,
          disabledUntil,
          expiresAt,
          lastSignInAt,
          blockers,
          mail,
          formerLogins,
          language,
          hasPassword,
          identities,
          factors,
          grants,
          sessions,
          knownAddresses,
          wrongGuesses,
          throttledUntil,
        ]
      properties:
        uuid: { type: string, format: uuid }
        login: { type: string }
        email: { type: [string, 'null'] }
        emailVerified: { type: boolean }
        profile: { type: object }
        roles: { type: array, items: { type: string } }
        metadata: { type: object }
        createdAt: { type: string, format: date-time }
        updatedAt: { type: string, format: date-time }
        disabled: { type: boolean }
        disabledReason: { type: [string, 'null'] }
        disabledUntil: { type: [string, 'null'], format: date-time }
        expiresAt: { type: [string, 'null'], format: date-time }
        lastSignInAt: { type: [string, 'null'], format: date-time, description: Null if it is unknown. }
        blockers:
          type: array
          items: { $ref: '#/components/schemas/Blocker' }
          description: Whatever would stop a sign-in now.
        mail:
          type: array
          items: { $ref: '#/components/schemas/Mail' }
          description: What has become of the latest mail, the newest first.
        history:
          type: array
          items: { $ref: '#/components/schemas/Event' }
          description: Only in the user's own download.
        formerLogins:
          { type: array, items: { type: string }, description: Folded. Nobody else can take them. }
        language: { type: [string, 'null'], description: The one that the user last used. }
        hasPassword: { type: boolean }
        identities:
          type: array
          items: { $ref: '#/components/schemas/Identity' }
        factors: { $ref: '#/components/schemas/Factors' }
        grants:
          type: array
          items: { $ref: '#/components/schemas/Grant' }
        sessions:
          type: array
          items: { $ref: '#/components/schemas/Session' }
        knownAddresses:
          type: array
          items: { type: string }
          description: Where the user has lately signed in from. Guesses from elsewhere do not slow these.
        wrongGuesses: { type: integer, description: 'Those that still count, from all addresses.' }
        throttledUntil:
          type: [string, 'null']
          format: date-time
          description: When the longest wait of any one address ends.
        extension:
          type: object
          description: The user's rows in the extension's spaces, as a list for each space. Absent if there are none.
    Factors:
      type: object
      required: [totp, passkeys, trustedBrowsers]
      properties:
        totp:
          anyOf: [{ $ref: '#/components/schemas/Totp' }, { type: 'null' }]
        passkeys:
          type: array
          items: { $ref: '#/components/schemas/Passkey' }
        trustedBrowsers:
          type: array
          items: { $ref: '#/components/schemas/TrustedBrowser' }
    Totp:
      type: object
      required: [createdAt, recoveryCodesLeft, wrongCodes, throttledUntil]
      properties:
        createdAt: { type: string, format: date-time }
        recoveryCodesLeft: { type: integer }
        wrongCodes: { type: integer, description: Since the last right one. }
        throttledUntil:
          { type: [string, 'null'], format: date-time, description: No code is taken before then. }
    TrustedBrowser:
      type: object
      required: [id, createdAt, expiresAt, address, userAgent]
      properties:
        id: { type: string, format: uuid }
        createdAt: { type: string, format: date-time }
        expiresAt: { type: string, format: date-time }
        address: { type: [string, 'null'] }
        userAgent: { type: [string, 'null'] }
    TotpEnrolment:
      type: object
      required: [secret, uri]
      properties:
        secret: { type: string, description: In base32. }
        uri: { type: string, description: 'An `otpauth://` URI, to show as a QR code.' }
    RecoveryCodes:
      type: object
      required: [recoveryCodes]
      properties:
        recoveryCodes:
          { type: array, items: { type: string }, description: Shown only here. Each works once. }
    MailChallenge:
      type: object
      required: [challenge]
      properties:
        challenge: { type: string }
    Passkey:
      type: object
      required: [id, name, verifiesUser, createdAt, lastUsedAt]
      properties:
        id: { type: string }
        name: { type: string }
        verifiesUser:
          { type: boolean, description: 'It asks for a PIN or a fingerprint, and counts as both factors.' }
        createdAt: { type: string, format: date-time }
        lastUsedAt: { type: [string, 'null'], format: date-time }
    PasskeyList:
      type: object
      required: [items]
      properties:
        items:
          type: array
          items: { $ref: '#/components/schemas/Passkey' }
    CreationOptions:
      type: object
      required:
        [
          challenge,
          rp,
          user,
          pubKeyCredParams,
          timeout,
          excludeCredentials,
          authenticatorSelection,
          attestation,
        ]
      properties:
        challenge: { type: string }
        rp: { $ref: '#/components/schemas/PasskeyParty' }
        user: { $ref: '#/components/schemas/PasskeyUser' }
        pubKeyCredParams:
          type: array
          items: { $ref: '#/components/schemas/PasskeyAlgorithm' }
        timeout: { type: integer }
        excludeCredentials:
          type: array
          items: { $ref: '#/components/schemas/PasskeyDescriptor' }
        authenticatorSelection: { $ref: '#/components/schemas/AuthenticatorSelection' }
        attestation: { type: string }
    RequestOptions:
      type: object
      required: [challenge, rpId, timeout, userVerification, allowCredentials]
      properties:
        challenge: { type: string }
        rpId: { type: string }
        timeout: { type: integer }
        userVerification: { type: string }
        allowCredentials:
          type: array
          items: { $ref: '#/components/schemas/PasskeyDescriptor' }
    PasskeyParty:
      type: object
      required: [id, name]
      properties:
        id: { type: string }
        name: { type: string }
    PasskeyUser:
      type: object
      required: [id, name, displayName]
      properties:
        id: { type: string }
        name: { type: string }
        displayName: { type: string }
    PasskeyAlgorithm:
      type: object
      required: [type, alg]
      properties:
        type: { type: string }
        alg: { type: integer }
    PasskeyDescriptor:
      type: object
      required: [type, id, transports]
      properties:
        type: { type: string }
        id: { type: string }
        transports: { type: array, items: { type: string } }
    AuthenticatorSelection:
      type: object
      required: [residentKey, requireResidentKey, userVerification]
      properties:
        residentKey: { type: string }
        requireResidentKey: { type: boolean }
        userVerification: { type: string }
    Client:
      type: object
      required:
        [
          clientId,
          name,
          public,
          redirectUris,
          postLogoutRedirectUris,
          grantTypes,
          scopes,
          apis,
          unverifiedEmail,
          requiredRole,
          skipConsent,
          requirePkce,
          createdAt,
          updatedAt,
        ]
      properties:
        clientId: { type: string }
        clientSecret: { type: string, description: Only when it is made. }
        name: { type: string }
        public: { type: boolean }
        redirectUris: { type: array, items: { type: string } }
        postLogoutRedirectUris: { type: [array, 'null'], items: { type: string } }
        grantTypes: { type: array, items: { type: string } }
        scopes: { type: array, items: { type: string } }
        apis: { type: array, items: { type: string } }
        unverifiedEmail: { type: boolean }
        requiredRole: { type: [string, 'null'] }
        skipConsent: { type: boolean }
        requirePkce: { type: boolean }
        createdAt: { type: string, format: date-time }
        updatedAt: { type: string, format: date-time }
    ClientList:
      type: object
      required: [items]
      properties:
        items:
          type: array
          items: { $ref: '#/components/schemas/Client' }
    Grant:
      type: object
      required: [clientId, name, scopes, apis, createdAt, lastSignInAt]
      properties:
        clientId: { type: string }
        name: { type: string }
        scopes: { type: array, items: { type: string } }
        apis: { type: array, items: { type: string } }
        createdAt: { type: string, format: date-time }
        lastSignInAt: { type: string, format: date-time }
    GrantList:
      type: object
      required: [items]
      properties:
        items:
          type: array
          items: { $ref: '#/components/schemas/Grant' }
    LookupResult:
      type: object
      required: [items]
      properties:
        items:
          type: array
          items:
            anyOf: [{ $ref: '#/components/schemas/ListedUser' }, { type: 'null' }]
    WebhookEvent:
      type: object
      required: [type, timestamp, data]
      properties:
        type: { type: string, enum: [user.created, user.updated, user.disabled, user.enabled, user.deleted] }
        timestamp: { type: string, format: date-time }
        data: { $ref: '#/components/schemas/WebhookData' }
    WebhookData:
      type: object
      required: [user, sequence]
      properties:
        user: { $ref: '#/components/schemas/WebhookUser' }
        sequence:
          type: integer
          description: It rises with each of one user's events, also across a restore. It needs 64 bits.
    Webhook:
      type: object
      required: [name, events, backlog, failing, givenUp, oldestAt, pausedAt, slowedUntil, failures]
      properties:
        name: { type: string }
        events: { type: array, items: { type: string } }
        backlog: { type: integer }
        failing: { type: integer, description: Those of the backlog that have failed at least once. }
        givenUp: { type: integer }
        oldestAt: { type: [string, 'null'], format: date-time }
        pausedAt:
          type: [string, 'null']
          format: date-time
          description: When its receiver answered 410. Nothing is sent until it is resumed.
        slowedUntil:
          type: [string, 'null']
          format: date-time
          description: After a 429, 502 or 504, nothing is sent until then.
        failures:
          type: array
          description: The newest 20.
          items: { $ref: '#/components/schemas/WebhookFailure' }
    WebhookFailure:
      type: object
      required: [id, type, login, timestamp, attempts, cause, nextAttemptAt]
      properties:
        id: { type: string }
        type: { type: string }
        login: { type: string }
        timestamp: { type: string, format: date-time }
        attempts: { type: integer }
        cause: { type: string }
        nextAttemptAt: { type: string, format: date-time }
    WebhookList:
      type: object
      required: [items]
      properties:
        items:
          type: array
          items: { $ref: '#/components/schemas/Webhook' }
    ResetLink:
      type: object
      required: [url, token, expiresAt]
      properties:
        url: { type: string }
        token: { type: string, description: The one in the URL. }
        expiresAt: { type: string, format: date-time }
    Stats:
      type: object
      required: [users, shards]
      properties:
        users: { type: integer }
        shards:
          type: array
          items: { $ref: '#/components/schemas/ShardStats' }
    ShardStats:
      type: object
      required:
        [name, copies, configuredCopies, buckets, users, sessions, memory, memoryUsedBytes, memoryLimitBytes]
      properties:
        name: { type: string }
        copies: { type: integer, description: Instances that hold every acknowledged write. }
        configuredCopies: { type: integer }
        buckets: { type: integer }
        users: { type: integer }
        sessions: { type: integer }
        memory:
          type: string
          enum: [ok, low, full]
          description: It is low from 70% of the limit. A shard that is full refuses sign-ins and new data.
        memoryUsedBytes:
          type: integer
          description: What counts against the limit. When it reaches that, the shard takes no new data.
        memoryLimitBytes: { type: integer }
    Health:
      type: object
      required: [status]
      properties:
        status: { type: string, enum: [ok] }
    Problem:
      type: object
      required: [type, title, status, code, detail]
      properties:
        type: { type: string }
        title: { type: string }
        status: { type: integer }
        code: { type: string, description: 'Stable, for programs.' }
        detail: { type: string, description: For people. }
        errors:
          type: array
          items: { $ref: '#/components/schemas/FieldError' }
        challenge:
          {
            type: string,
            description: 'With `second_factor_required`. It works for 5 minutes, and is no token.',
          }
        methods:
          type: array
          items: { type: string }
          description: With `second_factor_required`, any of `totp`, `recovery_code` and `passkey`.
    FieldError:
      type: object
      required: [field, reason]
      properties:
        field: { type: string }
        reason: { type: string }
