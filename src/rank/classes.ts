import type { Field } from '../fields/field.js';
import type { Scoring } from './scoring.js';
import type { Spelling } from './spellings.js';

/*
 * Under `tieBreak`, hits fall into classes, and a class is a sum of whole credits. Each kind of credit outweighs all
 * that the later kinds can add up to: a word that is there, then typos, then fragments, a whole value, and the field.
 * For `nova arc`, where a name weighs 3 and a text 1:
 *
 *   name "Nova Arc 4G"                 2 words + 1000 + 1000
 *   name "Case for Nova Arc, gray"     the same class
 *   name "Nova case", text "For Arc"   2 words + 1000 + 333
 */

export const CREDIT = { word: 2e9, typo: -1e7, inside: -2e5, wholeValue: 1e5, field: 1000 } as const;

/** What one term earns where a field has it in this spelling. A word and its start earn alike, but a number's do not. */
export function creditFor(spelling: Spelling, field: Field, scoring: Scoring): number {
  const onlyStartsNumber = spelling.kind === 'start' && /^\d+$/.test(spelling.words[0] ?? '');
  const share = shareOf(field, scoring) * (onlyStartsNumber ? 0.5 : 1);
  const inside = spelling.kind === 'inside' ? CREDIT.inside : 0;
  const typos = spelling.typos || Number(spelling.isLesser && !inside);
  return CREDIT.word + typos * CREDIT.typo + inside + Math.round(share * CREDIT.field);
}

/** A tag or category that says just what was typed names a group, so it lifts no hit above a name that has the words. */
export function creditForWholeValue(field: Field, scoring: Scoring): number {
  return field.many && shareOf(field, scoring) < 1 ? 0 : CREDIT.wholeValue;
}

function shareOf(field: Field, { fields }: Scoring): number {
  return field.weight / Math.max(...fields.map(({ weight }) => weight));
}
