import { CREDIT, creditFor, creditForWholeValue } from './classes.js';
import type { ValueMatch } from './evidence.js';
import type { Pair, Scoring, WeightedTerm } from './scoring.js';
import { nearness } from './signals/nearness.js';
import { withOneWordEach } from './signals/one-word-each.js';
import { startOfValue } from './signals/position.js';
import { together } from './signals/together.js';
import { isWholeValue } from './signals/whole-value.js';
import { type WordScore, wordScore } from './signals/words.js';

/*
 * Adds up the signals of one document:
 *
 *   (Σ term weight × BM25 × accents  +  nearness  +  together  +  position  +  whole value) × boost
 */

/** What a signal adds, in a field of weight 1, for each unit of its words' weight. */
export const BONUS = {
  /** Of a pair. It is enough for a word between them, or the reverse order, to cost more than a word of length. */
  nearness: 0.7,
  /** Of a pair in a longer question, where few neighbours are a phrase. */
  looseNearness: 0.3,
  together: 0.5,
  position: 0.2,
  wholeValue: 0.5,
} as const;

/** So few words mostly name one thing, even where a hit need not have them all. */
const WORDS_OF_A_NAME = 3;
/** Past this distance, words are simply apart, and the tie-break decides. */
const FARTHEST_IN_CLASS = 3;

/** What a document is ranked by, in this order. */
export interface Standing {
  /** How many words it has only in a lesser spelling, such as inside other words. Lower comes first. */
  readonly tier: number;
  readonly score: number;
  /** Under `tieBreak`, the last part of its class. */
  readonly nearness?: number;
}

/** All that is known of one candidate. */
export interface Evidence {
  readonly values: readonly ValueMatch[];
  /** By term, for those that were typed with accents: what its score is multiplied by. */
  readonly accents: ReadonlyMap<string, number>;
  readonly boost: number;
}

export interface Assessment {
  readonly words: ReadonlyMap<WeightedTerm, WordScore>;
  /** What each signal adds to the score. */
  readonly bonuses: Readonly<Record<'nearness' | 'together' | 'position' | 'wholeValue', number>>;
  readonly standing: Standing;
}

export function byStanding(a: Standing, b: Standing): number {
  return a.tier - b.tier || b.score - a.score || (b.nearness ?? 0) - (a.nearness ?? 0);
}

export function assess(evidence: Evidence, scoring: Scoring, hasClasses: boolean): Assessment {
  const values = scoring.terms.length > 1 ? evidence.values.map(withOneWordEach) : evidence.values;
  const inBestField = (signal: (value: ValueMatch) => number) =>
    values.reduce((best, value) => Math.max(best, value.field.weight * signal(value)), 0);

  const words = new Map<WeightedTerm, WordScore>();
  for (const term of scoring.terms) {
    const found = wordScore(term, values, scoring);
    if (found) words.set(term, found);
  }
  const pairs = scoring.pairs.filter(({ first, second }) => words.has(first) && words.has(second));
  const bonuses = {
    nearness: sum(pairs.map((pair) => pairWeight(pair, scoring) * inBestField((value) => nearness(pair, value)))),
    together: isNameInPart(scoring) ? BONUS.together * inBestField((value) => together(value, scoring)) : 0,
    position: BONUS.position * scoring.weight * inBestField((value) => startOfValue(value, scoring)),
    wholeValue: BONUS.wholeValue * scoring.weight * inBestField((value) => Number(isWholeValue(value, scoring))),
  };

  if (hasClasses) {
    const inClass = (found: number) => (found >= 1 / FARTHEST_IN_CLASS ? found : 0);
    const near = sum(pairs.map((pair) => inBestField((value) => inClass(nearness(pair, value)))));
    const whole = values.filter((value) => isWholeValue(value, scoring));
    const ofWholeValue = Math.max(0, ...whole.map(({ field }) => creditForWholeValue(field, scoring)));
    const credit = creditOfWords(values, scoring) + ofWholeValue;
    return { words, bonuses, standing: { tier: 0, score: credit / CREDIT.word, nearness: rounded(near) } };
  }
  const ofWords = Array.from(
    words,
    ([term, { score }]) => term.weight * score * (evidence.accents.get(term.name) ?? 1),
  );
  // With no words to score, a boost alone gives the order.
  const text = scoring.terms.length > 0 ? sum(ofWords) + sum(Object.values(bonuses)) : 1;
  return {
    words,
    bonuses,
    standing: { tier: tierOf(evidence.values, scoring), score: rounded(text * evidence.boost) },
  };
}

/** A few words, of which a hit may lack some. */
function isNameInPart({ terms }: Scoring): boolean {
  return terms.length <= WORDS_OF_A_NAME && terms.some(({ isRequired }) => !isRequired);
}

function pairWeight({ first, second }: Pair, { terms }: Scoring): number {
  const isTight = terms.length <= WORDS_OF_A_NAME || (first.isRequired && second.isRequired);
  if (isTight) return (BONUS.nearness * (first.idf + second.idf)) / 2;
  return BONUS.looseNearness * Math.min(first.idf, second.idf);
}

/** Where any word will do, one good spelling is enough. */
function tierOf(values: readonly ValueMatch[], { terms }: Scoring): number {
  const isWellSpelt = (term: WeightedTerm) =>
    values.some(({ mentions }) => mentions.some((each) => each.term === term && !each.spelling.isLesser));
  const required = terms.filter(({ isRequired }) => isRequired);
  if (required.length > 0) return required.filter((term) => !isWellSpelt(term)).length;
  return terms.length === 0 || terms.some(isWellSpelt) ? 0 : 1;
}

function creditOfWords(values: readonly ValueMatch[], scoring: Scoring): number {
  const credits = new Map<WeightedTerm, number>();
  for (const { field, mentions } of values) {
    for (const { term, spelling } of mentions) {
      credits.set(term, Math.max(credits.get(term) ?? 0, creditFor(spelling, field, scoring)));
    }
  }
  return sum([...credits.values()]);
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, each) => total + each, 0);
}

/** Equal scores then tie in whatever order they were summed. */
function rounded(score: number): number {
  return Number(score.toPrecision(12));
}
