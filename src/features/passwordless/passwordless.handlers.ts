import { Injectable } from '@nestjs/common';
import { type ApiRequest, originOf } from '../../api/access.js';
import type { PasswordlessHandlers } from '../../api/generated/passwordless.controller.js';
import { passkeyReply } from '../factors/factors-reply.js';
import { FactorsService } from '../factors/factors.service.js';
import { issuedTokenOf } from '../sessions/sign-in-result.js';
import { signedInUserOf, userRequestOf } from '../users/caller.js';
import { MailedCodes } from './mailed-codes.js';
import { PasskeySignIn } from './passkey-sign-in.js';
import { PasskeysService } from './passkeys.service.js';
import type * as replies from '../../api/generated/replies.js';
import type * as requests from '../../api/generated/requests.js';

@Injectable()
export class PasswordlessRoutes implements PasswordlessHandlers {
  constructor(
    private readonly factors: FactorsService,
    private readonly passkeys: PasskeysService,
    private readonly passkeySignIn: PasskeySignIn,
    private readonly mailedCodes: MailedCodes,
  ) {}

  getCreationOptions(body: requests.Deletion, request: ApiRequest): Promise<replies.CreationOptions> {
    return this.passkeys.optionsToAdd(userRequestOf(request, body));
  }

  async addPasskey(body: requests.NewPasskey, request: ApiRequest): Promise<replies.Passkey> {
    return passkeyReply(await this.passkeys.add(userRequestOf(request), body, body.name));
  }

  async listPasskeys(request: ApiRequest): Promise<replies.PasskeyList> {
    return { items: (await this.factors.list(signedInUserOf(request))).passkeys.map(passkeyReply) };
  }

  renamePasskey({ id }: { id: string }, { name }: requests.PasskeyPatch, request: ApiRequest): Promise<void> {
    return this.passkeys.rename(userRequestOf(request), id, name);
  }

  removePasskey({ id }: { id: string }, body: requests.Deletion, request: ApiRequest): Promise<void> {
    return this.passkeys.remove(userRequestOf(request, body), id);
  }

  removePassword(body: requests.Deletion, request: ApiRequest): Promise<void> {
    return this.passkeys.removePassword(userRequestOf(request, body));
  }

  getRequestOptions(): Promise<replies.RequestOptions> {
    return this.passkeySignIn.options();
  }

  signInWithPasskey(body: requests.PasskeyAssertion, request: ApiRequest): Promise<replies.IssuedToken> {
    const signInRequest = { origin: originOf(request), browserTokens: [body.browserToken] };
    return this.passkeySignIn.signIn(body, signInRequest).then(issuedTokenOf);
  }

  async requestMailedCode(
    { email }: requests.CodeRequest,
    request: ApiRequest,
  ): Promise<replies.MailChallenge> {
    return { challenge: await this.mailedCodes.request(email, originOf(request)) };
  }

  confirmMailedCode(
    { challenge, code, browserToken }: requests.MailedCodeAnswer,
    request: ApiRequest,
  ): Promise<replies.IssuedToken> {
    const signInRequest = { origin: originOf(request), browserTokens: [browserToken] };
    return this.mailedCodes.confirm(challenge, code, signInRequest).then(issuedTokenOf);
  }
}
