// What routers tell of the store as a whole.

export interface Diagnostics {
  /** Of Tarantool. */
  version?: string;
  /** Seconds since 1970, by its own clock. */
  time?: number;
  disk_free?: number;
  disk_size?: number;
  /** A checksum. */
  configuration?: number;
  /** Why a storage could not lead. */
  trouble?: { kind: 'disk' | 'migration' | 'incomplete'; message: string };
  /** `failure` says why a leader runs none of its procedures. */
  extension?: { version: string; failure?: string };
}

export interface InstanceHealth extends Diagnostics {
  name: string;
  role: 'router' | 'storage' | 'stateboard';
  is_alive: boolean;
}

export interface ClusterHealth {
  bucket_count: number;
  /** The embedded store needs none. */
  has_coordinator?: boolean;
  instances: InstanceHealth[];
}

export interface InstanceRecord {
  name: string;
  uri: string;
  is_leader: boolean;
  is_alive: boolean;
  is_in_sync: boolean;
  /** Seconds for which a replica has not been known to have all that its leader has. */
  lag?: number;
}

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

export interface ShardStatsRecord {
  name: string;
  instances: InstanceRecord[];
  buckets: number;
  /** On their way in or out, or sent and not yet cleared away. */
  moving_buckets: number;
  users: number;
  sessions: number;
  /** Queued mail, and other work that follows a write. */
  tasks: number;
  webhooks: Backlog[];
  /** A storage of 0.2.0 does not say. */
  extension_spaces?: { name: string; rows: number; bytes: number }[];
  /** What counts against the limit. At the limit, the shard is full. */
  memory_used: number;
  /** In rows and indexes. A storage of 0.2.0 does not say. */
  memory_data?: number;
  memory_limit: number;
  /** The instances that hold every acknowledged write. */
  copies: number;
  configured_copies: number;
  /** The same seconds, by the uuid of each replica. */
  lags?: Record<string, number | undefined>;
  failure?: undefined;
}

export interface UnreachableShard {
  name: string;
  instances: InstanceRecord[];
  failure: string;
}

export type ShardReport = ShardStatsRecord | UnreachableShard;

export interface TimeReading {
  now: number;
  storage_clocks: number[];
}
