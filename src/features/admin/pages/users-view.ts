import { consolePage, shardsMissing, userPath } from '../../../ui/console-frame.js';
import { type Filter, filterForm, filtersIn, pager } from '../../../ui/filters.js';
import { type Content, type Html, markup } from '../../../ui/html.js';
import { badge, buttonLink, time } from '../../../ui/parts.js';
import type { Page, Visit } from '../../../ui/visit.js';
import type { UserRecord } from '../../users/user-record.js';
import { standingOf } from '../user-inspector.js';
import type { UserPageRecords } from '../user-search.js';

export const COUNTS_UP_TO = 1000;

const MAIN_FILTERS: Filter[] = [{ name: 'q', label: 'Search for', hint: 'Name, login or address' }];
const FURTHER_FILTERS: Filter[] = [
  {
    name: 'state',
    label: 'State',
    choices: [
      ['active', 'Not disabled'],
      ['disabled', 'Banned or expired'],
    ],
  },
  { name: 'role', label: 'Role' },
  { name: 'createdAfter', label: 'Created from', isDay: true },
  { name: 'createdBefore', label: 'Created before', isDay: true },
  { name: 'signedInAfter', label: 'Last sign-in from', isDay: true },
  { name: 'signedInBefore', label: 'Last sign-in before', isDay: true },
];

const INDEXING = {
  running:
    'Users are still being indexed, so a search may miss some. A whole login or address is found already.',
  no_memory: 'Some users are not indexed, as the store is short of memory, so a search may miss them.',
};

// The first of these that a profile has any of.
const NAMES = [
  ['name'],
  ['given_name', 'middle_name', 'family_name'],
  ['first_name', 'last_name'],
  ['firstName', 'lastName'],
  ['displayName'],
  ['nickname'],
];

export interface UserList extends UserPageRecords {
  /** Whom the text names exactly, if the search has not found them. */
  named?: UserRecord;
}

export const userFiltersIn = (visit: Visit): NodeJS.Dict<string> =>
  filtersIn(visit, [...MAIN_FILTERS, ...FURTHER_FILTERS]);

export function nameOf({ site }: Visit, { profile }: UserRecord): string | undefined {
  const fields = JSON.parse(profile) as NodeJS.Dict<unknown>;
  const textsAt = (names: string[]): unknown[] =>
    names.map((name) => fields[name]).filter((value) => typeof value === 'string');
  return [...NAMES, site.config.get('searchFields') ?? []]
    .map((names) => textsAt(names).join(' ').trim())
    .find(Boolean);
}

export function addressOf({ email, email_verified }: UserRecord): Html {
  return email
    ? markup`<bdi>${email}</bdi> ${!email_verified && badge('Not verified', 'warn')}`
    : markup`<span class="quiet">No address</span>`;
}

export const rolesOf = ({ roles }: UserRecord): Content => roles?.map((role) => markup` ${badge(role)}`);

/** Only the user's own page knows all that may stop them, so no row says that nothing does. */
function rowOf(visit: Visit, user: UserRecord): Html {
  const name = nameOf(visit, user);
  const states = standingOf(user, visit.site.clock.now()).map(({ code }) =>
    badge(code === 'expired' ? 'Expired' : 'Banned', 'bad'),
  );
  return markup`<tr>
<td><a href="${visit.href(userPath(user.login))}"><bdi>${user.login}</bdi></a>${name && markup`<bdi class="name">${name}</bdi>`}</td>
<td>${addressOf(user)}</td>
<td data-label="Created">${time(visit, user.created_at, 'day')}</td>
<td data-label="Last sign-in">${user.signed_in_at ? time(visit, user.signed_in_at, 'day') : '—'}</td>
<td>${states}${rolesOf(user)}</td>
</tr>`;
}

function totalOf({ total = 0 }: UserList, isFiltered: boolean): string {
  if (isFiltered && total > COUNTS_UP_TO) return `More than ${COUNTS_UP_TO.toLocaleString('en')} users`;
  return `${total.toLocaleString('en')} ${total === 1 ? 'user' : 'users'}`;
}

function results(visit: Visit, found: UserList): Content {
  const { named, nextCursor, previousCursor, missingShards, indexing } = found;
  const filters = userFiltersIn(visit);
  const isFiltered = Object.values(filters).some(Boolean);
  const rows = [...(named ? [named] : []), ...found.users].map((user) => rowOf(visit, user));
  const table = markup`<table class="users"><thead><tr><th>User</th><th>E-mail address</th><th>Created</th><th>Last sign-in</th><th>State and roles</th></tr></thead><tbody>${rows}</tbody></table>`;
  const nothing =
    isFiltered || previousCursor || missingShards.length > 0
      ? 'No user matches.'
      : 'There are no users yet. They appear here when they register, or are added or imported.';
  const linkTo = (cursor?: string | null): string | undefined =>
    cursor ? visit.href('/admin', { ...filters, cursor }) : undefined;
  return [
    shardsMissing(visit, missingShards),
    indexing && markup`<p class="message warn" role="status">${INDEXING[indexing]}</p>`,
    rows.length > 0 && markup`<p class="quiet">${totalOf(found, isFiltered)}</p>`,
    markup`<div class="card flush">${rows.length > 0 ? table : markup`<p class="empty">${nothing}</p>`}</div>`,
    pager([linkTo(previousCursor), 'Previous page'], [linkTo(nextCursor), 'Next page']),
  ];
}

export function usersPage(visit: Visit, found: UserList | undefined): Page {
  const search = filterForm(visit, {
    action: '/admin',
    button: 'Search',
    filters: MAIN_FILTERS,
    further: FURTHER_FILTERS,
    afterButton: visit.staff?.may('users.create') && buttonLink(visit.href('/admin/new'), 'Add a user'),
  });
  return consolePage(visit, 'Users', 'Users', markup`${search}${found && results(visit, found)}`);
}
