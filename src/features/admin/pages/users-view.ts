import type { UserPageRecords } from '../user-search.js';
import type { UserRecord } from '../../users/user-record.js';
import { attributes, type Content, type Html, markup } from '../../../ui/html.js';
import { sentence } from '../../../ui/messages.js';
import { badge, buttonLink, time } from '../../../ui/parts.js';
import type { Page, Visit } from '../../../ui/visit.js';
import { consolePage, userPath } from '../../../ui/console-frame.js';

export const SEARCH_KINDS = {
  prefix: 'Login starts with',
  email: 'E-mail address is',
  uuid: 'UUID is',
  role: 'Has the role',
};
const STATES = { '': 'Any state', active: 'Active', disabled: 'Disabled' };

export interface Search {
  by: keyof typeof SEARCH_KINDS;
  q: string | undefined;
  state: string | undefined;
  cursor: string | undefined;
}

export function addressOf({ email, email_verified }: UserRecord): Html {
  return email
    ? markup`<bdi>${email}</bdi> ${!email_verified && badge('Not verified', 'warn')}`
    : markup`<span class="quiet">No address</span>`;
}

export const stateOf = ({ disabled }: UserRecord): Html =>
  disabled ? badge('Disabled', 'bad') : badge('Active', 'good');

export const rolesOf = ({ roles }: UserRecord): Content => roles?.map((role) => markup` ${badge(role)}`);

function optionsOf(choices: Record<string, string>, chosen: string | undefined): Html[] {
  return Object.entries(choices).map(
    ([value, words]) => markup`<option${attributes({ value, selected: value === chosen })}>${words}</option>`,
  );
}

function searchForm(visit: Visit, { by, q, state: chosen }: Search): Html {
  const error = visit.failure?.problem.errors?.[0];
  const state = attributes({
    value: q,
    'aria-invalid': error && 'true',
    'aria-describedby': error && 'search-error',
  });
  return markup`<form class="search" role="search" action="${visit.href('/admin')}">
<select name="by" aria-label="Search by">${optionsOf(SEARCH_KINDS, by)}</select>
<input type="search" name="q" aria-label="Search for" autocapitalize="none" spellcheck="false"${state}>
<select name="state" aria-label="State">${optionsOf(STATES, chosen)}</select>
<button>Search</button>
${buttonLink(visit.href('/admin/new'), 'Add a user')}
${error && markup`<p class="error" id="search-error">${sentence(`${error.field === 'cursor' ? 'The cursor' : 'This'} ${error.reason}`)}</p>`}
</form>`;
}

function results(
  visit: Visit,
  { by, q, state, cursor }: Search,
  { users, nextCursor }: UserPageRecords,
): Content {
  const rows = users.map(
    (user) => markup`<tr>
<td><a href="${visit.href(userPath(user.login))}"><bdi>${user.login}</bdi></a></td>
<td>${addressOf(user)}</td><td>${time(visit, user.created_at, 'day')}</td><td>${stateOf(user)}${rolesOf(user)}</td>
</tr>`,
  );
  const table = markup`<table><thead><tr><th>Login</th><th>E-mail address</th><th>Created</th><th>State</th></tr></thead><tbody>${rows}</tbody></table>`;
  const nothing =
    (q ?? state ?? cursor)
      ? 'No user matches.'
      : 'There are no users yet. They appear here when they register, or are added or imported.';
  const pageLink = (words: string, to?: string): Html =>
    buttonLink(visit.href('/admin', { by, q, state, cursor: to }), words);
  return [
    markup`<div class="card flush">${rows.length > 0 ? table : markup`<p class="empty">${nothing}</p>`}</div>`,
    (cursor ?? nextCursor) &&
      markup`<nav class="pager" aria-label="Pages">${cursor && pageLink('First page')}${nextCursor && pageLink('Next page', nextCursor)}</nav>`,
  ];
}

export function usersPage(visit: Visit, search: Search, page: UserPageRecords | undefined): Page {
  return consolePage(
    visit,
    'Users',
    'Users',
    markup`${searchForm(visit, search)}${page && results(visit, search, page)}`,
  );
}
