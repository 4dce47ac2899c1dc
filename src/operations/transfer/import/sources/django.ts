import type { Cell } from '../../rows/entry.js';
import type { Members, Reading, Target } from '../columns/target.js';
import { addTotp, flag, LEFT_OUT, loseFactor } from '../columns/targets.js';
import { parseBoolean } from '../values.js';
import { addedColumn, addLink, addRoles, base32Of, ID, listIn, NAMES } from './shared.js';
import type { Joins, Source } from './source.js';

type Fields = NodeJS.Dict<string | number | boolean | string[]>;

const JOINED_MODEL =
  /^(auth\.group|account\.emailaddress|socialaccount\.socialaccount|otp_\w+\.\w+device|mfa\.authenticator)$/;

const roleIf = (name: string): Target => flag('roles', parseBoolean, (row) => addRoles(row, [name]));

/** Groups, and what django-allauth and django-otp know of a user. */
function joinsOf(members: Members): Joins {
  const model = members.text('model');
  if (!JOINED_MODEL.test(model)) return [];
  const fields = members.get('fields')?.parsed() as Fields;
  return model === 'auth.group'
    ? [[`group ${members.text('pk')}`, fields.name]]
    : [[`user ${String(fields.user)}`, { ...fields, model }]];
}

function addJoined({ row, members, joined }: Reading): void {
  // With natural keys, a user is named by their login.
  const keys = new Set([members.text('pk'), members.has('pk') ? '' : members.text('username', 'email')]);
  for (const { model, ...part } of [...keys].flatMap((key) => joined(`user ${key}`)) as Fields[]) {
    if (model === 'socialaccount.socialaccount') addLink(row, part.provider, part.uid);
    else if (model === 'account.emailaddress') {
      if (part.verified === true && String(part.email).toLowerCase() === row.fields.email?.toLowerCase())
        row.fields.emailVerified = 'true';
    } else if (model === 'otp_totp.totpdevice' && part.confirmed === true) {
      const secret = base32Of(Buffer.from(String(part.key), 'hex'));
      addTotp(row, secret, { digits: String(part.digits), period: String(part.step) });
    } else {
      const isRecoveryCodes = part.type === 'recovery_codes' || model === 'otp_static.staticdevice';
      if (part.confirmed !== false && !isRecoveryCodes) loseFactor(row);
    }
  }
}

export const DJANGO: Source = {
  name: 'django',
  title: 'Django',
  recognises: (members) =>
    members.has('model', 'fields') || members.has('password', 'is_superuser', 'date_joined'),
  joinsOf,
  flatten: (cells) =>
    cells.flatMap((cell): Cell | Cell[] => (cell.name === 'fields' ? cell.members() : cell)),
  isNoUser: (members) =>
    members.has('password') && members.hasAny('last_login', 'date_joined', 'is_active')
      ? undefined
      : 'rows of other models',
  columns: {
    ...NAMES,
    'pk id': ID,
    username: 'login',
    email: 'email',
    password: {
      goesTo: 'passwordHash',
      read: ({ text }, { row }) => (row.fields.passwordHash = text.startsWith('!') ? undefined : text),
    },
    'date_joined created_at': 'createdAt',
    updated_at: 'updatedAt',
    is_staff: roleIf('staff'),
    is_superuser: roleIf('superuser'),
    groups: {
      goesTo: 'roles',
      read(cell, { row, joined, note }) {
        for (const group of listIn(cell)) {
          const [name] = (Array.isArray(group) ? group : joined(`group ${String(group)}`)) as string[];
          if (name === undefined)
            note('Warning: groups are named by their numbers, as auth.group is not in the dump');
          addRoles(row, [name ?? `group-${String(group)}`]);
        }
      },
    },
    'model user_permissions': LEFT_OUT,
  },
  others: addedColumn,
  finish: addJoined,
};
