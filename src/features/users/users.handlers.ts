import { Injectable } from '@nestjs/common';
import { type ApiRequest, originOf } from '../../api/access.js';
import type { RegisteredUser } from '../../api/generated/replies.js';
import type * as requests from '../../api/generated/requests.js';
import type { UsersHandlers } from '../../api/generated/users.controller.js';
import { Events } from '../../platform/events/events.js';
import { actorOfRequest } from './actors.js';
import { callerOf } from './caller.js';
import type { Target } from './reauthentication.js';
import { RegistrationService } from './registration.service.js';
import { tagged, type TaggedUser } from './user-reply.js';
import { UsersService } from './users.service.js';

/** The user in the path, and the version of them that a change is meant for. */
export interface Addressed {
  login: string;
  ifMatch?: string;
}

@Injectable()
export class UserRoutes implements UsersHandlers {
  constructor(
    private readonly users: UsersService,
    private readonly registration: RegistrationService,
    private readonly events: Events,
  ) {}

  register(body: requests.Registration, request: ApiRequest): Promise<RegisteredUser> {
    return this.registration.register(body, originOf(request));
  }

  getUser({ login }: Addressed, request: ApiRequest): TaggedUser | Promise<TaggedUser> {
    const caller = callerOf(request);
    if (this.events.isHeard('user.read')) this.events.emit('user.read', actorOfRequest(request), { login });
    // Checking the owner's token has read the user already.
    return caller.kind === 'user' ? tagged(caller.user) : this.users.get(login).then(tagged);
  }

  changePassword(user: Addressed, body: requests.PasswordChange, request: ApiRequest): Promise<void> {
    return this.users.changePassword(targetOf(user, request), body);
  }

  patchUser(user: Addressed, body: requests.UserPatch, request: ApiRequest): Promise<TaggedUser> {
    return this.users.patch(targetOf(user, request), body).then(tagged);
  }

  deleteUser(user: Addressed, body: requests.Deletion, request: ApiRequest): Promise<void> {
    return this.users.delete(targetOf(user, request), body.currentPassword);
  }
}

export function targetOf({ login, ifMatch }: Addressed, request: ApiRequest): Target {
  const isUnconditional = ifMatch === undefined || ifMatch === '*';
  // Only strong tags count (RFC 9110), so a weak or malformed one matches nothing.
  const revisions = isUnconditional ? undefined : (ifMatch.match(/(?<=(?:^|,)\s*")[^"]*(?=")/g) ?? []);
  return { login, caller: callerOf(request), origin: originOf(request), revisions };
}
