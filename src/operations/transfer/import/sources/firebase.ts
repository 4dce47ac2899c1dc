import { firebaseText } from '../../../../platform/passwords/formats/scrypt.js';
import { AmbiguityError, RowError, type Target } from '../columns/target.js';
import { HAS_FACTOR, VERIFIED } from '../columns/targets.js';
import { addLink, adminsObject, ID, links, NAMES, TIMES } from './shared.js';
import type { Source } from './source.js';

const PASSWORD: Target = {
  goesTo: 'passwordHash',
  read({ text }, { row, members, hashConfig }) {
    const decoded = Buffer.from(text, 'base64').toString('latin1').trim();
    if (decoded.startsWith('REDACTED'))
      throw new RowError(
        'passwordHash is redacted; export as someone with firebaseauth.configs.getHashConfig',
      );
    // A user who was moved into Firebase may still have the hash that they came with.
    if (decoded.startsWith('$2')) row.fields.passwordHash = decoded;
    else if (hashConfig?.firebase)
      row.fields.passwordHash = firebaseText(text, members.text('salt'), hashConfig.firebase);
    else
      throw new AmbiguityError(
        "its hashes need the project's parameters. Copy them from the console (Authentication, Users, " +
          'Password hash parameters) into a file, and add --hash-config FILE',
      );
  },
};

const linkTo = (provider: string): Target => ({
  goesTo: 'links to providers',
  read: ({ text }, { row }) => addLink(row, provider, text),
});

export const FIREBASE: Source = {
  name: 'firebase',
  title: 'Firebase',
  recognises: (members) => members.has('localId') && !members.hasAny('login', 'username'),
  columns: {
    ...NAMES,
    ...TIMES,
    localId: ID,
    email: 'email',
    emailVerified: VERIFIED,
    passwordHash: PASSWORD,
    customAttributes: adminsObject(),
    mfaInfo: HAS_FACTOR,
    providerUserInfo: links('providerId', 'rawId', /^(password|phone)$/),
    ...Object.fromEntries(
      ['google', 'facebook', 'twitter', 'github'].map((name) => [`${name}_id`, linkTo(name)]),
    ),
  },
};
