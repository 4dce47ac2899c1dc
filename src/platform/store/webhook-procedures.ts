// The webhooks' part of the table in procedures.ts.

import type { OnShards } from './procedure-shapes.js';
import type { UserRecord } from './records.js';

export interface Hold {
  /** Of two versions, the later holds. */
  set_at: number;
  is_on: boolean;
  ends_at?: number;
}

/** What keeps all of a webhook's events back. */
export interface Holds {
  /** Until an operator resumes it. */
  paused?: Hold;
  slowed?: Hold;
}

export interface Subscription {
  name: string;
  /** Or `*` alone. */
  types: string[];
  /** Of two versions, the later holds. */
  set_at: number;
  holds?: Holds;
}

export interface Backlog extends Subscription {
  backlog: number;
  failing: number;
  given_up: number;
  oldest_at?: number;
}

export interface Delivery {
  id: string;
  due_at: number;
  failures: number;
  /** Of the last failure. */
  cause: string;
  /** It is an import's. */
  is_bulk?: boolean;
  event: { type: string; time: number; sequence: number; user: UserRecord };
}

/** With no cause, it was delivered. */
export interface DeliveryOutcome {
  id: string;
  cause?: string;
  due_at?: number;
}

export interface Exchanged {
  leased: Delivery[];
  given_up: number;
  holds?: Holds;
}

export interface WebhookProcedures {
  exchange_deliveries: OnShards<
    {
      subscription: Subscription;
      outcomes: DeliveryOutcome[];
      now: number;
      limit: number;
      lease_until: number;
      /** How many within `limit` may be an import's. */
      bulk_limit?: number;
      shard?: string;
    },
    Exchanged
  >;
  list_failed_deliveries: OnShards<{ webhook: string; limit: number }, Delivery[]>;
  hasten_deliveries: OnShards<{ webhook: string; now: number; id?: string }, { count: number }>;
  unsubscribe: OnShards<{ webhook: string }, { count: number }>;
}
