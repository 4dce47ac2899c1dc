import { setTimeout as sleep } from 'node:timers/promises';
import { type Api, PASSWORD, pathOf, type Reply, uniqueLogin } from './api.js';
import { ADMIN_TOKEN } from './burrow.js';
import { atEnd, drawUntil, eventually } from './scratch.js';

const NEW_PASSWORD = 'another long password';
const LONGEST_REPLY_MS = 10_000;
const PATCHES_PER_PHASE = 4;
const MAX_VIOLATIONS = 1000;

/** What the service has told us about one user, and so what must be true of it. */
class Account {
  isRegistered = false;
  password: string | undefined = PASSWORD;
  acknowledgedFields: string[] = [];
  refusedFields: string[] = [];
  liveTokens: string[] = [];
  revokedTokens: string[] = [];
  /** That of the last acknowledged patch. */
  version = 0;
  /** A write has been sent since, and may have applied. */
  mayBeNewer = true;

  constructor(readonly login: string) {}
}

interface Worker {
  api: Api;
  shard: string;
}

export interface Event extends Worker {
  /** When the request was sent, and when it was answered. */
  sentAt: number;
  at: number;
}

/** The ETag ends in a number that grows with each write. */
export const versionOf = ({ headers }: Reply) => Number(/(\d+)"$/.exec(headers.etag!)![1]);

class Stopped extends Error {}

/** Registers, patches, changes passwords and signs out from many clients, checking every reply against the record. */
export class Workload {
  readonly violations: string[] = [];
  readonly acknowledgements: Event[] = [];
  readonly outages: Event[] = [];
  private readonly accounts: Account[] = [];
  private readonly running: Promise<void>[] = [];
  private isStopping = false;

  constructor(
    private readonly apis: Api[],
    shards: string[],
    private readonly shardOf: (login: string) => string,
  ) {
    atEnd(() => this.stop());
    for (const shard of shards) {
      for (let index = 0; index < 6; index++)
        this.running.push(
          this.work({ api: apis[index % apis.length], shard }).catch((error) => {
            this.violations.push(`a client of ${shard} gave up: ${error}`);
          }),
        );
    }
  }

  /** Waits until the shard has acknowledged writes that were sent from now on. */
  async progress(shard: string, count = 60, timeoutMs = 30_000) {
    const since = Date.now();
    const recent = () =>
      this.acknowledgements.filter((event) => event.shard === shard && event.sentAt > since);
    await eventually(() => expect(recent().length).toBeGreaterThanOrEqual(count), timeoutMs);
  }

  longestPauseMs(shard: string) {
    const times = this.acknowledgements.filter((event) => event.shard === shard).map(({ at }) => at);
    return times.reduce((longest, at, index) => Math.max(longest, at - (times[index - 1] ?? at)), 0);
  }

  outagesOf(shard: string) {
    return this.outages.filter((event) => event.shard === shard).length;
  }

  async stop() {
    this.isStopping = true;
    await Promise.all(this.running);
  }

  /** Stops, reads everything back, and returns all that was ever found wrong. */
  async finish(api = this.apis[0]) {
    await this.stop();
    this.isStopping = false;
    const left = this.accounts.filter(({ isRegistered }) => isRegistered);
    const checker = async () => {
      const worker = { api, shard: 'final check' };
      for (let account = left.pop(); account; account = left.pop()) {
        await this.checkReads(worker, account, ADMIN_TOKEN);
        for (const token of account.liveTokens) await this.expectToken(worker, account, token, 200);
        const { login, password } = account;
        if (password)
          this.expectStatus(
            account,
            'sign-in',
            await this.insist(worker, () => api.signIn(login, password)),
            200,
          );
      }
    };
    await Promise.all(Array.from({ length: 8 }, checker));
    return this.violations;
  }

  private async work(worker: Worker) {
    // A service that is gone, or refuses everything, would otherwise fill the memory with violations.
    while (!this.isStopping && this.violations.length < MAX_VIOLATIONS) {
      const login = drawUntil(uniqueLogin, (each) => this.shardOf(each) === worker.shard);
      const account = new Account(login);
      this.accounts.push(account);
      await this.live(worker, account).catch((error) => {
        if (!(error instanceof Stopped)) this.violations.push(`${login}: ${error}`);
      });
    }
  }

  private async live(worker: Worker, account: Account) {
    const { api } = worker;
    const { login } = account;
    let wasUnknown = false;
    const registered = await this.insist(
      worker,
      () => api.register(login),
      () => (wasUnknown = true),
    );
    if (!(wasUnknown && registered.body.code === 'login_taken'))
      this.acknowledge(worker, account, 'registration', registered);
    account.isRegistered = true;

    for (let count = 0; count < 3; count++) {
      const reply = await this.insist(worker, () => api.signIn(login));
      this.acknowledge(worker, account, 'sign-in', reply);
      account.liveTokens.push(reply.body.authToken);
    }
    const [token] = account.liveTokens;
    await this.patchAndRead(worker, account, token);

    // A token is in neither list while a write that ends it is unsettled.
    const signedOut = account.liveTokens.pop()!;
    wasUnknown = false;
    const signOut = await this.insist(
      worker,
      () => api.send('DELETE', '/v1/session', { token: signedOut }),
      () => (wasUnknown = true),
    );
    if (!(wasUnknown && signOut.status === 401)) this.acknowledge(worker, account, 'sign-out', signOut, 204);
    account.revokedTokens.push(signedOut);
    await this.patchAndRead(worker, account, token);

    const secondDevice = account.liveTokens.pop()!;
    account.password = undefined;
    const change = () => api.send('PUT', pathOf(login), { token, json: { password: NEW_PASSWORD } });
    account.mayBeNewer = true;
    this.acknowledge(worker, account, 'password change', await this.insist(worker, change));
    account.password = NEW_PASSWORD;
    account.revokedTokens.push(secondDevice);
    await this.patchAndRead(worker, account, token);
  }

  private async patchAndRead(worker: Worker, account: Account, token: string) {
    for (let count = 0; count < PATCHES_PER_PHASE; count++) {
      let field = '';
      const patch = async () => {
        field = uniqueLogin('field');
        const json = { profile: { [field]: true } };
        const reply = await worker.api.send('PATCH', pathOf(account.login), { token, json });
        if (reply.body?.code === 'unavailable') account.refusedFields.push(field);
        return reply;
      };
      const reply = await this.insist(worker, patch, () => (account.mayBeNewer = true));
      this.acknowledge(worker, account, 'patch', reply);
      account.acknowledgedFields.push(field);
      if (versionOf(reply) <= account.version) this.violations.push(`${account.login}: an ETag did not grow`);
      [account.version, account.mayBeNewer] = [versionOf(reply), false];
    }
    await this.checkReads(worker, account, token);
  }

  private async checkReads(worker: Worker, account: Account, token: string) {
    const reply = await this.insist(worker, () => worker.api.get(pathOf(account.login), token));
    if (!this.expectStatus(account, 'read', reply, 200)) return;
    const { acknowledgedFields, refusedFields, version, mayBeNewer, login } = account;
    const lost = acknowledgedFields.filter((field) => !reply.body.profile[field]);
    if (lost.length > 0) this.violations.push(`${login}: lost ${lost.length} acknowledged patches`);
    if (refusedFields.some((field) => reply.body.profile[field]))
      this.violations.push(`${login}: a refused patch applied`);
    if (versionOf(reply) < version) this.violations.push(`${login}: lost its last write`);
    if (versionOf(reply) > version && !mayBeNewer)
      this.violations.push(`${login}: a write applied again, or late`);
    for (const revoked of account.revokedTokens) await this.expectToken(worker, account, revoked, 401);
  }

  private async expectToken(worker: Worker, account: Account, token: string, status: number) {
    const reply = await this.insist(worker, () => worker.api.get('/v1/session', token));
    this.expectStatus(account, status === 200 ? 'live token' : 'revoked token', reply, status);
  }

  private expectStatus({ login }: Account, what: string, reply: Reply, status: number) {
    if (reply.status !== status)
      this.violations.push(`${login}: lost: ${what} got ${reply.status} ${reply.body?.code}`);
    return reply.status === status;
  }

  private acknowledge(
    worker: Worker,
    account: Account,
    what: string,
    reply: Reply & { sentAt: number },
    status = 200,
  ) {
    if (!this.expectStatus(account, what, reply, status)) throw new Stopped();
    this.acknowledgements.push({ ...worker, sentAt: reply.sentAt, at: Date.now() });
  }

  /** Repeats a request while it gets 503. */
  private async insist(worker: Worker, send: () => Promise<Reply>, onUnknown: () => unknown = () => {}) {
    for (const giveUpAt = Date.now() + 90_000; Date.now() < giveUpAt; await sleep(50)) {
      if (this.isStopping) throw new Stopped();
      const sentAt = Date.now();
      const reply = await send();
      if (Date.now() - sentAt > LONGEST_REPLY_MS)
        this.violations.push(`a request hung for ${Date.now() - sentAt} ms`);
      if (reply.status !== 503) return { ...reply, sentAt };
      if (!reply.headers['retry-after']) this.violations.push('a 503 had no Retry-After');
      if (reply.body.code === 'outcome_unknown') onUnknown();
      this.outages.push({ ...worker, sentAt, at: Date.now() });
    }
    throw new Error('the outage did not end');
  }
}
