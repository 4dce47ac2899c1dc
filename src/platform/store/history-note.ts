// What a write tells the history, beside what the store sees for itself.

import type { AuditType } from '../config/audit-settings.js';
import type { Actor } from '../events/catalogue.js';

/** The values are JSON text. */
export interface ValueChange {
  field: string;
  old: string;
  new: string;
}

/** Under the names that the API has for them. `IMPERSONAL` in events.lua says which outlast their user. */
export interface EventDetails {
  changes?: ValueChange[];
  /** Which of several things that the type stands for. */
  change?: string;
  byLink?: boolean;
  reason?: string;
  until?: number;
  network?: string;

  way?: string;
  secondStep?: string;
  console?: boolean;
  provider?: string;
  failure?: string;
  method?: string;
  route?: string;
  cause?: string;

  template?: string;
  to?: string;
  outcome?: string;

  clientId?: string;
  clientName?: string;
  procedure?: string;
  webhook?: string;
  count?: number;
}

export interface HistoryNote {
  type: AuditType;
  details?: EventDetails;
  /** It is dropped unless the write is about the user with this UUID. */
  user?: string;
}

export type AuthorKind = 'user' | 'anonymous' | 'staff' | 'client' | 'admin_token' | 'command' | 'service';

/** Who asks for a write, as its history has it. */
export interface Author {
  kind: AuthorKind;
  id?: string;
  name?: string;
  address?: string;
  request_id?: string;
  is_limited?: boolean;
}

type Source = Omit<Partial<Actor>, 'form'>;

export const ADMIN_TOKEN_ID = 'admin';

/** Only a name that is no person's is kept. A user's is looked up when it is shown, so it goes when they do. */
function identityOf(actor: Source): Pick<Author, 'kind' | 'id' | 'name'> {
  const { kind = 'user', name, uuid, clientId, tokenId } = actor;
  if (kind === 'background') return { kind: 'service' };
  if (kind !== 'admin') return { kind };
  if (clientId !== undefined) return { kind: 'client', id: clientId, name };
  if (tokenId !== undefined)
    return { kind: 'admin_token', id: ADMIN_TOKEN_ID, name: `admin token ${tokenId}` };
  return { kind: 'staff', id: uuid };
}

/** @param actor With only an origin, it is the user whom the write is about. With not even that, the service. */
export function authorOf(actor: Source): Author | undefined {
  if (actor.module === undefined) return undefined;
  const { address, requestId: request_id, isLimited: is_limited } = actor;
  return { ...identityOf(actor), address, request_id, is_limited };
}
