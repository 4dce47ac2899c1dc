// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Delete, Get, Inject, Patch, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessGate, type ApiRequest, type Awaitable } from '../access.js';
import { readBody, readTextParameters } from '../request-input.js';
import * as replies from './replies.js';
import * as requests from './requests.js';

export abstract class PasswordlessHandlers {
  abstract getCreationOptions(
    body: requests.Deletion,
    request: ApiRequest,
  ): Awaitable<replies.CreationOptions>;
  abstract listPasskeys(request: ApiRequest): Awaitable<replies.PasskeyList>;
  abstract addPasskey(body: requests.NewPasskey, request: ApiRequest): Awaitable<replies.Passkey>;
  abstract renamePasskey(
    parameters: { id: string },
    body: requests.PasskeyPatch,
    request: ApiRequest,
  ): Promise<void>;
  abstract removePasskey(
    parameters: { id: string },
    body: requests.Deletion,
    request: ApiRequest,
  ): Promise<void>;
  abstract removePassword(body: requests.Deletion, request: ApiRequest): Promise<void>;
  abstract getRequestOptions(request: ApiRequest): Awaitable<replies.RequestOptions>;
  abstract signInWithPasskey(
    body: requests.PasskeyAssertion,
    request: ApiRequest,
  ): Awaitable<replies.IssuedToken>;
  abstract requestMailedCode(
    body: requests.CodeRequest,
    request: ApiRequest,
  ): Awaitable<replies.MailChallenge>;
  abstract confirmMailedCode(
    body: requests.MailedCodeAnswer,
    request: ApiRequest,
  ): Awaitable<replies.IssuedToken>;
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
    const body = readBody(requests.Deletion, request, { isOptional: true });
    const result = await this.handlers.getCreationOptions(body, request);
    void reply
      .code(200)
      .type('application/json; charset=utf-8')
      .send(replies.serializeCreationOptions(result));
  }

  @Get('/v1/passkeys')
  async listPasskeys(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'listPasskeys', access: 'session' }, request);
    const result = await this.handlers.listPasskeys(request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializePasskeyList(result));
  }

  @Post('/v1/passkeys')
  async addPasskey(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'addPasskey', access: 'session' }, request);
    const body = readBody(requests.NewPasskey, request);
    const result = await this.handlers.addPasskey(body, request);
    void reply.code(201).type('application/json; charset=utf-8').send(replies.serializePasskey(result));
  }

  @Patch('/v1/passkeys/:id')
  async renamePasskey(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'renamePasskey', access: 'session' }, request);
    const parameters = readTextParameters<{ id: string }>({ id: request.params.id });
    const body = readBody(requests.PasskeyPatch, request, {
      mediaTypes: ['application/merge-patch+json', 'application/json'],
    });
    await this.handlers.renamePasskey(parameters, body, request);
    void reply.code(204).send();
  }

  @Delete('/v1/passkeys/:id')
  async removePasskey(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'removePasskey', access: 'session' }, request);
    const parameters = readTextParameters<{ id: string }>({ id: request.params.id });
    const body = readBody(requests.Deletion, request, { isOptional: true });
    await this.handlers.removePasskey(parameters, body, request);
    void reply.code(204).send();
  }

  @Delete('/v1/password')
  async removePassword(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'removePassword', access: 'session' }, request);
    const body = readBody(requests.Deletion, request, { isOptional: true });
    await this.handlers.removePassword(body, request);
    void reply.code(204).send();
  }

  @Post('/v1/login/passkey/options')
  async getRequestOptions(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const result = await this.handlers.getRequestOptions(request);
    void reply
      .code(200)
      .type('application/json; charset=utf-8')
      .send(replies.serializeRequestOptions(result));
  }

  @Post('/v1/login/passkey')
  async signInWithPasskey(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const body = readBody(requests.PasskeyAssertion, request);
    const result = await this.handlers.signInWithPasskey(body, request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeIssuedToken(result));
  }

  @Post('/v1/login/email')
  async requestMailedCode(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const body = readBody(requests.CodeRequest, request);
    const result = await this.handlers.requestMailedCode(body, request);
    void reply.code(202).type('application/json; charset=utf-8').send(replies.serializeMailChallenge(result));
  }

  @Post('/v1/login/email/confirm')
  async confirmMailedCode(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const body = readBody(requests.MailedCodeAnswer, request);
    const result = await this.handlers.confirmMailedCode(body, request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeIssuedToken(result));
  }
}
