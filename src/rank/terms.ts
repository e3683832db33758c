import type { Field } from '../fields/field.js';
import type { Search } from '../resolve/compile.js';
import { any, type Condition, type FieldTest, positiveTests, testOn, withoutStopWords } from '../resolve/condition.js';
import { type Spelling, spellingsOf } from './spellings.js';

/** One typed word with all that it finds: in each field the word itself, its stem, its corrections and its synonyms. */
export interface Term {
  /** The word, folded. */
  readonly name: string;
  readonly tests: readonly FieldTest[];
  readonly spellings: ReadonlyMap<Field, readonly Spelling[]>;
  /** Every match has it. */
  readonly isRequired: boolean;
}

/** The words that searches are ranked by. Comparisons, negations and stop words are none. */
export function termsOf(searches: readonly Search[]): Term[] {
  const conditions = searches.flatMap(({ condition, optional }) => (optional ? [optional, condition] : condition));
  const tests = conditions.flatMap((condition) => positiveTests(condition)).flatMap(byWord);
  const required = new Set(searches.flatMap(({ condition }) => requiredTerms(condition)));
  const byName = grouped(withoutStopWords(tests), ({ term }) => term);

  return [...byName].flatMap(([name, own]) => {
    return name === undefined ? [] : { name, tests: own, spellings: byField(own), isRequired: required.has(name) };
  });
}

export function byField(tests: readonly FieldTest[]): Map<Field, Spelling[]> {
  const groups = grouped(tests, ({ field }) => field);
  return new Map(Array.from(groups, ([field, own]) => [field, spellingsOf(own)]));
}

/** That a document has a term in one of the chosen spellings. */
export function havingTerm(
  { spellings }: Pick<Term, 'spellings'>,
  isChosen: (spelling: Spelling, field: Field) => boolean,
): Condition {
  const tests: FieldTest[] = [];
  for (const [field, own] of spellings)
    for (const spelling of own) if (isChosen(spelling, field)) tests.push(testOn({ field }, spelling.test));
  return any(tests);
}

export function fieldsOf(terms: readonly Term[]): Field[] {
  return [...new Set(terms.flatMap(({ spellings }) => [...spellings.keys()]))];
}

function grouped<Key>(tests: readonly FieldTest[], keyOf: (test: FieldTest) => Key): Map<Key, FieldTest[]> {
  const groups = new Map<Key, FieldTest[]>();
  for (const test of tests) {
    const group = groups.get(keyOf(test));
    if (group) group.push(test);
    else groups.set(keyOf(test), [test]);
  }
  return groups;
}

/** A typed phrase is ranked by its words. That of a synonym or a correction stands for the one word that was typed. */
function byWord(given: FieldTest): FieldTest[] {
  const { test, isSynonym, typos } = given;
  if (test.kind !== 'phrase' || isSynonym || typos) return [given];
  return test.words.map((word) => ({ ...given, term: word, test: { kind: 'word', word, match: 'word' } }));
}

/** `oak (desk OR table)` requires `oak`. */
function requiredTerms(condition: Condition): string[] {
  switch (condition.kind) {
    case 'test':
      return byWord(condition).flatMap(({ term }) => term ?? []);
    case 'all':
      return condition.of.flatMap(requiredTerms);
    case 'any': {
      let shared: string[] | undefined;
      for (const branch of condition.of) {
        const own = requiredTerms(branch);
        shared = shared ? shared.filter((term) => own.includes(term)) : own;
        if (shared.length === 0) break;
      }
      return shared ?? [];
    }
    default:
      return [];
  }
}
