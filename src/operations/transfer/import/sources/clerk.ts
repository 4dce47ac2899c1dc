import { withPepper } from '../../../../platform/passwords/formats/bcrypt.js';
import { pbkdf2Text } from '../../../../platform/passwords/formats/pbkdf2.js';
import { firebaseText } from '../../../../platform/passwords/formats/scrypt.js';
import { RowError } from '../columns/target.js';
import { TOTP } from '../columns/targets.js';
import { adminsObject, ID, listIn, NAMES, profileAs, TIMES, USERS_OBJECT } from './shared.js';
import type { Source } from './source.js';

const BCRYPT_LENGTH = 60;
const UNREADABLE = /^(md5_salted|sha256_salted|sha512_symfony|hmac_)/;

/** Some of its hashers share a prefix with another system's format, so the digest alone does not tell. */
function hashOf(digest: string, hasher: string): string | undefined {
  const parts = digest.split('$');
  const [first = '', second = '', third = '', fourth = '', fifth = '', sixth = ''] = parts;
  const pbkdf2 = (name: string, saltIs: BufferEncoding, keyIs: BufferEncoding): string =>
    pbkdf2Text(name, second, Buffer.from(third, saltIs), Buffer.from(fourth, keyIs));
  if (UNREADABLE.test(hasher))
    throw new RowError(
      `the hasher ${JSON.stringify(hasher)} is not supported; empty the digest, and the user can reset`,
    );
  switch (hasher) {
    case 'awscognito':
      return undefined;
    case 'sha256':
      return `sha256$$${digest.toLowerCase()}`;
    case 'bcrypt_peppered':
      return withPepper(digest.slice(0, BCRYPT_LENGTH), digest.slice(BCRYPT_LENGTH + 1));
    case 'pbkdf2_sha1':
      return pbkdf2('sha1', /^([\da-f]{2})+$/i.test(third) ? 'hex' : 'utf8', 'hex');
    case 'pbkdf2_sha256':
      return pbkdf2('sha256', 'base64', 'base64');
    case 'pbkdf2_sha512':
    case 'pbkdf2_sha512_hex':
      return pbkdf2('sha512', hasher.endsWith('hex') ? 'hex' : 'utf8', 'hex');
    case 'scrypt_firebase':
      return firebaseText(first, second, {
        signerKey: third,
        saltSeparator: fourth,
        rounds: fifth,
        memCost: sixth,
      });
    default:
      return digest;
  }
}

export const CLERK: Source = {
  name: 'clerk',
  title: 'Clerk',
  recognises: (members) =>
    members.has('primary_email_address') && members.hasAny('password_hasher', 'verified_email_addresses'),
  columns: {
    ...NAMES,
    ...TIMES,
    id: ID,
    username: 'login',
    primary_email_address: 'email',
    primary_phone_number: profileAs('phone_number'),
    verified_email_addresses: {
      goesTo: 'emailVerified',
      read(cell, { row, members }) {
        const primary = members.text('primary_email_address').toLowerCase();
        row.fields.emailVerified = String(
          listIn(cell).some((each) => String(each).trim().toLowerCase() === primary),
        );
      },
    },
    password_digest: {
      goesTo: 'passwordHash',
      read: ({ text }, { row, members }) =>
        (row.fields.passwordHash = hashOf(text.trim(), members.text('password_hasher'))),
    },
    totp_secret: TOTP,
    unsafe_metadata: USERS_OBJECT,
    public_metadata: adminsObject(),
  },
  adviceIfAlone: 'It does not say who is banned. Add a column banned to it if anyone is',
};
