import { type DateOrder, parseDate, ZERO_DATE } from './dates.js';

// How databases and people write "no value". None of them is valid in a field that they are looked for in.
export const NO_VALUE = /^(|null|nil|none|nan|n\/a|#n\/a|na|\\N|[-–—])$/i;
const YES =
  /^(true|t|yes|y|on|1|1\.0|-1|b'1'|0x01|\cA|x|wahr|ja|vrai|oui|verdadero|s[ií]|vero|verdadeiro|истина|да)$/i;
const NO = /^(false|f|no|n|off|0|0\.0|b'0'|0x00|\0|falsch|nein|faux|non|falso|ложь|нет)$/i;
const FAR_FUTURE = /^([3-9]\d{3}-|\d{5,}-\d\d-|infinity$)|^\d\d?[./]\d\d?[./]9999\b/i;
const NEVER = /^(-1|never)$/i;

export const booleanOf = (text: string): boolean | undefined =>
  YES.test(text) || (NO.test(text) ? false : undefined);

export function parseBoolean(text: string): boolean {
  const value = booleanOf(text);
  if (value === undefined) throw new Error('must be true or false');
  return value;
}

/** A flag, or the time at which it was set. */
export function parseFlag(text: string): boolean {
  const value = booleanOf(text) ?? (ZERO_DATE.test(text) ? false : undefined);
  if (value !== undefined) return value;
  // Which day it was does not matter.
  const isDateIn = (order: DateOrder): boolean => {
    try {
      return !Number.isNaN(parseDate(text, order));
    } catch {
      return false;
    }
  };
  return isDateIn('dmy') || isDateIn('mdy') || parseBoolean(text);
}

/** When a ban ends: in the past for the ways to write "no ban", and never for a date that stands for that. */
export function endOfBan(text: string, order: DateOrder | undefined): number {
  if (FAR_FUTURE.test(text)) return Infinity;
  return ZERO_DATE.test(text) || NO.test(text) ? 0 : parseDate(text, order);
}

/** Infinity, for the ways to write "never". */
export function timeOfExpiry(text: string, order: DateOrder | undefined): number {
  const isNever = NEVER.test(text) || FAR_FUTURE.test(text) || ZERO_DATE.test(text) || NO.test(text);
  return isNever ? Infinity : parseDate(text, order);
}
