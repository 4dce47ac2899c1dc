// Hashes that are built on MD5 or SHA.

import { timingSafeEqual } from 'node:crypto';
import { CRYPT_ALPHABET, type DigestJob } from './digest-job.js';
import { computeOnThread } from './digest-threads.js';
import {
  checkedKey,
  decodeBase64,
  decodeHex,
  DIGEST_BYTES,
  type Format,
  type ParsedHash,
  roundsExcess,
} from './format.js';

const USUAL_CRYPT_ROUNDS = 5000;
const MAX_CRYPT_ROUNDS = 700_000;
const MAX_PHPASS_ROUNDS = 2 ** 19;
const SPRING_SHA256_ROUNDS = 1024;
const NOTHING = Buffer.alloc(0);

function byJob(job: DigestJob, expected: Buffer, excess?: string | false): ParsedHash {
  return {
    excess,
    async matches(password) {
      const result = await computeOnThread(job, password);
      return result.length === expected.length && timingSafeEqual(result, expected);
    },
  };
}

/** Of `before`, the password and `after`, and then of that digest for any further rounds. */
function salted(name: string, key: Buffer, before: Buffer, after: Buffer = NOTHING, rounds = 1): ParsedHash {
  const algorithm = name.toLowerCase().replace('-', '').replace(/^sha$/, 'sha1');
  return byJob(
    { kind: 'salted', algorithm, before, after, rounds },
    checkedKey(key, [DIGEST_BYTES[algorithm] ?? 0]),
  );
}

function ldapHash(isSalted: string, name: string, text: string): ParsedHash {
  const bytes = decodeBase64(text);
  const length = isSalted ? DIGEST_BYTES[name.toLowerCase().replace(/^sha$/, 'sha1')] : bytes.length;
  return salted(name, bytes.subarray(0, length), NOTHING, bytes.subarray(length));
}

export const DIGESTS: Format[] = [
  {
    name: 'phpass',
    start: /^\$[PH]\$/,
    pattern: /^\$[PH]\$([5-9A-S])([./A-Za-z\d]{8})([./A-Za-z\d]{22})$/,
    parse(cost, salt, key) {
      const rounds = 2 ** CRYPT_ALPHABET.indexOf(cost);
      return byJob(
        { kind: 'phpass', salt, rounds },
        Buffer.from(key),
        roundsExcess(rounds, MAX_PHPASS_ROUNDS),
      );
    },
  },
  {
    name: 'MD5-crypt',
    start: /^\$(apr)?1\$/,
    pattern: /^((\$(?:apr)?1\$[!-#%-~]{1,8})\$[./A-Za-z\d]{22})$/,
    parse: (whole, setting) => byJob({ kind: 'md5-crypt', setting }, Buffer.from(whole)),
  },
  {
    name: 'SHA-crypt',
    start: /^\$[56]\$/,
    pattern: /^\$([56])\$(?:rounds=([1-9]\d{3,8})\$)?(?!rounds=)([!-#%-~]{0,16})\$([./A-Za-z\d]+)$/,
    parse(variant, given, salt, key) {
      if (key.length !== (variant === '5' ? 43 : 86)) throw new Error('its key is cut short or too long');
      const rounds = Number(given) || USUAL_CRYPT_ROUNDS;
      return byJob(
        { kind: 'sha-crypt', algorithm: variant === '5' ? 'sha256' : 'sha512', salt, rounds },
        Buffer.from(key),
        roundsExcess(rounds, MAX_CRYPT_ROUNDS),
      );
    },
  },
  {
    name: "Spring's SHA-256",
    start: /^\{sha256\}[\da-f]{60}/,
    pattern: /^\{sha256\}([\da-f]{16})([\da-f]{64})$/,
    parse: (salt, key) => salted('sha256', decodeHex(key), decodeHex(salt), NOTHING, SPRING_SHA256_ROUNDS),
  },
  {
    name: "Spring's digest",
    start: /^\{(SHA-1|SHA-256|MD5(?=\}(\{|[\da-f]{25})))\}/,
    pattern: /^\{([\w-]+)\}(\{[^}]{0,128}\})?((?:[\da-f]{2})+)$/,
    parse: (name, salt, key) => salted(name, decodeHex(key), NOTHING, Buffer.from(salt)),
  },
  {
    name: "LDAP's digest",
    start: /^\{S?(MD5|SHA(256|384|512)?)\}/i,
    pattern: /^\{(S?)(MD5|SHA\d*)\}([A-Za-z\d+/]{22,256}=*)$/i,
    parse: ldapHash,
  },
  {
    name: "Django's digest",
    start: /^(md5|sha1|sha256)\$/,
    pattern: /^(\w+)\$([^$\s]{0,128})\$((?:[\da-f]{2})+)$/,
    parse: (name, salt, key) => salted(name, decodeHex(key), Buffer.from(salt)),
  },
  {
    name: "FusionAuth's digest",
    start: /^\$salted-/,
    pattern: /^\$salted-(md5|sha256)\$([1-9]\d*)\$([A-Za-z\d+/]{0,172}=*)\$([A-Za-z\d+/]+=*)$/,
    parse: (name, rounds, salt, key) => ({
      ...salted(name, decodeBase64(key), NOTHING, decodeBase64(salt), Number(rounds)),
      excess: roundsExcess(Number(rounds), MAX_CRYPT_ROUNDS),
    }),
  },
  {
    name: 'authman',
    start: /^\$authman\$/,
    pattern: /^\$authman\$(.{1,256})\$([\da-fA-F]{64})$/,
    parse: (userId, key) => salted('sha256', decodeHex(key), Buffer.from(userId)),
  },
  {
    name: 'MD5',
    start: /^[\da-f]{1,39}$/i,
    pattern: /^([\da-f]{32})$/i,
    parse: (key) => salted('md5', decodeHex(key), NOTHING),
  },
];
