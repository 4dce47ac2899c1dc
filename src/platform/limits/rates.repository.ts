import type { Rate } from '../config/parsers.js';
import { type Key, type KeyAndTime, Repository } from '../store/repository.js';

/** The first two throw `throttled` if the rate is used up. */
export class RatesRepository extends Repository {
  readonly check = this.read<KeyAndTime & { rate: Rate }, unknown>('check_rate');
  readonly spend = this.write<KeyAndTime & { rate: Rate }>('spend_rate');
  readonly clear = this.write<Key>('burrow_clear_rate');
}
