import { existsSync, statSync } from 'node:fs';
import { isIP } from 'node:net';
import { dirname, resolve } from 'node:path';
import { parseAddress } from '../../tarantool/index.js';
import type { Rate } from '../common/local-rates.js';

/** Turns a setting's text into its value, or throws an error that says what it must be. */
export type Parser<Value> = (text: string) => Value;

export const anyText: Parser<string> = (text) => text;

/** It need not exist yet. */
export const directory: Parser<string> = (text) => {
  let existing = resolve(text);
  while (!existsSync(existing)) existing = dirname(existing);
  if (!statSync(existing).isDirectory()) throw new Error('must be a directory');
  return resolve(text);
};

export function matching(pattern: RegExp, expectation: string): Parser<string> {
  return (text) => {
    if (!pattern.test(text)) throw new Error(`must be ${expectation}`);
    return text;
  };
}

export function integer(min: number, max: number): Parser<number> {
  return (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : NaN;
    if (!(value >= min && value <= max)) throw new Error(`must be a whole number from ${min} to ${max}`);
    return value;
  };
}

export function choice<const Choice extends string>(...choices: Choice[]): Parser<Choice> {
  return (text) => {
    const chosen = choices.find((each) => each === text.toLowerCase());
    if (chosen === undefined) throw new Error(`must be one of ${choices.join(', ')}`);
    return chosen;
  };
}

export const boolean: Parser<boolean> = (text) => {
  if (/^(true|yes|on|1)$/i.test(text)) return true;
  if (/^(false|no|off|0)$/i.test(text)) return false;
  throw new Error('must be true or false');
};

/** A bare number is refused: nobody could tell its unit. */
function quantity(units: Record<string, number>, min: string, max: string): Parser<number> {
  const scale = new Map(Object.entries(units).map(([unit, factor]) => [unit.toLowerCase(), factor]));
  const measure = (text: string): number => {
    const [, amount, unit = ''] = /^(\d+(?:\.\d+)?)\s*([a-z]+)$/i.exec(text) ?? [];
    return Math.round(Number(amount) * (scale.get(unit.toLowerCase()) ?? NaN));
  };
  return (text) => {
    const value = measure(text);
    if (!(value >= measure(min) && value <= measure(max))) {
      throw new Error(
        `must be from ${min} to ${max}, with one of the units ${Object.keys(units).join(', ')}`,
      );
    }
    return value;
  };
}

/** In milliseconds. */
export function duration(min: string, max: string): Parser<number> {
  return quantity({ ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 }, min, max);
}

/** In bytes. */
export function size(min: string, max: string): Parser<number> {
  return quantity({ MB: 2 ** 20, MiB: 2 ** 20, GB: 2 ** 30, GiB: 2 ** 30 }, min, max);
}

export function listOf<Item>(parseItem: Parser<Item>): Parser<Item[]> {
  return (text) =>
    text
      .split(',')
      .map((item) => item.trim())
      .filter((item) => item !== '')
      .map(parseItem);
}

export const host: Parser<string> = (text) => {
  if (!isIP(text) && !/^[\w.-]+$/.test(text))
    throw new Error('must be an IP address or a host name, with no port');
  return text;
};

export const nodeAddress: Parser<string> = (text) => {
  try {
    parseAddress(text);
  } catch {
    throw new Error('must be a list of host:port, separated by commas');
  }
  return text;
};

export const addressRange: Parser<string> = (text) => {
  const [address = '', bits = '1', ...rest] = text.split('/');
  const maxBits = isIP(address) === 4 ? 32 : 128;
  if (!isIP(address) || rest.length > 0 || !/^[1-9]\d*$/.test(bits) || Number(bits) > maxBits) {
    throw new Error('must be a list of IP addresses or ranges such as 10.0.0.0/8, separated by commas');
  }
  return text;
};

export function orOff<Value>(parse: Parser<Value>): Parser<Value | undefined> {
  return (text) => {
    try {
      return /^(off|false|no|none)$/i.test(text) ? undefined : parse(text);
    } catch (cause) {
      throw new Error(`${(cause as Error).message}, or off`, { cause });
    }
  };
}

export type { Rate };

export const rate: Parser<Rate | undefined> = orOff((text) => {
  const [, count = '', amount = '', unit = ''] = /^(\d+)\s*\/\s*([\d.]*)\s*(\w+)$/.exec(text) ?? [];
  try {
    return { count: integer(1, 1_000_000)(count), period: duration('1s', '30d')((amount || '1') + unit) };
  } catch (cause) {
    throw new Error('must be a count and a period of 1s to 30d, such as 100/10m', { cause });
  }
});

/** Six hex digits. The `#` is optional, as it would start a comment in a file. */
export const color: Parser<string> = (text) => {
  const digits = /^#?([\da-f]{3}|[\da-f]{6})$/i.exec(text)?.[1];
  if (digits === undefined) throw new Error('must be a colour in hex, such as 1f6f5c');
  return digits.length === 3 ? digits.replace(/./g, '$&$&') : digits;
};
