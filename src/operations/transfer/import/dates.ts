export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/;
const TIME =
  /(?:t|,?\s+)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*([ap])?(?:\.?m\.?)?\s*(?:z|utc|gmt)?\s*(?:([+-])(\d\d?):?(\d\d)?)?(?: utc)?$/;
const ISO_IN_UTC = /^[12]\d{3}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{3})?Z$/;
// As LDAP writes it.
const COMPACT = /^([12]\d{3})(\d\d)(\d\d)t?(\d\d)(\d\d)(\d\d)(?=[.z+-]|$)/;
const SPREADSHEET_EPOCH = Date.UTC(1899, 11, 30);
const DAY_MS = 86_400_000;

/** What databases write for no date. */
export const ZERO_DATE = /^(0+$|000[01]-0[01]-0[01]|-infinity$)/;

const notADate = (): Error => new Error('is not a date such as 2024-03-31T12:00:00Z');

/** A bare number tells what it is by its size. */
function timeOfNumber(text: string): number {
  const value = Number(text.replace(',', '.'));
  if (value >= 2e4 && value < 8e4) return SPREADSHEET_EPOCH + Math.round((value * DAY_MS) / 1000) * 1000;
  if (value >= 1e8 && value < 1e10) return Math.round(value * 1000);
  if (value >= 5e11 && value < 1e13) return Math.round(value);
  if (value >= 5e14 && value < 1e16) return Math.floor(value / 1000);
  throw notADate();
}

function orderOf([first = '', second = '']: string[], text: string, given: DateOrder | undefined): DateOrder {
  if (first.length === 4) return 'ymd';
  if (/^[a-z]/.test(first)) return 'mdy';
  if (/^[a-z]/.test(second)) return given === 'ymd' ? given : 'dmy';
  if (given !== undefined) return given;
  if (/\d{4}$/.test(text)) {
    if (Number(first) > 12 || Number(first) === Number(second)) return 'dmy';
    if (Number(second) > 12) return 'mdy';
    if (text.includes('.')) return 'dmy';
  }
  throw new Error('has no clear order of day, month and year; add --date-order dmy, mdy or ymd');
}

function startOfDay(text: string, givenOrder: DateOrder | undefined): number {
  const parts = text
    .replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')
    .replace(/(?<=\d)(st|nd|rd|th)\b/, '')
    .split(/[\s,./-]+/)
    .filter(Boolean);
  if (parts.length !== 3) throw notADate();
  const order = orderOf(parts, text, givenOrder);
  const [year = '', month = '', day = ''] = ['y', 'm', 'd'].map((part) => parts[order.indexOf(part)]);
  const monthIndex =
    month.length > 2 ? MONTHS.findIndex((name) => name.startsWith(month)) : Number(month) - 1;
  const likelyCentury = Number(year) < 70 ? 2000 : 1900;
  const century = year.length === 2 ? likelyCentury : 0;
  const date = new Date(Date.UTC(century + Number(year), monthIndex, Number(day)));
  const isReal = date.getUTCMonth() === monthIndex && date.getUTCDate() === Number(day);
  if (!isReal || !/^(\d\d|[12]\d{3})$/.test(year)) throw notADate();
  return date.getTime();
}

/** Milliseconds since 1970. A time with no zone is UTC. The error completes a sentence about the value. */
export function parseDate(typed: string, order: DateOrder | undefined): number {
  const iso = ISO_IN_UTC.test(typed) ? Date.parse(typed) : NaN;
  // It would take 30 February for a day in March.
  if (new Date(iso).getUTCDate() === Number(typed.slice(8, 10))) return iso;

  const text = typed.trim().toLowerCase().replace(WEEKDAY, '').replace(COMPACT, '$1-$2-$3 $4:$5:$6');
  if (/^\d+([.,]\d+)?$/.test(text) && !/^\d{8}$/.test(text)) return timeOfNumber(text);

  const time = TIME.exec(text);
  const day = startOfDay(text.slice(0, time?.index), order);
  if (time === null) return day;
  const [, hour, minute, second = '0', fraction = '', half, sign = '+', zoneHours = '0', zoneMinutes = '0'] =
    time;
  if (Number(hour) > (half ? 12 : 23) || Number(minute) > 59 || Number(second) > 59 || Number(zoneHours) > 14)
    throw notADate();
  const hours = half ? (Number(hour) % 12) + (half === 'p' ? 12 : 0) : Number(hour);
  const offset = Number(`${sign}1`) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  return (
    day +
    ((hours * 60 + Number(minute) - offset) * 60 + Number(second)) * 1000 +
    Number(fraction.padEnd(3, '0').slice(0, 3))
  );
}
