import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { type ApiRequest, originOf } from '../api/access.js';
import { parseForm, queryOf } from '../api/request-input.js';
import type { Origin } from '../common/origin.js';
import { invalidField, type Problem } from '../common/problem.js';
import { decodeText } from '../common/text.js';
import type { Settings } from '../config/settings.js';
import type { Cookies } from '../sessions/cookies.js';
import type { Html } from './html.js';

const FORM_COOKIE = 'form';
export const FORM_TOKEN = 'form_token';

export interface Page {
  title: string;
  body: Html;
  /** A single card, unless it says otherwise. */
  layout?: 'wide';
  navigation?: Html;
}

export type Outcome = Page | { redirect: string } | { download: string; json: string };

export interface Site {
  settings: Settings;
  cookies: Cookies;
  /** The path of the pages as a browser sees it, with any prefix of a proxy. */
  root: string;
  assetVersion: string;
}

/** One request for a page. */
export class Visit {
  readonly origin: Origin;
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
    this.formSecret = this.cookie(FORM_COOKIE);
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

  redirectTo(path: string, query?: Record<string, string | undefined>): Outcome {
    return { redirect: this.href(path, query) };
  }

  cookie(name: string): string | undefined {
    return this.site.cookies.read(this.request, name) || undefined;
  }

  setCookie(name: string, value: string, lifetimeMs?: number): void {
    this.newCookies.push(this.site.cookies.write(name, value, lifetimeMs));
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
