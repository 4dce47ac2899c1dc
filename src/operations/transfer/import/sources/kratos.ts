import { isEmailAddress } from '../../../../features/users/email.js';
import type { Reading } from '../columns/target.js';
import { addTotp, disable, flag, LEFT_OUT, loseFactor, PROFILE } from '../columns/targets.js';
import { addLink, adminsObject, ID, listIn, metadataAs, profileAs, spread, TIMES } from './shared.js';
import type { Source } from './source.js';

type Credentials = NodeJS.Dict<{
  identifiers?: string[];
  config?: {
    hashed_password?: string;
    password?: string;
    totp_url?: string;
    providers?: { provider: string; subject: string }[];
  };
}>;

const CRYPT_PREFIXES = { md5: '$1$', sha256: '$5$', sha512: '$6$' };

interface Address {
  value: string;
  verified?: boolean;
}

function readCredentials({ password, oidc, totp, webauthn, passkey }: Credentials, { row }: Reading): void {
  row.fields.passwordHash = password?.config?.hashed_password?.replace(
    /^\$(md5|sha256|sha512)-crypt\$/,
    (_, name: keyof typeof CRYPT_PREFIXES) => CRYPT_PREFIXES[name],
  );
  row.fields.password = password?.config?.password;
  for (const { provider, subject } of oidc?.config?.providers ?? []) addLink(row, provider, subject);
  if (totp) addTotp(row, totp.config?.totp_url ?? '');
  // Every user has an entry for these, with no key in it, where the method is on.
  if ([webauthn, passkey].some((each) => JSON.stringify(each?.config ?? {}).includes('public_key')))
    loseFactor(row);
}

/** The schema says which traits are the login and the address, and an export does not have the schema. */
function findNames({ row, members }: Reading): void {
  const traits = (members.get('traits')?.parsed() ?? {}) as NodeJS.Dict<unknown>;
  const credentials = (
    members.text('credentials') ? members.get('credentials')?.parsed() : {}
  ) as Credentials;
  const identifiers = credentials.password?.identifiers ?? [];
  const addresses = listIn(members.get('verifiable_addresses')) as Address[];
  const texts = (...values: unknown[]): string[] => values.filter((value) => typeof value === 'string');
  const email = texts(traits.email, ...addresses.map(({ value }) => value), ...identifiers).find(
    isEmailAddress,
  );
  row.fields.email ??= email;
  row.fields.login ??= texts(traits.username, ...identifiers.filter((each) => !each.includes('@')))[0];
  const isVerified = addresses.some(
    ({ value, verified }) => verified && value.toLowerCase() === row.fields.email?.toLowerCase(),
  );
  row.fields.emailVerified = String(isVerified);
}

export const KRATOS: Source = {
  name: 'kratos',
  title: 'Kratos',
  recognises: (members) =>
    members.has('traits') && members.hasAny('schema_id', 'verifiable_addresses', 'credentials'),
  columns: {
    ...TIMES,
    id: ID,
    state: flag('disabled, unless it is active', (text) => text !== 'active', disable),
    traits: spread(`login, email and ${PROFILE}`, (name) =>
      /^(email|username)$/.test(name) ? LEFT_OUT : profileAs(name),
    ),
    verifiable_addresses: { goesTo: 'emailVerified', read: () => undefined },
    credentials: {
      goesTo: 'passwordHash, links and the authenticator app',
      read: (cell, reading) => readCredentials(cell.parsed() as Credentials, reading),
    },
    metadata_public: adminsObject(),
    'external_id organization_id': {
      goesTo: 'metadata',
      read: (cell, reading) => metadataAs(cell.name).read(cell, reading),
    },
  },
  finish: findNames,
};
