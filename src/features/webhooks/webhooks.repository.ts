import type { Holds, Subscription } from '../../platform/store/reports.js';
import { Repository } from '../../platform/store/repository.js';
import type { UserRecord } from '../users/user-record.js';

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

interface Exchange {
  subscription: Subscription;
  outcomes: DeliveryOutcome[];
  now: number;
  limit: number;
  lease_until: number;
  /** How many within `limit` may be an import's. */
  bulk_limit?: number;
  shard?: string;
}

export class WebhooksRepository extends Repository {
  readonly exchange = this.onShards<Exchange, Exchanged>('exchange_deliveries');
  readonly listFailed = this.onAllShards<{ webhook: string; limit: number }, Delivery[]>(
    'list_failed_deliveries',
  );
  readonly hasten = this.onAllShards<{ webhook: string; now: number; id?: string }, { count: number }>(
    'hasten_deliveries',
  );
  readonly unsubscribe = this.onAllShards<{ webhook: string }, { count: number }>('unsubscribe');
}
