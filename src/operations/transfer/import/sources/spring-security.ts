import type { Members } from '../columns/target.js';
import { ENABLED } from '../columns/targets.js';
import { addedColumn, addRoles, HASH_OR_PASSWORD, ROLES, USUAL } from './shared.js';
import type { Source } from './source.js';

/** Without an authority, it says that a user has this spelling. */
type Mention = [spelling: string, authority?: string];

const keyOf = (members: Members): string => members.text('username').toLowerCase();

export const SPRING_SECURITY: Source = {
  name: 'spring-security',
  title: 'Spring Security',
  recognises: (members) =>
    members.has('username') &&
    (/^\{(bcrypt|argon2|pbkdf2|scrypt|sha256|noop|ldap|MD5|SHA-\d+)(@\w+)?\}/.test(
      members.text('password'),
    ) ||
      (members.has('enabled') && members.text('password').startsWith('$2'))),
  columns: {
    ...USUAL,
    password: HASH_OR_PASSWORD,
    credentials_non_expired: ENABLED,
    'authority authorities roles role': ROLES,
  },
  others: addedColumn,
  joinsOf: (members) => [[keyOf(members), [members.text('username')], 'optional']],
  joinsOnlyWithParts: true,
  // Spring's own schema ignores case. Where the database does not, `Ann` must not get the rights of `ann`.
  finish({ row, members, joined }) {
    const mentions = joined(keyOf(members)) as Mention[];
    const isAlone = mentions.filter(([, authority]) => authority === undefined).length === 1;
    const own = mentions.filter(([spelling]) => isAlone || spelling === members.text('username'));
    addRoles(
      row,
      own.flatMap(([, authority]) => authority ?? []),
    );
  },
};

export const SPRING_AUTHORITIES: Source = {
  name: 'spring-authorities',
  title: "Spring Security's authorities",
  recognises: (members) =>
    members.has('username', 'authority') && members.cells.length === (members.has('id') ? 3 : 2),
  addsTo: 'spring-security',
  columns: {},
  joinsOf: (members) => [[keyOf(members), [members.text('username'), members.text('authority')]]],
};
