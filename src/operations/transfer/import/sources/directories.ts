import { Cell } from '../../rows/entry.js';
import { HTPASSWD_NAMES } from '../../rows/htpasswd.js';
import { simplify } from '../../rows/names.js';
import type { Members, Target } from '../columns/target.js';
import { disable, DISABLED, ENABLED_UNTIL, endOfBanOf, expiry, flag, LEFT_OUT } from '../columns/targets.js';
import { addRoles, HASH_OR_PASSWORD, ID, metadataAs, NAMES, profileAs, textCell } from './shared.js';
import type { Joins, Source } from './source.js';

const DAY_MS = 86_400_000;
const ACCOUNT_DISABLED_BIT = 2;
// Windows counts tenths of a microsecond from 1601.
const WINDOWS = { epoch: Date.UTC(1601, 0), ticksInMs: 10_000, never: /^(0|9223372036854775807)$/ };
const OF_THE_ORGANISATION = [
  'dn',
  'title',
  'o',
  'ou',
  'departmentNumber',
  'department',
  'employeeNumber',
  'employeeType',
  'manager',
  'uidNumber',
  'gidNumber',
];
const MANY_VALUED = [
  'objectClass',
  'memberOf',
  'member',
  'uniqueMember',
  'memberUid',
  ...OF_THE_ORGANISATION,
].map(simplify);
const OF_THE_PERSON = /^(uid|mail|cn|sn|givenName|displayName|telephoneNumber|mobile)$/i;
const FURTHER_VALUES = 'furtherValues';

const valuesOf = (cell: Cell | undefined): string[] =>
  cell ? ([JSON.parse(cell.json)].flat() as string[]) : [];
const keyOf = (dn: string): string => dn.toLowerCase().replace(/\s*([,=])\s*/g, '$1');
const lockedIf = (isLocked: (text: string) => boolean): Target => flag('disabled', isLocked, disable);

function joinsOf(members: Members): Joins {
  const [name] = valuesOf(members.get('cn'));
  const users = ['member', 'uniqueMember', 'memberUid'].flatMap((attribute) =>
    valuesOf(members.get(attribute)),
  );
  return name === undefined ? [] : users.map((user) => [keyOf(user), name]);
}

/** Where Burrow has room for one value, the first is the usual one. */
function withFirstValues(cells: Cell[]): Cell[] {
  const isCut = (cell: Cell): boolean => cell.isStructure && !MANY_VALUED.includes(simplify(cell.name));
  const further = cells
    .filter((cell) => isCut(cell) && OF_THE_PERSON.test(cell.name))
    .map((cell) => [cell.name, valuesOf(cell).slice(1)]);
  return [
    ...cells.map((cell) => (isCut(cell) ? (cell.items()[0] ?? cell) : cell)),
    ...(further.length > 0 ? [textCell(FURTHER_VALUES, Object.fromEntries(further))] : []),
  ];
}

function isPerson(members: Members): boolean {
  const classes = valuesOf(members.get('objectClass')).join(' ');
  const isAccount = classes === '' || /person|account|\buser\b/i.test(classes);
  return (
    isAccount &&
    !/\bcomputer\b/i.test(classes) &&
    members.hasAny('uid', 'sAMAccountName', 'mail', 'userPassword')
  );
}

export const LDAP: Source = {
  name: 'ldap',
  title: 'LDAP',
  recognises: (members) => members.cells[0]?.name.toLowerCase() === 'dn' && members.cells[0].isJson,
  joinsOf,
  flatten: withFirstValues,
  isNoUser: (members) => (isPerson(members) ? undefined : 'entries that are no person'),
  columns: {
    ...NAMES,
    ...Object.fromEntries([...OF_THE_ORGANISATION, FURTHER_VALUES].map((name) => [name, metadataAs(name)])),
    'uid sAMAccountName': 'login',
    mail: 'email',
    userPassword: {
      goesTo: 'passwordHash',
      read(cell, reading) {
        // Another server checks the first kind. The second is how a shadow file locks an account.
        if (/^\{(SASL|KERBEROS)\}|^\{crypt\}[x*]*$/i.test(cell.text)) return;
        if (/^\{crypt\}!/i.test(cell.text)) disable(reading.row);
        HASH_OR_PASSWORD.read(
          new Cell(cell.name, cell.text.replace(/^\{crypt\}!+$|(?<=^\{crypt\})!+/i, '')),
          reading,
        );
      },
    },
    'entryUUID ipaUniqueID nsUniqueId': ID,
    'createTimestamp whenCreated': 'createdAt',
    'modifyTimestamp whenChanged': 'updatedAt',
    cn: profileAs('name'),
    sn: profileAs('family_name'),
    'telephoneNumber mobile': profileAs('phone_number'),
    pwdAccountLockedTime: lockedIf(() => true),
    'nsAccountLock ds-pwp-account-disabled': DISABLED,
    userAccountControl: lockedIf((text) => (Number(text) & ACCOUNT_DISABLED_BIT) !== 0),
    sambaAcctFlags: lockedIf((text) => text.includes('D')),
    'zimbraAccountStatus inetUserStatus': lockedIf((text) => text.toLowerCase() !== 'active'),
    // It stays after the lockout has ended, until the next sign-in.
    lockoutTime: LEFT_OUT,
    pwdStartTime: endOfBanOf('not begun'),
    'pwdEndTime krbPrincipalExpiration loginExpirationTime ds-pwp-account-expiration-time': ENABLED_UNTIL,
    shadowExpire: expiry((text) => (Number(text) < 0 ? Infinity : Number(text) * DAY_MS)),
    accountExpires: expiry((text) =>
      WINDOWS.never.test(text) ? Infinity : WINDOWS.epoch + Number(text) / WINDOWS.ticksInMs,
    ),
    memberOf: {
      goesTo: 'roles',
      read: (cell, { row }) =>
        addRoles(
          row,
          valuesOf(cell).map((dn) => /=((?:\\.|[^,])*)/.exec(dn)?.[1] ?? dn),
        ),
    },
    objectClass: LEFT_OUT,
  },
  finish({ row, members, joined }) {
    row.fields.login ??= members.text('mail', 'cn');
    addRoles(row, [members.text('dn'), members.text('uid')].flatMap((key) => joined(keyOf(key))) as string[]);
  },
};

export const HTPASSWD: Source = {
  name: 'htpasswd',
  title: 'htpasswd',
  recognises: (members) => members.has(...HTPASSWD_NAMES),
  columns: { [simplify(HTPASSWD_NAMES[0])]: 'login', [simplify(HTPASSWD_NAMES[1])]: 'passwordHash' },
};
