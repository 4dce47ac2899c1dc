import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import Mustache, { type TemplateSpans } from 'mustache';
import { describeDuration } from '../../platform/common/clock.js';
import { messageOf, SettingsError } from '../../platform/common/failures.js';
import { escapeHtml } from '../../platform/common/html.js';
import { packagePath } from '../../platform/common/package.js';
import { readSettingsText } from '../../platform/config/settings-file.js';
import { KINDS_OF_MAIL, type MailContext, type Paragraph, paragraphsOf, subjectOf } from './paragraphs.js';

const LAYOUT = 'layout.html';
const FILES = [LAYOUT, ...KINDS_OF_MAIL.flatMap((kind) => [`${kind}.txt`, `${kind}.html`])];
const COMMON_VARIABLES = ['product', 'url', 'login', 'email', 'time', 'subject', 'language'];
const OWN_VARIABLES: [files: RegExp, names: string[]][] = [
  [/^(verify_email|reset_password|invitation|email_changed)\./, ['link', 'lifetime']],
  [/^password_changed\./, ['removed_providers', 'removed_passkeys']],
  [/^factors_changed\./, ['change']],
  [/^sign_in_code\./, ['code', 'lifetime']],
];
const NEEDS_LINK = /^(verify_email|reset_password|invitation)\./;
// Too short for a message, and with nothing that a mail program would turn into a link.
const HARMLESS_LOGIN = /^[\p{L}\p{M}\p{N} &'_-]{1,24}$/u;
const SUBJECT_AND_BODY = /^Subject:[ \t]*(\S.*)\n+([^]*)$/i;

export interface RenderedMail {
  subject: string;
  text: string;
  html: string;
}

function* tagsOf(spans: TemplateSpans): Generator<[type: string, name: string]> {
  for (const [type, name, , , inner] of spans) {
    if (!['text', '!', '='].includes(type)) yield [type, name];
    if (Array.isArray(inner)) yield* tagsOf(inner);
  }
}

/** A mistake shows at start-up, and not as mail with a hole in it. */
function checkTemplate(file: string, source: string): void {
  const known = [
    ...COMMON_VARIABLES,
    ...OWN_VARIABLES.flatMap(([files, names]) => (files.test(file) ? names : [])),
  ];
  const needed = file === LAYOUT ? '> content' : NEEDS_LINK.test(file) ? 'link' : undefined;
  const tags = Array.from(tagsOf(Mustache.parse(source)), ([type, name]) => {
    if (type === '&')
      throw new Error(`{{{${name}}}} would let a user's text become markup; write {{${name}}}`);
    return type === 'name' ? name : `${type} ${name}`;
  });
  const unknown = tags.find((tag) => tag !== needed && !known.includes(tag.replace(/^[#^] /, '')));
  if (unknown !== undefined) throw new Error(`{{${unknown}}} is not one of ${known.join(', ')}`);
  if (needed !== undefined && !tags.includes(needed)) throw new Error(`it must hold {{${needed}}}`);
  if (file.endsWith('.txt') && !SUBJECT_AND_BODY.test(source))
    throw new Error('its first line must be "Subject: …"');
}

function variablesOf(context: MailContext): NodeJS.Dict<string> {
  const { words, login, email, isTrusted, time, link, code, change, removedProviders, removedPasskeys } =
    context;
  const secret = link ?? code;
  return {
    login: isTrusted || HARMLESS_LOGIN.test(login) ? login : email,
    email,
    language: words.language,
    time: new Date(time).toISOString().replace(/T(\d\d:\d\d).*/, ' $1 UTC'),
    link: link?.url,
    code: code?.code,
    lifetime: secret && describeDuration(secret.lifetimeMs),
    change: change && subjectOf(context),
    removed_passkeys: removedPasskeys > 0 ? String(removedPasskeys) : '',
    removed_providers: removedProviders.join(', '),
  };
}

/** All of them without a template, and with one, those whose news it leaves out. */
function lackingIn(source: string | undefined, paragraphs: Paragraph[]): Paragraph[] {
  if (source === undefined) return paragraphs;
  const used = Array.from(tagsOf(Mustache.parse(source)), ([, name]) => name);
  return paragraphs.filter(({ standsFor }) => standsFor !== undefined && !used.includes(standsFor));
}

/** Writes mail in Burrow's words, or from an operator's Mustache template where there is one. */
export class MailTemplates {
  private readonly sources = new Map([[LAYOUT, readSettingsText(packagePath(`templates/mail/${LAYOUT}`))]]);

  constructor(directory: string | undefined) {
    if (directory === undefined) return;
    if (!existsSync(directory))
      throw new SettingsError(`BURROW_MAIL_TEMPLATES names ${directory}, which does not exist`);
    for (const file of readdirSync(directory).filter((name) => /^\w.*\.(txt|html?)$/i.test(name))) {
      if (!FILES.includes(file))
        throw new SettingsError(`${file} in BURROW_MAIL_TEMPLATES is not one of ${FILES.join(', ')}`);
      const path = join(directory, file);
      const source = readSettingsText(path);
      try {
        checkTemplate(file, source);
      } catch (cause) {
        throw new SettingsError(`${path}: ${messageOf(cause)}`, { cause });
      }
      this.sources.set(file, source);
    }
  }

  render(context: MailContext, site: { product: string; url: string }): RenderedMail {
    if (!KINDS_OF_MAIL.includes(context.kind))
      throw new Error('The mail is of a kind that only a later Burrow knows');
    const [ownText, ownHtml] = ['txt', 'html'].map((type) => this.sources.get(`${context.kind}.${type}`));
    const [, ownSubject, ownBody = ''] = SUBJECT_AND_BODY.exec(ownText ?? '') ?? [];
    const variables = { ...site, ...variablesOf(context) };
    const plain = (source: string, view: object): string =>
      Mustache.render(source, view, {}, { escape: String });
    const subject = ownSubject === undefined ? subjectOf(context) : plain(ownSubject, variables);
    const paragraphs = paragraphsOf(context);
    const texts = [
      plain(ownBody, { ...variables, subject }).trimEnd(),
      ...lackingIn(ownText, paragraphs).map(({ text }) => text),
    ];
    // As a value, so that braces in a user's text are not read as a template.
    const added = lackingIn(ownHtml, paragraphs)
      .map(({ html }) => html)
      .join('\n');
    const content = `${ownHtml ?? ''}{{{added}}}\n`;
    return {
      subject,
      text: `${texts.filter(Boolean).join('\n\n')}\n`,
      html: Mustache.render(
        this.sources.get(LAYOUT) ?? '',
        { ...variables, subject, added },
        { content },
        { escape: escapeHtml },
      ),
    };
  }
}
