import type { Field } from '../fields/field.js';
import { foldValue } from '../text/fold.js';
import {
  fragmentRanges,
  impactsUpTo,
  lengthImpact,
  prefixRanges,
  REPEATED_IMPACT,
  STRONG_IMPACT,
  spacingImpact,
} from '../values/keys.js';
import { fieldsOf, keyStartOf, wholeWordTests } from './concepts.js';
import { mentionScore, repeatsCeiling, SCORE_STEP, type Scoring, textFor, WORTH } from './score.js';

/*
 * The best hits of one common word are found without scoring the rest. A document that mentions the word once scores
 * by its field's length alone, and one that repeats it by at most what their spacing allows. Its key's impact says which.
 */

const LONGEST_FIELD = 2 ** 24;
/** In fields this long on average, the best hits repeat the word. */
const LONG_FIELD = 50;

/** From a field's length in words to the number of documents where it has that length. */
export type Lengths = ReadonlyMap<number, number>;

/** Whether impacts bound the scores: one plain word, counted the same way in every field that it can match. */
export function canBound(scoring: Scoring): boolean {
  const [concept, another] = scoring.concepts;
  if (!concept || another) return false;
  // The bonus for a whole value must go only to values that are this word.
  if (!concept.tests.every(({ field }) => [concept.name, ''].includes(foldValue(textFor(field, scoring)))))
    return false;
  const isPlain = concept.tests.every(
    ({ test, isSynonym }) =>
      !isSynonym && (test.kind === 'stem' || (test.kind === 'word' && test.word === concept.name)),
  );
  const whole = wholeWordTests(concept);
  const counted = new Set(whole.map(({ test }) => (test.kind === 'stem' ? test.stem : concept.name)));
  return isPlain && counted.size === 1 && whole.every(({ field, test }) => !field.language || test.kind === 'stem');
}

/** Index ranges that hold every document which scores `threshold` or more, where `canBound` holds. */
export function contenderStarts(scoring: Scoring, threshold: number): string[] {
  const [concept] = scoring.concepts;
  if (!concept) return [];
  const least = threshold - 2 * SCORE_STEP;
  const reaches = (field: Field, length: number, worth = 1) =>
    worth * mentionScore(field, length, scoring.averageLength(field)) >= least;
  const starts = wholeWordTests(concept).flatMap((test) => {
    const { field } = test;
    const longest = greatestWhere((length) => reaches(field, length));
    const widest = greatestWhere(
      (spacing) => repeatsCeiling(field, spacing - 1, scoring.averageLength(field)) >= least,
    );
    const impacts = [...impactsUpTo(lengthImpact(longest)), ...(widest > 0 ? impactsUpTo(spacingImpact(widest)) : [])];
    return impacts.map((impact) => keyStartOf(test) + impact);
  });
  for (const { field, test } of concept.tests) {
    if (test.kind !== 'word' || test.match === 'word' || !reaches(field, 1, WORTH.prefix)) continue;
    const needsFragments = test.match === 'fragment' && reaches(field, 1, WORTH.fragment);
    starts.push(...(needsFragments ? fragmentRanges : prefixRanges)(field, test.word).starts);
  }
  return starts;
}

/** In long text, the ranges whose first documents give a close threshold. In short text, none. */
export function repeaterStarts(scoring: Scoring): string[] {
  const tests = scoring.concepts
    .flatMap(wholeWordTests)
    .filter(({ field }) => scoring.averageLength(field) >= LONG_FIELD);
  return tests.flatMap((test) => [STRONG_IMPACT, REPEATED_IMPACT].map((impact) => keyStartOf(test) + impact));
}

/** The score that about `share` of a word's mentions reach. A word is likelier to stand in a long value. */
export function thresholdFor(scoring: Scoring, lengthsOf: (field: Field) => Lengths, share: number): number {
  const fields = scoring.concepts.flatMap((concept) => [...fieldsOf(concept).keys()]);
  const groups = fields.flatMap((field) =>
    Array.from(lengthsOf(field), ([length, documents]) => ({
      words: length * documents,
      score: mentionScore(field, length, scoring.averageLength(field)),
    })),
  );
  let left = share * groups.reduce((sum, { words }) => sum + words, 0);
  for (const { words, score } of groups.sort((a, b) => b.score - a.score)) {
    left -= words;
    if (left <= 0) return score;
  }
  return 0;
}

function greatestWhere(holds: (length: number) => boolean): number {
  let [low, high] = [0, LONGEST_FIELD];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (holds(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}
