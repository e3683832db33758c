import type { Field } from '../fields/field.js';
import { accessPathsOf } from '../plan/access-paths.js';
import { any, type Condition, type FieldTest, positiveTests, withoutStopWords } from '../resolve/condition.js';
import { stemRanges, wordStart } from '../values/keys.js';

/** One typed word with all that it finds: in each field the word itself, its stem, its typos and its synonyms. */
export interface RankedTerm {
  /** The word, folded. */
  readonly name: string;
  readonly tests: readonly FieldTest[];
}

/** The words that a search is ranked by. Comparisons and negations only filter. */
export function rankedTermsOf(conditions: readonly Condition[]): RankedTerm[] {
  const tests = withoutStopWords(conditions.flatMap((condition) => positiveTests(condition)).flatMap(byWord));
  const byName = new Map<string, Map<string, FieldTest>>();
  for (const test of tests) {
    if (test.term === undefined) continue;
    const distinct = byName.get(test.term) ?? new Map<string, FieldTest>();
    const name = test.field.slot + JSON.stringify(test.test);
    // A correction can have the same stem as the typed word, or as a likelier correction.
    const known = distinct.get(name);
    if (!known || worthOf(test) > worthOf(known)) distinct.set(name, test);
    byName.set(test.term, distinct);
  }
  return [...byName].map(([name, distinct]) => ({ name, tests: [...distinct.values()] }));
}

function worthOf({ worth = 1 }: FieldTest): number {
  return worth;
}

/** A typed phrase is ranked by its words; a synonym's phrase stands for the one word that was typed. */
function byWord(given: FieldTest): FieldTest[] {
  if (given.test.kind !== 'phrase' || given.isSynonym) return [given];
  return given.test.words.map((word) => ({ ...given, term: word, test: { kind: 'word', word, match: 'word' } }));
}

export function fieldsOf({ tests }: RankedTerm): Map<Field, FieldTest[]> {
  const byField = new Map<Field, FieldTest[]>();
  for (const test of tests) byField.set(test.field, [...(byField.get(test.field) ?? []), test]);
  return byField;
}

/** The tests that find a term as a whole word: by its stem in a field that has stems. */
export function wholeWordTests({ tests }: RankedTerm): FieldTest[] {
  const stemmed = new Set(tests.filter(({ test }) => test.kind === 'stem').map(({ field }) => field));
  return tests.flatMap((each): FieldTest[] => {
    if (each.test.kind === 'word' && !stemmed.has(each.field))
      return [{ ...each, test: { ...each.test, match: 'word' } }];
    return each.test.kind === 'stem' ? [each] : [];
  });
}

/** The index key of a whole-word test, up to its impact. */
export function keyStartsOf({ field, test }: FieldTest): readonly string[] {
  if (test.kind === 'stem') return stemRanges(field, test.stem).starts;
  return [wordStart(field, test.kind === 'word' ? test.word : '')];
}

/** The index ranges that hold a term as a whole word. */
export function wholeWordStarts(term: RankedTerm): string[] {
  return wholeWordTests(term).flatMap(keyStartsOf);
}

const NO_KEY_IDS: ReadonlySet<string> = new Set();

/** The index ranges that hold every match of a term, fragments and typos included. */
export function matchStarts({ tests }: RankedTerm): readonly string[] {
  return accessPathsOf(any(tests), NO_KEY_IDS)[0]?.starts ?? [];
}
