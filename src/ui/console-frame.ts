import { posix } from 'node:path';
import { attributes, type Content, type Html, markup } from './html.js';
import { type Field, form } from './form.js';
import type { Page, Visit } from './visit.js';
import { buttonLink, named, links } from './parts.js';

export const CLUSTER_PAGE = '/admin/cluster';

const PLACES = {
  Users: '/admin',
  History: '/admin/history',
  Clients: '/admin/clients',
  Webhooks: '/admin/webhooks',
  Cluster: CLUSTER_PAGE,
};

export function consolePage(
  visit: Visit,
  place: keyof typeof PLACES | undefined,
  title: string,
  body: Html,
): Page {
  const places = Object.entries(PLACES).map(
    ([name, path]) =>
      markup`<a href="${visit.href(path)}"${attributes({ 'aria-current': name === place && 'true' })}>${name}</a>`,
  );
  const { staff } = visit;
  const signedIn =
    staff &&
    markup`<div class="signed-in"><p class="quiet"><span class="unseen">Signed in as </span><bdi>${staff.name}</bdi>${staff.rank && `, ${staff.rank}`}</p>
${form(visit, { action: '/admin/sign-out', button: 'Sign out', tone: 'plain' })}</div>`;
  return {
    title,
    body,
    layout: 'wide',
    navigation: markup`${signedIn}<nav aria-label="Console">${places}</nav>`,
  };
}

export function shardsMissing(visit: Visit, names: string[]): Content {
  const which =
    names.length === 1 ? `the shard ${names.join()} does` : `the shards ${names.join(' and ')} do`;
  return (
    names.length > 0 &&
    markup`<p class="message bad" role="alert">This list is incomplete: ${which} not answer. <a href="${visit.href(CLUSTER_PAGE)}">See what is down</a>.</p>`
  );
}

export interface Confirmation {
  button: string;
  /** Completes a sentence that starts with the name of what is concerned. */
  warning: string;
  /** What follows beside that, in this one case. */
  caution?: string | false;
  fields?: Field[];
  hidden?: Record<string, string | undefined>;
}

export function askFirst(visit: Visit, action: string, words: string, label?: string): Html {
  return buttonLink(visit.href(action), `${words}…`, { isDanger: true, label });
}

/** @param action Its parent is the page of what is concerned. */
export function confirmationPage(
  visit: Visit,
  action: string,
  name: string,
  { button, warning, caution, fields, hidden }: Confirmation,
): Page {
  return {
    title: `${button}?`,
    body: markup`<p>${named(name)} ${warning}</p>
${caution && markup`<p class="message warn">${caution}</p>`}
${form(visit, { action, button, tone: 'danger', fields, hidden })}
${links([visit.href(posix.dirname(action)), 'Cancel'])}`,
  };
}

export function facts(rows: [string, Content][]): Html {
  return markup`<dl>${rows.map(([name, value]) => markup`<dt><bdi>${name}</bdi></dt><dd>${value}</dd>`)}</dl>`;
}

export const userPath = (login: string): string => `/admin/users/${encodeURIComponent(login)}`;
