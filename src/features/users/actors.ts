import { type ApiRequest, originOf } from '../../api/access.js';
import type { Origin } from '../../platform/common/origin.js';
import type { Actor } from '../../platform/events/catalogue.js';
import { isPermitted } from './authorize.js';
import type { Caller, Staff } from './caller.js';

export function anonymousActor({ address, module, form, requestId }: Origin): Actor {
  return { kind: 'anonymous', name: '', address, module, form, requestId };
}

export function userActor(login: string, { address, module, form, requestId }: Origin): Actor {
  return { kind: 'user', name: login, address, module, form, requestId };
}

function staffActor(caller: Staff, origin: Origin): Actor {
  const isLimited = !isPermitted(caller, 'staff.change') || undefined;
  const named = (name: string): Actor => ({ ...userActor(name, origin), kind: 'admin', isLimited });
  if (caller.kind === 'operator') return { ...named(caller.login), uuid: caller.uuid };
  if (caller.kind === 'client') return { ...named(caller.name), clientId: caller.id };
  return { ...named('admin'), tokenId: caller.id };
}

export function actorOf({ caller, origin }: { caller: Caller | null; origin: Origin }): Actor {
  if (caller === null || caller.kind === 'anonymous' || caller.kind === 'metrics_token')
    return anonymousActor(origin);
  return caller.kind === 'user' ? userActor(caller.user.login, origin) : staffActor(caller, origin);
}

export function actorOfRequest(request: ApiRequest): Actor {
  return actorOf({ caller: request.caller, origin: originOf(request) });
}
