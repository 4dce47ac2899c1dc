import type { Row } from '../../rows/row.js';
import { isPasswordName } from '../columns/suspects.js';
import type { Members, Target } from '../columns/target.js';
import { endOfBanOf, LEFT_OUT, VERIFIED } from '../columns/targets.js';
import { booleanOf } from '../values.js';
import { addedColumn, addLink, ID, NAMES, ROLES, textCell, TIMES } from './shared.js';
import type { Source } from './source.js';

const END_OF_BAN = endOfBanOf('ban');

function addAccount(row: Row, provider: string, accountId: string, password: string): void {
  if (provider !== 'credential') addLink(row, provider, accountId);
  if (password !== '') row.fields.passwordHash = password;
}

/** There, a user with no picture has no `image`. One with a password or Mongoose's `__v` is another system's. */
const isFromMongoDb = (members: Members): boolean =>
  members.get('id')?.name === '_id' &&
  !members.cells.some(({ name }) => name === '__v' || isPasswordName(name));

/** Where the two tables are joined, `id` may be the account's. */
const USER_ID: Target = {
  goesTo: ID.goesTo,
  read: ({ name, text }, reading) => ID.read(textCell(name, reading.members.text('userId') || text), reading),
};

export const BETTER_AUTH: Source = {
  name: 'better-auth',
  title: 'Better Auth',
  recognises: (members) =>
    members.has('id', 'email', 'emailVerified', 'name') &&
    !members.has('login') &&
    (members.hasAny('providerId', 'banExpires') ||
      (members.has('createdAt', 'updatedAt') && (members.has('image') || isFromMongoDb(members)))),
  isNoUser: (members) => (/^(t|true|1)$/i.test(members.text('isAnonymous')) ? 'anonymous users' : undefined),
  columns: {
    ...NAMES,
    ...TIMES,
    id: USER_ID,
    username: 'login',
    email: 'email',
    emailVerified: VERIFIED,
    role: ROLES,
    password: 'passwordHash',
    banExpires: {
      goesTo: END_OF_BAN.goesTo,
      read: (cell, reading) => booleanOf(reading.members.text('banned')) && END_OF_BAN.read(cell, reading),
    },
    'expiresAt providerId accountId userId scope accessTokenExpiresAt refreshTokenExpiresAt isAnonymous':
      LEFT_OUT,
  },
  others: addedColumn,
  finish({ row, members, joined }) {
    addAccount(row, members.text('providerId'), members.text('accountId'), '');
    for (const account of joined(members.text('id')) as [string, string, string][])
      addAccount(row, ...account);
  },
};

export const BETTER_AUTH_ACCOUNTS: Source = {
  name: 'better-auth-accounts',
  title: "Better Auth's accounts",
  recognises: (members) => members.has('userId', 'providerId', 'accountId') && !members.has('email'),
  addsTo: 'better-auth',
  columns: {},
  joinsOf: (members) => [
    [members.text('userId'), ['providerId', 'accountId', 'password'].map((name) => members.text(name))],
  ],
};
