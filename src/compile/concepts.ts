import type { Field } from '../fields/field.js';
import { stemStart, wordStart } from '../values/keys.js';
import { type Condition, type FieldTest, positiveTests } from './condition.js';

/** One typed word with all that it finds: in each field the word itself, its stem, its typos and its synonyms. */
export interface Concept {
  readonly name: string;
  readonly tests: readonly FieldTest[];
}

/** The words that a search is ranked by. Comparisons and negations only filter. */
export function conceptsOf(conditions: readonly Condition[]): Concept[] {
  const tests = withoutStopWords(conditions.flatMap((condition) => positiveTests(condition)).flatMap(byWord));
  const byName = new Map<string, Map<string, FieldTest>>();
  for (const test of tests) {
    if (test.concept === undefined) continue;
    const distinct = byName.get(test.concept) ?? new Map();
    byName.set(test.concept, distinct.set(JSON.stringify([test.field.slot, test.test]), test));
  }
  return [...byName].map(([name, distinct]) => ({ name, tests: [...distinct.values()] }));
}

/** Stop words count only when there is nothing else. */
export function withoutStopWords(tests: readonly FieldTest[]): readonly FieldTest[] {
  const stopWords = new Set(tests.filter((test) => test.isStopWord).map((test) => test.concept));
  const hasMore = tests.some(({ concept, test }) => (concept ? !stopWords.has(concept) : test.kind === 'phrase'));
  return hasMore ? tests.filter((test) => !test.isStopWord) : tests;
}

/** A typed phrase is ranked by its words; a synonym's phrase stands for the one word that was typed. */
function byWord(given: FieldTest): FieldTest[] {
  if (given.test.kind !== 'phrase' || given.isSynonym) return [given];
  return given.test.words.map((word) => ({ ...given, concept: word, test: { kind: 'word', word, match: 'word' } }));
}

export function fieldsOf({ tests }: Concept): Map<Field, FieldTest[]> {
  const byField = new Map<Field, FieldTest[]>();
  for (const test of tests) byField.set(test.field, [...(byField.get(test.field) ?? []), test]);
  return byField;
}

/** The tests that find a concept as a whole word: by its stem in a field that has stems. */
export function wholeWordTests({ tests }: Concept): FieldTest[] {
  const stemmed = new Set(tests.filter(({ test }) => test.kind === 'stem').map(({ field }) => field));
  return tests.flatMap((each): FieldTest[] => {
    if (each.test.kind === 'word' && !stemmed.has(each.field))
      return [{ ...each, test: { ...each.test, match: 'word' } }];
    return each.test.kind === 'stem' ? [each] : [];
  });
}

/** Where the keys of a whole-word test start; the impact follows. */
export function keyStartOf({ field, test }: FieldTest): string {
  return test.kind === 'stem' ? stemStart(field, test.stem) : wordStart(field, test.kind === 'word' ? test.word : '');
}
