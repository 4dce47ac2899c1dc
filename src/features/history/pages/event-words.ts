// An event in words. Users read their own, so those that can be about a user come from the catalogues.

import type { EventDetails } from '../../../platform/store/history-note.js';
import { FAILURES } from '../../../platform/audit/wording.js';
import { providerLabel } from '../../../platform/config/providers.js';
import { type Content, markup } from '../../../ui/html.js';
import { time } from '../../../ui/parts.js';
import type { Visit } from '../../../ui/visit.js';
import { changesIn } from '../event-reply.js';
import type { EventRecord } from '../history.repository.js';

const OTHER_FAILURES: NodeJS.Dict<string> = {
  passkey: 'the passkey was refused',
  provider: 'the provider failed',
  client: "wrong client's secret",
  admin_token: 'wrong admin token',
};
const RESET_OUTCOMES: NodeJS.Dict<string> = {
  not_mailed: 'Not mailed: there is no address that can be trusted with it',
  over_limit: 'Not mailed: too many were asked for. Unlock lifts that limit',
};
const WAYS: NodeJS.Dict<string> = { password: 'password', passkey: 'passkey', email: 'mailed code' };

function messageOf(event: EventRecord): string {
  const { type, details: { change, byLink } = {} } = event;
  if (type === 'password_change' && byLink && change === undefined) return 'password_reset';
  if (type === 'email_change' && byLink) return 'email_undone';
  if (type === 'email_verify' && changesIn(event)[0]?.new === 'false') return 'email_unverify';
  return change === undefined ? type : `${type}_${change}`;
}

export function titleOf(visit: Visit, event: EventRecord): Content {
  const { type, details: { change = '', clientName = '', clientId = '', provider = '', ...rest } = {} } =
    event;
  const client = markup`<bdi>${clientName || clientId}</bdi>`;
  if (type === 'client_change') return markup`Client ${client}: ${change.replace('_', ' ')}`;
  if (type === 'webhook') return `Webhook ${rest.webhook ?? ''}: ${change}`;
  if (type === 'procedure_call') return `Procedure ${rest.procedure ?? ''} called`;
  if (type === 'mail') return `Mail ${rest.template ?? ''}: ${rest.outcome ?? ''}`;
  const key = [messageOf(event), type].map((name) => `event.${name}`).find((each) => visit.words.has(each));
  const values = { client, provider: providerLabel(visit.site.config.get('providers'), provider) };
  return key === undefined ? type : visit.sayWith(key, values);
}

/** A list of words, such as roles, stands without its brackets. */
function valueOf(visit: Visit, { type }: EventRecord, json: string): Content {
  const value: unknown = JSON.parse(json);
  if (value === null || json === '[]') return '—';
  if (type === 'expiry_change') return time(visit, Date.parse(value as string));
  const texts = [value].flat();
  return markup`<bdi>${texts.every((each) => typeof each === 'string') ? texts.join(', ') : json}</bdi>`;
}

/** A line for each field, with its old value and its new. */
export function changeLines(visit: Visit, event: EventRecord): Content[] {
  const isOfOwnFields = event.type === 'profile_change' || event.type === 'metadata_change';
  const isNew = event.type === 'user_create' || event.details?.change === 'created';
  return changesIn(event)
    .filter(({ field }) => isOfOwnFields || field !== 'emailVerified')
    .map(({ field, old, new: value }) => {
      const label =
        !isOfOwnFields && ['login', 'email'].includes(field) ? visit.say(`label.${field}`) : field;
      const isNamed = isOfOwnFields || !['roles', 'expiresAt'].includes(field);
      return markup`${isNamed && markup`<bdi>${label}</bdi>: `}${!isNew && markup`${valueOf(visit, event, old)} → `}${valueOf(visit, event, value)}`;
    });
}

function failureOf({ failure }: EventDetails): string | undefined {
  const words = failure && ((FAILURES as NodeJS.Dict<string>)[failure] ?? OTHER_FAILURES[failure]);
  return words && `Cause: ${words}`;
}

/** What only the console shows. */
export function staffLines(visit: Visit, { details = {} }: EventRecord): Content[] {
  const {
    reason,
    until,
    network,
    way,
    provider,
    secondStep,
    method,
    route,
    cause,
    outcome = '',
    to,
  } = details;
  const steps = [way && (WAYS[way] ?? provider), secondStep?.replace('_', ' ')].filter(Boolean).join(' and ');
  return [
    reason && markup`Reason: <bdi>${reason}</bdi>`,
    until && markup`Until ${time(visit, until)}`,
    network && `With the address ${network}`,
    steps && `By ${steps}`,
    details.console && 'To the console',
    failureOf(details),
    route && markup`<code>${method} ${route}</code>`,
    to && markup`To <bdi>${to}</bdi>`,
    cause && markup`<bdi>${cause}</bdi>`,
    RESET_OUTCOMES[outcome],
  ].filter(Boolean);
}
