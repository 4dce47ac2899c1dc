import type { Members } from '../columns/target.js';
import { HAS_FACTOR, LEFT_OUT } from '../columns/targets.js';
import { addedColumn, addLink, HASH_OR_PASSWORD, USUAL } from './shared.js';
import type { Source } from './source.js';

// Socialite stores nothing itself. These are the names that applications give its columns.
const PROVIDER = ['provider_name', 'provider'];
const SUBJECT = ['provider_user_id', 'provider_id'];
const WITH_OWN_COLUMN = ['google', 'github', 'facebook', 'gitlab', 'vk', 'vkontakte', 'yandex'];
const NO_PROVIDER = /^(e?mail|local|password)$/i;

type Link = [provider: string, subject: string];

const linkIn = (members: Members): Link => [members.text(...PROVIDER), members.text(...SUBJECT)];

export const LARAVEL: Source = {
  name: 'laravel',
  title: 'Laravel',
  recognises: (members) =>
    members.has('password', 'email') &&
    (members.has('remember_token') || members.has('id', 'email_verified_at')),
  columns: {
    ...USUAL,
    password: HASH_OR_PASSWORD,
    two_factor_secret: HAS_FACTOR,
    two_factor_confirmed_at: LEFT_OUT,
  },
  others: addedColumn,
  finish({ row, members, joined }) {
    // All of these number their users, so anything else there is a name that somebody typed.
    const inOwnColumns = WITH_OWN_COLUMN.map((name): Link => [name, members.text(`${name}_id`)]).filter(
      ([, subject]) => /^[1-9]\d*$/.test(subject),
    );
    const links = [linkIn(members), ...inOwnColumns, ...(joined(members.text('id')) as Link[])];
    for (const [provider, subject] of new Map(
      links.map((link) => [link.join(' ').toLowerCase(), link]),
    ).values())
      if (!NO_PROVIDER.test(provider)) addLink(row, provider, subject);
  },
};

export const LARAVEL_ACCOUNTS: Source = {
  name: 'laravel-accounts',
  title: "Laravel's social accounts",
  recognises: (members) =>
    members.has('user_id') &&
    members.hasAny(...PROVIDER) &&
    members.hasAny(...SUBJECT) &&
    !members.has('password'),
  addsTo: 'laravel',
  isCommonShape: true,
  columns: {},
  joinsOf: (members) => [[members.text('user_id'), linkIn(members)]],
};
