import { Cell } from '../../rows/entry.js';
import type { Members } from '../columns/target.js';
import { HAS_FACTOR, LEFT_OUT, VERIFIED } from '../columns/targets.js';
import {
  addLink,
  adminsObject,
  ID,
  links,
  metadataAs,
  NAMES,
  profileAs,
  ROLES,
  textCell,
  TIMES,
  USERS_OBJECT,
} from './shared.js';
import type { Source } from './source.js';

const OWN_PROVIDERS = /^(auth0|email|sms)$/;

const idOfHash = (members: Members): string => `auth0|${members.text('alt_id', '_id')}`;

export const AUTH0: Source = {
  name: 'auth0',
  title: 'Auth0',
  recognises: (members) =>
    /^'?[\w-]+\|\S/.test(members.text('user_id', 'id')) && !members.hasAny('login', 'password'),
  // Its CSV has an apostrophe before each text.
  flatten: (cells) =>
    cells.map((cell) => (cell.isJson ? cell : new Cell(cell.name, cell.text.replace(/^'/, '')))),
  columns: {
    ...NAMES,
    ...TIMES,
    'user_id id': ID,
    username: 'login',
    email: 'email',
    email_verified: VERIFIED,
    passwordHash: 'passwordHash',
    locale: profileAs('locale'),
    user_metadata: USERS_OBJECT,
    app_metadata: adminsObject(),
    roles: ROLES,
    multifactor: HAS_FACTOR,
    identities: links('provider', 'user_id', OWN_PROVIDERS),
  },
  others(name) {
    const [, owner, member = ''] = /^(user|app)_metadata\.(.+)/.exec(name) ?? [];
    if (owner === undefined) return LEFT_OUT;
    if (owner === 'user') return profileAs(member);
    return /^roles?$/.test(member) ? ROLES : metadataAs(member);
  },
  finish({ row, members, joined }) {
    const id = members.text('user_id', 'id');
    const [provider = '', ...rest] = id.split('|');
    if (!OWN_PROVIDERS.test(provider)) addLink(row, provider, rest.join('|'));
    // A user who began at a provider may have a password under another identity.
    const identities = (
      members.text('identities') ? members.get('identities')?.parsed() : []
    ) as NodeJS.Dict<unknown>[];
    const ids = [id, ...identities.map((each) => `${String(each.provider)}|${String(each.user_id)}`)];
    row.fields.passwordHash ??= ids.flatMap(joined)[0] as string | undefined;
  },
  adviceIfAlone:
    'Its users have no passwords unless you also give the file of hashes, which Auth0 sends on request',
};

export const AUTH0_HASHES: Source = {
  name: 'auth0-hashes',
  title: "Auth0's export of hashes",
  recognises: (members) =>
    members.has('_id') &&
    members.hasAny('tenant', 'connection', '_tmp_is_unique', 'identifiers') &&
    members.hasAny('passwordHash', 'password_set_date'),
  addsTo: 'auth0',
  joinsOf: (members) => [[idOfHash(members), members.text('passwordHash')]],
  flatten: (cells) =>
    cells.flatMap((cell) => {
      if (cell.name !== 'identifiers') return cell;
      const identifiers = cell.parsed() as { type: string; value: string; verified?: boolean }[];
      return identifiers.flatMap(({ type, value, verified }) => [
        textCell(type, value),
        textCell(`${type}_verified`, verified),
      ]);
    }),
  columns: { username: 'login', email: 'email', email_verified: VERIFIED, passwordHash: 'passwordHash' },
  finish: (reading) => ID.read(textCell('_id', idOfHash(reading.members)), reading),
  adviceIfAlone: 'It does not say who is blocked. Give the bulk export too',
};
