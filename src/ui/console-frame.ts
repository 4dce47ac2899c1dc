import { attributes, type Content, type Html, markup } from './html.js';
import { type Form, form } from './form.js';
import type { Page, Visit } from './visit.js';

const PLACES = {
  Users: '/admin',
  Clients: '/admin/clients',
  Webhooks: '/admin/webhooks',
  Cluster: '/admin/cluster',
};

export function consolePage(visit: Visit, place: keyof typeof PLACES, title: string, body: Html): Page {
  const links = Object.entries(PLACES).map(
    ([name, path]) =>
      markup`<a href="${visit.href(path)}"${attributes({ 'aria-current': name === place && 'true' })}>${name}</a>`,
  );
  const signOut = form(visit, { action: '/admin/sign-out', button: 'Sign out', tone: 'plain' });
  return {
    title,
    body,
    layout: 'wide',
    navigation: markup`<nav aria-label="Console">${links}${signOut}</nav>`,
  };
}

/** One that is out of date shows what is stored now, so that saving again cannot undo another's change unseen. */
export function editForm(visit: Visit, own: Form, revision: string): Html {
  const isOutdated = visit.failure?.problem.code === 'precondition_failed';
  return form(visit, {
    ...own,
    fields: own.fields?.map((field) => ({ ...field, ignoresPosted: isOutdated })),
    hidden: { ...own.hidden, revision: (isOutdated ? undefined : visit.filled('revision')) ?? revision },
  });
}

export function facts(rows: [string, Content][]): Html {
  return markup`<dl>${rows.map(([name, value]) => markup`<dt><bdi>${name}</bdi></dt><dd>${value}</dd>`)}</dl>`;
}

export const userPath = (login: string): string => `/admin/users/${encodeURIComponent(login)}`;
