// From here on, Tarantool 2 hands an integer to Lua as a 64-bit cdata value, which prints with a suffix.
const CDATA_FROM = 10n ** 14n;
const SIGNIFICANT_DIGITS = 14;

/** What `tostring` gives in Tarantool for this number, once the connector has sent it there. */
export function printAsLua(value: number | bigint): string {
  if (typeof value === 'bigint' || (Number.isInteger(value) && value >= -(2 ** 63) && value < 2 ** 64)) {
    if (Object.is(value, -0)) return '-0';
    const integer = BigInt(value);
    return `${integer}${integer >= CDATA_FROM ? 'ULL' : integer <= -CDATA_FROM ? 'LL' : ''}`;
  }
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';

  // C's %.14g.
  const [mantissa = '', power = ''] = value.toExponential(SIGNIFICANT_DIGITS - 1).split('e');
  const exponent = Number(power);
  if (exponent >= -4 && exponent < SIGNIFICANT_DIGITS) return String(Number(`${mantissa}e${power}`));
  return `${mantissa.replace(/\.?0+$/, '')}e${power.charAt(0)}${power.slice(1).padStart(2, '0')}`;
}
