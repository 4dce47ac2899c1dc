import { Repository } from './repository.js';

/** What a shard needs of the service's settings. */
export interface ShardSettings {
  /** Of two copies of the service that differ, the later holds. */
  set_at: number;
  search_fields?: string[];
  event_retention: number;
}

export class SettingsRepository extends Repository {
  readonly set = this.onShards<ShardSettings, { is_taken: boolean }>('burrow_set_settings');
}
