import { createHmac } from 'node:crypto';
import { serializeWebhookEvent, type WebhookEvent } from '../../api/generated/replies.js';
import { describeDuration } from '../../platform/common/clock.js';
import { codeOf, messageOf } from '../../platform/common/failures.js';
import { packageVersion } from '../../platform/common/package.js';
import type { WebhookSettings } from '../../platform/config/webhooks.js';
import { webhookUser } from '../users/user-reply.js';
import type { Delivery } from './webhooks.repository.js';
import http from 'node:http';
import https from 'node:https';

const MAX_CAUSE_LENGTH = 200;
// Below the five seconds after which many servers close a connection, which would fail the event that is just sent.
const IDLE_MS = 2000;

export interface Failure {
  cause: string;
  status?: number;
  /** As the receiver asked. */
  waitMs?: number;
}

function bodyOf({ event: { type, time, sequence, user } }: Delivery): string {
  const data = { user: webhookUser(user), sequence };
  return serializeWebhookEvent({ type: type as WebhookEvent['type'], timestamp: new Date(time), data });
}

function verdictOf({ statusCode: status = 0, headers }: http.IncomingMessage): Failure | undefined {
  if (status >= 200 && status < 300) return undefined;
  const asked = headers['retry-after'] ?? '';
  const waitMs = (/^\d+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.now()) || undefined;
  return {
    cause: `it answered ${status}${status < 400 ? ', and redirects are not followed' : ''}`,
    status,
    waitMs,
  };
}

/** Posts events as Standard Webhooks specifies, over connections that no other receiver shares. */
export class Receiver {
  private readonly protocol: typeof http | typeof https;
  private readonly agent: http.Agent;
  private readonly userAgent = `Burrow/${packageVersion()}`;

  constructor(private readonly settings: WebhookSettings) {
    this.protocol = settings.url.protocol === 'https:' ? https : http;
    this.agent = new this.protocol.Agent({ keepAlive: true, timeout: IDLE_MS });
  }

  /** It ends only with the connection's use, so that a reply without end cannot pile connections up. */
  send(delivery: Delivery): Promise<Failure | undefined> {
    const { url, timeout } = this.settings;
    const body = Buffer.from(bodyOf(delivery));
    return new Promise((resolve) => {
      let failure: Failure | undefined = { cause: 'it closed the connection' };
      let isAnswered = false;
      const request = this.protocol.request(url, {
        method: 'POST',
        agent: this.agent,
        headers: this.headersOf(delivery, body),
      });
      const timer = setTimeout(
        () => request.destroy(new Error(`it did not answer in ${describeDuration(timeout)}`)),
        timeout,
      );
      request.on('response', (response) => {
        failure = verdictOf(response.resume());
        isAnswered = true;
      });
      request.on('error', (error) => {
        if (!isAnswered)
          failure = { cause: (messageOf(error) || String(codeOf(error))).slice(0, MAX_CAUSE_LENGTH) };
      });
      request.on('close', () => {
        clearTimeout(timer);
        resolve(failure);
      });
      request.end(body);
    });
  }

  close(): void {
    this.agent.destroy();
  }

  private headersOf({ id }: Delivery, body: Buffer): http.OutgoingHttpHeaders {
    // Real time, and that of this attempt: the receiver compares it with its own.
    const time = Math.floor(Date.now() / 1000);
    const sign = (key: Buffer): string =>
      `v1,${createHmac('sha256', key).update(`${id}.${time}.`).update(body).digest('base64')}`;
    return {
      'content-type': 'application/json',
      'content-length': body.length,
      'user-agent': this.userAgent,
      'webhook-id': id,
      'webhook-timestamp': time,
      'webhook-signature': this.settings.secret.map(sign).join(' '),
    };
  }
}
