import type { Field } from '../fields/field.js';
import { predicatesOf } from '../plan/predicates.js';
import type { FieldTest } from '../resolve/condition.js';
import { RECORDS, spaced } from '../values/format.js';
import { stemmerOf, stemNeedles } from '../values/record.js';
import { B, K1, mentionScore, SCORE_STEP, type Scoring, topScore, WORTH } from './bm25.js';
import { combine, contains, type Expression, mayHave, partOf, times, when } from './expression.js';
import { accentedWords, accentFactor, writtenText } from './signals/accents.js';
import { pairScore } from './signals/nearness.js';
import { wholeValueBonus } from './signals/whole-value.js';
import { fieldsOf, type RankedTerm } from './terms.js';

/*
 * The score of a document, as an aggregation expression:
 *
 *   (Σ term weight × BM25 of the term × accent factor  +  Σ pairs  +  whole-value bonus) × boost
 *
 * The server pays for every operator that it evaluates, and most for a variable. So each costly part stands behind a
 * cheap test that most documents fail.
 */

/** A caller that wants only text scores of `floor` or more lets the lower ones come out too low, which saves work. */
export function scoreExpression(scoring: Scoring, floor = 0): Expression {
  const { terms, boost } = scoring;
  // With no words to score, a boost alone gives the order.
  if (terms.length === 0) return boost ? rounded(boost) : 0;
  const text = { $let: { vars: { f: `$${RECORDS}` }, in: textScore(scoring, floor) } };
  return rounded(boost ? { $multiply: [text, boost] } : text);
}

function rounded(score: Expression): Expression {
  return { $divide: [{ $floor: { $add: [times(1 / SCORE_STEP, score), 0.5] } }, 1 / SCORE_STEP] };
}

function textScore(scoring: Scoring, floor: number): Expression {
  const { terms, pairs, typed } = scoring;
  const fields = [...new Set(terms.flatMap(({ tests }) => tests.map(({ field }) => field)))];
  const accented = accentedWords(typed);
  const isLone = terms.length === 1;
  // A lone word has to reach the floor by itself, but for the whole-value bonus and a pair with itself.
  const extras = (WORTH.wholeValue + WORTH.pair * pairs.length) * Math.max(...fields.map(({ weight }) => weight));
  const read = new Set<AllText>();
  const scores = terms.map((term) => {
    const spelling = accented.get(term.name);
    const plain = times(term.weight, termScore(term, scoring, isLone ? floor / term.weight - extras : 0));
    const own = spelling ? { $multiply: [plain, accentFactor(spelling, '$$written')] } : plain;
    // Under the rarer word's test, a pair is looked for in the fewest documents.
    const ownPairs = pairs.filter(({ first, second }) => (first.weight >= second.weight ? first : second) === term);
    const score = combine('$add', [own, ...ownPairs.map(pairScore)]);
    const mayMatch = !isLone && quickTestOf(term, read);
    return mayMatch ? when(mayMatch, score) : score;
  });
  const ofTerms = scoring.favoursMostWords && !isLone ? [coordinated(scores)] : scores;
  const sum = combine('$add', [...ofTerms, wholeValueBonus(fields, scoring)]);
  const vars = Object.fromEntries([...read].map((part) => [part, allTextOf(fields, part)]));
  if (accented.size > 0) vars.written = writtenText(fields);
  return Object.keys(vars).length > 0 ? { $let: { vars, in: sum } } : sum;
}

/** The sum of the terms' scores, times the share of the terms that score at all: Lucene's coordination factor. */
function coordinated(scores: readonly Expression[]): Expression {
  const found = { $size: { $filter: { input: '$$terms', cond: '$$this' } } };
  return {
    $let: { vars: { terms: scores }, in: times(1 / scores.length, { $multiply: [{ $sum: '$$terms' }, found] }) },
  };
}

/** The variables that hold the words, or the stems, of all the fields in one text. */
type AllText = 'w' | 's';

function allTextOf(fields: readonly Field[], part: AllText): Expression {
  const holders = fields.filter((field) => part === 'w' || field.language);
  return {
    $concat: holders.flatMap((field) =>
      [...new Set([part, 'w'] as const)].map((on) => ({ $ifNull: [partOf(field, on), ''] })),
    ),
  };
}

/**
 * A test that fails where no field has anything of a term. Most words of a long question end there.
 * It adds the variables that it needs to `read`.
 */
function quickTestOf({ tests }: RankedTerm, read: Set<AllText>): Expression | undefined {
  const quickTests = new Map<string, Expression>();
  for (const { test } of tests) {
    if (test.kind === 'stem') quickTests.set(` ${test.stem}`, mayHave('$$s', test.stem));
    else if (test.kind === 'word') quickTests.set(test.word, contains('$$w', test.word));
    else return undefined;
    read.add(test.kind === 'stem' ? 's' : 'w');
  }
  return combine('$or', [...quickTests.values()]);
}

/** Whether one of the tests finds this word in this field by its stem. */
function hasOwnStem(field: Field, word: string, tests: readonly FieldTest[]): boolean {
  const stem = stemmerOf(field)?.(word);
  return tests.some((each) => each.field === field && each.test.kind === 'stem' && each.test.stem === stem);
}

/**
 * The better of a term's score as a whole word and its best partial match. Partial matches are never summed, so that
 * fragments in several fields cannot beat a word.
 */
function termScore(term: RankedTerm, scoring: Scoring, floor: number): Expression {
  const byField = [...fieldsOf(term)];
  const whole = acrossFields(byField.map(([field, tests]) => wholeWordScore(field, tests, scoring)));
  const mentions = byField.map(([field]) => mentionScore(field, 1, scoring.averageLength(field)));
  const topPartial = WORTH.prefix * Math.max(...mentions);
  if (floor > topPartial + 2 * SCORE_STEP) return whole;
  const partial = byField.flatMap(([field, tests]) => partialScores(field, tests, scoring));
  if (partial.length === 0) return whole;
  // Partial matches are costly to look for, and needless where the whole word scores more than any of them can.
  const better = { $cond: [{ $gte: ['$$whole', topPartial] }, '$$whole', { $max: ['$$whole', ...partial] }] };
  return { $let: { vars: { whole }, in: better } };
}

/** The best score in full, and a share of the others: a word in title and body is not twice the evidence. */
function acrossFields(given: readonly Expression[]): Expression {
  const scores = given.filter((score) => score !== 0);
  if (scores.length <= 1) return scores[0] ?? 0;
  const shares = [times(WORTH.otherField, { $sum: '$$each' }), times(1 - WORTH.otherField, { $max: '$$each' })];
  return { $let: { vars: { each: scores }, in: { $add: shares } } };
}

/** A word, a stem or a phrase whose mentions add to a term's frequency in one field. */
interface Counted {
  /** The part of the record that it is counted in. */
  readonly text: string;
  readonly words: readonly string[];
  /** What each mention adds. */
  readonly worth: number;
  /** Whether its stem is counted too. A field that lacks the stem then lacks the word. */
  readonly isImplied?: boolean;
}

/** A mention of the stem counts 0.9, and the word as typed adds the 0.1 that makes it 1. */
function countedIn(field: Field, tests: readonly FieldTest[]): Counted[] {
  const counted = new Map<string, Counted>();
  for (const { test, isSynonym, worth: given } of tests) {
    const isImplied = test.kind === 'word' && hasOwnStem(field, test.word, tests);
    const hasStems = isImplied || tests.some((each) => each.test.kind === 'stem' && each.worth === given);
    const add = (part: 'w' | 's', words: readonly string[], share: number) => {
      const name = `${test.kind === 'stem'} ${part} ${words}`;
      const worth = share * (given ?? 1) * (isSynonym ? WORTH.relative : 1);
      if (!counted.has(name)) counted.set(name, { text: partOf(field, part), words, worth, isImplied });
    };
    if (test.kind === 'stem') for (const { on } of stemNeedles(field, test.stem)) add(on, [test.stem], WORTH.relative);
    else if (test.kind === 'phrase') add('w', test.words, 1);
    else if (test.kind === 'word' && !hasStems) add('w', [test.word], 1);
    else if (test.kind === 'word') add('w', [test.word], 1 - WORTH.relative);
  }
  return [...counted.values()];
}

/** BM25's `K1 × (1 − B + B × length / average length)`, with `plus` added. */
function lengthNormOf(field: Field, { averageLength }: Scoring, plus: number): Expression {
  return { $add: [plus + K1 * (1 - B), times((K1 * B) / averageLength(field), { $ifNull: [partOf(field, 'l'), 1] })] };
}

function wholeWordScore(field: Field, tests: readonly FieldTest[], scoring: Scoring): Expression {
  const counted = countedIn(field, tests);
  if (counted.length === 0) return 0;
  const gateOf = ({ text, words }: Counted) => mayHave(text, words[0] ?? '');
  const gates = counted.filter(({ isImplied }) => !isImplied);
  const counts = counted.map((each) => {
    const count = times(each.worth, { $subtract: [{ $size: { $split: [each.text, spaced(each.words)] } }, 1] });
    return gates.length === 1 && gates[0] === each ? count : when(gateOf(each), count);
  });
  // top × mentions / (mentions + norm), rearranged so that neither `mentions` nor `norm` is evaluated twice.
  const ratio = { $divide: [combine('$add', counts), lengthNormOf(field, scoring, 0)] };
  const top = topScore(field);
  return when(combine('$or', gates.map(gateOf)), { $subtract: [top, { $divide: [top, { $add: [1, ratio] }] }] });
}

/** A prefix, a fragment, a wildcard or a typo scores a share of one mention, however often it occurs. */
function partialScores(field: Field, tests: readonly FieldTest[], scoring: Scoring): Expression[] {
  const words = partOf(field, 'w');
  const byLength = (score: Expression) => ({ $divide: [score, lengthNormOf(field, scoring, 1)] });
  return tests.flatMap(({ test, worth = 1 }): Expression[] => {
    const top = worth * topScore(field);
    if (test.kind === 'word' && test.match !== 'word') {
      const within = test.match === 'fragment' ? top * WORTH.fragment : 0;
      const score = { $cond: [contains(words, ` ${test.word}`), top * WORTH.prefix, within] };
      return [when(contains(words, test.word), byLength(score))];
    }
    if (test.kind !== 'typo' && test.kind !== 'wordPattern') return [];
    const score = byLength(top * (test.kind === 'typo' ? WORTH.typo : WORTH.prefix));
    const patterns = predicatesOf({ field, test }).filter((predicate) => predicate.kind === 'pattern');
    return patterns.map(({ pattern }) => when({ $regexMatch: { input: words, regex: pattern } }, score));
  });
}
