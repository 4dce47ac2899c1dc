import { type ApiRequest, originOf } from '../api/access.js';
import type { Permission } from '../api/permissions.js';
import { parseForm, queryOf } from '../api/request-input.js';
import { tabOf } from '../features/sessions/cookies.js';
import type { Origin } from '../platform/common/origin.js';
import { invalidField, type Problem } from '../platform/common/problem.js';
import { decodeText } from '../platform/common/text.js';
import type { Words } from '../platform/languages/words.js';
import type { SCRIPTS } from './assets.js';
import { BrowserKey } from './browser-key.js';
import type { Content, Html } from './html.js';
import { Site } from './site.js';

export const KEY_COOKIE = 'form';
/** The hidden field that names the page which a form is on. */
export const FORM_PAGE = 'form_page';
const DRAFT = 'form_draft';
// They say how the visitor came to a page, and not which page it is.
const PASSING = [DRAFT, 'done', 'error'];
const OWN_PAGE = /^\/(?![/\\])[!-~]*$/;
const LANGUAGE_TAG = /[a-z]{2,3}(?:-\w+)*/gi;

export interface Page {
  title: string;
  body: Html;
  /** A single card, unless it says otherwise. */
  layout?: 'wide';
  navigation?: Html;
  /** Beside the one that every page has. */
  script?: (typeof SCRIPTS)[number];
}

export type Outcome = Page | { redirect: string } | { download?: string; json: string };

/** Why a form was refused. The form that shows it marks it as shown. */
export interface Failure {
  problem: Problem;
  /** The form's action. */
  path: string;
  isShown?: boolean;
  /** It comes of a draft, and was logged with its post. */
  isRecalled?: boolean;
}

const queryIn = (url: string | null | undefined): URLSearchParams =>
  new URLSearchParams(/\?([^#]*)/.exec(url ?? '')?.[1]);

function withQuery(path: string, query: URLSearchParams): string {
  return query.size > 0 ? `${path}?${query.toString()}` : path;
}

/** One request for a page. */
export class Visit {
  origin: Origin;
  words: Words;
  readonly key: BrowserKey;
  readonly newCookies: string[] = [];
  query = new URLSearchParams();
  form = new URLSearchParams();
  failure: Failure | undefined;
  /** Whom the gate has let in, and by which session. The page's forms are theirs. */
  viewer: { id: string; session: string; login?: string } = { id: '', session: '' };
  /** In the console. */
  staff: { name: string; rank?: string; may(permission: Permission): boolean } | undefined;
  /** What `Drafts` has given for the URL. */
  draft: string | undefined;
  /** Asked for by the page's own URL, and so handed on in its links. */
  private linkedLanguage: string | undefined;

  constructor(
    readonly request: ApiRequest,
    readonly site: Site,
  ) {
    this.origin = originOf(request);
    this.words = this.chooseWords();
    this.key = new BrowserKey(this.cookie(KEY_COOKIE), site.clock.now());
  }

  /** The page's path as it was declared. */
  get route(): string {
    return this.request.routeOptions.url?.slice('/ui'.length) ?? '';
  }

  get isInConsole(): boolean {
    return this.route.startsWith('/admin');
  }

  get isPost(): boolean {
    return this.request.method === 'POST';
  }

  /** The path that was asked for, under /ui. */
  get path(): string {
    return this.request.url.slice('/ui'.length).replace(/\?.*/s, '');
  }

  /** Whether a post says which page it comes from, as every browser's does. */
  get knowsPage(): boolean {
    return this.isPost && OWN_PAGE.test(this.text(FORM_PAGE));
  }

  /** The path and query of the page that is shown, or that the posted form is on. */
  get page(): string {
    if (this.knowsPage) return this.text(FORM_PAGE);
    return withQuery(
      this.path,
      new URLSearchParams([...this.query].filter(([name]) => !PASSING.includes(name))),
    );
  }

  /** The same, with what was typed there. */
  get pageWithDraft(): string {
    const query = queryIn(this.page);
    if (this.draft !== undefined) query.set(DRAFT, this.draft);
    return withQuery(this.page.replace(/\?.*/s, ''), query);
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
    this.draft = this.query.get(DRAFT) ?? undefined;
    this.query.delete(DRAFT);
    try {
      this.form = parseForm(decodeText(this.request.body ?? Buffer.alloc(0)), 'form');
    } catch {
      throw invalidField('form', 'is not encoded as a browser would');
    }
    if ([...this.query.values(), ...this.form.values()].some((text) => text.includes('\0')))
      throw invalidField('form', 'must not contain the control character NUL');
    const query = queryIn(this.page);
    this.linkedLanguage = this.preferLanguagesOf(this.page);
    if (this.linkedLanguage === undefined)
      this.preferLanguagesOf(this.optional('return_to') ?? query.get('return_to'));
  }

  /** Goes by the URL's `ui_locales`, so that an application's choice holds on every page that leads back to it. */
  preferLanguagesOf(url: string | null | undefined): string | undefined {
    const asked = queryIn(url).get('ui_locales')?.replaceAll('_', '-').match(LANGUAGE_TAG) ?? [];
    const language = asked.map((tag) => this.site.languages.match(tag)).find(Boolean);
    if (language !== undefined) {
      this.origin = { ...this.origin, languages: language };
      this.words = this.chooseWords();
    }
    return language;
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
    const all = new URLSearchParams([...queryIn(path), ...given]);
    if (this.linkedLanguage && !all.has('ui_locales')) all.set('ui_locales', this.linkedLanguage);
    return this.site.root + withQuery(path.replace(/\?.*/s, ''), all);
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
    return typed && this.atThisHost(this.site.returnUrls.check(typed).href);
  }

  /** The same, for where one that is not allowed is no reason to fail. */
  returnToIfAllowed(): string | undefined {
    const url = this.site.returnUrls.allowed(this.optional('return_to'));
    return url && this.atThisHost(url);
  }

  /** The `return_to` that leads back here. Where the two do not fit into one, the application comes first. */
  wayBack(): string | undefined {
    return this.site.returnUrls.allowed(this.urlOf(this.pageWithDraft)) ?? this.returnToIfAllowed();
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

  /** Keeps plain JSON for one tab and this viewer. Gives the `tab` that the next page's URL and forms must carry. */
  keepForTab(name: string, value: unknown, lifetimeMs: number): string {
    const tab = tabOf(JSON.stringify(value));
    const sealed = this.key.seal(this.purposeOf(name), value, lifetimeMs);
    this.newCookies.push(...this.site.cookies.writeForTab(this.request, name, sealed, lifetimeMs, tab));
    return tab;
  }

  keptForTab(name: string): unknown {
    return this.key.open(this.purposeOf(name), this.tabCookie(name) ?? '');
  }

  tabCookie(name: string): string | undefined {
    return this.cookie(`${name}_${this.optional('tab') ?? ''}`);
  }

  forgetForTab(name: string): void {
    if (this.tabCookie(name) !== undefined) this.eraseCookie(`${name}_${this.optional('tab') ?? ''}`);
  }

  /** A session at localhost is none at 127.0.0.1, so the way back to a page stays at the host that the visitor is at. */
  private atThisHost(url: string): string {
    const { publicUrl, relyingParty } = this.site;
    const root = [publicUrl.of('/ui/'), relyingParty.urlOf('/ui/').href].find((each) => url.startsWith(each));
    return root === undefined ? url : this.urlOf(`/${url.slice(root.length)}`);
  }

  private purposeOf(name: string): string {
    return `tab ${name} ${this.viewer.session}`;
  }

  /** The console is for operators, like the logs and the manual. */
  private chooseWords(): Words {
    const { languages } = this.site;
    return languages.wordsOf(this.isInConsole ? undefined : languages.usedBy(this.origin));
  }
}
