import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { type ApiRequest, originOf } from '../api/access.js';
import { parseForm, queryOf } from '../api/request-input.js';
import { tabOf } from '../features/sessions/cookies.js';
import { FormPost } from '../platform/common/form-post.js';
import type { Origin } from '../platform/common/origin.js';
import { invalidField, type Problem } from '../platform/common/problem.js';
import { decodeText } from '../platform/common/text.js';
import type { Words } from '../platform/languages/words.js';
import type { SCRIPTS } from './assets.js';
import type { Content, Html } from './html.js';
import { Site } from './site.js';

const FORM_COOKIE = 'form';
export const FORM_TOKEN = 'form_token';
export const FORM_ID = 'form_id';

export interface Page {
  title: string;
  body: Html;
  /** A single card, unless it says otherwise. */
  layout?: 'wide';
  navigation?: Html;
  /** A page without one may run none. */
  script?: (typeof SCRIPTS)[number];
}

export type Outcome = Page | { redirect: string } | { download?: string; json: string };

/** One request for a page. */
export class Visit {
  origin: Origin;
  readonly words: Words;
  readonly newCookies: string[] = [];
  query = new URLSearchParams();
  form = new URLSearchParams();
  /** Why the posted form was refused. The form that shows it marks it as shown. */
  failure: { problem: Problem; path: string; isShown?: boolean } | undefined;
  /** The session that this page's forms are good for. */
  formScope = '';
  private formSecret: string | undefined;

  constructor(
    readonly request: ApiRequest,
    readonly site: Site,
  ) {
    this.origin = originOf(request);
    // The console is for operators, like the logs and the manual.
    this.words = site.languages.wordsOf(this.isInConsole ? undefined : site.languages.usedBy(this.origin));
    this.formSecret = this.cookie(FORM_COOKIE);
  }

  /** The page's path as it was declared. */
  get route(): string {
    return this.request.routeOptions.url?.slice('/ui'.length) ?? '';
  }

  get isInConsole(): boolean {
    return this.route.startsWith('/admin');
  }

  say(key: string, values?: Record<string, string | number>): string {
    return this.words.say(key, values);
  }

  /** For a message with markup in the place of a variable. */
  sayWith(key: string, values: Record<string, Html | string>): Content {
    return this.words.parts(key, values);
  }

  readInput(): void {
    this.query = queryOf(this.request);
    try {
      this.form = parseForm(decodeText(this.request.body ?? Buffer.alloc(0)), 'form');
    } catch {
      throw invalidField('form', 'is not encoded as a browser would');
    }
    if ([...this.query.values(), ...this.form.values()].some((text) => text.includes('\0')))
      throw invalidField('form', 'must not contain the control character NUL');
  }

  /** From the form, or else from the query. Nothing for an empty one. */
  optional(name: string): string | undefined {
    return (this.form.get(name) ?? this.query.get(name)) || undefined;
  }

  text(name: string): string {
    return this.form.get(name) ?? '';
  }

  /** For a password, which a query must never supply. Nothing for an empty field. */
  filled(name: string): string | undefined {
    return this.text(name) || undefined;
  }

  parameter(name: string): string {
    return this.request.params[name] ?? '';
  }

  href(path: string, query: Record<string, string | undefined> = {}): string {
    const given = Object.entries(query).filter((entry): entry is [string, string] => entry[1] !== undefined);
    return this.site.root + path + (given.length > 0 ? `?${new URLSearchParams(given).toString()}` : '');
  }

  /** Passkeys need localhost where the public URL has 127.0.0.1, and each of the two has its own cookies. */
  urlOf(path: string): string {
    const { publicUrl, relyingParty } = this.site;
    return this.request.hostname === 'localhost'
      ? relyingParty.urlOf(`/ui${path}`).href
      : publicUrl.of(`/ui${path}`);
  }

  redirectTo(path: string, query?: Record<string, string | undefined>): Outcome {
    return { redirect: this.href(path, query) };
  }

  /** `return_to`, once it is known to be allowed. */
  returnTo(): string | undefined {
    const typed = this.optional('return_to');
    return typed && this.site.returnUrls.check(typed).href;
  }

  cookie(name: string): string | undefined {
    return this.site.cookies.read(this.request, name) || undefined;
  }

  setCookie(name: string, value: string, lifetimeMs?: number): void {
    this.newCookies.push(this.site.cookies.write(name, value, lifetimeMs));
  }

  /** Gives the `tab` that the next page's URL and forms must carry. */
  setTabCookie(name: string, value: string, lifetimeMs: number): string {
    this.newCookies.push(this.site.cookies.writeForTab(name, value, lifetimeMs));
    return tabOf(value);
  }

  tabCookie(name: string): string | undefined {
    return this.cookie(`${name}_${this.optional('tab') ?? ''}`);
  }

  eraseTabCookie(name: string): void {
    const value = this.tabCookie(name);
    if (value !== undefined) this.eraseCookie(`${name}_${tabOf(value)}`);
  }

  eraseCookie(name: string): void {
    this.newCookies.push(this.site.cookies.erase(name));
  }

  /** Another site can neither read the cookie that it comes from, nor plant one that fits the session. */
  formToken(): string {
    if (this.formSecret === undefined)
      this.setCookie(FORM_COOKIE, (this.formSecret = randomBytes(32).toString('base64url')));
    return createHmac('sha256', this.formSecret).update(this.formScope).digest('base64url');
  }

  /** The same form with other values in it is another post. Nothing for one with no id, which no browser sends. */
  formPost(): FormPost | undefined {
    if (!this.filled(FORM_ID)) return undefined;
    const content = `${this.request.url} ${this.form.toString()}`;
    const key = createHmac('sha256', this.formSecret ?? '')
      .update(content)
      .digest();
    return new FormPost(key, this.site.clock.now());
  }

  isOwnForm(): boolean {
    const { 'sec-fetch-site': site = 'same-origin' } = this.request.headers;
    const [given, expected] = [Buffer.from(this.text(FORM_TOKEN)), Buffer.from(this.formToken())];
    return (
      ['same-origin', 'none'].includes(site) &&
      given.length === expected.length &&
      timingSafeEqual(given, expected)
    );
  }
}
