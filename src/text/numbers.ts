import { boundedCache } from './bounded-cache.js';

const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,4}))?$/i;
const WITH_DECIMAL_COMMA = /^([+-]?(?:\d+|\d{1,3}(?:[.' ]\d{3})+))(?:,(\d+))?$/;
// India writes groups of two before the last three.
const WITH_DECIMAL_POINT = /^([+-]?(?:\d{1,3}(?:[,' ]\d{3})+|\d\d?(?:,\d\d)+,\d{3}))(?:\.(\d+))?$/;
const DECIMAL128_DIGITS = 34;
const DECIMAL128_EXPONENT = 6000;

/** `sign × 0.digits × 10^exponent`, with no zero at either end of `digits`. */
interface Parts {
  readonly sign: number;
  readonly digits: string;
  readonly exponent: number;
}

/** A number with more digits than a double keeps, such as a large BigInt or a long Decimal128. */
export class LongNumber {
  constructor(readonly text: string) {}

  toString(): string {
    return this.text;
  }
}

export type Numeric = number | LongNumber;

function partsOf(text: string): Parts | undefined {
  const [, sign, whole = '', fraction = '', exponent = '0'] = DECIMAL.exec(text) ?? [];
  const all = whole + fraction;
  if (all === '') return undefined;
  const first = all.search(/[1-9]/);
  if (first < 0) return { sign: 0, digits: '', exponent: 0 };
  let end = all.length;
  while (all[end - 1] === '0') end--;
  return { sign: sign === '-' ? -1 : 1, digits: all.slice(first, end), exponent: whole.length - first + +exponent };
}

function spell({ sign, digits, exponent }: Parts): string {
  const minus = sign < 0 ? '-' : '';
  if (exponent <= 0 && exponent > -7) return `${minus}0.${'0'.repeat(-exponent)}${digits}`;
  if (exponent <= 0 || exponent > DECIMAL128_DIGITS) return `${minus}0.${digits}e${exponent}`;
  const fraction = digits.slice(exponent);
  return `${minus}${digits.slice(0, exponent).padEnd(exponent, '0')}${fraction && `.${fraction}`}`;
}

/** Gives every spelling of a number one form, so that a Decimal128 `19.90` equals the double `19.9`. */
export function readNumber(text: string): Numeric | undefined {
  const parts = partsOf(text);
  if (!parts || parts.digits.length > DECIMAL128_DIGITS || Math.abs(parts.exponent) > DECIMAL128_EXPONENT) return;
  const double = Number(text) + 0;
  const kept = partsOf(String(double));
  return kept?.digits === parts.digits && kept.exponent === parts.exponent ? double : new LongNumber(spell(parts));
}

const hasDecimalComma = boundedCache(100, (locale) =>
  (0.5).toLocaleString([locale], { numberingSystem: 'latn' }).includes(','),
);

/** Also reads groups of thousands and the locale's decimal comma. A single point is a decimal point everywhere. */
export function readTypedNumber(text: string, locale: string): Numeric | undefined {
  const plain = readNumber(text);
  if (plain !== undefined || !/^[+-]?\d[\d.,' ]*$/.test(text)) return plain;
  const [, whole, fraction = ''] = (hasDecimalComma(locale) ? WITH_DECIMAL_COMMA : WITH_DECIMAL_POINT).exec(text) ?? [];
  return whole === undefined ? undefined : readNumber(`${whole.replace(/[.,' ]/g, '')}.${fraction}`);
}

export function compareNumbers(a: Numeric, b: Numeric): number {
  const [left, right] = [Number(String(a)), Number(String(b))];
  if (left !== right || (typeof a === 'number' && typeof b === 'number')) return left < right ? -1 : +(left > right);
  const [x, y] = [partsOf(String(a)), partsOf(String(b))];
  if (!x || !y) return (x ? -1 : 1) * Math.sign(left);
  const byDigits = x.digits < y.digits ? -1 : +(x.digits > y.digits);
  return x.sign - y.sign || x.sign * (x.exponent - y.exponent || byDigits);
}
