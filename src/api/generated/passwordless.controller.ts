// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Delete, Get, Inject, Patch, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessGate, type ApiRequest } from '../access.js';
import { readBody, readTextParameters } from '../request-input.js';
import {
  serializeIssuedToken,
  type IssuedToken,
  serializeMailChallenge,
  type MailChallenge,
  serializePasskey,
  type Passkey,
  serializePasskeyList,
  type PasskeyList,
  serializeCreationOptions,
  type CreationOptions,
  serializeRequestOptions,
  type RequestOptions,
} from './replies.js';
import {
  Deletion,
  NewPasskey,
  PasskeyPatch,
  PasskeyAssertion,
  CodeRequest,
  MailedCodeAnswer,
  RenamePasskeyParameters,
  RemovePasskeyParameters,
} from './requests.js';

export abstract class PasswordlessHandlers {
  abstract getCreationOptions(
    body: Deletion,
    request: ApiRequest,
  ): Promise<CreationOptions> | CreationOptions;
  abstract listPasskeys(request: ApiRequest): Promise<PasskeyList> | PasskeyList;
  abstract addPasskey(body: NewPasskey, request: ApiRequest): Promise<Passkey> | Passkey;
  abstract renamePasskey(
    parameters: RenamePasskeyParameters,
    body: PasskeyPatch,
    request: ApiRequest,
  ): Promise<void>;
  abstract removePasskey(
    parameters: RemovePasskeyParameters,
    body: Deletion,
    request: ApiRequest,
  ): Promise<void>;
  abstract removePassword(body: Deletion, request: ApiRequest): Promise<void>;
  abstract getRequestOptions(request: ApiRequest): Promise<RequestOptions> | RequestOptions;
  abstract signInWithPasskey(body: PasskeyAssertion, request: ApiRequest): Promise<IssuedToken> | IssuedToken;
  abstract requestMailedCode(body: CodeRequest, request: ApiRequest): Promise<MailChallenge> | MailChallenge;
  abstract confirmMailedCode(body: MailedCodeAnswer, request: ApiRequest): Promise<IssuedToken> | IssuedToken;
}

@Controller()
export class PasswordlessController {
  constructor(
    @Inject(PasswordlessHandlers) private readonly handlers: PasswordlessHandlers,
    @Inject(AccessGate) private readonly gate: AccessGate,
  ) {}

  @Post('/v1/passkeys/options')
  async getCreationOptions(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'getCreationOptions', access: 'session' }, request);
    const result = await this.handlers.getCreationOptions(
      readBody(Deletion, request, { mediaTypes: ['application/json'], required: false }),
      request,
    );
    void reply.code(200).type('application/json; charset=utf-8').send(serializeCreationOptions(result));
  }

  @Get('/v1/passkeys')
  async listPasskeys(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'listPasskeys', access: 'session' }, request);
    const result = await this.handlers.listPasskeys(request);
    void reply.code(200).type('application/json; charset=utf-8').send(serializePasskeyList(result));
  }

  @Post('/v1/passkeys')
  async addPasskey(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'addPasskey', access: 'session' }, request);
    const result = await this.handlers.addPasskey(
      readBody(NewPasskey, request, { mediaTypes: ['application/json'], required: true }),
      request,
    );
    void reply.code(201).type('application/json; charset=utf-8').send(serializePasskey(result));
  }

  @Patch('/v1/passkeys/:id')
  async renamePasskey(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'renamePasskey', access: 'session' }, request);
    await this.handlers.renamePasskey(
      readTextParameters<RenamePasskeyParameters>({ id: request.params.id }),
      readBody(PasskeyPatch, request, {
        mediaTypes: ['application/merge-patch+json', 'application/json'],
        required: true,
      }),
      request,
    );
    void reply.code(204).send();
  }

  @Delete('/v1/passkeys/:id')
  async removePasskey(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'removePasskey', access: 'session' }, request);
    await this.handlers.removePasskey(
      readTextParameters<RemovePasskeyParameters>({ id: request.params.id }),
      readBody(Deletion, request, { mediaTypes: ['application/json'], required: false }),
      request,
    );
    void reply.code(204).send();
  }

  @Delete('/v1/password')
  async removePassword(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'removePassword', access: 'session' }, request);
    await this.handlers.removePassword(
      readBody(Deletion, request, { mediaTypes: ['application/json'], required: false }),
      request,
    );
    void reply.code(204).send();
  }

  @Post('/v1/login/passkey/options')
  async getRequestOptions(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const result = await this.handlers.getRequestOptions(request);
    void reply.code(200).type('application/json; charset=utf-8').send(serializeRequestOptions(result));
  }

  @Post('/v1/login/passkey')
  async signInWithPasskey(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const result = await this.handlers.signInWithPasskey(
      readBody(PasskeyAssertion, request, { mediaTypes: ['application/json'], required: true }),
      request,
    );
    void reply.code(200).type('application/json; charset=utf-8').send(serializeIssuedToken(result));
  }

  @Post('/v1/login/email')
  async requestMailedCode(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const result = await this.handlers.requestMailedCode(
      readBody(CodeRequest, request, { mediaTypes: ['application/json'], required: true }),
      request,
    );
    void reply.code(202).type('application/json; charset=utf-8').send(serializeMailChallenge(result));
  }

  @Post('/v1/login/email/confirm')
  async confirmMailedCode(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const result = await this.handlers.confirmMailedCode(
      readBody(MailedCodeAnswer, request, { mediaTypes: ['application/json'], required: true }),
      request,
    );
    void reply.code(200).type('application/json; charset=utf-8').send(serializeIssuedToken(result));
  }
}
