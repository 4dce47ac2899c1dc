import { escapeHtml } from '../../platform/common/html.js';
import type { Words } from '../../platform/languages/words.js';

export const KINDS_OF_MAIL = [
  'verify_email',
  'reset_password',
  'invitation',
  'password_changed',
  'email_changed',
  'login_changed',
  'provider_linked',
  'factors_changed',
  'sign_in_code',
  'account_deleted',
];

export interface MailedLink {
  url: string;
  lifetimeMs: number;
}

export interface MailedCode {
  code: string;
  lifetimeMs: number;
}

/** What one mail is about. */
export interface MailContext {
  kind: string;
  words: Words;
  login: string;
  email: string;
  /** Whether the address is known to be the user's, or an operator chose it. If not, the mail holds nothing typed. */
  isTrusted: boolean;
  time: number;
  link?: MailedLink;
  code?: MailedCode;
  /** What became of the user's factors. */
  change?: string;
  removedPasskeys: number;
  /** Their labels. */
  removedProviders: string[];
}

export interface Paragraph {
  text: string;
  html: string;
  /** The variable of a template that says the same. A template without it gets this paragraph added. */
  standsFor?: string;
}

function paragraph(text: string, standsFor?: string): Paragraph {
  return { text, html: `<p>${escapeHtml(text)}</p>`, standsFor };
}

export function subjectOf({ kind, change, words }: MailContext): string {
  return words.say(change === undefined ? `mail.${kind}.subject` : `mail.${kind}.${change}`);
}

/** Burrow's own wording, from the catalogue. */
export function paragraphsOf(mail: MailContext): Paragraph[] {
  const { kind, words, login, isTrusted, time, link, code, change, removedProviders, removedPasskeys } = mail;
  const secret = link ?? code;
  const values = { time: words.time(time), lifetime: secret && words.duration(secret.lifetimeMs) };
  const say = (part: string): string => words.say(`mail.${kind}.${part}`, values);
  const paragraphs = [paragraph(say('text'))];
  if (change !== undefined) paragraphs.push(paragraph(`${say(change)}.`, 'change'));
  if (code !== undefined)
    paragraphs.push({
      text: code.code,
      html: `<p style="font-size:28px"><b>${code.code}</b></p>`,
      standsFor: 'code',
    });
  if (isTrusted) paragraphs.push(paragraph(words.say('mail.login', { login })));
  if (removedProviders.length > 0) {
    const removed = { count: removedProviders.length, providers: words.list(removedProviders) };
    paragraphs.push(paragraph(words.say('mail.removed_providers', removed), 'removed_providers'));
  }
  if (removedPasskeys > 0)
    paragraphs.push(
      paragraph(words.say('mail.removed_passkeys', { count: removedPasskeys }), 'removed_passkeys'),
    );
  if (link === undefined) return [...paragraphs, paragraph(say('advice'))];
  const button = `<p><a href="${escapeHtml(link.url)}">${escapeHtml(say('button'))}</a></p>`;
  return [
    ...paragraphs,
    { text: `${say('button')}:\n\n${link.url}`, html: button, standsFor: 'link' },
    paragraph(say('about_link'), 'link'),
  ];
}
