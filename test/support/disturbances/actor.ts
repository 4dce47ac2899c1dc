import type { Page } from 'playwright-core';
import { ADMIN_TOKEN, PASSWORD, uniqueLogin } from '../api.js';
import { Passkey } from '../authenticator.js';
import { Visitor } from '../browser.js';
import { answer, codeAt } from '../factors.js';
import { uniqueEmail } from '../mailbox.js';
import { formIn, Surfer } from '../surfer.js';
import type { Arrival } from './entrances.js';
import type { Stage } from './stage.js';

// The browser's own ceremony is in factors.test.ts. Here each person's passkey answers from the test.
const PASSKEY_DEVICE = `{
  const text = (bytes) => btoa(String.fromCharCode(...bytes)).replace(/\\+/g, '-').replace(/\\//g, '_').replace(/=/g, '');
  const bytes = (text) => Uint8Array.from(atob(text.replace(/-/g, '+').replace(/_/g, '/')), (c) => c.charCodeAt(0));
  if (self.PublicKeyCredential) PublicKeyCredential.isConditionalMediationAvailable = undefined;
  for (const kind of navigator.credentials ? ['create', 'get'] : [])
    navigator.credentials[kind] = async ({ publicKey }) => {
      const options = JSON.stringify(publicKey, (_, value) => (value instanceof Uint8Array ? text(value) : value));
      const { id, response: { transports, ...parts } } = await usePasskey(kind, JSON.parse(options));
      return { rawId: bytes(id), response: Object.fromEntries(Object.entries(parts).map(([name, part]) => [name, bytes(part)])) };
    };
}`;

interface Control {
  name: string;
  type: string;
  value: string;
  autocomplete: string;
  isRequired: boolean;
}

export interface Sight {
  url: string;
  status: number;
  text: string;
  complaint: string;
  secret: string;
  links: string[];
  /** All that a link or a form hands on. */
  carried: string;
  forms: { action: string; controls: Control[] }[];
}

const LOOK = `({
  url: location.href,
  status: performance.getEntriesByType('navigation')[0].responseStatus,
  text: document.querySelector('main')?.innerText ?? document.body.innerText,
  complaint: [...document.querySelectorAll('[role=alert], .error, [data-error]')].map((each) => each.innerText).join(' '),
  secret: document.querySelector('.qr ~ .secret')?.innerText.replaceAll(' ', '') ?? '',
  links: [...document.querySelectorAll('nav a, main a')].map((each) => each.href),
  carried: [...document.querySelectorAll('main a, main [type=hidden]:not([name=form_page])')].map((each) => each.href ?? each.value).join(),
  forms: [...document.forms].filter((form) => form.method === 'post').map((form) => ({
    action: form.getAttribute('action'),
    controls: [...form.querySelectorAll('input:not([type=hidden], [type=checkbox], [hidden]), textarea')].map((each) => ({
      name: each.name, type: each.type, value: each.value, autocomplete: each.getAttribute('autocomplete'), isRequired: each.required,
    })),
  })),
})`;

/** A person in one tab, who can fill in any form by what its fields say of themselves. */
export class Actor {
  constructor(
    readonly stage: Stage,
    readonly arrival: Arrival,
    readonly page: Page,
    private readonly memory = { mailedCode: '' },
  ) {}

  static async arrive(stage: Stage, arrival: Arrival) {
    const { page } = await Visitor.arrive(stage.url, { viewport: { width: 390, height: 300 } });
    const { person, isInConsole, path } = arrival;
    await page.context().addInitScript(PASSKEY_DEVICE);
    await page
      .context()
      .exposeFunction('usePasskey', (kind: string, options: object) =>
        kind === 'get' ? person.passkey!.get(options) : new Passkey(stage.url).create(options),
      );
    const actor = new Actor(stage, arrival, page);
    if (person.token ?? isInConsole) await actor.setSession(person.token ?? (await actor.openConsole()));
    await page.goto(path);
    if (arrival.signsIn) await actor.signIn();
    return actor;
  }

  look = () => this.page.evaluate<Sight>(LOOK);

  leave = () => this.page.context().close();

  async inNewTab() {
    const page = await this.page.context().newPage();
    await page.goto(this.page.url());
    return new Actor(this.stage, this.arrival, page, this.memory);
  }

  formAt = ({ forms }: Sight, route: string) =>
    forms.find(({ action }) => this.stage.routeOf('POST', action) === route);

  async follow(route: string) {
    await this.page.goto(
      (await this.look()).links.find((href) => this.stage.routeOf('GET', href) === route)!,
    );
  }

  /** Gives what was typed, but for passwords and codes. @param typed From an earlier filling, and still there. */
  async fill(route: string, typed: Record<string, string> = {}) {
    const sight = await this.look();
    const { action, controls } = this.formAt(sight, route)!;
    const kept = { ...typed };
    for (const [position, control] of controls.entries()) {
      const isWanted =
        control.isRequired ||
        position === 0 ||
        control.name === 'redirectUris' ||
        (control.name === 'email' && !control.value);
      if (!isWanted || control.name in typed) continue;
      const text = await this.answerFor(control, sight);
      await this.page
        .locator(`form[action="${action}"] [name="${control.name}"]:not([hidden])`)
        .first()
        .fill(text);
      if (control.type !== 'password' && control.name !== 'code') kept[control.name] = text;
    }
    return kept;
  }

  async send(route: string, clicks = 1) {
    const { action } = this.formAt(await this.look(), route)!;
    // A locator would first load Playwright's large script into each page.
    const button = `document.querySelector(${JSON.stringify(`form[action="${action}"] button`)})`;
    const press = () =>
      this.page.evaluate(`{ const button = ${button}; ${'button.click();'.repeat(clicks)} }`);
    // A passkey's script may stop before it sends anything.
    const stopping =
      this.stage.isStoreOut && (await this.page.evaluate(`${button}.closest('[data-passkey]') !== null`));
    await Promise.all([
      stopping ? this.page.getByRole('alert').waitFor() : this.page.waitForEvent('load'),
      press(),
    ]);
  }

  /** Through whatever the sign-in asks. */
  async signIn() {
    const steps = ['/admin/sign-in', '/sign-in', '/sign-in/factor'];
    for (const route of steps) {
      if (this.formAt(await this.look(), route) === undefined) continue;
      await this.fill(route);
      await this.send(route);
    }
  }

  async endSession() {
    const context = this.page.context();
    const cookie = (await context.cookies()).find(({ name }) => name === 'burrow_session');
    if (cookie) await this.stage.api.send('DELETE', '/v1/session', { token: cookie.value });
    else await context.clearCookies({ name: 'burrow_console' });
  }

  /** As a sign-in in another tab leaves the browser, unless the account no longer allows one. */
  async renewSession() {
    const { person, isInConsole } = this.arrival;
    if (isInConsole) return this.setSession(await this.openConsole());
    const { api } = this.stage;
    let { body } = await api.signIn(person.login);
    if (body.challenge && person.recoveryCodes)
      ({ body } = await answer(api, body.challenge, person.recoveryCodes.pop()!));
    if (body.authToken) await this.setSession(body.authToken);
  }

  private async openConsole() {
    const surfer = new Surfer(this.stage.api);
    const { action, hidden } = formIn(await surfer.open('/ui/admin/sign-in'), '/admin/sign-in');
    await surfer.post(action, { ...hidden, token: ADMIN_TOKEN, page: '/admin/new' });
    return surfer.jar.get('burrow_console')!;
  }

  private setSession(value: string) {
    const [name, path] = this.arrival.isInConsole ? ['burrow_console', '/ui/admin'] : ['burrow_session', '/'];
    return this.page.context().addCookies([{ name, value, domain: 'localhost', path }]);
  }

  private async answerFor({ name, value, autocomplete }: Control, sight: Sight) {
    const { person } = this.arrival;
    const isNew = value !== '' || /register|account|new/.test(new URL(sight.url).pathname);
    if (name === 'code') return this.codeFor(sight);
    if (name === 'login') return isNew ? uniqueLogin() : person.login;
    if (name === 'email') return isNew ? uniqueEmail() : person.email;
    if (autocomplete?.endsWith('-password')) return name === 'token' ? ADMIN_TOKEN : PASSWORD;
    return { user_code: person.userCode, redirectUris: this.stage.application }[name] ?? uniqueLogin('text');
  }

  private async codeFor({ secret, url }: Sight) {
    const { email, recoveryCodes } = this.arrival.person;
    if (secret) return codeAt(secret);
    if (!url.includes('/sign-in/code')) return recoveryCodes!.pop()!;
    return (this.memory.mailedCode ||= /\b\d{6}\b/.exec(
      (await this.stage.mailbox.next(email, /sign-in code/)).text,
    )![0]);
  }
}
