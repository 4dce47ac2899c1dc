import { setTimeout as sleep } from 'node:timers/promises';
import { type Api, pathOf, type Reply } from '../api.js';
import { ADMIN_TOKEN } from '../burrow.js';
import { atEnd, drawUntil, eventually, times } from '../scratch.js';
import { versionOf } from '../workload.js';
import type { Chance } from './chance.js';
import { findViolation, type Operation } from './linearizability.js';
import { type Request, userModel, type View } from './user-model.js';

/** The model knows none of these. */
export const NO_LIMITS = {
  BURROW_GUESS_LIMIT: 'off',
  BURROW_LOGIN_GUESS_LIMIT: 'off',
  BURROW_MAX_SESSIONS: '1000',
};

const BUSY_USERS = 8;
const CLIENTS_PER_USER = 2;
// A request may go to a router that is cut off, so several are sent at once.
const PROBES_AT_ONCE = 4;

function viewOf(reply: Reply): View | undefined {
  const { body, headers } = reply;
  if (!body?.profile?.born || !headers.etag) return undefined;
  const { born, value } = body.profile;
  return { born, version: versionOf(reply), ...(value && { value }) };
}

/** One login: what has been asked and answered about it, and what its clients remember. */
class Subject {
  readonly history: Operation<Request>[] = [];
  readonly tokens = new Map<string, string>();
  readonly etags = new Map<View, string>();
  lastView?: View;

  constructor(readonly login: string) {}
}

/** Keeps a few users busy and registers ever more, through several copies of the service, and records it all. */
export class Clients {
  readonly counts = { answered: 0, refused: 0, unknown: 0 };
  readonly subjects = Array.from({ length: BUSY_USERS }, (_, n) => new Subject(`busy${n}`));
  private running: Promise<void>[] = [];
  private isRunning = false;
  private ids = 0;

  constructor(private readonly apis: Api[]) {
    atEnd(() => this.stop());
  }

  start(chance: Chance) {
    this.isRunning = true;
    const busy = this.subjects.slice(0, BUSY_USERS);
    this.running = Array.from({ length: BUSY_USERS * CLIENTS_PER_USER }, (_, n) =>
      this.keepBusy(busy[n % BUSY_USERS], chance.stream(n)),
    );
    this.running.push(this.keepRegistering(chance.stream('registrations')));
  }

  async stop() {
    this.isRunning = false;
    await Promise.all(this.running);
  }

  /** Fails unless the shard acknowledges a write that is sent from now on. */
  async requireProgress(shard: string, shardOf: (login: string) => string, timeoutMs = 30_000) {
    const register = (index: number) => {
      const subject = new Subject(
        drawUntil(
          () => `probe${this.newId()}`,
          (login) => shardOf(login) === shard,
        ),
      );
      this.subjects.push(subject);
      return this.perform(this.apis[index % this.apis.length], subject, {
        kind: 'register',
        born: this.newId(),
      });
    };
    await eventually(async () => {
      const statuses = await times(PROBES_AT_ONCE, register);
      if (!statuses.includes(200)) throw new Error(`Shard ${shard} takes no write: ${statuses.join(', ')}`);
    }, timeoutMs);
  }

  /** Reads every user and recent token. Returns the logins that got no answer. */
  async readBack() {
    const [left, unanswered] = [[...this.subjects], [] as string[]];
    const read = async (api: Api) => {
      for (let subject = left.pop(); subject; subject = left.pop()) {
        const checks = [...subject.tokens.keys()]
          .slice(-10)
          .map((token): Request => ({ kind: 'checkToken', token }));
        for (const request of [{ kind: 'read' } as const, ...checks])
          if ((await this.perform(api, subject, request)) === 503) unanswered.push(subject.login);
      }
    };
    await Promise.all([...this.apis, ...this.apis, ...this.apis].map(read));
    return unanswered;
  }

  violations() {
    return this.subjects.flatMap(({ login, history }) => {
      const violation = findViolation(history, null, userModel);
      return violation ? [{ login, ...violation }] : [];
    });
  }

  private async keepRegistering(chance: Chance) {
    while (this.isRunning) {
      const subject = new Subject(`quiet${this.newId()}`);
      this.subjects.push(subject);
      await this.perform(chance.pick(this.apis), subject, { kind: 'register', born: this.newId() });
      await sleep(200);
    }
  }

  private async keepBusy(subject: Subject, chance: Chance) {
    while (this.isRunning) {
      const request = this.choose(subject, chance);
      const apis = chance.oneIn(3) ? this.apis : [chance.pick(this.apis)];
      // A repeat is the same request but for the names by which the model tells their effects apart.
      const repeat = () => ({
        ...request,
        ...(request.kind === 'register' && { born: this.newId() }),
        ...(request.kind === 'signIn' && { token: this.newId() }),
      });
      await Promise.all(apis.map((api) => this.perform(api, subject, repeat())));
      await sleep(chance.below(200));
    }
  }

  private choose({ tokens, lastView }: Subject, chance: Chance): Request {
    const token = chance.pick([...[...tokens.keys()].slice(-3), undefined]);
    const value = this.newId();
    const weighted: [number, Request | undefined][] = [
      [4, { kind: 'register', born: '' }],
      [1, { kind: 'delete' }],
      [10, { kind: 'read' }],
      [8, { kind: 'patch', value, token }],
      [4, { kind: 'patch', value, ifMatch: lastView }],
      [4, { kind: 'signIn', token: '' }],
      [5, token === undefined ? undefined : { kind: 'signOut', token }],
      [8, token === undefined ? undefined : { kind: 'checkToken', token }],
    ];
    return chance.pick(weighted.flatMap(([weight, request]) => (request ? Array(weight).fill(request) : [])));
  }

  private async perform(api: Api, subject: Subject, request: Request) {
    const began = performance.now();
    const reply = await this.send(api, subject, request);
    const operation = { request, began, ended: performance.now(), at: new Date().toISOString() };
    const { status, body } = reply;
    if (body?.code === 'outcome_unknown') {
      this.counts.unknown++;
      subject.history.push(operation);
    } else if (status === 503) {
      // Left out of the history, it must have had no effect.
      this.counts.refused++;
    } else {
      this.counts.answered++;
      const view = ['read', 'patch'].includes(request.kind) ? viewOf(reply) : undefined;
      subject.history.push({ ...operation, reply: { status, view, code: body?.code } });
      if (view) subject.etags.set((subject.lastView = view), reply.headers.etag!);
      if (request.kind === 'signIn' && status === 200) subject.tokens.set(request.token, body.authToken);
    }
    return status;
  }

  private send(api: Api, { login, tokens, etags }: Subject, request: Request) {
    const path = pathOf(login);
    const token = ('token' in request && tokens.get(request.token!)) || ADMIN_TOKEN;
    switch (request.kind) {
      case 'register':
        return api.register(login, { profile: { born: request.born } });
      case 'read':
        return api.get(path, token);
      case 'delete':
        return api.send('DELETE', path, { token });
      case 'signIn':
        return api.signIn(login);
      case 'checkToken':
        return api.get('/v1/session', token);
      case 'signOut':
        return api.send('DELETE', '/v1/session', { token });
      case 'patch': {
        const headers = request.ifMatch && { 'if-match': etags.get(request.ifMatch)! };
        return api.send('PATCH', path, { token, json: { profile: { value: request.value } }, headers });
      }
    }
  }

  private newId() {
    return String(++this.ids);
  }
}
