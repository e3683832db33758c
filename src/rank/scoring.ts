import type { Request } from '../execute/choose-path.js';
import type { Plan } from '../plan/plan.js';
import type { FieldTest } from '../resolve/condition.js';
import { idfOf, type Scoring, type WeightedTerm } from './bm25.js';
import { type RankedRequest, rarityOf, statisticsFor } from './rarity.js';
import { boostFactor } from './signals/boosts.js';
import { pairsOf } from './signals/nearness.js';
import { matchStarts, type RankedTerm, rankedTermsOf } from './terms.js';
import { typedWords } from './typed-text.js';

/* Which words of a search are scored, and what each weighs. */

/** Of a long question, the other words still match but add nothing to a score. */
const MOST_SCORED = 48;
/** Past this many different words, those typed least often and the shortest are not even counted. */
const MOST_COUNTED = 128;
/** The most words of a question that is not long. */
const SHORT_QUESTION = 5;

interface TypedTerm extends RankedTerm {
  readonly repeats: number;
  /** Whether every match must have it, which makes its index ranges one of the plan's access paths. */
  readonly isRequired: boolean;
}

/** Many words, any of which will do. Such a search has many matches, and its words are scored by their stems alone. */
export function isLongQuestion({ condition, typed, optional }: Plan): boolean {
  return typed.length > SHORT_QUESTION && condition.kind === 'any' && !optional;
}

/**
 * The scoring of a request. It sends no command for one word, nor for required words once `withRarestPath` has
 * counted them, apart from the sample of field lengths that each process reads once a minute.
 */
export async function scoringOf(request: RankedRequest, statistics = statisticsFor(request)): Promise<Scoring> {
  const typed = request.plans.flatMap((plan) => plan.typed);
  const { words, terms } = typedTermsOf(request);
  const [corpus, rarity] = await Promise.all([
    terms.length > 0 ? statistics.corpus() : undefined,
    rarityOf(request, terms, statistics),
  ]);
  const idfs = new Map(
    terms.map(({ name }, at) => [name, rarity ? idfOf(rarity.size, rarity.frequencies[at] ?? 0) : 1]),
  );
  const absent = new Set(terms.filter((_, at) => rarity?.frequencies[at] === 0).map(({ name }) => name));
  const isLong = request.plans.some(isLongQuestion);
  // A word that no document has whole gets the highest IDF, and must not push out the words that do occur.
  const scored = terms
    .map((term): WeightedTerm => {
      const { name, tests, repeats } = term;
      const weight = repeats * (idfs.get(name) ?? 1);
      return { name, tests: isLong && !absent.has(name) ? stemsFirst(term) : tests, weight };
    })
    .sort((a, b) => Number(absent.has(a.name)) - Number(absent.has(b.name)) || b.weight - a.weight)
    .slice(0, MOST_SCORED)
    .sort((a, b) => b.weight - a.weight);
  return {
    terms: scored,
    pairs: pairsOf(words, scored, idfs),
    typed,
    boost: boostFactor(request.boosts),
    favoursMostWords: request.plans.some((plan) => plan.optional),
    averageLength: (field) => corpus?.averageLengths.get(field.slot) ?? 1,
  };
}

function typedTermsOf({ plans }: Request): { words: string[]; terms: TypedTerm[] } {
  const ranked = rankedTermsOf(
    plans.flatMap(({ condition, optional }) => (optional ? [condition, optional] : condition)),
  );
  const typed = plans.flatMap((plan) => plan.typed);
  const words = typedWords(typed, new Set(ranked.map(({ name }) => name)));
  const repeats = new Map<string, number>();
  for (const word of words) repeats.set(word, (repeats.get(word) ?? 0) + 1);
  const offered = plans.flatMap((plan) => plan.accessPaths.map(({ starts }) => starts));
  const isOffered = (own: readonly string[]) =>
    offered.some((starts) => starts.length === own.length && starts.every((start, at) => start === own[at]));
  const terms = ranked.map((term) => ({
    ...term,
    repeats: repeats.get(term.name) ?? 1,
    isRequired: offered.length > 1 && isOffered(matchStarts(term)),
  }));
  if (terms.length > MOST_COUNTED) terms.sort((a, b) => b.repeats - a.repeats || b.name.length - a.name.length);
  return { words, terms: terms.slice(0, MOST_COUNTED) };
}

/** Leaves out a term's word tests in the fields where it has a stem. That halves the cost of scoring it. */
function stemsFirst({ tests }: RankedTerm): FieldTest[] {
  const stemmed = new Set(tests.filter(({ test }) => test.kind === 'stem').map(({ field }) => field));
  return tests.filter(({ field, test }) => test.kind !== 'word' || !stemmed.has(field));
}
