import type { Rate } from '../config/parsers.js';
import { type KeyAndTime, Repository } from '../store/repository.js';

/** Both throw `throttled` if the rate is used up. */
export class RatesRepository extends Repository {
  readonly check = this.read<KeyAndTime & { rate: Rate }, unknown>('check_rate');
  readonly spend = this.write<KeyAndTime & { rate: Rate }>('spend_rate');
}
