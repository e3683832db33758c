import type { Field, MatchKind } from '../fields/field.js';
import type { SearchFilter } from '../fields/options.js';
import type { Scalar } from '../values/scalars.js';

export interface Bound {
  readonly value: Scalar;
  readonly inclusive: boolean;
}

/** Words side by side in one value. */
export interface Phrase {
  readonly kind: 'phrase';
  readonly words: readonly string[];
  /** The first may be the end of a longer word. */
  readonly isOpenAtStart?: boolean;
  /** The last may be the start of a longer word. */
  readonly isOpenAtEnd?: boolean;
  /** The words with their signs, as in `2.5`. It is then this that the value must hold. */
  readonly written?: string;
}

/** What one field must satisfy. All text in it is folded. */
export type Test =
  | { readonly kind: 'word'; readonly word: string; readonly match: MatchKind }
  | { readonly kind: 'stem'; readonly stem: string }
  /** `starts` are key ranges that hold all its matches, once the index has been asked for them. */
  | { readonly kind: 'typo'; readonly word: string; readonly edits: number; readonly starts?: readonly string[] }
  | Phrase
  /** The segments are the literal text between wildcards. */
  | { readonly kind: 'wordPattern' | 'valuePattern'; readonly segments: readonly string[] }
  | { readonly kind: 'equal'; readonly value: Scalar }
  | { readonly kind: 'range'; readonly from?: Bound; readonly to?: Bound }
  | { readonly kind: 'present' };

/** Where a term looks. */
export interface Target {
  readonly field: Field;
  readonly key?: string | undefined;
  /** In a mixed field that the query names, each value is tested by its own type. */
  readonly byType?: boolean;
}

export interface FieldTest extends Target {
  readonly kind: 'test';
  readonly test: Test;
  /** The typed word that this test stands for, which its stem, typos and synonyms share. */
  readonly term?: string;
  readonly isSynonym?: boolean;
  readonly isStopWord?: boolean;
  /** Scales its score, as for the less likely corrections of a word. Default 1. */
  readonly worth?: number;
  /** It finds another spelling than the typed one: 1 for the likeliest, 2 for the others. */
  readonly typos?: number;
  /** The hits that need it follow those that have the word as typed. */
  readonly isFallback?: boolean;
  /** It asks that the parts of a short code, such as `2.5`, stand in order, and only narrows what those parts find. */
  readonly isCodeOrder?: boolean;
}

/** A query with its selectors resolved and its values read: the one form that filters, documents and highlights use. */
export type Condition =
  | FieldTest
  /** `isOneTerm` marks the parts of one term, which count only together. */
  | { readonly kind: 'all'; readonly of: readonly Condition[]; readonly isOneTerm?: boolean }
  | { readonly kind: 'any'; readonly of: readonly Condition[] }
  | { readonly kind: 'not'; readonly of: Condition }
  | { readonly kind: 'filter'; readonly filter: SearchFilter; readonly raw: string };

/** The text of a positive term, with the field that it names. A value that says just what was typed is the best hit. */
export interface Typed {
  readonly field: Field | undefined;
  readonly text: string;
  /** The same, corrected. */
  readonly meant?: string | undefined;
}

/** A positive, unquoted term without operators or wildcards: the only kind that `searchBox` may relax. */
export interface PlainWord extends Typed {
  readonly condition: Condition;
  /** The offsets of its term in the query's text. */
  readonly start: number;
  readonly end: number;
  /** It stands under an `OR`. */
  readonly isAlternative: boolean;
  /** The mode is `any`. */
  readonly isOptional: boolean;
}

/** What to search for in a plain word's place. */
export type Reworded = Pick<PlainWord, 'condition' | 'text' | 'meant'>;

export const EVERYTHING: Condition = { kind: 'all', of: [] };
export const NOTHING: Condition = { kind: 'any', of: [] };

/** A loop, since `flatMap` here took a tenth of all compiling. */
function flattened(conditions: readonly Condition[], kind: 'all' | 'any'): Condition[] {
  const flat: Condition[] = [];
  for (const each of conditions) {
    if (each.kind !== kind || (each.kind === 'all' && each.isOneTerm)) flat.push(each);
    else for (const inner of each.of) flat.push(inner);
  }
  return flat;
}

export function all(conditions: readonly Condition[], isOneTerm = false): Condition {
  if (conditions.includes(NOTHING)) return NOTHING;
  const of = flattened(conditions, 'all');
  return of.length > 1 ? { kind: 'all', of, isOneTerm } : (of[0] ?? EVERYTHING);
}

export function any(conditions: readonly Condition[]): Condition {
  if (conditions.includes(EVERYTHING)) return EVERYTHING;
  const of = flattened(conditions, 'any');
  return of.length > 1 ? { kind: 'any', of } : (of[0] ?? NOTHING);
}

export function not(condition: Condition): Condition {
  if (condition === EVERYTHING) return NOTHING;
  if (condition === NOTHING) return EVERYTHING;
  return condition.kind === 'not' ? condition.of : { kind: 'not', of: condition };
}

export function testOn(target: Target, test: Test, notes?: Partial<FieldTest>): FieldTest {
  return { kind: 'test', field: target.field, key: target.key, byType: target.byType, test, ...notes };
}

/** The tests that are not under a negation, leaving out the terms that `admits` refuses. */
export function positiveTests(
  condition: Condition,
  admits: (term: Condition & { kind: 'all' }) => boolean = () => true,
): FieldTest[] {
  const tests: FieldTest[] = [];
  const gather = (each: Condition) => {
    if (each.kind === 'test') tests.push(each);
    else if (each.kind === 'any' || (each.kind === 'all' && (!each.isOneTerm || admits(each)))) each.of.forEach(gather);
  };
  gather(condition);
  return tests;
}

/** The condition with each positive test replaced. */
export function mapTests(condition: Condition, replace: (test: FieldTest) => Condition): Condition {
  if (condition.kind === 'test') return replace(condition);
  if (condition.kind === 'not' || condition.kind === 'filter') return condition;
  const of = condition.of.map((each) => mapTests(each, replace));
  return condition.kind === 'any' ? any(of) : all(of, condition.isOneTerm);
}

/** Stop words count only when there is nothing else. */
export function withoutStopWords(tests: readonly FieldTest[]): readonly FieldTest[] {
  const stopWords = new Set(tests.filter((test) => test.isStopWord).map((test) => test.term));
  const hasMore = tests.some(({ term, test }) => (term ? !stopWords.has(term) : test.kind === 'phrase'));
  return hasMore ? tests.filter((test) => !test.isStopWord) : tests;
}
