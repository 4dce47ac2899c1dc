// The console's form for a client, and how what was typed in it is read.

import type { ClientPatch } from '../../../api/generated/requests.js';
import { invalidField } from '../../../platform/common/problem.js';
import { mergeEdits } from '../../../ui/edits.js';
import type { Field } from '../../../ui/form.js';
import type { Visit } from '../../../ui/visit.js';
import type { ClientRecord } from '../records.js';
import { ADMIN_SCOPES, DEVICE_GRANT, USER_SCOPES } from '../vocabulary.js';

const FLOWS = {
  authorization_code: 'Signs users in through a browser',
  refresh_token: 'May keep them signed in, with refresh tokens',
  [DEVICE_GRANT]: 'Signs users in on a device, with a code',
  client_credentials: 'Gets tokens of its own, as a back end',
};

// A URI may hold a comma, so only one at its end or before the next URI parts two.
const BETWEEN_URIS = /[,;]*\s+|[,;]+(?=[a-z][a-z\d+.-]*:\/|$)/i;
const BETWEEN_SCOPES = /[\s,;]+/;

/** @param stored Its items stay whole, whatever they hold. */
function itemsIn(text: string, separator: RegExp, stored: string[] = []): string[] {
  const split = (word: string): string[] => (stored.includes(word) ? [word] : word.split(separator));
  return text.split(/\s+/).flatMap(split).filter(Boolean);
}

/** The API takes these, for a client that is set up in steps. In a form they are slips. */
function checkWhole(client: ClientPatch): void {
  const { grantTypes = [], redirectUris, scopes = [] } = client;
  if (grantTypes.length === 0)
    throw invalidField('authorization_code', 'must be ticked, unless another use is');
  if (client.public && grantTypes.includes('client_credentials'))
    throw invalidField('client_credentials', 'needs a secret, which a public client cannot keep');
  if (grantTypes.includes('authorization_code') && !redirectUris?.length)
    throw invalidField('redirectUris', 'are needed to sign users in through a browser; give at least one');
  if (scopes.length === 0)
    throw invalidField(
      'scopes',
      `must not be empty. To sign users in, the usual ones are ${USER_SCOPES.join(' ')}`,
    );
}

export function clientIn(values: URLSearchParams, stored?: ClientRecord): ClientPatch & { name: string } {
  const text = (name: string): string => values.get(name) ?? '';
  const isOn = (name: string): boolean => text(name) !== '';
  const afterSignOut = itemsIn(text('postLogoutRedirectUris'), BETWEEN_URIS, stored?.post_logout_uris);
  const client = {
    name: text('name'),
    redirectUris: itemsIn(text('redirectUris'), BETWEEN_URIS, stored?.redirect_uris),
    postLogoutRedirectUris: afterSignOut.length > 0 ? afterSignOut : null,
    grantTypes: Object.keys(FLOWS).filter(isOn),
    scopes: itemsIn(text('scopes'), BETWEEN_SCOPES, stored?.scopes),
    apis: itemsIn(text('apis'), BETWEEN_URIS, stored?.apis),
    unverifiedEmail: isOn('unverifiedEmail'),
    requiredRole: text('requiredRole').trim() || null,
    skipConsent: isOn('skipConsent'),
    requirePkce: isOn('requirePkce') || isOn('public'),
    public: isOn('public'),
  };
  checkWhole(client);
  return client;
}

/** The client as it is stored now, with the form's edits. */
export function editedClientIn(visit: Visit, client: ClientRecord): ClientPatch & { name: string } {
  const values = mergeEdits(visit.form, fieldsOf(client));
  if (client.secret_hash === undefined) values.set('public', 'on');
  const edited = clientIn(values, client);
  // Scopes that were not touched are not set again, which would confirm them.
  if (edited.scopes?.join() === client.scopes.join()) edited.scopes = undefined;
  return edited;
}

export function fieldsOf(client?: ClientRecord): Field[] {
  const box = (name: string, label: string, isOn = false): Field => ({
    name,
    label,
    type: 'checkbox',
    value: isOn ? 'on' : '',
  });
  const lines = (name: string, label: string, hint: string, items?: string[]): Field => ({
    name,
    label,
    hint,
    type: 'lines',
    isOptional: true,
    value: items?.join('\n'),
  });
  const flows = client?.grant_types ?? ['authorization_code', 'refresh_token'];
  const isPublic = client !== undefined && client.secret_hash === undefined;
  const fields: Field[] = [
    { name: 'name', label: 'Name', value: client?.name, hint: 'Users see it.' },
    ...(client ? [] : [box('public', 'Public: a page or an app, which can keep no secret')]),
    ...Object.entries(FLOWS).map(([flow, label]) => ({
      ...box(flow, label, flows.includes(flow)),
      noun: 'This',
    })),
    lines('redirectUris', 'Redirect URIs', 'One on each line.', client?.redirect_uris),
    lines(
      'postLogoutRedirectUris',
      'URIs after a sign-out',
      'By default, the redirect URIs.',
      client?.post_logout_uris,
    ),
    {
      name: 'scopes',
      label: 'Scopes',
      isOptional: true,
      value: (client?.scopes ?? USER_SCOPES).join(' '),
      hint: `With spaces between. These open the admin API to a back end: ${ADMIN_SCOPES.join(', ')}.`,
    },
    lines('apis', 'APIs', 'What it may get JWTs for, one on each line. * is any.', client?.apis),
    {
      name: 'requiredRole',
      label: 'Only for users with the role',
      noun: 'The role',
      isOptional: true,
      value: client?.required_role,
    },
    box('skipConsent', 'Do not ask users for their consent', client?.skip_consent),
    box('unverifiedEmail', 'Also give it addresses that are not verified', client?.unverified_email),
    ...(isPublic ? [] : [box('requirePkce', 'Require PKCE', client?.require_pkce)]),
  ];
  return fields.map((field) => ({ ...field, isStored: client !== undefined }));
}
