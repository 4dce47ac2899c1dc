// Made-up users whose names are spread as real ones are: a few are very common, and most are rare.

import { hash } from 'node:crypto';

const SYLLABLES =
  'an be ca do el fi ga ho in jo ka le ma no or pé ra sa tu ul vi wa ya zö ri li mi ne ta ko'.split(' ');
const GIVEN_NAMES = 5000;
const FAMILY_NAMES = 100_000;
const PROVIDERS = ['bigmail.example', 'bigmail.example', 'post.example', 'inbox.example'];
const YEAR_MS = 365 * 86_400_000;

export interface Person {
  given: string;
  family: string;
  login: string;
  email: string;
  createdAt: number;
  signedInAt: number;
}

function nameOf(rank: number, offset: number): string {
  let name = '';
  for (let rest = rank + offset; rest > 0; rest = Math.floor(rest / SYLLABLES.length))
    name += SYLLABLES[rest % SYLLABLES.length] ?? '';
  return name.charAt(0).toUpperCase() + name.slice(1);
}

/** By Zipf's law, so the commonest given name is that of 3% of all, and the commonest family name of 2%. */
const rankOf = (chance: number, count: number): number => Math.floor(4 * (count / 4 + 1) ** chance) - 4;

export const givenName = (rank: number): string => nameOf(rank * 7, 1000);
export const familyName = (rank: number): string => nameOf(rank * 3, 30_000);

const inAscii = (name: string): string => name.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

export function personOf(number: number, now: number): Person {
  const bytes = hash('sha256', `person ${number}`, 'buffer');
  const chance = (place: number): number => bytes.readUInt32BE(4 * place) / 2 ** 32;
  const [given, family] = [
    givenName(rankOf(chance(0), GIVEN_NAMES)),
    familyName(rankOf(chance(1), FAMILY_NAMES)),
  ];
  const createdAt = Math.round(now - 3 * YEAR_MS * chance(3));
  return {
    given,
    family,
    login: `${inAscii(given)}${number}`,
    email: `${inAscii(given)}.${inAscii(family)}@${PROVIDERS[Math.floor(chance(2) * PROVIDERS.length)]}`,
    createdAt,
    signedInAt: Math.round(createdAt + (now - createdAt) * chance(4)),
  };
}
