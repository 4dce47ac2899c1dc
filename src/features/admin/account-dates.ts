import { Injectable } from '@nestjs/common';
import { Clock } from '../../platform/common/clock.js';
import type { Actor } from '../../platform/events/catalogue.js';
import { Events } from '../../platform/events/events.js';
import { Store } from '../../platform/store/store.js';
import { TaskWorker } from '../../platform/tasks/task-worker.js';
import { mpcrc32 } from '../../tarantool/index.js';

const SERVICE: Actor = { kind: 'background', name: '', module: 'service' };

/** Disables an account that has expired, and enables one whose ban has ended. The store queues the task. */
@Injectable()
export class AccountDates {
  constructor(
    private readonly store: Store,
    private readonly events: Events,
    private readonly clock: Clock,
    worker: TaskWorker,
  ) {
    worker.handle('account_dates', ({ user_key }) => this.apply(user_key));
  }

  private async apply(key: string): Promise<void> {
    const args = { key, now: this.clock.now() };
    const { login = '', change } = await this.store.write('apply_account_dates', mpcrc32(key), args);
    if (change !== undefined) this.events.emit(`user.${change}`, SERVICE, { login });
  }
}
