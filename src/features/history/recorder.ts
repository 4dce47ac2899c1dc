import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { Counter, Registry } from 'prom-client';
import { WORDING, type Wording } from '../../platform/audit/wording.js';
import { LocalRates } from '../../platform/common/local-rates.js';
import { networkOf } from '../../platform/common/origin.js';
import type { Actor, EventCatalogue, EventName } from '../../platform/events/catalogue.js';
import { Events } from '../../platform/events/events.js';
import type { EventDetails, HistoryNote } from '../../platform/store/history-note.js';
import { UsersRepository } from '../users/users.repository.js';
import { HistoryRepository } from './history.repository.js';

// A flood must not double the store's work. The audit log has what is left out here.
const RATE_OF_A_SOURCE = { count: 200, period: 600_000 };
const MAX_UNDER_WAY = 100;
const PATIENCE_MS = 500;
const MAX_CAUSE_LENGTH = 200;

const ofClient = ({ client }: { client: { id: string; name: string } }): EventDetails => ({
  clientId: client.id,
  clientName: client.name,
});

/** The events that no write in one bucket tells of. A refusal has rolled its write back, or never got to one. */
const DETAILS: { [Name in EventName]?: (event: EventCatalogue[Name]) => EventDetails } = {
  'sign_in.failed': ({ reason }) => ({ failure: reason }),
  'passkey.failed': ({ cause }) => ({ failure: 'passkey', cause }),
  'provider.failed': ({ provider }) => ({ failure: 'provider', provider }),
  'client.refused': (event) => ({ failure: 'client', ...ofClient(event) }),
  'console.sign_in_failed': () => ({ failure: 'admin_token', console: true }),
  'access.denied': ({ method, route, cause }) => ({ method, route, cause }),
  'change.denied': () => ({ cause: 'Only an admin may change staff' }),
  'application.refused': (event) => ({ ...ofClient(event), cause: event.cause }),
  'token.refused': (event) => ({ ...ofClient(event), cause: event.cause }),
  'token.reused': ofClient,

  'console.signed_in': () => ({ console: true }),
  'webhook.retried': ({ webhook, count }) => ({ webhook, count, change: 'retried' }),
  'webhook.resumed': ({ webhook, count }) => ({ webhook, count, change: 'resumed' }),
  'webhook.removed': ({ webhook, count }) => ({ webhook, count, change: 'removed' }),
  'webhook.paused': ({ webhook }) => ({ webhook, change: 'paused' }),
};

/** Gives those events a write of their own, after the request has its answer. */
@Injectable()
export class Recorder {
  private readonly rates = new LocalRates();
  private readonly underWay = new Set<Promise<void>>();
  private readonly leftOut: Counter;

  constructor(
    private readonly repository: HistoryRepository,
    private readonly users: UsersRepository,
    events: Events,
    registry: Registry,
  ) {
    this.leftOut = new Counter({
      name: 'burrow_history_left_out_total',
      help: 'Refusals that are not in the history, because of a flood or an outage',
      registers: [registry],
    });
    for (const name of Object.keys(DETAILS) as EventName[]) {
      const [typeOf] = WORDING[name] as Wording<object>;
      const detailsOf = DETAILS[name] as (event: object) => EventDetails;
      events.on(name, (actor, event) => {
        const note = { type: typeof typeOf === 'string' ? typeOf : typeOf(event), details: detailsOf(event) };
        // What a user was refused of another's is in their own history.
        this.begin(actor, actor.kind === 'user' ? actor.name : (event as { login?: string }).login, note);
      });
    }
  }

  /** It does not wait out an outage. */
  async catchUp(): Promise<void> {
    if (this.underWay.size > 0)
      await Promise.race([Promise.all(this.underWay), sleep(PATIENCE_MS, undefined, { ref: false })]);
  }

  private begin(actor: Actor, name: string | undefined, note: HistoryNote): void {
    const isStranger = actor.kind === 'anonymous' || actor.kind === 'user';
    const source = isStranger ? `from ${networkOf(actor.address)}` : `${note.type} by ${actor.name}`;
    // Strangers never take the last places.
    const hasPlace = this.underWay.size < (isStranger ? 1 : 2) * MAX_UNDER_WAY;
    if (!hasPlace || this.rates.wait(source, RATE_OF_A_SOURCE) > 0) {
      this.leftOut.inc();
      return;
    }
    this.rates.spend(source, RATE_OF_A_SOURCE);
    const writing = this.write(actor, name, note)
      .catch(() => this.leftOut.inc())
      .finally(() => this.underWay.delete(writing));
    this.underWay.add(writing);
  }

  private async write(actor: Actor, name: string | undefined, { type, details }: HistoryNote): Promise<void> {
    const user = name ? await this.users.findByAnyName(name) : undefined;
    const cause = details?.cause?.slice(0, MAX_CAUSE_LENGTH).toWellFormed();
    const event = { type, details: { ...details, cause }, user: user?.uuid };
    // No login has a slash, so this key is nobody's.
    const key = user?.key ?? `history/${randomUUID()}`;
    await this.repository.record({ key }, { ...actor, form: undefined, isLimited: undefined, event });
  }
}
