import type { Field } from '../fields/field.js';
import type { FieldRecord } from './format.js';
import { shortHash } from './hash.js';

/*
 * A long text in plain ASCII is not stored again in folded form, which would be `arrangeable_values` in lower case.
 * Its record is abridged instead: `v` has a head to sort by, and a hash to be equal by.
 *
 *   "Grab your data and your minutes as you go…"   →   { v: 'grab your data and your minutes \n8fKq02xT', a: true }
 *
 * Patterns, facets and comparisons that the head cannot decide read the text as it was saved.
 */

/** Names and titles are shorter, and keep their exact order. */
const LONG_TEXT = 200;
export const HEAD_LENGTH = 32;
const HASH_LENGTH = 8;
const PRINTABLE_ASCII = /^[ -~]*$/;

/** Only a lone text under a selector has its saved value in `arrangeable_values`. */
export function mayBeAbridged({ type, many, selector, markup }: Field): boolean {
  return type === 'string' && !many && selector !== '' && !markup;
}

export function savedPath({ slot }: Field): string {
  return `arrangeable_values.${slot}`;
}

/** What stands for a folded text in an abridged record, if it is long enough for one. No folded text has a newline. */
export function abridgement(folded: string): string | undefined {
  return folded.length > LONG_TEXT ? `${folded.slice(0, HEAD_LENGTH)}\n${shortHash(folded, HASH_LENGTH)}` : undefined;
}

/** The record as it is stored. A field with `sortIndex` is there to be sorted by, so it keeps its whole text. */
export function abridged(field: Field, record: FieldRecord, saved: unknown): FieldRecord {
  if (!mayBeAbridged(field) || field.sortIndex || typeof saved !== 'string' || saved.length <= LONG_TEXT) return record;
  const isPlain = PRINTABLE_ASCII.test(saved) && saved.toLowerCase() === record.v;
  return isPlain ? { ...record, v: abridgement(record.v as string), a: true } : record;
}
