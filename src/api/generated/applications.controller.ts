// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Delete, Get, Inject, Patch, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessGate, type ApiRequest, type Awaitable } from '../access.js';
import { readBody, readQuery, readTextParameters } from '../request-input.js';
import * as replies from './replies.js';
import * as requests from './requests.js';

export abstract class ApplicationsHandlers {
  abstract listGrants(request: ApiRequest): Awaitable<replies.GrantList>;
  abstract withdrawGrant(parameters: { clientId: string }, request: ApiRequest): Promise<void>;
  abstract listClients(request: ApiRequest): Awaitable<replies.ClientList>;
  abstract createClient(body: requests.NewClient, request: ApiRequest): Awaitable<replies.Client>;
  abstract getClient(parameters: { clientId: string }, request: ApiRequest): Awaitable<replies.Client>;
  abstract editClient(
    parameters: { clientId: string },
    body: requests.ClientPatch,
    request: ApiRequest,
  ): Awaitable<replies.Client>;
  abstract deleteClient(parameters: { clientId: string }, request: ApiRequest): Promise<void>;
  abstract renewClientSecret(
    parameters: { clientId: string },
    request: ApiRequest,
  ): Awaitable<replies.Client>;
}

@Controller()
export class ApplicationsController {
  constructor(
    @Inject(ApplicationsHandlers) private readonly handlers: ApplicationsHandlers,
    @Inject(AccessGate) private readonly gate: AccessGate,
  ) {}

  @Get('/v1/grants')
  async listGrants(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'listGrants', access: 'session' }, request);
    const result = await this.handlers.listGrants(request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeGrantList(result));
  }

  @Delete('/v1/grants/:clientId')
  async withdrawGrant(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'withdrawGrant', access: 'session' }, request);
    const parameters = readTextParameters<{ clientId: string }>({ clientId: request.params.clientId });
    await this.handlers.withdrawGrant(parameters, request);
    void reply.code(204).send();
  }

  @Get('/v1/admin/clients')
  async listClients(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'listClients', access: 'admin', permission: 'clients.read' }, request);
    readQuery(request, {}, true);
    const result = await this.handlers.listClients(request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeClientList(result));
  }

  @Post('/v1/admin/clients')
  async createClient(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'createClient', access: 'admin', permission: 'clients.write' }, request);
    readQuery(request, {}, true);
    const body = readBody(requests.NewClient, request);
    const result = await this.handlers.createClient(body, request);
    void reply.code(201).type('application/json; charset=utf-8').send(replies.serializeClient(result));
  }

  @Get('/v1/admin/clients/:clientId')
  async getClient(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'getClient', access: 'admin', permission: 'clients.read' }, request);
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ clientId: string }>({ clientId: request.params.clientId });
    const result = await this.handlers.getClient(parameters, request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeClient(result));
  }

  @Patch('/v1/admin/clients/:clientId')
  async editClient(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'editClient', access: 'admin', permission: 'clients.write' }, request);
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ clientId: string }>({ clientId: request.params.clientId });
    const body = readBody(requests.ClientPatch, request, {
      mediaTypes: ['application/merge-patch+json', 'application/json'],
    });
    const result = await this.handlers.editClient(parameters, body, request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeClient(result));
  }

  @Delete('/v1/admin/clients/:clientId')
  async deleteClient(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'deleteClient', access: 'admin', permission: 'clients.write' }, request);
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ clientId: string }>({ clientId: request.params.clientId });
    await this.handlers.deleteClient(parameters, request);
    void reply.code(204).send();
  }

  @Post('/v1/admin/clients/:clientId/secret')
  async renewClientSecret(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'renewClientSecret', access: 'admin', permission: 'clients.write' }, request);
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ clientId: string }>({ clientId: request.params.clientId });
    const result = await this.handlers.renewClientSecret(parameters, request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeClient(result));
  }
}
