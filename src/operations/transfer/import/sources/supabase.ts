import { LEFT_OUT, addTotp, loseFactor, PROFILE, VERIFIED } from '../columns/targets.js';
import {
  addLink,
  addRoles,
  adminsObject,
  ID,
  links,
  listIn,
  NAMES,
  profileAs,
  spread,
  TIMES,
} from './shared.js';
import type { Source } from './source.js';

const OWN_PROVIDERS = /^(email|phone)$/;
// Copied from a provider. The user can rewrite them, so they prove no link.
const OF_PROVIDERS = /^(iss|sub|provider_id|email|email_verified|phone_verified|custom_claims)$/;

export const SUPABASE: Source = {
  name: 'supabase',
  title: 'Supabase',
  recognises: (members) =>
    members.hasAny('raw_user_meta_data', 'raw_app_meta_data') ||
    members.has('email_confirmed_at', 'encrypted_password') ||
    members.has('aud', 'app_metadata', 'user_metadata'),
  isNoUser: (members) => (/^(t|true|1)$/i.test(members.text('is_anonymous')) ? 'anonymous users' : undefined),
  columns: {
    ...NAMES,
    ...TIMES,
    id: ID,
    email: 'email',
    encrypted_password: 'passwordHash',
    email_confirmed_at: VERIFIED,
    // It may be the phone that was confirmed.
    confirmed_at: LEFT_OUT,
    'raw_user_meta_data user_metadata': spread(PROFILE, (name) =>
      OF_PROVIDERS.test(name) ? LEFT_OUT : profileAs(name),
    ),
    'raw_app_meta_data app_metadata': adminsObject('provider', 'providers'),
    role: {
      goesTo: 'roles',
      read: ({ text }, { row }) => addRoles(row, text === 'authenticated' ? [] : [text]),
    },
    identities: links('provider', 'id', OWN_PROVIDERS),
  },
  finish({ row, members, joined, note }) {
    for (const [kind, value] of joined(members.text('id')) as [string, string][]) {
      if (kind === 'factor totp') addTotp(row, value);
      else if (kind.startsWith('factor ')) loseFactor(row);
      else if (!OWN_PROVIDERS.test(kind)) addLink(row, kind, value);
    }
    const metadata = members.text('raw_app_meta_data') ? members.get('raw_app_meta_data')?.members() : [];
    const providers = listIn(metadata?.find(({ name }) => name === 'providers'));
    if (row.links === undefined && providers.some((name) => !OWN_PROVIDERS.test(String(name))))
      note('Warning: some users came through a provider. To keep those links, give auth.identities too');
  },
  adviceIfAlone: 'Second factors are in auth.mfa_factors, which you can give too',
};

export const SUPABASE_PARTS: Source = {
  name: 'supabase-parts',
  title: "Supabase's identities or factors",
  recognises: (members) => members.has('user_id') && members.hasAny('identity_data', 'factor_type'),
  addsTo: 'supabase',
  columns: {},
  joinsOf(members) {
    const user = members.text('user_id');
    if (members.has('provider'))
      return [[user, [members.text('provider'), members.text('provider_id', 'id')]]];
    return members.text('status') === 'verified'
      ? [[user, [`factor ${members.text('factor_type')}`, members.text('secret')]]]
      : [];
  },
};
