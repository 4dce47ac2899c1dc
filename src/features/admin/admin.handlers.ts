import { Injectable } from '@nestjs/common';
import type { ApiRequest } from '../../api/access.js';
import type { AdminHandlers } from '../../api/generated/admin.controller.js';
import type { LookupResult, ResetLink, Stats, UserDetails, UserPage } from '../../api/generated/replies.js';
import type {
  Ban,
  ListUsersParameters,
  Lookup,
  NewUser,
  ProviderAccount,
  Unlocking,
  UserEdit,
} from '../../api/generated/requests.js';
import { invalidField } from '../../platform/common/problem.js';
import { countUsers } from '../../platform/store/health.js';
import { memoryLevelOf } from '../../platform/store/memory.js';
import { StatusRepository } from '../../platform/store/status.repository.js';
import { actorOfRequest } from '../users/actors.js';
import { authorize, isPermitted } from '../users/authorize.js';
import { listedUser, tagged, type TaggedUser } from '../users/user-reply.js';
import { targetOf, type Addressed } from '../users/users.handlers.js';
import { UsersService } from '../users/users.service.js';
import { type AdminAction, AdminService } from './admin.service.js';
import { detailsReply } from './details-reply.js';
import { ProviderLinker } from './provider-linker.js';
import { UserCreator } from './user-creator.js';
import { UserEditor } from './user-editor.js';
import { UserInspector } from './user-inspector.js';
import { UserLookup } from './user-lookup.js';
import { UserSearch } from './user-search.js';

@Injectable()
export class AdminRoutes implements AdminHandlers {
  constructor(
    private readonly status: StatusRepository,
    private readonly admin: AdminService,
    private readonly users: UsersService,
    private readonly inspector: UserInspector,
    private readonly linker: ProviderLinker,
    private readonly creator: UserCreator,
    private readonly editor: UserEditor,
    private readonly search: UserSearch,
    private readonly lookup: UserLookup,
  ) {}

  async listUsers(filter: ListUsersParameters, request: ApiRequest): Promise<UserPage> {
    if (/^[^@]* [^ @]*@/.test(filter.email ?? '') && /[?&]email=[^&]*\+/.test(request.url))
      throw invalidField('email', 'has a plus sign (+), which in a URL stands for a space; write it as %2B');
    const { users, missingShards, indexing, ...page } = await this.search.page(
      filter,
      actorOfRequest(request),
    );
    const isShort = missingShards.length > 0;
    return {
      ...page,
      items: users.map(listedUser),
      incomplete: isShort || indexing !== undefined || undefined,
      indexing: indexing !== undefined || undefined,
      missingShards: isShort ? missingShards : undefined,
    };
  }

  async lookUpUsers(body: Lookup, request: ApiRequest): Promise<LookupResult> {
    const users = await this.lookup.find(body, actorOfRequest(request));
    return { items: users.map((user) => (user ? listedUser(user) : null)) };
  }

  async createUser(body: NewUser, request: ApiRequest): Promise<TaggedUser> {
    return tagged(await this.creator.create(body, actorOfRequest(request)));
  }

  async editUser(parameters: Addressed, body: UserEdit, request: ApiRequest): Promise<TaggedUser> {
    return tagged(await this.editor.edit(targetOf(parameters, request), body));
  }

  eraseUser(parameters: Addressed, request: ApiRequest): Promise<void> {
    return this.users.delete(targetOf(parameters, request), undefined);
  }

  async inspectUser({ login }: Addressed, request: ApiRequest): Promise<{ body: UserDetails; etag: string }> {
    const diagnosis = await this.inspector.inspect(await this.users.get(login), actorOfRequest(request));
    return { body: detailsReply(diagnosis), etag: tagged(diagnosis.user).etag };
  }

  async linkUserIdentity(
    { login, provider }: Addressed & { provider: string },
    { subject }: ProviderAccount,
    request: ApiRequest,
  ): Promise<void> {
    await this.linker.link(await this.users.get(login), provider, subject, actorOfRequest(request));
  }

  async unlinkUserIdentity(
    { login, provider }: Addressed & { provider: string },
    request: ApiRequest,
  ): Promise<void> {
    await this.linker.unlink(await this.users.get(login), provider, actorOfRequest(request));
  }

  async removeUserFactors({ login }: Addressed, request: ApiRequest): Promise<void> {
    await this.admin.removeFactors(await this.users.get(login), actorOfRequest(request));
  }

  async removeUserFactor({ login, id }: Addressed & { id: string }, request: ApiRequest): Promise<void> {
    await this.admin.removeFactor(await this.users.get(login), id, actorOfRequest(request));
  }

  async disableUser({ login }: Addressed, ban: Ban, request: ApiRequest): Promise<void> {
    await this.admin.disable(await this.users.get(login), ban, actorOfRequest(request));
  }

  async unlockUser({ login }: Addressed, request: ApiRequest): Promise<void> {
    await this.admin.unlock(await this.users.get(login), undefined, actorOfRequest(request));
  }

  async unlockUserAddress({ login }: Addressed, { address }: Unlocking, request: ApiRequest): Promise<void> {
    await this.admin.unlock(await this.users.get(login), address, actorOfRequest(request));
  }

  async enableUser({ login }: Addressed, request: ApiRequest): Promise<void> {
    const user = await this.users.get(login);
    const { caller } = targetOf({ login }, request);
    // An expiry is lifted only by those who may set one.
    if (user.disabled_by_expiry) authorize(caller, 'users.edit');
    await this.admin.enable(user, actorOfRequest(request), !isPermitted(caller, 'users.edit'));
  }

  inviteUser(user: Addressed, request: ApiRequest): Promise<void> {
    return this.act('invite', user, request);
  }

  endUserSessions(user: Addressed, request: ApiRequest): Promise<void> {
    return this.act('endSessions', user, request);
  }

  mailReset(user: Addressed, request: ApiRequest): Promise<void> {
    return this.act('mailReset', user, request);
  }

  mailVerification(user: Addressed, request: ApiRequest): Promise<void> {
    return this.act('mailVerification', user, request);
  }

  async makeResetLink({ login }: Addressed, request: ApiRequest): Promise<ResetLink> {
    const link = await this.admin.makeResetLink(await this.users.get(login), actorOfRequest(request));
    return { ...link, expiresAt: new Date(link.expiresAt) };
  }

  async getStats(): Promise<Stats> {
    const shards = await this.status.shardStats();
    return {
      users: countUsers(shards),
      shards: shards.map((shard) => ({
        ...shard,
        configuredCopies: shard.configured_copies,
        memory: memoryLevelOf(shard),
        memoryUsedBytes: shard.memory_used,
        memoryLimitBytes: shard.memory_limit,
      })),
    };
  }

  private async act(action: AdminAction, { login }: Addressed, request: ApiRequest): Promise<void> {
    await this.admin.act(action, await this.users.get(login), actorOfRequest(request));
  }
}
