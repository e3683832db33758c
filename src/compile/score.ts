import type { Field } from '../fields/field.js';
import { atomsOf } from '../values/atoms.js';
import { recordPath, spaced, VALUE_END } from '../values/format.js';
import { recordOf } from '../values/record.js';
import { type Concept, fieldsOf } from './concepts.js';
import type { FieldTest } from './condition.js';
import { probesOf } from './probes.js';

/** An aggregation expression. */
export type Expression = unknown;

/** The textbook constants of BM25: how fast repeats stop counting, and how much length matters. */
const K1 = 1.2;
const B = 0.75;

/** What a match is worth beside one mention of the word itself. */
export const WORTH = { relative: 0.9, prefix: 0.5, fragment: 0.25, typo: 0.125, wholeValue: 0.5 } as const;

export interface Scoring {
  readonly concepts: readonly Concept[];
  /** The rarity of each concept, in their order. */
  readonly rarities: readonly number[];
  /** The text of the search. */
  readonly text: string;
  averageLength(field: Field): number;
}

export function rarityOf(documents: number, frequency: number): number {
  return Math.log(1 + (Math.max(0, documents - frequency) + 0.5) / (frequency + 0.5));
}

/** The score of one mention in a field of this length. */
export function mentionScore(field: Field, length: number, averageLength: number): number {
  return (field.weight * (K1 + 1)) / (1 + K1 * (1 - B + (B * length) / averageLength));
}

/**
 * BM25 summed over fields and words. Partial matches count only for a word that does better nowhere else, so that
 * several of them never add up to a whole word. A value that says just what was typed gets a bonus.
 */
export function scoreExpression(scoring: Scoring): Expression {
  const { concepts, rarities } = scoring;
  const terms = concepts.map((concept, index) => times(rarities[index] ?? 1, conceptScore(concept, scoring)));
  const fields = new Set(concepts.flatMap(({ tests }) => tests.map(({ field }) => field)));
  const bonus = WORTH.wholeValue * rarities.reduce((sum, rarity) => sum + rarity, 0);
  const bonuses = [...fields].flatMap((field) => {
    const isWhole = isWholeValue(field, scoring.text);
    return isWhole ? [{ $cond: [isWhole, bonus * field.weight, 0] }] : [];
  });
  return combine('$add', [...terms, combine('$max', bonuses)]);
}

function conceptScore(concept: Concept, scoring: Scoring): Expression {
  const whole: Expression[] = [];
  const partial: Expression[] = [];
  for (const [field, tests] of fieldsOf(concept)) {
    const slope = (K1 * B) / scoring.averageLength(field);
    const saturation = { $add: [K1 * (1 - B), times(slope, { $ifNull: [part(field, 'l'), 1] })] };
    const top = field.weight * (K1 + 1);
    const mentions = mentionsOf(field, tests);
    if (mentions) {
      const share = { $cond: ['$$n', { $divide: [times(top, '$$n'), { $add: ['$$n', saturation] }] }, 0] };
      whole.push({ $let: { vars: { n: mentions }, in: share } });
    }
    const branches = tests.flatMap(partialMatchesOf).sort((a, b) => b.worth - a.worth);
    const scoreOf = (worth: number) => ({ $divide: [top * worth, { $add: [1, saturation] }] });
    partial.push(
      branches.reduceRight<Expression>(
        (otherwise, { when, worth }) => ({ $cond: [when, scoreOf(worth), otherwise] }),
        0,
      ),
    );
  }
  const best = combine(
    '$max',
    partial.filter((each) => each !== 0),
  );
  if (best === 0) return combine('$add', whole);
  // Looking for partial matches is the dear part, and most hits already beat the best there can be.
  const ceiling = Math.max(
    ...[...fieldsOf(concept).keys()].map(
      (field) => WORTH.prefix * mentionScore(field, 1, scoring.averageLength(field)),
    ),
  );
  const orBetter = { $cond: [{ $gte: ['$$whole', ceiling] }, '$$whole', { $max: ['$$whole', best] }] };
  return { $let: { vars: { whole: combine('$add', whole) }, in: orBetter } };
}

/** The term frequency, in which a stem or a synonym counts a little less than the word as typed. */
function mentionsOf(field: Field, tests: readonly FieldTest[]): Expression | undefined {
  const count = (name: 'w' | 's', words: readonly string[]) => ({
    $subtract: [{ $size: { $split: [text(field, name), { $literal: spaced(words) }] } }, 1],
  });
  const counts = [false, true].flatMap((isSynonym) => {
    const own = tests.filter((each) => Boolean(each.isSynonym) === isSynonym).map(({ test }) => test);
    const wordWorth = own.some(({ kind }) => kind === 'stem') ? 1 - WORTH.relative : 1;
    const worth = isSynonym ? WORTH.relative : 1;
    const words = new Set(own.flatMap((test) => (test.kind === 'word' ? test.word : [])));
    return [
      ...[...words].map((word) => times(worth * wordWorth, count('w', [word]))),
      ...own.flatMap((test) => (test.kind === 'stem' ? [times(worth * WORTH.relative, count('s', [test.stem]))] : [])),
      ...own.flatMap((test) => (test.kind === 'phrase' ? [times(worth, count('w', test.words))] : [])),
    ];
  });
  return counts.length > 0 ? combine('$add', counts) : undefined;
}

function partialMatchesOf({ field, test }: FieldTest): { when: Expression; worth: number }[] {
  const contains = (piece: string) => ({ $gte: [{ $indexOfBytes: [text(field, 'w'), { $literal: piece }] }, 0] });
  if (test.kind === 'word' && test.match !== 'word') {
    const prefix = { when: contains(` ${test.word}`), worth: WORTH.prefix };
    return test.match === 'prefix' ? [prefix] : [prefix, { when: contains(test.word), worth: WORTH.fragment }];
  }
  if (test.kind !== 'typo' && test.kind !== 'wordPattern') return [];
  return probesOf(test).flatMap((probe) => {
    if (probe.kind !== 'pattern') return [];
    const when = { $regexMatch: { input: text(field, 'w'), regex: probe.pattern } };
    return { when, worth: test.kind === 'typo' ? WORTH.typo : WORTH.prefix };
  });
}

function isWholeValue(field: Field, typed: string): Expression | undefined {
  const line = recordOf({ ...field, language: undefined }, atomsOf(field, typed), String)?.w;
  if (!line) return undefined;
  const isIn = (name: 'w' | 'j') =>
    field.many
      ? { $in: [{ $literal: line }, { $split: [text(field, name), VALUE_END] }] }
      : { $eq: [part(field, name), { $literal: line }] };
  return field.type === 'string' || field.type === 'mixed' ? { $or: [isIn('w'), isIn('j')] } : isIn('w');
}

const part = (field: Field, name: string) => `$${recordPath(field)}.${name}`;
const text = (field: Field, name: string) => ({ $ifNull: [part(field, name), ''] });
const times = (factor: number, expression: Expression) =>
  factor === 1 ? expression : { $multiply: [factor, expression] };

function combine(operator: '$add' | '$max', operands: readonly Expression[]): Expression {
  return operands.length > 1 ? { [operator]: operands } : (operands[0] ?? 0);
}
