// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Delete, Get, Inject, Patch, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessGate, type ApiRequest } from '../access.js';
import { readBody, readQuery, readTextParameters } from '../request-input.js';
import {
  serializeClient,
  type Client,
  serializeClientList,
  type ClientList,
  serializeGrantList,
  type GrantList,
} from './replies.js';
import {
  NewClient,
  ClientPatch,
  WithdrawGrantParameters,
  GetClientParameters,
  EditClientParameters,
  DeleteClientParameters,
  RenewClientSecretParameters,
} from './requests.js';

export abstract class ApplicationsHandlers {
  abstract listGrants(request: ApiRequest): Promise<GrantList> | GrantList;
  abstract withdrawGrant(parameters: WithdrawGrantParameters, request: ApiRequest): Promise<void>;
  abstract listClients(request: ApiRequest): Promise<ClientList> | ClientList;
  abstract createClient(body: NewClient, request: ApiRequest): Promise<Client> | Client;
  abstract getClient(parameters: GetClientParameters, request: ApiRequest): Promise<Client> | Client;
  abstract editClient(
    parameters: EditClientParameters,
    body: ClientPatch,
    request: ApiRequest,
  ): Promise<Client> | Client;
  abstract deleteClient(parameters: DeleteClientParameters, request: ApiRequest): Promise<void>;
  abstract renewClientSecret(
    parameters: RenewClientSecretParameters,
    request: ApiRequest,
  ): Promise<Client> | Client;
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
    void reply.code(200).type('application/json; charset=utf-8').send(serializeGrantList(result));
  }

  @Delete('/v1/grants/:clientId')
  async withdrawGrant(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'withdrawGrant', access: 'session' }, request);
    await this.handlers.withdrawGrant(
      readTextParameters<WithdrawGrantParameters>({ clientId: request.params.clientId }),
      request,
    );
    void reply.code(204).send();
  }

  @Get('/v1/admin/clients')
  async listClients(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'listClients', access: 'admin', permission: 'clients.read' }, request);
    readQuery(request, {}, true);
    const result = await this.handlers.listClients(request);
    void reply.code(200).type('application/json; charset=utf-8').send(serializeClientList(result));
  }

  @Post('/v1/admin/clients')
  async createClient(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'createClient', access: 'admin', permission: 'clients.write' }, request);
    readQuery(request, {}, true);
    const result = await this.handlers.createClient(
      readBody(NewClient, request, { mediaTypes: ['application/json'], required: true }),
      request,
    );
    void reply.code(201).type('application/json; charset=utf-8').send(serializeClient(result));
  }

  @Get('/v1/admin/clients/:clientId')
  async getClient(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'getClient', access: 'admin', permission: 'clients.read' }, request);
    readQuery(request, {}, true);
    const result = await this.handlers.getClient(
      readTextParameters<GetClientParameters>({ clientId: request.params.clientId }),
      request,
    );
    void reply.code(200).type('application/json; charset=utf-8').send(serializeClient(result));
  }

  @Patch('/v1/admin/clients/:clientId')
  async editClient(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'editClient', access: 'admin', permission: 'clients.write' }, request);
    readQuery(request, {}, true);
    const result = await this.handlers.editClient(
      readTextParameters<EditClientParameters>({ clientId: request.params.clientId }),
      readBody(ClientPatch, request, {
        mediaTypes: ['application/merge-patch+json', 'application/json'],
        required: true,
      }),
      request,
    );
    void reply.code(200).type('application/json; charset=utf-8').send(serializeClient(result));
  }

  @Delete('/v1/admin/clients/:clientId')
  async deleteClient(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'deleteClient', access: 'admin', permission: 'clients.write' }, request);
    readQuery(request, {}, true);
    await this.handlers.deleteClient(
      readTextParameters<DeleteClientParameters>({ clientId: request.params.clientId }),
      request,
    );
    void reply.code(204).send();
  }

  @Post('/v1/admin/clients/:clientId/secret')
  async renewClientSecret(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'renewClientSecret', access: 'admin', permission: 'clients.write' }, request);
    readQuery(request, {}, true);
    const result = await this.handlers.renewClientSecret(
      readTextParameters<RenewClientSecretParameters>({ clientId: request.params.clientId }),
      request,
    );
    void reply.code(200).type('application/json; charset=utf-8').send(serializeClient(result));
  }
}
