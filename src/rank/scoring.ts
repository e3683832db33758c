import type { Field } from '../fields/field.js';
import type { Typed } from '../resolve/condition.js';
import { Analysis } from '../text/analysis.js';
import { foldValue } from '../text/fold.js';
import { splitWords, withoutSentencePunctuation } from '../text/words.js';
import { SHORT_VALUE } from '../values/impacts.js';
import { idf } from './bm25.js';
import { byField, fieldsOf, type Term } from './terms.js';

/* All that a score depends on, apart from the document: which words count, what each weighs, and their typed order. */

export interface WeightedTerm extends Term {
  /** Its IDF, times the number of times that it was typed. */
  readonly weight: number;
  readonly idf: number;
  /** About how many documents have it, where they were counted. */
  readonly frequency: number;
}

/** Two terms that were typed one after the other. */
export interface Pair {
  readonly first: WeightedTerm;
  readonly second: WeightedTerm;
  /** The stop words typed between them, such as the `of` in `king of spain`. */
  readonly between: readonly string[];
}

export interface Scoring {
  /** The weightiest first. */
  readonly terms: readonly WeightedTerm[];
  readonly fields: readonly Field[];
  readonly pairs: readonly Pair[];
  /** The typed words in order, stop words included. */
  readonly words: readonly string[];
  /** The sum of the terms' weights. */
  readonly weight: number;
  /** What a value of each field says if it says just what was typed. */
  readonly wholeValues: ReadonlyMap<Field, Analysis>;
  /** In words. Of an array, that of one element. */
  averageLength(field: Field): number;
}

/** How many documents there are, and how many of them have each of some words. */
export interface Rarity {
  readonly size: number;
  readonly frequencies: readonly number[];
}

/** Of a long question, the other words still match but add nothing to a score. */
const MOST_SCORED = 48;
/** Past this many different words, those typed least often and the shortest are not even counted. */
const MOST_COUNTED = 128;
/** With more words than this that may be missing, starts and insides of words are mostly chance. */
const SHORT_QUESTION = 5;
const MOST_PAIRS = 16;

/** Whether a field holds running text, as opposed to names, titles and tags. */
export function hasLongValues(field: Field, { averageLength }: Scoring): boolean {
  return averageLength(field) > 2 * SHORT_VALUE;
}

/** The terms whose rarity is worth a count. */
export function countedTerms(terms: readonly Term[], typed: readonly Typed[]): readonly Term[] {
  if (terms.length <= MOST_COUNTED) return terms;
  const repeats = repeatsIn(typedWords(typed, terms));
  const byUse = (a: Term, b: Term) => repeats(b) - repeats(a) || b.name.length - a.name.length;
  return terms.toSorted(byUse).slice(0, MOST_COUNTED);
}

/** `rarity` has a frequency for each term. A lone word needs none, since IDF only weighs words against each other. */
export function scoringOf(
  given: readonly Term[],
  typed: readonly Typed[],
  rarity: Rarity | undefined,
  averageLength: Scoring['averageLength'],
): Scoring {
  const words = typedWords(typed, given);
  const repeats = repeatsIn(words);
  const isLong = given.filter(({ isRequired }) => !isRequired).length > SHORT_QUESTION;
  const weighted = given.map((term, at) => {
    const frequency = rarity?.frequencies[at];
    const rareness = rarity ? idf(rarity.size, frequency ?? 0) : 1;
    const isAbsent = frequency === 0;
    const isTrimmed = isLong && !isAbsent && !term.isRequired && term.name !== words.at(-1);
    return {
      isAbsent,
      term: {
        ...(isTrimmed ? byStemAlone(term) : term),
        idf: rareness,
        frequency: frequency ?? 0,
        weight: repeats(term) * rareness,
      },
    };
  });
  // A word that no document has whole gets the highest IDF, and must not push out the words that do occur.
  weighted.sort((a, b) => Number(a.isAbsent) - Number(b.isAbsent) || b.term.weight - a.term.weight);
  const terms = weighted.slice(0, MOST_SCORED).map(({ term }) => term);
  terms.sort((a, b) => b.weight - a.weight);

  const fields = fieldsOf(terms);
  return {
    terms,
    fields,
    pairs: pairsAmong(words, terms),
    words,
    weight: terms.reduce((sum, { weight }) => sum + weight, 0),
    wholeValues: new Map(fields.map((field) => [field, typedFor(field, typed)])),
    averageLength,
  };
}

/** Folded. A word keeps its punctuation, as in `c++`, where a term has that name. */
function typedWords(typed: readonly Typed[], terms: readonly Term[]): string[] {
  const names = new Set(terms.map(({ name }) => name));
  const chunks = typed.flatMap(({ text }) => splitWords(foldValue(text), true)).map(withoutSentencePunctuation);
  return chunks.flatMap((chunk) => {
    const parts = splitWords(chunk, false);
    return names.has(chunk) && !parts.every((part) => names.has(part)) ? chunk : parts;
  });
}

function repeatsIn(words: readonly string[]): (term: Term) => number {
  const counts = new Map<string, number>();
  for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
  return ({ name }) => counts.get(name) ?? 1;
}

/** What was typed under a field's name and under no name, with its corrections. */
function typedFor(field: Field, typed: readonly Typed[]): Analysis {
  const own = typed.filter((each) => (each.field ?? field) === field);
  return new Analysis(own.map(({ text, meant = text }) => meant).join(' '), field);
}

/** Leaves out a term's word tests in the fields where it has a stem, which also halves the cost of scoring it. */
function byStemAlone(term: Term): Term {
  const stemmed = new Set(term.tests.filter(({ test }) => test.kind === 'stem').map(({ field }) => field));
  const tests = term.tests.filter(({ field, test }) => test.kind !== 'word' || !stemmed.has(field));
  return { ...term, tests, spellings: byField(tests) };
}

/** `king of spain map` has the pairs king–spain and spain–map. */
function pairsAmong(words: readonly string[], terms: readonly WeightedTerm[]): Pair[] {
  const byName = new Map(terms.map((term) => [term.name, term]));
  const pairs = new Map<string, Pair>();
  let first: WeightedTerm | undefined;
  let between: string[] = [];
  for (const word of words) {
    const second = byName.get(word);
    if (!second) {
      between.push(word);
      continue;
    }
    if (first) pairs.set(`${first.name} ${word}`, { first, second, between });
    first = second;
    between = [];
  }
  const rareness = (pair: Pair) => Math.min(pair.first.idf, pair.second.idf);
  return [...pairs.values()].sort((a, b) => rareness(b) - rareness(a)).slice(0, MOST_PAIRS);
}
