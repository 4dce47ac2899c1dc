import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Counter, Registry } from 'prom-client';
import { Clock } from '../../platform/common/clock.js';
import { messageOf } from '../../platform/common/failures.js';
import { type Log, LOG } from '../../platform/common/log.js';
import { Config } from '../../platform/config/config.js';
import { providerLabel } from '../../platform/config/providers.js';
import { PublicUrl } from '../../platform/config/public-url.js';
import { SERVICE } from '../../platform/events/catalogue.js';
import { Events } from '../../platform/events/events.js';
import { Languages } from '../../platform/languages/languages.js';
import { isRefusal } from '../../platform/store/store.js';
import type { HistoryNote } from '../../platform/store/history-note.js';
import { failureOf, TaskWorker } from '../../platform/tasks/task-worker.js';
import type { Task } from '../../platform/tasks/tasks.repository.js';
import type { MailedCode, MailedLink } from './paragraphs.js';
import { accountOf, type SmtpAccount } from './smtp-account.js';
import { refusalOf } from './smtp-refusal.js';
import { MailTemplates } from './templates.js';
import { type Message, openTransport, type Transport } from './transport.js';

const MAX_AGE_OF_DEFERRED_MS = 7 * 86_400_000;
const OUTCOMES = ['sent', 'refused', 'outdated'] as const;
const CAUSES_OF_OUTDATING = [
  'not_found',
  'email_changed',
  'password_changed',
  'nothing_to_verify',
  'account_disabled',
];

/** The user as they were when the mail was queued. */
interface QueuedMail {
  template: string;
  to: string;
  login: string;
  uuid: string;
  password_version: number;
  queued_at: number;
  is_proven?: boolean;
  language?: string;
  removed_providers?: string[];
  removed_passkeys?: number;
  /** What became of the user's factors. */
  change?: string;
  /** The hash of the one that a code is for. */
  challenge?: string;
  /** The store's note of how to undo a change of address. */
  undo?: object;
}

declare module '../../platform/tasks/tasks.repository.js' {
  interface TaskKinds {
    mail: QueuedMail;
  }
}

/** Throws a `Refusal` if the user is no longer as the mail knew them. */
type SecretMaker = (task: Task<'mail'>) => Promise<MailedLink | MailedCode | undefined>;

/** Turns queued mail into messages. A link's token or a code is made only now, so the queue never holds one. */
@Injectable()
export class MailSender implements OnApplicationShutdown {
  private readonly templates: MailTemplates;
  private readonly account: SmtpAccount;
  private readonly outcomes: Counter<'outcome'>;
  private readonly secretMakers = new Map<string, SecretMaker>();
  private transport: Promise<Transport> | undefined;

  constructor(
    private readonly publicUrl: PublicUrl,
    private readonly languages: Languages,
    private readonly events: Events,
    private readonly clock: Clock,
    private readonly config: Config,
    @Inject(LOG) private readonly log: Log,
    worker: TaskWorker,
    registry: Registry,
  ) {
    this.templates = new MailTemplates(config.get('mailTemplates'));
    this.account = accountOf(config, log);
    this.outcomes = new Counter({
      name: 'burrow_mail_total',
      help: 'Mail that has left the queue: sent, refused for good by the server, or outdated by a change',
      labelNames: ['outcome'],
      registers: [registry],
    });
    for (const outcome of OUTCOMES) this.outcomes.inc({ outcome }, 0);
    worker.handle('mail', (task) => this.carryOut(task));
  }

  addSecretTo(template: string, makeSecret: SecretMaker): void {
    this.secretMakers.set(template, makeSecret);
  }

  async onApplicationShutdown(): Promise<void> {
    (await this.transport)?.close();
  }

  private async carryOut(task: Task<'mail'>): Promise<HistoryNote> {
    const { outcome, cause } = await this.deliver(task);
    this.outcomes.inc({ outcome });
    const { template, to, uuid } = task.details;
    const isSaved = outcome === 'sent' && this.config.get('smtpUrl') === undefined;
    return {
      type: 'mail',
      user: uuid,
      details: { template, to, outcome: isSaved ? 'saved' : outcome, cause },
    };
  }

  private async deliver(task: Task<'mail'>): Promise<{ outcome: (typeof OUTCOMES)[number]; cause?: string }> {
    const { id, details: mail } = task;
    try {
      const message = this.compose(mail, await this.secretMakers.get(mail.template)?.(task));
      this.transport ??= openTransport(this.config, this.account, this.publicUrl.of('/'));
      await (await this.transport).send(message);
      return { outcome: 'sent' };
    } catch (error) {
      if (isRefusal(error, ...CAUSES_OF_OUTDATING)) return { outcome: 'outdated' };
      const refusal = refusalOf(error);
      const isTooOld = this.clock.now() - mail.queued_at > MAX_AGE_OF_DEFERRED_MS;
      if (refusal === undefined || (refusal === 'temporary' && !isTooOld)) throw error;
      const { template: kind, login, uuid } = mail;
      const cause = messageOf(error);
      this.log.error({ task: id, user: uuid, kind, cause }, 'The mail server refused a mail');
      this.events.emit('mail.refused', SERVICE, { login, kind, cause });
      return { outcome: 'refused', cause: failureOf(error) };
    }
  }

  /** Microsoft and Google take mail only from the mailbox that the token is for. */
  private mailboxOfToken(): string | undefined {
    return this.account.tokens && this.config.get('smtpUrl')?.auth?.user;
  }

  private compose(mail: QueuedMail, secret: MailedLink | MailedCode | undefined): Message {
    const product = this.config.get('productName');
    const mailFrom = this.config.get('mailFrom');
    const url = this.publicUrl.of('/');
    const host = new URL(url).hostname.replace(/^([\d.]+|\[.*\])$/, 'localhost');
    const context = {
      kind: mail.template,
      words: this.languages.wordsOf(mail.language),
      login: mail.login,
      email: mail.to,
      isTrusted: mail.is_proven === true || mail.template === 'invitation',
      time: mail.queued_at,
      link: secret && 'url' in secret ? secret : undefined,
      code: secret && 'code' in secret ? secret : undefined,
      change: mail.change,
      removedPasskeys: mail.removed_passkeys ?? 0,
      removedProviders: (mail.removed_providers ?? []).map((name) =>
        providerLabel(this.config.get('providers'), name),
      ),
    };
    return {
      ...this.templates.render(context, { product, url }),
      from: mailFrom ?? { name: product, address: this.mailboxOfToken() ?? `no-reply@${host}` },
      to: { name: '', address: mail.to },
      headers: { 'Auto-Submitted': 'auto-generated' },
    };
  }
}
