// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Delete, Get, Inject, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessGate, type ApiRequest, type Awaitable } from '../access.js';
import { readBody, readQuery, readTextParameters } from '../request-input.js';
import * as replies from './replies.js';
import * as requests from './requests.js';

export abstract class SocialHandlers {
  abstract listProviders(request: ApiRequest): Awaitable<replies.ProviderList>;
  abstract startOauth(
    parameters: { provider: string; return_to?: string; code_challenge?: string },
    request: ApiRequest,
  ): Awaitable<{ location: string; setCookie: string[] }>;
  abstract finishOauth(
    parameters: { provider: string; state?: string; code?: string; error?: string },
    request: ApiRequest,
  ): Awaitable<{ location: string; setCookie: string[] }>;
  abstract relayOauth(
    parameters: { provider: string },
    request: ApiRequest,
  ): Awaitable<{ location: string; setCookie: string[] }>;
  abstract exchangeCode(body: requests.CodeExchange, request: ApiRequest): Awaitable<replies.IssuedToken>;
  abstract listIdentities(request: ApiRequest): Awaitable<replies.IdentityList>;
  abstract linkIdentity(body: requests.IdentityProof, request: ApiRequest): Promise<void>;
  abstract unlinkIdentity(
    parameters: { provider: string },
    body: requests.Deletion,
    request: ApiRequest,
  ): Promise<void>;
}

@Controller()
export class SocialController {
  constructor(
    @Inject(SocialHandlers) private readonly handlers: SocialHandlers,
    @Inject(AccessGate) private readonly gate: AccessGate,
  ) {}

  @Get('/v1/oauth/providers')
  async listProviders(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const result = await this.handlers.listProviders(request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeProviderList(result));
  }

  @Get('/v1/oauth/:provider/start')
  async startOauth(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const parameters = readTextParameters<{ provider: string; return_to?: string; code_challenge?: string }>({
      provider: request.params.provider,
      ...readQuery(request, { return_to: 'string', code_challenge: 'string' }, false),
    });
    const result = await this.handlers.startOauth(parameters, request);
    void reply.code(302).header('Location', result.location).header('Set-Cookie', result.setCookie).send();
  }

  @Get('/v1/oauth/:provider/callback')
  async finishOauth(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const parameters = readTextParameters<{
      provider: string;
      state?: string;
      code?: string;
      error?: string;
    }>({
      provider: request.params.provider,
      ...readQuery(request, { state: 'string', code: 'string', error: 'string' }, false),
    });
    const result = await this.handlers.finishOauth(parameters, request);
    void reply.code(302).header('Location', result.location).header('Set-Cookie', result.setCookie).send();
  }

  @Post('/v1/oauth/:provider/callback')
  async relayOauth(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const parameters = readTextParameters<{ provider: string }>({ provider: request.params.provider });
    const result = await this.handlers.relayOauth(parameters, request);
    void reply.code(303).header('Location', result.location).header('Set-Cookie', result.setCookie).send();
  }

  @Post('/v1/oauth/exchange')
  async exchangeCode(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const body = readBody(requests.CodeExchange, request);
    const result = await this.handlers.exchangeCode(body, request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeIssuedToken(result));
  }

  @Get('/v1/identities')
  async listIdentities(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'listIdentities', access: 'session' }, request);
    const result = await this.handlers.listIdentities(request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeIdentityList(result));
  }

  @Post('/v1/identities')
  async linkIdentity(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'linkIdentity', access: 'session' }, request);
    const body = readBody(requests.IdentityProof, request);
    await this.handlers.linkIdentity(body, request);
    void reply.code(204).send();
  }

  @Delete('/v1/identities/:provider')
  async unlinkIdentity(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'unlinkIdentity', access: 'session' }, request);
    const parameters = readTextParameters<{ provider: string }>({ provider: request.params.provider });
    const body = readBody(requests.Deletion, request, { isOptional: true });
    await this.handlers.unlinkIdentity(parameters, body, request);
    void reply.code(204).send();
  }
}
