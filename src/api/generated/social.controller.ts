// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Delete, Get, Inject, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessGate, type ApiRequest } from '../access.js';
import { readBody, readQuery, readTextParameters } from '../request-input.js';
import {
  serializeIssuedToken,
  type IssuedToken,
  serializeProviderList,
  type ProviderList,
  serializeIdentityList,
  type IdentityList,
} from './replies.js';
import {
  Deletion,
  CodeExchange,
  IdentityProof,
  StartOauthParameters,
  FinishOauthParameters,
  RelayOauthParameters,
  UnlinkIdentityParameters,
} from './requests.js';

export abstract class SocialHandlers {
  abstract listProviders(request: ApiRequest): Promise<ProviderList> | ProviderList;
  abstract startOauth(
    parameters: StartOauthParameters,
    request: ApiRequest,
  ): Promise<{ location: string; setCookie: string[] }> | { location: string; setCookie: string[] };
  abstract finishOauth(
    parameters: FinishOauthParameters,
    request: ApiRequest,
  ): Promise<{ location: string; setCookie: string[] }> | { location: string; setCookie: string[] };
  abstract relayOauth(
    parameters: RelayOauthParameters,
    request: ApiRequest,
  ): Promise<{ location: string; setCookie: string[] }> | { location: string; setCookie: string[] };
  abstract exchangeCode(body: CodeExchange, request: ApiRequest): Promise<IssuedToken> | IssuedToken;
  abstract listIdentities(request: ApiRequest): Promise<IdentityList> | IdentityList;
  abstract linkIdentity(body: IdentityProof, request: ApiRequest): Promise<void>;
  abstract unlinkIdentity(
    parameters: UnlinkIdentityParameters,
    body: Deletion,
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
    void reply.code(200).type('application/json; charset=utf-8').send(serializeProviderList(result));
  }

  @Get('/v1/oauth/:provider/start')
  async startOauth(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const result = await this.handlers.startOauth(
      readTextParameters<StartOauthParameters>({
        provider: request.params.provider,
        ...readQuery(request, { return_to: 'string', code_challenge: 'string' }, false),
      }),
      request,
    );
    void reply.code(302).header('Location', result.location).header('Set-Cookie', result.setCookie).send();
  }

  @Get('/v1/oauth/:provider/callback')
  async finishOauth(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const result = await this.handlers.finishOauth(
      readTextParameters<FinishOauthParameters>({
        provider: request.params.provider,
        ...readQuery(request, { state: 'string', code: 'string', error: 'string' }, false),
      }),
      request,
    );
    void reply.code(302).header('Location', result.location).header('Set-Cookie', result.setCookie).send();
  }

  @Post('/v1/oauth/:provider/callback')
  async relayOauth(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const result = await this.handlers.relayOauth(
      readTextParameters<RelayOauthParameters>({ provider: request.params.provider }),
      request,
    );
    void reply.code(303).header('Location', result.location).header('Set-Cookie', result.setCookie).send();
  }

  @Post('/v1/oauth/exchange')
  async exchangeCode(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const result = await this.handlers.exchangeCode(
      readBody(CodeExchange, request, { mediaTypes: ['application/json'], required: true }),
      request,
    );
    void reply.code(200).type('application/json; charset=utf-8').send(serializeIssuedToken(result));
  }

  @Get('/v1/identities')
  async listIdentities(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'listIdentities', access: 'session' }, request);
    const result = await this.handlers.listIdentities(request);
    void reply.code(200).type('application/json; charset=utf-8').send(serializeIdentityList(result));
  }

  @Post('/v1/identities')
  async linkIdentity(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'linkIdentity', access: 'session' }, request);
    await this.handlers.linkIdentity(
      readBody(IdentityProof, request, { mediaTypes: ['application/json'], required: true }),
      request,
    );
    void reply.code(204).send();
  }

  @Delete('/v1/identities/:provider')
  async unlinkIdentity(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'unlinkIdentity', access: 'session' }, request);
    await this.handlers.unlinkIdentity(
      readTextParameters<UnlinkIdentityParameters>({ provider: request.params.provider }),
      readBody(Deletion, request, { mediaTypes: ['application/json'], required: false }),
      request,
    );
    void reply.code(204).send();
  }
}
