import { valueHolds } from '../plan/evaluate.js';
import { keyPattern, needlesOf, type Predicate, predicatesOf } from '../plan/predicates.js';
import type { FieldTest, Test } from '../resolve/condition.js';
import type { Work } from '../text/slices.js';
import type { Needle } from '../values/record.js';
import type { Scalar } from '../values/scalars.js';
import { type Passage, together } from './passage.js';
import type { Match } from './pieces.js';
import type { ValueText } from './value-text.js';

/** One plain value of a field. */
export interface Shown {
  /** In a hash: its keys, folded and joined by dots. */
  readonly key: string;
  readonly content: ValueText;
  readonly scalar: Scalar;
}

/** A test, with all that does not depend on the document worked out. */
export interface Probe {
  readonly test: FieldTest;
  readonly suits: (value: Shown) => boolean;
  readonly find: (passage: Passage) => Match[];
  /** Only for a test of the value as a whole, which it gets folded. All its words then match as one. */
  readonly holds?: (value: Scalar) => boolean;
}

/** In a shorter text, all the tests together make one quick step. */
const SHORT_TEXT = 2000;

export function probeFor(fieldTest: FieldTest): Probe {
  const { key, byType, test } = fieldTest;
  const [needle] = needlesOf(fieldTest) ?? [];
  const [predicate] = needle ? [] : predicatesOf(fieldTest);
  const keys = key === undefined ? undefined : keyPattern(key);
  const needsText = needle ? byType : predicate?.kind === 'pattern' && (byType || predicate.on === 'v');
  return {
    test: fieldTest,
    suits: (value) => (keys?.test(value.key) ?? true) && (!needsText || typeof value.scalar === 'string'),
    ...searchFor(test, needle ?? predicate),
  };
}

function searchFor(test: Test, predicate: Needle | Predicate | undefined): Pick<Probe, 'find' | 'holds'> {
  if (test.kind === 'stem') return { find: (passage) => passage.inStems(test.stem) };
  if (predicate && 'text' in predicate) return { find: (passage) => passage.inWords(predicate.text) };
  const all = (passage: Passage) => passage.all();
  if (test.kind === 'equal' || test.kind === 'range') return { find: all, holds: (value) => valueHolds(test, value) };
  if (predicate?.kind !== 'pattern') return { find: all };
  if (test.kind === 'valuePattern') return { find: all, holds: (value) => predicate.pattern.test(String(value)) };
  const pattern = new RegExp(predicate.pattern, 'gu');
  return { find: (passage) => (predicate.on === 'v' ? passage.inFoldedText(pattern) : passage.inWords(pattern)) };
}

/** What each test matches in a value, if anything. A test that has `enough` matches skips the remaining sections. */
export function* findMatches(value: Shown, probes: readonly Probe[], enough: number): Work<Map<FieldTest, Match[]>> {
  const found = new Map<FieldTest, Match[]>();
  const applying = yield* probesThatApply(value, probes);
  let searching = applying;
  for (const section of value.content.sections()) {
    if (searching.length === 0) break;
    const passage = yield* value.content.passage(section);
    for (const { test, find } of searching) {
      const matches = find(passage);
      if (matches.length > 0) found.set(test, found.get(test)?.concat(matches) ?? matches);
      if (value.content.text.length > SHORT_TEXT) yield;
    }
    searching = searching.filter(({ test }) => (found.get(test)?.length ?? 0) < enough);
  }
  for (const { test, holds } of applying) if (holds) found.set(test, together(found.get(test) ?? []));
  return found;
}

function* probesThatApply(value: Shown, probes: readonly Probe[]): Work<readonly Probe[]> {
  const suited = probes.filter(({ suits }) => suits(value));
  if (!suited.some(({ holds }) => holds)) return suited;
  const whole = typeof value.scalar === 'string' ? yield* value.content.folded() : value.scalar;
  return suited.filter(({ holds }) => holds?.(whole) ?? true);
}
