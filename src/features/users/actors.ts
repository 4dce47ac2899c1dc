import { type ApiRequest, originOf } from '../../api/access.js';
import type { Origin } from '../../platform/common/origin.js';
import type { Actor } from '../../platform/events/catalogue.js';
import type { Caller } from './caller.js';

export function anonymousActor({ address, module, form }: Origin): Actor {
  return { kind: 'anonymous', name: '', address, module, form };
}

export function userActor(login: string, { address, module, form }: Origin): Actor {
  return { kind: 'user', name: login, address, module, form };
}

export function actorOf({ caller, origin }: { caller: Caller | null; origin: Origin }): Actor {
  const admin = (name: string): Actor => ({ ...userActor(name, origin), kind: 'admin' });
  if (caller?.kind === 'user') return userActor(caller.user.login, origin);
  if (caller?.kind === 'operator') return admin(caller.login);
  if (caller?.kind === 'client') return { ...admin(caller.name), clientId: caller.id };
  if (caller?.kind === 'admin_token') return { ...admin('admin'), tokenId: caller.id };
  return anonymousActor(origin);
}

export function actorOfRequest(request: ApiRequest): Actor {
  return actorOf({ caller: request.caller, origin: originOf(request) });
}
