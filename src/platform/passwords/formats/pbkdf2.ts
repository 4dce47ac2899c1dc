import { pbkdf2, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';
import {
  checkedKey,
  decodeBase64,
  decodeHex,
  decodeKey,
  DIGEST_BYTES,
  type Format,
  type ParsedHash,
  roundsExcess,
} from './format.js';

const MAX_ROUNDS = 3_000_000;
const ASP_NET_DIGESTS = ['sha1', 'sha256', 'sha512'];
const ASP_NET_HEADER_BYTES = 13;

function pbkdf2Hash(digest: string, iterations: number, salt: Buffer, key: Buffer): ParsedHash {
  return {
    excess: roundsExcess(iterations * Math.ceil(key.length / (DIGEST_BYTES[digest] ?? 1)), MAX_ROUNDS),
    matches: async (password) =>
      timingSafeEqual(await promisify(pbkdf2)(password, salt, iterations, key.length, digest), key),
  };
}

function aspNetHash(text: string): ParsedHash {
  const bytes = decodeBase64(text);
  if (bytes[0] === 0)
    return pbkdf2Hash('sha1', 1000, bytes.subarray(1, 17), checkedKey(bytes.subarray(17), [32]));
  const digest = ASP_NET_DIGESTS[bytes.readUInt32BE(1)];
  const iterations = bytes.readUInt32BE(5);
  if (digest === undefined || iterations === 0) throw new Error('its header is damaged');
  const keyStart = ASP_NET_HEADER_BYTES + bytes.readUInt32BE(9);
  const salt = bytes.subarray(ASP_NET_HEADER_BYTES, keyStart);
  return pbkdf2Hash(digest, iterations, salt, checkedKey(bytes.subarray(keyStart)));
}

/** The form in which any PBKDF2 hash can be stored. */
export function pbkdf2Text(digest: string, iterations: number | string, salt: Buffer, key: Buffer): string {
  return `$pbkdf2-${digest}$i=${iterations},l=${key.length}$${salt.toString('base64')}$${key.toString('base64')}`;
}

export const PBKDF2: Format[] = [
  {
    name: "Django's PBKDF2",
    start: /^pbkdf2_/,
    pattern: /^pbkdf2_(sha1|sha256)\$([1-9]\d*)\$([^$\s]{1,128})\$([A-Za-z\d+/]+=*)$/,
    parse: (digest, iterations, salt, key) =>
      pbkdf2Hash(digest, Number(iterations), Buffer.from(salt), decodeKey(key, [DIGEST_BYTES[digest] ?? 0])),
  },
  {
    name: 'PBKDF2',
    start: /^(\$pbkdf2|\{PBKDF2)/,
    pattern:
      /^[${](?:pbkdf2|PBKDF2)(|-(?:sha|SHA)(?:1|256|512))[$}](?:i=)?([1-9]\d*)((?:,l=\d+)?)\$([A-Za-z\d+/.]{2,172}=*)\$([A-Za-z\d+/.]+=*)$/,
    parse: (digest, iterations, length, salt, key) =>
      pbkdf2Hash(
        digest.slice(1).toLowerCase() || 'sha1',
        Number(iterations),
        decodeBase64(salt),
        decodeKey(key, length ? [Math.max(16, Number(length.slice(',l='.length)))] : undefined),
      ),
  },
  {
    name: "Werkzeug's PBKDF2",
    start: /^pbkdf2:/,
    pattern: /^pbkdf2:(sha1|sha256|sha512):([1-9]\d*)\$([^$\s]{1,128})\$((?:[\da-f]{2})+)$/,
    parse: (digest, iterations, salt, key) =>
      pbkdf2Hash(
        digest,
        Number(iterations),
        Buffer.from(salt),
        checkedKey(decodeHex(key), [DIGEST_BYTES[digest] ?? 0]),
      ),
  },
  {
    name: "Spring's PBKDF2",
    start: /^\{pbkdf2\}/,
    pattern: /^\{pbkdf2\}([\da-f]{16})([\da-f]{64})$/,
    parse: (salt, key) => pbkdf2Hash('sha1', 185_000, decodeHex(salt), decodeHex(key)),
  },
  {
    name: "Spring's PBKDF2",
    start: /^\{pbkdf2@/,
    pattern: /^\{pbkdf2@SpringSecurity_v5_8\}([\da-f]{32})([\da-f]{64})$/,
    parse: (salt, key) => pbkdf2Hash('sha256', 310_000, decodeHex(salt), decodeHex(key)),
  },
  {
    name: 'ASP.NET Identity',
    start: /^(AQAAAA[A-Za-z\d+/]{40}|A[A-P][A-Za-z\d+/]{64}==$)/,
    pattern: /^([A-Za-z\d+/]{60,400}=*)$/,
    parse: aspNetHash,
  },
];
