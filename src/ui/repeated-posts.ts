import { hash } from 'node:crypto';
import type { Outcome, Visit } from './visit.js';

const MEMORY_MS = 10_000;
const MAX_REMEMBERED = 10_000;

/**
 * After a double click the browser shows the second answer, which would say that the login is taken or the password
 * wrong. So the same post again gets the first one's answer. Each rendering of a form has an id of its own in it.
 */
export class RepeatedPosts {
  private readonly recent = new Map<string, Promise<{ outcome: Outcome; cookies: string[] }>>();

  async once(visit: Visit, act: () => Outcome | Promise<Outcome>): Promise<Outcome> {
    const key = hash('sha256', `${visit.request.url} ${visit.form.toString()}`, 'base64');
    const earlier = this.recent.get(key);
    if (earlier !== undefined) {
      const { outcome, cookies } = await earlier;
      visit.newCookies.push(...cookies);
      return outcome;
    }

    const result = (async () => ({ outcome: await act(), cookies: visit.newCookies }))();
    if (this.recent.size < MAX_REMEMBERED) this.recent.set(key, result);
    const forget = (): boolean => this.recent.delete(key);
    result.then(() => setTimeout(forget, MEMORY_MS).unref(), forget);
    return (await result).outcome;
  }
}
