import { travelsInClear } from '../clients/client-rules.js';
import type { ClientRecord } from '../records.js';
import { type Content, type Html, markup } from '../../../ui/html.js';
import { type Field, form } from '../../../ui/form.js';
import { badge, buttonLink, item, links, list, named, section, time } from '../../../ui/parts.js';
import type { Page, Visit } from '../../../ui/visit.js';
import { askFirst, consolePage, facts } from '../../../ui/console-frame.js';
import { savingButtons } from '../../../ui/secrets.js';
import { fieldsOf } from './client-form.js';

export const CONFIRMED = {
  secret: { button: 'Make a new secret', warning: 'will stop working until it is given the new secret.' },
  delete: { button: 'Delete client', warning: 'will lose all its tokens. This cannot be undone.' },
};

const NOT_ENCRYPTED = 'Not encrypted';

export const clientPath = (id: string): string => `/admin/clients/${encodeURIComponent(id)}`;

function clientForm(visit: Visit, client?: ClientRecord): Html {
  const [action, button] = client
    ? [clientPath(client.id), 'Save']
    : ['/admin/clients/new', 'Add the client'];
  return form(visit, { action, button, fields: fieldsOf(client) });
}

/** Stored before Burrow had https, or before such URIs were refused. */
function unsafeRedirectsOf({ site }: Visit, client: ClientRecord): string[] {
  const uris = new Set([...client.redirect_uris, ...(client.post_logout_uris ?? [])]);
  return site.publicUrl.isSecure ? [...uris].filter(travelsInClear) : [];
}

export function clientsPage(visit: Visit, clients: ClientRecord[]): Page {
  const items = clients.map((client) => {
    const { id, name, secret_hash, required_role } = client;
    const warning = unsafeRedirectsOf(visit, client).length > 0 && badge(NOT_ENCRYPTED, 'warn');
    return item(
      markup`<a href="${visit.href(clientPath(id))}"><bdi>${name}</bdi></a>`,
      markup`<code>${id}</code>`,
      markup`<p>${required_role && badge(required_role)} ${secret_hash === undefined && badge('Public')} ${warning}</p>`,
    );
  });
  const add =
    visit.staff?.may('clients.write') &&
    markup`<div class="actions">${buttonLink(visit.href('/admin/clients/new'), 'Add a client')}</div>`;
  const about = markup`They sign users in by OpenID Connect, with the issuer <code>${visit.site.publicUrl.of('')}</code>.`;
  return consolePage(
    visit,
    'Clients',
    'Clients',
    section('Applications', about, [list(items, 'There are none yet.'), add]),
  );
}

export function newClientPage(visit: Visit): Page {
  return {
    title: 'Add a client',
    body: markup`${clientForm(visit)}${links([visit.href('/admin/clients'), 'Cancel'])}`,
  };
}

function unconfirmedScopesOf({ scopes, unconfirmed_scopes = [] }: ClientRecord): [string, Content][] {
  return scopes
    .filter((scope) => unconfirmed_scopes.includes(scope))
    .map((scope) => [
      'Scope',
      markup`<code>${scope}</code> is from before Burrow had it, and opens nothing. To have it open the admin API, take it out, save, and put it back.`,
    ]);
}

function settingsAsText(client: ClientRecord): Html {
  const textOf = ({ type, value }: Field): string =>
    type === 'checkbox' ? (value ? 'Yes' : 'No') : value || 'None';
  return facts(fieldsOf(client).map((field) => [field.label, markup`<bdi>${textOf(field)}</bdi>`]));
}

export function clientPage(visit: Visit, client: ClientRecord): Page {
  const details = facts([
    ['Client id', markup`<code>${client.id}</code>`],
    ['Issuer', markup`<code>${visit.site.publicUrl.of('')}</code>`],
    ['Kind', client.secret_hash ? 'Confidential' : 'Public'],
    ...unsafeRedirectsOf(visit, client).map((uri): [string, Content] => [
      'Redirect',
      markup`${badge(NOT_ENCRYPTED, 'warn')} <code>${uri}</code> can be read on its way. Change it to https.`,
    ]),
    ...unconfirmedScopesOf(client),
    ['Created', time(visit, client.created_at)],
    ['Changed', time(visit, client.updated_at)],
  ]);
  const path = clientPath(client.id);
  const actions = [
    ...(client.secret_hash
      ? [
          item(
            'Secret',
            'Replace one that is lost or leaked.',
            askFirst(visit, `${path}/secret`, 'New secret'),
          ),
        ]
      : []),
    item('Client', 'Sign all its users out of it, for good.', askFirst(visit, `${path}/delete`, 'Delete')),
  ];
  const rest = visit.staff?.may('clients.write')
    ? [section('Settings', '', clientForm(visit, client)), section('Actions', '', list(actions))]
    : section('Settings', 'Only an admin changes them.', settingsAsText(client));
  return consolePage(visit, 'Clients', client.name, markup`${section('Details', '', details)}${rest}`);
}

export function secretPage(visit: Visit, client: ClientRecord, secret: string): Page {
  const field = (id: string, label: string, value = ''): Html =>
    markup`<div class="field"><label for="${id}">${label}</label><textarea id="${id}" rows="2" readonly>${value}</textarea></div>`;
  return {
    title: 'Client secret',
    body: markup`<p>Give these to ${named(client.name)}. The secret is not shown again.</p>
${field('id', 'Client id', client.id)}${field('secret', 'Secret', secret)}
${savingButtons(visit, secret, 'client-secret.txt')}
${links([visit.href(clientPath(client.id)), 'On to the client'])}`,
  };
}
