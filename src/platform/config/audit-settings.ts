import { resolve } from 'node:path';
import { type Address, parseAddress } from '../../tarantool/index.js';
import { listOf, type Parser } from './parsers.js';

/** The groups audit, auth, priv and compatibility mean what they do in Tarantool Enterprise. */
const GROUPS = {
  audit: ['audit_enable', 'audit_installation'],
  auth: ['auth_ok', 'auth_fail'],
  access: ['disconnect', 'access_denied', 'auth_challenge', 'auth_client', 'token_reuse'],
  priv: [
    'user_create',
    'user_drop',
    'user_disable',
    'user_enable',
    'user_unlock',
    'expiry_change',
    'reset_link',
    'user_invite',
    'role_change',
    'metadata_change',
    'client_change',
    'procedure_call',
  ],
  account: [
    'password_change',
    'reset_request',
    'verification_request',
    'login_change',
    'email_change',
    'email_verify',
    'profile_change',
    'identity_link',
    'identity_unlink',
    'factor_change',
    'grant_change',
  ],
  data: [
    'data_import',
    'data_export',
    'data_backup',
    'data_restore',
    'data_migrate',
    'data_reencrypt',
    'data_rotate',
  ],
  mail: ['mail'],
  webhook: ['webhook'],
  read: ['user_read', 'user_list'],
  compatibility: [
    'auth_ok',
    'auth_fail',
    'disconnect',
    'user_create',
    'user_drop',
    'user_disable',
    'user_enable',
    'password_change',
    'access_denied',
  ],
} as const;

export type AuditType = (typeof GROUPS)[keyof typeof GROUPS][number];
export const AUDIT_TYPES: readonly AuditType[] = [...new Set(Object.values(GROUPS).flat())];
const SELECTIONS = new Map<string, readonly AuditType[]>([
  ['all', AUDIT_TYPES],
  ...Object.entries(GROUPS),
  ...AUDIT_TYPES.map((type): [string, AuditType[]] => [type, [type]]),
]);

/** Types and groups, applied in order. A minus takes one away, and from all if it comes first. */
export const auditFilter: Parser<ReadonlySet<AuditType>> = (text) => {
  const items = listOf((item) => item.toLowerCase())(text);
  const wanted = new Set(items[0]?.startsWith('-') ? AUDIT_TYPES : []);
  for (const item of items) {
    const types = SELECTIONS.get(item.replace(/^-/, ''));
    if (types === undefined) throw new Error(`must be a list of ${[...SELECTIONS.keys()].join(', ')}`);
    for (const type of types) wanted[item.startsWith('-') ? 'delete' : 'add'](type);
  }
  return wanted;
};

const FOR_RESTORES: AuditType[] = [
  'audit_installation',
  'user_create',
  'user_drop',
  'user_disable',
  'user_enable',
];

export function describeFilterGap(filter: ReadonlySet<AuditType>): string | undefined {
  const lacking = FOR_RESTORES.filter((type) => !filter.has(type)).join(', ');
  if (lacking === '') return undefined;
  return `BURROW_AUDIT_FILTER leaves out ${lacking}, which a restore needs to repeat the deletions and bans since its backup`;
}

export const SYSLOG_FACILITIES = new Map<string, number>([
  ...Object.entries({ user: 1, daemon: 3, auth: 4, authpriv: 10 }),
  ...Array.from({ length: 8 }, (_, index): [string, number] => [`local${index}`, 16 + index]),
]);

export interface SyslogTarget {
  kind: 'syslog';
  identity: string;
  facility: string;
  /** Without one, it is this machine's own socket. */
  server: Address | undefined;
}

export type AuditTarget =
  | { kind: 'off' }
  | { kind: 'stdout' }
  | { kind: 'file'; path: string }
  | { kind: 'pipe'; command: string }
  | SyslogTarget;

function parseSyslog(text: string): SyslogTarget {
  const options = Object.fromEntries(listOf((item) => item.split(/=(.*)/, 2))(text)) as NodeJS.Dict<string>;
  const { identity = 'burrow', facility = 'local7', server, ...others } = options;
  try {
    const isSound =
      Object.keys(others).length === 0 &&
      /^\w[\w.-]{0,31}$/.test(identity) &&
      SYSLOG_FACILITIES.has(facility);
    if (isSound)
      return { kind: 'syslog', identity, facility, server: server ? parseAddress(server) : undefined };
  } catch {
    // The message below covers a bad address too.
  }
  throw new Error(
    'must be like syslog:identity=burrow,facility=local7,server=host:514, where each part is optional',
  );
}

/** Written as in Tarantool's `audit_log`. */
export const auditTarget: Parser<AuditTarget> = (text) => {
  if (/^(off|false|no|none|devnull)$/i.test(text)) return { kind: 'off' };
  if (/^(-|stdout|\/dev\/stdout)$/i.test(text)) return { kind: 'stdout' };
  if (/^syslog(:|$)/.test(text)) return parseSyslog(text.slice('syslog:'.length));
  const [, scheme = 'file:', rest = ''] = /^(\||[a-z]+:)?\s*(.*)$/s.exec(text) ?? [];
  if (rest === '' || text === 'stderr' || !['file:', 'pipe:', '|'].includes(scheme))
    throw new Error('must be a path, pipe:COMMAND, syslog:OPTIONS, stdout or off');
  return scheme === 'file:' ? { kind: 'file', path: resolve(rest) } : { kind: 'pipe', command: rest };
};
