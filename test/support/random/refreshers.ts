import { setTimeout as sleep } from 'node:timers/promises';
import type { Api } from '../api.js';
import { Application } from '../application.js';
import { atEnd, times } from '../scratch.js';
import type { Chance } from './chance.js';

const USERS = 6;
const FAMILIES_PER_USER = 20;

interface Holder {
  login: string;
  /** The newest refresh token of each family. The first is in use. */
  live: string[];
  /** A revocation that is not yet answered. */
  revoking?: string;
  revoked: string[];
}

/**
 * Keeps users signed in to an application. The newest token that it was given must always work, two refreshes at once
 * must get one successor, and a family that it was told is revoked must never work again.
 */
export class Refreshers {
  readonly counts = { refreshed: 0, revoked: 0, refreshesRefused: 0 };
  readonly violations: object[] = [];
  private running: Promise<void>[] = [];
  private isRunning = false;

  private constructor(
    private readonly apps: Application[],
    private readonly holders: Holder[],
  ) {
    atEnd(() => this.stop());
  }

  static async prepare(apis: Api[]) {
    const app = await Application.add(apis[0], { skipConsent: true });
    const holders = await times(USERS, async (number) => {
      const user = await apis[0].newUser({}, `refresher${number}`);
      const live = await times(FAMILIES_PER_USER, async () => (await app.tokensFor(user)).refresh_token);
      return { login: user.login, live, revoked: [] };
    });
    return new Refreshers(apis.map(app.at), holders);
  }

  start(chance: Chance) {
    this.isRunning = true;
    this.running = this.holders.map((holder, number) => this.keepBusy(holder, chance.stream(number)));
  }

  async stop() {
    this.isRunning = false;
    await Promise.all(this.running);
  }

  /** On a healed cluster. */
  async readBack() {
    for (const { login, live, revoked } of this.holders)
      for (const token of [...live, ...revoked]) {
        const answer = await this.apps[0].introspect(token);
        // A refresh whose outcome was unknown may have spent the one in use.
        const reply = token === live[0] && (await this.apps[0].refresh(token));
        if (reply) live[0] = reply.body.refresh_token;
        if (reply ? reply.status !== 200 : answer.active !== live.includes(token))
          this.violations.push({ login, token, answer, reply });
      }
  }

  private async keepBusy(holder: Holder, chance: Chance) {
    while (this.isRunning) {
      if (holder.live.length > 1 && chance.oneIn(150)) holder.revoking ??= holder.live.shift();
      if (holder.revoking) await this.revoke(holder, chance.pick(this.apps));
      await this.refresh(holder, chance.oneIn(3) ? this.apps : [chance.pick(this.apps)]);
      await sleep(chance.below(400));
    }
  }

  private async revoke(holder: Holder, app: Application) {
    if ((await app.call('revoke', { token: holder.revoking })).status !== 200) return;
    holder.revoked.push(holder.revoking!);
    holder.revoking = undefined;
    this.counts.revoked++;
  }

  private async refresh({ login, live }: Holder, apps: Application[]) {
    const replies = await Promise.all(apps.map((app) => app.refresh(live[0])));
    const answered = replies.filter(({ status }) => status !== 503);
    const successors = new Set(answered.map(({ body }) => body.refresh_token));
    this.counts.refreshed += answered.length;
    this.counts.refreshesRefused += replies.length - answered.length;
    if (successors.size > 1 || successors.has(undefined))
      this.violations.push({
        login,
        at: new Date(),
        token: live[0],
        replies: replies.map(({ body }) => body),
      });
    else if (successors.size === 1) [live[0]] = successors;
  }
}
