import type { Row } from '../../rows/row.js';
import { isSecretName } from '../columns/suspects.js';
import { RowError, type Members, type Reading } from '../columns/target.js';
import { addMetadata, addTotp, HAS_FACTOR, LEFT_OUT } from '../columns/targets.js';
import { booleanOf } from '../values.js';
import { addedColumn, addLink, addRoles, ROLES, USUAL } from './shared.js';
import type { Joins, Source } from './source.js';

const ROLE_CLAIM = /(^|\/)roles?$/i;

type Kind = 'role' | 'roles' | 'logins' | 'claims' | 'authenticator';

/** SQL Server's tools write a GUID in either case, and a spreadsheet may write 7 as 7.0. */
const keyOf = (kind: Kind, id: string): string => `${kind} ${id.toLowerCase().replace(/^(\d+)\.0+$/, '$1')}`;

const joinedTo = <Value>({ members, joined }: Reading, kind: Kind): Value[] =>
  joined(keyOf(kind, members.text('Id'))) as Value[];

function addJoinedRoles(reading: Reading): void {
  for (const id of joinedTo<string>(reading, 'roles')) {
    const names = reading.joined(keyOf('role', id)) as string[];
    if (names.length === 0) throw new RowError(`the role ${id} has no name. Give all of AspNetRoles too`);
    addRoles(reading.row, names);
  }
}

function addClaims(row: Row, claims: [type: string, value: string][]): void {
  const byType = new Map<string, string[]>();
  for (const [type, value] of claims) byType.set(type, [...(byType.get(type) ?? []), value]);
  for (const [type, values] of byType) {
    if (ROLE_CLAIM.test(type)) addRoles(row, values);
    else if (!isSecretName(type))
      addMetadata(row, type, JSON.stringify(values.length > 1 ? values : values[0]));
  }
}

export const ASP_NET: Source = {
  name: 'aspnet',
  title: 'ASP.NET Identity',
  recognises: (members) =>
    members.has('UserName', 'PasswordHash', 'SecurityStamp') &&
    members.hasAny('EmailConfirmed', 'LockoutEnabled'),
  columns: {
    ...USUAL,
    PasswordHash: 'passwordHash',
    'Roles Role RoleName': ROLES,
    // A key is made as soon as the user looks at the page that offers one.
    TwoFactorEnabled: {
      goesTo: 'the authenticator app, from AspNetUserTokens',
      read(cell, reading) {
        const [key] = joinedTo<string>(reading, 'authenticator');
        if (key !== undefined && booleanOf(cell.text.trim())) addTotp(reading.row, key);
        else HAS_FACTOR.read(cell, reading);
      },
    },
    'LockoutEnabled PhoneNumberConfirmed Discriminator': LEFT_OUT,
  },
  others: addedColumn,
  finish(reading) {
    addJoinedRoles(reading);
    addClaims(reading.row, joinedTo(reading, 'claims'));
    for (const link of joinedTo<[string, string]>(reading, 'logins')) addLink(reading.row, ...link);
  },
  adviceIfAlone: 'Roles, links and second factors are in other tables, which you can give too',
};

function joinsOf(members: Members): Joins {
  const ofUser = (kind: Kind, value: unknown): Joins => [[keyOf(kind, members.text('UserId')), value]];
  const pair = (...names: string[]): string[] => names.map((name) => members.text(name));
  if (!members.has('UserId')) return [[keyOf('role', members.text('Id')), members.text('Name'), 'optional']];
  if (members.has('RoleId')) return ofUser('roles', members.text('RoleId'));
  if (members.has('ProviderKey')) return ofUser('logins', pair('LoginProvider', 'ProviderKey'));
  if (members.has('ClaimType')) return ofUser('claims', pair('ClaimType', 'ClaimValue'));
  return members.text('Name') === 'AuthenticatorKey' ? ofUser('authenticator', members.text('Value')) : [];
}

export const ASP_NET_PARTS: Source = {
  name: 'aspnet-parts',
  title: "ASP.NET Identity's other tables",
  recognises: (members) =>
    !members.hasAny('UserName', 'Email', 'login') &&
    (members.has('Id', 'Name') ||
      (members.has('UserId') && members.hasAny('RoleId', 'LoginProvider', 'ClaimType'))),
  addsTo: 'aspnet',
  isCommonShape: true,
  columns: {},
  joinsOf,
};
