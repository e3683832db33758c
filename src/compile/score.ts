import { canHold, type Field } from '../fields/field.js';
import { atomsOf } from '../values/atoms.js';
import { recordPath, spaced, VALUE_END } from '../values/format.js';
import { lineOf } from '../values/record.js';
import { type Concept, fieldsOf } from './concepts.js';
import type { FieldTest, Typed } from './condition.js';
import { combine, type Expression, literal, times } from './expression.js';
import { probesOf } from './probes.js';

/** The textbook constants of BM25: how fast repeats stop counting, and how much length matters. */
const K1 = 1.2;
const B = 0.75;

/** What a match is worth beside one mention of the word itself. */
export const WORTH = { relative: 0.9, prefix: 0.5, fragment: 0.25, typo: 0.125, wholeValue: 0.5 } as const;

/** Scores are rounded to this, so that equal ones tie in whatever order they were summed. */
export const SCORE_STEP = 1e-10;

export interface Scoring {
  readonly concepts: readonly Concept[];
  /** The rarity of each concept, in their order. */
  readonly rarities: readonly number[];
  readonly typed: readonly Typed[];
  averageLength(field: Field): number;
}

/** What was typed for a field, by name or for any. */
export function textFor(field: Field, { typed }: Pick<Scoring, 'typed'>): string {
  return typed
    .filter((each) => (each.field ?? field) === field)
    .map(({ text }) => text)
    .join(' ');
}

export function rarityOf(documents: number, frequency: number): number {
  return Math.log(1 + (Math.max(0, documents - frequency) + 0.5) / (frequency + 0.5));
}

/** The score of one mention in a field of this length. */
export function mentionScore(field: Field, length: number, averageLength: number): number {
  return (field.weight * (K1 + 1)) / (1 + K1 * (1 - B + (B * length) / averageLength));
}

/** What no number of mentions can pass, when the field has `spacing` words for each. */
export function repeatsCeiling(field: Field, spacing: number, averageLength: number): number {
  return (field.weight * (K1 + 1)) / (1 + (K1 * B * spacing) / averageLength);
}

/** The variables that hold one field's words and stems, and the damping that its length brings. */
interface Names {
  readonly words: string;
  readonly stems: string;
  readonly damping: Expression;
}

/**
 * BM25 summed over fields and words. Partial matches count only for a word that does better nowhere else, so that
 * several of them never add up to a whole word. A value that says just what was typed gets a bonus.
 */
export function scoreExpression(scoring: Scoring): Expression {
  const { concepts, rarities } = scoring;
  const fields = [...new Set(concepts.flatMap(({ tests }) => tests.map(({ field }) => field)))];
  if (fields.length === 0) return 0;
  const vars: Record<string, Expression> = {};
  const part = (field: Field, name: string, otherwise: unknown) => ({
    $ifNull: [`$${recordPath(field)}.${name}`, otherwise],
  });
  fields.forEach((field, index) => {
    vars[`w${index}`] = part(field, 'w', '');
    if (field.language) vars[`s${index}`] = part(field, 's', '');
  });
  const namesOf = (field: Field): Names => {
    const index = fields.indexOf(field);
    // No variable, so that it is worked out only for the fields that match.
    const damping = { $add: [K1 * (1 - B), times((K1 * B) / scoring.averageLength(field), part(field, 'l', 1))] };
    return { words: `$$w${index}`, stems: `$$s${index}`, damping };
  };

  const terms = concepts.map((concept, index) => {
    const term = times(rarities[index] ?? 1, conceptScore(concept, scoring, namesOf));
    const traces = concepts.length > 1 && tracesOf(concept);
    return traces ? { $cond: [traces, term, 0] } : term;
  });
  const bonus = WORTH.wholeValue * rarities.reduce((sum, rarity) => sum + rarity, 0);
  const bonuses = fields.map((field) => {
    const isWhole = isWholeValue(field, namesOf(field), textFor(field, scoring));
    return isWhole ? { $cond: [isWhole, bonus * field.weight, 0] } : 0;
  });
  const sum = combine('$add', [...terms, combine('$max', bonuses)]);
  const whole = {
    words: { $concat: fields.map((field) => namesOf(field).words) },
    stems: { $concat: fields.filter((field) => field.language).map((field) => namesOf(field).stems) },
  };
  const score = { $let: { vars, in: concepts.length > 1 ? { $let: { vars: whole, in: sum } } : sum } };
  return { $divide: [{ $floor: { $add: [times(1 / SCORE_STEP, score), 0.5] } }, 1 / SCORE_STEP] };
}

/** A quick test that fails where a document has nothing of a word, as is true of most words of a long question. */
function tracesOf({ tests }: Concept): Expression | undefined {
  const traces = new Map<string, Expression>();
  for (const { test } of tests) {
    if (test.kind === 'stem') traces.set(` ${test.stem}`, contains('$$stems', test.stem));
    else if (test.kind === 'word') traces.set(test.word, contains('$$words', test.word));
    else return undefined;
  }
  return { $or: [...traces.values()] };
}

function conceptScore(concept: Concept, scoring: Scoring, namesOf: (field: Field) => Names): Expression {
  const whole: Expression[] = [];
  const partial: Expression[] = [];
  let ceiling = 0;
  for (const [field, tests] of fieldsOf(concept)) {
    const names = namesOf(field);
    const top = field.weight * (K1 + 1);
    const mentions = mentionsOf(tests, names);
    const share = { $divide: [times(top, '$$n'), { $add: ['$$n', names.damping] }] };
    if (mentions !== 0) whole.push({ $let: { vars: { n: mentions }, in: { $cond: ['$$n', share, 0] } } });
    const best = bestPartialMatch(tests, names, top);
    const damped = { $cond: ['$$best', { $divide: ['$$best', { $add: [1, names.damping] }] }, 0] };
    if (best !== 0) partial.push({ $let: { vars: { best }, in: damped } });
    ceiling = Math.max(ceiling, WORTH.prefix * mentionScore(field, 1, scoring.averageLength(field)));
  }
  if (partial.length === 0) return combine('$add', whole);
  // Looking for partial matches is the dear part, and most hits already beat the best there can be.
  const orBetter = { $cond: [{ $gte: ['$$whole', ceiling] }, '$$whole', { $max: ['$$whole', ...partial] }] };
  return { $let: { vars: { whole: combine('$add', whole) }, in: orBetter } };
}

function contains(text: string, part: string): Expression {
  return { $gte: [{ $indexOfBytes: [text, literal(part)] }, 0] };
}

function countIn(text: string, words: readonly string[]): Expression {
  const count = { $subtract: [{ $size: { $split: [text, spaced(words)] } }, 1] };
  // The server rules a word out several times faster without the space before it, which matches everywhere.
  return { $cond: [contains(text, words[0] ?? ''), count, 0] };
}

/** The term frequency, in which a stem or a synonym counts a little less than the word as typed. */
function mentionsOf(tests: readonly FieldTest[], { words, stems }: Names): Expression {
  const counts = new Map<string, Expression>();
  const hasStems = tests.some(({ test }) => test.kind === 'stem');
  for (const { test, isSynonym } of tests) {
    const add = (text: string, sought: readonly string[], worth: number) =>
      counts.set(
        `${text} ${sought}`,
        counts.get(`${text} ${sought}`) ?? times(worth * (isSynonym ? WORTH.relative : 1), countIn(text, sought)),
      );
    // A word's stem is counted too, and the two add up to one.
    if (test.kind === 'word') add(words, [test.word], hasStems ? 1 - WORTH.relative : 1);
    else if (test.kind === 'stem') add(stems, [test.stem], WORTH.relative);
    else if (test.kind === 'phrase') add(words, test.words, 1);
  }
  return combine('$add', [...counts.values()]);
}

function bestPartialMatch(tests: readonly FieldTest[], { words }: Names, top: number): Expression {
  const scores = tests.flatMap(({ test }): Expression[] => {
    if (test.kind === 'word' && test.match !== 'word') {
      const within = test.match === 'fragment' ? top * WORTH.fragment : 0;
      const score = { $cond: [contains(words, ` ${test.word}`), top * WORTH.prefix, within] };
      return [{ $cond: [contains(words, test.word), score, 0] }];
    }
    if (test.kind !== 'typo' && test.kind !== 'wordPattern') return [];
    const score = top * (test.kind === 'typo' ? WORTH.typo : WORTH.prefix);
    const patterns = probesOf(test).filter((probe) => probe.kind === 'pattern');
    return patterns.map(({ pattern }) => ({ $cond: [{ $regexMatch: { input: words, regex: pattern } }, score, 0] }));
  });
  return combine('$max', scores);
}

function isWholeValue(field: Field, { words }: Names, typed: string): Expression | undefined {
  const [atom] = atomsOf(field, typed);
  if (!atom?.words.length) return undefined;
  // With the apostrophes left out, the typed text equals the joined form.
  const texts = canHold(field, 'string') ? [words, { $ifNull: [`$${recordPath(field)}.j`, ''] }] : [words];
  const line = lineOf(atom);
  const isWhole = field.many
    ? { $or: texts.map((text) => ({ $in: [line, { $split: [text, VALUE_END] }] })) }
    : { $in: [line, texts] };
  return { $cond: [contains(words, atom.words[0] ?? ''), isWhole, false] };
}
