import type { Field } from '../fields/field.js';
import type { SearchFilter } from '../fields/options.js';
import type { Bound } from '../resolve/condition.js';
import { firstCharacters } from '../text/words.js';
import { recordPath } from '../values/format.js';
import { abridgement, HEAD_LENGTH, mayBeAbridged, savedPath } from '../values/long-text.js';
import type { Predicate } from './predicates.js';

const LAST_CHARACTER = '\u{10ffff}';

/** Extends a predicate's filter, which is right for whole records, to the abridged ones of long texts. */
export function withAbridged(field: Field, predicate: Predicate, whole: SearchFilter): SearchFilter {
  if (!mayBeAbridged(field)) return whole;
  const [value, flag] = [`${recordPath(field)}.v`, `${recordPath(field)}.a`];
  const orSaved = (saved: SearchFilter) => ({
    $or: [
      { ...whole, [flag]: null },
      { ...saved, [flag]: true },
    ],
  });
  switch (predicate.kind) {
    case 'present':
      return whole;
    case 'pattern':
      return predicate.on === 'v' ? orSaved({ [savedPath(field)]: new RegExp(predicate.pattern, 'iu') }) : whole;
    case 'equal': {
      const short = typeof predicate.value === 'string' && abridgement(predicate.value);
      return short ? { [value]: { $in: [predicate.value, short] } } : whole;
    }
    case 'range': {
      const { from, to } = predicate;
      // A head that is no shorter than a bound compares with it as the whole text does.
      if (![from, to].some((bound) => bound && String(bound.value).length > HEAD_LENGTH)) return whole;
      // Implied by the rest, and what a sort index can answer.
      const heads = { ...(from && { $gte: headOf(from) }), ...(to && { $lte: headOf(to) + LAST_CHARACTER }) };
      return { [value]: heads, ...orSaved({ $expr: savedWithin(field, from, to) }) };
    }
  }
}

function headOf({ value }: Bound): string {
  return firstCharacters(String(value), HEAD_LENGTH);
}

function savedWithin(field: Field, from: Bound | undefined, to: Bound | undefined) {
  // The server may work this out for any document, whose value need not be text.
  const text = { $toLower: { $convert: { input: `$${savedPath(field)}`, to: 'string', onError: '' } } };
  const compared = (operator: string, { value }: Bound) => ({ [operator]: [text, { $literal: value }] });
  return {
    $and: [
      from ? compared(from.inclusive ? '$gte' : '$gt', from) : true,
      to ? compared(to.inclusive ? '$lte' : '$lt', to) : true,
    ],
  };
}
