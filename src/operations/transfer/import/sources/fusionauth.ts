import { pbkdf2Text } from '../../../../platform/passwords/formats/pbkdf2.js';
import { tryParseHash } from '../../../../platform/passwords/hash-formats.js';
import { isLanguageTag } from '../../account-fields.js';
import { RowError, type Members, type Reading, type Target } from '../columns/target.js';
import { addTotp, ENABLED_UNTIL, loseFactor, VERIFIED } from '../columns/targets.js';
import { addRoles, adminsObject, base32Of, ID, listIn, metadataAs, NAMES, profileAs } from './shared.js';
import type { Source } from './source.js';

// Its roles give rights over FusionAuth itself.
const OWN_APPLICATION = '3c219e58-ed0e-4b18-ad48-f4f92793ae32';
const APPLICATIONS = 'applications';

interface Registration {
  applicationId?: string;
  roles?: string[];
}

interface Method {
  method?: string;
  secret?: string;
  authenticator?: { algorithm?: string; codeLength?: number; timeStep?: number };
}

const fromBase64 = (text: string): Buffer => Buffer.from(text, 'base64');

function hashOf(digest: string, members: Members): string | undefined {
  const scheme = members.text('encryptionScheme').toLowerCase();
  const salt = members.text('salt');
  const factor = String(Number(members.text('factor')));
  if (salt !== '' && !/^[1-9]\d*$/.test(factor)) throw new RowError('factor must be a whole number above 0');
  if (scheme === 'bcrypt' && digest.startsWith('$')) return digest;
  // With no salt, it is a filler for a user who signs in elsewhere, and nothing matches it.
  if (scheme === 'bcrypt') return salt ? `$2a$${factor.padStart(2, '0')}$${salt}${digest}` : undefined;
  if (/^salted-(md5|sha256)$/.test(scheme)) return `$${scheme}$${factor}$${salt}$${digest}`;
  const [, name] = /^salted-pbkdf2-hmac-(sha256|sha512)(-512)?$/.exec(scheme) ?? [];
  if (name !== undefined) return pbkdf2Text(name, factor, fromBase64(salt), fromBase64(digest));
  // The plug-in for WordPress keeps the whole hash, in base64.
  const whole = fromBase64(digest).toString('latin1');
  if (whole.startsWith('$') && tryParseHash(whole)) return whole;
  throw new RowError(
    `the encryptionScheme ${JSON.stringify(scheme)} is not supported; empty the password, and the user can reset`,
  );
}

const PASSWORD: Target = {
  goesTo: 'passwordHash',
  read({ text }, { row, members }) {
    if (members.text('encryptionScheme')) row.fields.passwordHash = hashOf(text.trim(), members);
    else row.fields.password = text;
  },
};

const registrationsWithRoles = (members: Members): Registration[] =>
  (listIn(members.get('registrations')) as Registration[]).filter(
    ({ applicationId, roles }) => applicationId !== OWN_APPLICATION && roles?.length,
  );

/** The `admin` of one application must not become that of all. */
function addRegisteredRoles(_: unknown, { row, members, joined, note }: Reading): void {
  const hasSeveral = joined(APPLICATIONS).length > 1;
  if (hasSeveral) note('Several applications have roles, so each role is named APPLICATION_ID:ROLE');
  for (const { applicationId = '', roles = [] } of registrationsWithRoles(members))
    addRoles(row, hasSeveral ? roles.map((role) => `${applicationId}:${role}`) : roles);
}

const TWO_FACTOR: Target = {
  goesTo: 'the authenticator app',
  read(cell, { row }) {
    for (const { method, secret, authenticator } of (cell.parsed() as { methods?: Method[] }).methods ?? []) {
      const { algorithm = 'HmacSHA1', codeLength = 6, timeStep = 30 } = authenticator ?? {};
      const parameters = { algorithm: algorithm.slice('Hmac'.length), digits: codeLength, period: timeStep };
      if (method === 'authenticator' && secret) addTotp(row, base32Of(fromBase64(secret)), parameters);
      else loseFactor(row);
    }
  },
};

export const FUSIONAUTH: Source = {
  name: 'fusionauth',
  title: 'FusionAuth',
  recognises: (members) =>
    !members.has('login') &&
    (members.hasAny('encryptionScheme', 'insertInstant', 'uniqueUsername') ||
      members.text('registrations').includes('"applicationId"')),
  joinsOf: (members) =>
    registrationsWithRoles(members).map(({ applicationId = '' }) => [
      APPLICATIONS,
      applicationId,
      'distinct',
    ]),
  columns: {
    ...NAMES,
    id: ID,
    username: 'login',
    email: 'email',
    verified: VERIFIED,
    password: PASSWORD,
    expiry: ENABLED_UNTIL,
    insertInstant: 'createdAt',
    lastUpdateInstant: 'updatedAt',
    middleName: profileAs('middle_name'),
    mobilePhone: profileAs('phone_number'),
    birthDate: profileAs('birthdate'),
    timezone: profileAs('zoneinfo'),
    preferredLanguages: {
      goesTo: 'language',
      read: (cell, { row }) => (row.fields.language = listIn(cell).map(String).find(isLanguageTag)),
    },
    data: adminsObject(),
    tenantId: metadataAs('tenantId'),
    memberships: metadataAs('memberships'),
    registrations: { goesTo: 'roles', read: addRegisteredRoles },
    twoFactor: TWO_FACTOR,
  },
};
