import { type Field, heaviestOf } from '../fields/field.js';
import { fieldLength, valueLength } from '../plan/lengths.js';
import { B, K1 } from '../rank/bm25.js';
import { CREDIT, creditFor, creditForWholeValue } from '../rank/classes.js';
import { hasLongValues, type Pair, type Scoring, type WeightedTerm } from '../rank/scoring.js';
import { isWhole, type Spelling, startsOf } from '../rank/spellings.js';
import { BONUS } from '../rank/standing.js';
import { escapeRegExp } from '../text/escape.js';
import { wordsOf } from '../text/words.js';
import { spaced } from '../values/format.js';
import { SHORT_VALUE } from '../values/impacts.js';
import {
  combine,
  contains,
  type Expression,
  firstOf,
  hasPair,
  hasSpelling,
  mayHaveAny,
  mentionCount,
  recordPart,
  times,
  when,
} from './expression.js';

/*
 * The first phase: a document's standing as far as the server works it out, for every match. It has what must hold for
 * all of them: words before fragments, BM25 in the heaviest field that has each word, whole values and boosts.
 * The signals that read positions are left to `rank`, but for the nearness that a class needs.
 *
 * The server pays for each operator that it evaluates, so each costly part stands behind a test that most documents fail.
 */

/** An expression for `{ tier, score }`. `accents` has a factor for some of the terms. */
export function standingByScore(scoring: Scoring, accents: ReadonlyMap<string, Expression>, boost: Expression) {
  const { terms } = scoring;
  const wellSpelt = terms.map((term, at) => [`t${at}`, termScore(term, scoring, false)]);
  const required = terms.flatMap(({ isRequired }, at) => (isRequired ? `$$t${at}` : []));
  const hasAny = { $or: terms.map((_, at) => `$$t${at}`) };
  const scores = terms.map((term, at) => {
    const lesser = termScore(term, scoring, true);
    // Most documents lack most optional words, and what those could add in a lesser spelling is not worth the search.
    const isSettled = term.isRequired ? `$$t${at}` : '$$hasAny';
    const score = times(term.weight, lesser === 0 ? `$$t${at}` : { $cond: [isSettled, `$$t${at}`, lesser] });
    return accents.has(term.name) ? { $multiply: [score, accents.get(term.name)] } : score;
  });
  const wholeValue = inHeaviestWholeValue(scoring, (field) => BONUS.wholeValue * scoring.weight * field.weight);
  const text = combine('$add', [...scores, wholeValue]);

  const needed = required.length > 0 ? required : ['$$hasAny'];
  const tier = combine(
    '$add',
    needed.map((found) => ({ $cond: [found, 0, 1] })),
  );
  const score = boost ? { $multiply: [text, boost] } : text;
  const norms = scoring.fields.map((field, at) => [`n${at}`, lengthNorm(field, scoring)]);
  const standing = {
    $let: { vars: Object.fromEntries(wellSpelt), in: { $let: { vars: { hasAny }, in: { tier, score } } } },
  };
  return { $let: { vars: Object.fromEntries(norms), in: standing } };
}

/**
 * A rough `{ score }` at a third of the cost: each word's weight in the heaviest field that has its first letters, as BM25
 * has it for one mention. Where a text has many words, its best matches are among the best by this.
 */
export function scoreByPresence(scoring: Scoring): Expression {
  const { terms, fields } = scoring;
  const once = fields.map((field, at) => [
    `f${at}`,
    { $divide: [field.weight, { $add: [1, lengthNorm(field, scoring)] }] },
  ]);
  const scores = terms.map((term) => {
    const cases = [...term.spellings]
      .sort(([a], [b]) => b.weight - a.weight)
      .map(([field, own]) => {
        // A space before a word slows the search for it, and in a long text is not worth that.
        const space = hasLongValues(field, scoring) ? '' : ' ';
        const tests = startsOf(own).map((start) => contains(field, { on: 'w', text: space + start }));
        return [combine('$or', tests), `$$f${fields.indexOf(field)}`] as const;
      });
    return times(term.weight, firstOf(cases));
  });
  return { score: { $let: { vars: Object.fromEntries(once), in: combine('$add', scores) } } };
}

/** An expression for the score of a document's class, under `tieBreak`. */
export function scoreOfClass(scoring: Scoring): Expression {
  const credits = scoring.terms.map(({ spellings }) => {
    const cases = [...spellings].flatMap(([field, own]) =>
      withoutImplied(own, field, scoring).map(
        (each) => [hasSpelling(field, each), creditFor(each, field, scoring)] as const,
      ),
    );
    return firstOf(cases.sort((a, b) => b[1] - a[1]));
  });
  const credit = combine('$add', [
    ...credits,
    inHeaviestWholeValue(scoring, (field) => creditForWholeValue(field, scoring)),
  ]);
  return { $divide: [credit, CREDIT.word] };
}

/** Each costs a pattern for each match. */
const MOST_PAIRS = 3;

/**
 * The last part of a class, roughly: how many typed neighbours stand side by side in a heaviest field. It is 0 itself
 * where there is nothing to test. For `cell phone case`:
 *
 *   Cell phone case   2      Case for a cell phone   1
 */
export function nearnessOfClass(scoring: Scoring): Expression {
  const { fields, pairs } = scoring;
  const heaviest = heaviestOf(fields).filter((field) => !hasLongValues(field, scoring));
  const isAdjacent = (pair: Pair) => ({ $toInt: { $or: heaviest.map((field) => hasPair(field, pair)) } });
  return heaviest.length > 0 ? combine('$add', pairs.slice(0, MOST_PAIRS).map(isAdjacent)) : 0;
}

/** Where a word earns no more than its start, one test does for both. */
function withoutImplied(spellings: readonly Spelling[], field: Field, scoring: Scoring): Spelling[] {
  const standsFor = (start: Spelling, word: Spelling) =>
    start.kind === 'start' &&
    word.kind === 'word' &&
    start.words[0] === word.words[0] &&
    creditFor(start, field, scoring) === creditFor(word, field, scoring);
  return spellings.filter((word) => !spellings.some((start) => standsFor(start, word)));
}

/** By its lesser spellings, or by the others. Lighter fields are looked at only where the heavier lack the term. */
function termScore(term: WeightedTerm, scoring: Scoring, isLesser: boolean): Expression {
  const byWeight = new Map<number, Expression[]>();
  for (const [field, all] of term.spellings) {
    const spellings = all.filter((each) => each.isLesser === isLesser);
    if (spellings.length === 0) continue;
    byWeight.set(field.weight, [...(byWeight.get(field.weight) ?? []), fieldScore(field, spellings, scoring)]);
  }
  const heaviestFirst = [...byWeight].sort(([a], [b]) => b - a).map(([, scores]) => combine('$max', scores));
  const [heaviest = 0, ...lighter] = heaviestFirst;
  if (lighter.length === 0) return heaviest;
  return { $let: { vars: { heaviest }, in: { $cond: ['$$heaviest', '$$heaviest', combine('$max', lighter)] } } };
}

/** BM25's `K1 × (1 − B + B × length / average length)`. */
function lengthNorm(field: Field, scoring: Scoring): Expression {
  return { $add: [K1 * (1 - B), times((K1 * B) / scoring.averageLength(field), valueLength(field))] };
}

function fieldScore(field: Field, spellings: readonly Spelling[], scoring: Scoring): Expression {
  const norm = `$$n${scoring.fields.indexOf(field)}`;
  // Mentions are not even looked at in a field of names or tags.
  const mayRepeat =
    scoring.averageLength(field) > SHORT_VALUE / 2 && spellings.some((each) => isWhole(each) && !each.isLesser);
  const mentions = { $cond: [{ $gt: [valueLength(field), SHORT_VALUE] }, mentionCount(field, spellings), 1] };
  // mentions / (mentions + norm), rearranged so that the mentions are counted once.
  const divisor = { $add: [1, mayRepeat ? { $divide: [norm, mentions] } : norm] };
  const top = field.weight * (K1 + 1);
  const [only] = spellings as [Spelling];
  // A search for a word with its spaces is slow in a long text, so there the quick test comes first.
  if (spellings.length === 1 && (!mayRepeat || only.kind === 'inside'))
    return when(hasSpelling(field, only), { $divide: [top * only.worth, divisor] });
  const worth = firstOf(spellings.map((each) => [hasSpelling(field, each), top * each.worth]));
  return when(mayHaveAny(field, spellings), { $divide: [worth, divisor] });
}

/** A longer text is no value that someone typed. */
const LONGEST_WHOLE_VALUE = 2 * SHORT_VALUE;

/** For each field, the typed words, and a pattern for a line of its record that has just those. */
export function wholeValuePatterns({ wholeValues }: Scoring): { field: Field; words: string[]; regex: RegExp }[] {
  return [...wholeValues].flatMap(([field, typed]) => {
    const words = wordsOf(typed.words);
    const line = spaced(words);
    if (words.length === 0 || words.length > LONGEST_WHOLE_VALUE || line.length > 1000) return [];
    return { field, words, regex: new RegExp(`(?:^|\\n)${escapeRegExp(line)}(?:$|[\\t\\n])`) };
  });
}

function inHeaviestWholeValue(scoring: Scoring, amountFor: (field: Field) => number): Expression {
  const cases = wholeValuePatterns(scoring).map(({ field, words, regex }) => {
    const isLine = { $regexMatch: { input: recordPart(field, 'w'), regex } };
    const isWholeValue = field.many ? isLine : { $and: [{ $eq: [fieldLength(field), words.length] }, isLine] };
    return [isWholeValue, amountFor(field)] as const;
  });
  return firstOf(cases.filter(([, amount]) => amount > 0).sort((a, b) => b[1] - a[1]));
}
