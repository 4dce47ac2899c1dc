// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Delete, Get, Inject, Patch, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessGate, type ApiRequest } from '../access.js';
import { readBody, readParameters, readQuery, readTextParameters } from '../request-input.js';
import {
  serializeUser,
  type User,
  serializeUserPage,
  type UserPage,
  serializeUserDetails,
  type UserDetails,
  serializeLookupResult,
  type LookupResult,
  serializeResetLink,
  type ResetLink,
  serializeStats,
  type Stats,
} from './replies.js';
import {
  NewUser,
  UserEdit,
  Lookup,
  ListUsersParameters,
  InspectUserParameters,
  EditUserParameters,
  InviteUserParameters,
  UnlinkUserIdentityParameters,
  RemoveUserFactorsParameters,
  DisableUserParameters,
  EnableUserParameters,
  UnlockUserParameters,
  EndUserSessionsParameters,
  MakeResetLinkParameters,
} from './requests.js';

export abstract class AdminHandlers {
  abstract listUsers(parameters: ListUsersParameters, request: ApiRequest): Promise<UserPage> | UserPage;
  abstract createUser(
    body: NewUser,
    request: ApiRequest,
  ): Promise<{ body: User; etag: string }> | { body: User; etag: string };
  abstract inspectUser(
    parameters: InspectUserParameters,
    request: ApiRequest,
  ): Promise<UserDetails> | UserDetails;
  abstract editUser(
    parameters: EditUserParameters,
    body: UserEdit,
    request: ApiRequest,
  ): Promise<{ body: User; etag: string }> | { body: User; etag: string };
  abstract inviteUser(parameters: InviteUserParameters, request: ApiRequest): Promise<void>;
  abstract unlinkUserIdentity(parameters: UnlinkUserIdentityParameters, request: ApiRequest): Promise<void>;
  abstract removeUserFactors(parameters: RemoveUserFactorsParameters, request: ApiRequest): Promise<void>;
  abstract disableUser(parameters: DisableUserParameters, request: ApiRequest): Promise<void>;
  abstract enableUser(parameters: EnableUserParameters, request: ApiRequest): Promise<void>;
  abstract unlockUser(parameters: UnlockUserParameters, request: ApiRequest): Promise<void>;
  abstract endUserSessions(parameters: EndUserSessionsParameters, request: ApiRequest): Promise<void>;
  abstract makeResetLink(
    parameters: MakeResetLinkParameters,
    request: ApiRequest,
  ): Promise<ResetLink> | ResetLink;
  abstract lookUpUsers(body: Lookup, request: ApiRequest): Promise<LookupResult> | LookupResult;
  abstract getStats(request: ApiRequest): Promise<Stats> | Stats;
}

@Controller()
export class AdminController {
  constructor(
    @Inject(AdminHandlers) private readonly handlers: AdminHandlers,
    @Inject(AccessGate) private readonly gate: AccessGate,
  ) {}

  @Get('/v1/admin/users')
  async listUsers(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'listUsers', access: 'admin', permission: 'users.read' }, request);
    const result = await this.handlers.listUsers(
      readParameters(ListUsersParameters, {
        ...readQuery(
          request,
          {
            limit: 'integer',
            cursor: 'string',
            prefix: 'string',
            email: 'string',
            uuid: 'string',
            role: 'string',
            disabled: 'boolean',
          },
          true,
        ),
      }),
      request,
    );
    void reply.code(200).type('application/json; charset=utf-8').send(serializeUserPage(result));
  }

  @Post('/v1/admin/users')
  async createUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'createUser', access: 'admin', permission: 'users.create' }, request);
    readQuery(request, {}, true);
    const result = await this.handlers.createUser(
      readBody(NewUser, request, { mediaTypes: ['application/json'], required: true }),
      request,
    );
    void reply
      .code(201)
      .header('ETag', result.etag)
      .type('application/json; charset=utf-8')
      .send(serializeUser(result.body));
  }

  @Get('/v1/admin/users/:login')
  async inspectUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'inspectUser', access: 'admin', permission: 'users.read' }, request);
    readQuery(request, {}, true);
    const result = await this.handlers.inspectUser(
      readTextParameters<InspectUserParameters>({ login: request.params.login }),
      request,
    );
    void reply.code(200).type('application/json; charset=utf-8').send(serializeUserDetails(result));
  }

  @Patch('/v1/admin/users/:login')
  async editUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'editUser', access: 'admin', permission: 'users.edit' }, request);
    readQuery(request, {}, true);
    const result = await this.handlers.editUser(
      readTextParameters<EditUserParameters>({
        login: request.params.login,
        ifMatch: request.headers['if-match'],
      }),
      readBody(UserEdit, request, {
        mediaTypes: ['application/merge-patch+json', 'application/json'],
        required: true,
      }),
      request,
    );
    void reply
      .code(200)
      .header('ETag', result.etag)
      .type('application/json; charset=utf-8')
      .send(serializeUser(result.body));
  }

  @Post('/v1/admin/users/:login/invite')
  async inviteUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'inviteUser', access: 'admin', permission: 'users.invite' }, request);
    readQuery(request, {}, true);
    await this.handlers.inviteUser(
      readTextParameters<InviteUserParameters>({ login: request.params.login }),
      request,
    );
    void reply.code(202).send();
  }

  @Delete('/v1/admin/users/:login/identities/:provider')
  async unlinkUserIdentity(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'unlinkUserIdentity', access: 'admin', permission: 'users.unlink' }, request);
    readQuery(request, {}, true);
    await this.handlers.unlinkUserIdentity(
      readTextParameters<UnlinkUserIdentityParameters>({
        login: request.params.login,
        provider: request.params.provider,
      }),
      request,
    );
    void reply.code(204).send();
  }

  @Delete('/v1/admin/users/:login/factors')
  async removeUserFactors(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit(
      { id: 'removeUserFactors', access: 'admin', permission: 'users.remove_factors' },
      request,
    );
    readQuery(request, {}, true);
    await this.handlers.removeUserFactors(
      readTextParameters<RemoveUserFactorsParameters>({ login: request.params.login }),
      request,
    );
    void reply.code(204).send();
  }

  @Post('/v1/admin/users/:login/disable')
  async disableUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'disableUser', access: 'admin', permission: 'users.disable' }, request);
    readQuery(request, {}, true);
    await this.handlers.disableUser(
      readTextParameters<DisableUserParameters>({ login: request.params.login }),
      request,
    );
    void reply.code(204).send();
  }

  @Post('/v1/admin/users/:login/enable')
  async enableUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'enableUser', access: 'admin', permission: 'users.disable' }, request);
    readQuery(request, {}, true);
    await this.handlers.enableUser(
      readTextParameters<EnableUserParameters>({ login: request.params.login }),
      request,
    );
    void reply.code(204).send();
  }

  @Post('/v1/admin/users/:login/unlock')
  async unlockUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'unlockUser', access: 'admin', permission: 'users.unlock' }, request);
    readQuery(request, {}, true);
    await this.handlers.unlockUser(
      readTextParameters<UnlockUserParameters>({ login: request.params.login }),
      request,
    );
    void reply.code(204).send();
  }

  @Delete('/v1/admin/users/:login/sessions')
  async endUserSessions(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit(
      { id: 'endUserSessions', access: 'admin', permission: 'users.end_sessions' },
      request,
    );
    readQuery(request, {}, true);
    await this.handlers.endUserSessions(
      readTextParameters<EndUserSessionsParameters>({ login: request.params.login }),
      request,
    );
    void reply.code(204).send();
  }

  @Post('/v1/admin/users/:login/reset-link')
  async makeResetLink(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit(
      { id: 'makeResetLink', access: 'admin', permission: 'users.make_reset_link' },
      request,
    );
    readQuery(request, {}, true);
    const result = await this.handlers.makeResetLink(
      readTextParameters<MakeResetLinkParameters>({ login: request.params.login }),
      request,
    );
    void reply.code(200).type('application/json; charset=utf-8').send(serializeResetLink(result));
  }

  @Post('/v1/admin/lookup')
  async lookUpUsers(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'lookUpUsers', access: 'admin', permission: 'users.read' }, request);
    readQuery(request, {}, true);
    const result = await this.handlers.lookUpUsers(
      readBody(Lookup, request, { mediaTypes: ['application/json'], required: true }),
      request,
    );
    void reply.code(200).type('application/json; charset=utf-8').send(serializeLookupResult(result));
  }

  @Get('/v1/admin/stats')
  async getStats(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'getStats', access: 'admin', permission: 'cluster.read' }, request);
    readQuery(request, {}, true);
    const result = await this.handlers.getStats(request);
    void reply.code(200).type('application/json; charset=utf-8').send(serializeStats(result));
  }
}
