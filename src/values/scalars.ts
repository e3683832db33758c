import { compareNumbers, LongNumber, type Numeric, readNumber } from '../text/numbers.js';

/** A value that can be compared. Text is folded before it is compared or stored. */
export type Scalar = string | Numeric | boolean | Date;

/** Makes the driver's Decimal128, which the pure stages cannot import. */
export type DecimalFactory = (text: string) => unknown;

function isNumeric(value: unknown): value is Numeric {
  return typeof value === 'number' || value instanceof LongNumber;
}

export function bsonTypeOf(value: unknown): string | undefined {
  const type = typeof value === 'object' && value !== null && '_bsontype' in value ? value._bsontype : undefined;
  // A hash may hold a key of that name, but not on a prototype.
  return typeof type === 'string' && Object.getPrototypeOf(value) !== Object.prototype ? type : undefined;
}

const BSON_NUMBERS = ['Decimal128', 'Long', 'Int32', 'Double'];
const UUID_SUBTYPE = 4;

/** Reads a stored or computed value. Containers, binary data, NaN and invalid dates are no scalar. */
export function toScalar(value: unknown): Scalar | undefined {
  if (typeof value === 'string' || typeof value === 'boolean' || value instanceof LongNumber) return value;
  if (typeof value === 'number') return Number.isNaN(value) ? undefined : value + 0;
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : value;
  const bsonType = bsonTypeOf(value);
  if (typeof value === 'bigint' || BSON_NUMBERS.includes(bsonType ?? '')) return readNumber(String(value));
  if (bsonType === 'ObjectId') return String(value);
  const binary = value as { sub_type?: number; toUUID(): unknown };
  return bsonType === 'Binary' && binary.sub_type === UUID_SUBTYPE ? String(binary.toUUID()) : undefined;
}

/** A fraction is kept as the decimal it is written as: the server would find the double 0.1 above the decimal 0.1. */
export function encodeScalar(value: Scalar, decimal: DecimalFactory): unknown {
  if (value instanceof LongNumber) return decimal(value.text);
  const isInexact = typeof value === 'number' && Number.isFinite(value) && !Number.isSafeInteger(value);
  return isInexact ? decimal(String(value)) : value;
}

export function readBoolean(text: string): boolean | undefined {
  if (text === 'true' || text === 'yes') return true;
  return text === 'false' || text === 'no' ? false : undefined;
}

/** A scalar as one word; a date is its UTC day. */
export function spell(value: Scalar): string {
  return (value instanceof Date ? value.toISOString().replace(/T.*/, '') : String(value)).toLowerCase();
}

/** MongoDB's order of types. */
export function typeRank(value: Scalar): number {
  return isNumeric(value) ? 0 : typeof value === 'string' ? 1 : typeof value === 'boolean' ? 2 : 3;
}

/** MongoDB's order of values, so that a document and the server agree. */
export function compareScalars(a: Scalar, b: Scalar): number {
  if (isNumeric(a) && isNumeric(b)) return compareNumbers(a, b);
  if (typeof a === 'string' && typeof b === 'string') return compareCodePoints(a, b);
  return typeRank(a) - typeRank(b) || Math.sign(Number(a) - Number(b));
}

function compareCodePoints(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return Math.sign((a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1));
}
