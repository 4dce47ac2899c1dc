import { setTimeout as sleep } from 'node:timers/promises';
import { describeDuration } from '../../../platform/common/clock.js';
import { CommandError } from '../../../platform/common/failures.js';
import { sumBacklogs } from '../../../platform/store/backlogs.js';
import type { Backlog } from '../../../platform/store/reports.js';
import { StatusRepository } from '../../../platform/store/status.repository.js';
import { isRefusal, type Store } from '../../../platform/store/store.js';

const PAUSE_MS = 250;
const PATIENCE_MS = 60_000;

function describe({ name, backlog, failing, holds }: Backlog): string {
  const waiting = `${backlog} events wait for the webhook ${name}`;
  if (holds?.paused?.is_on) return `${waiting}, which is paused: resume it`;
  return failing > 0
    ? `${waiting}, whose receiver fails: mend it`
    : `${waiting}: a service that has it in its settings sends them`;
}

/** A line for each webhook that has events left, as far as the store answers. */
export async function describeBacklogs(store: Store): Promise<string[]> {
  const backlogs = sumBacklogs(await new StatusRepository(store).shardReports().catch(() => []));
  return backlogs.filter(({ backlog }) => backlog > 0).map(describe);
}

/** Holds an import to the pace of the webhooks' receivers. */
export class BacklogWait {
  private pause: Promise<void> | undefined;
  private stalledSince: number | undefined;

  constructor(
    private readonly store: Store,
    private readonly patienceMs = PATIENCE_MS,
  ) {}

  async untilTaken<Result>(write: () => Promise<Result>): Promise<Result> {
    for (;;) {
      try {
        const result = await write();
        this.stalledSince = undefined;
        return result;
      } catch (error) {
        if (!isRefusal(error, 'backlog_full')) throw error;
      }
      // One pause for all the rows under way, so that they come back in a batch.
      await (this.pause ??= this.wait().then(() => (this.pause = undefined)));
    }
  }

  private async wait(): Promise<void> {
    this.stalledSince ??= performance.now();
    if (performance.now() - this.stalledSince < this.patienceMs) return sleep(PAUSE_MS);
    const causes = (await describeBacklogs(this.store)).map((line) => `${line}. `).join('');
    throw new CommandError(
      `The webhooks have had no room for more events for ${describeDuration(this.patienceMs)}. ${causes}` +
        'Then run the import again: each user who is in the store has their event queued.',
    );
  }
}
