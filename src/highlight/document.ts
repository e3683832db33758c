import type { Field } from '../fields/field.js';
import { type Condition, type FieldTest, positiveTests } from '../resolve/condition.js';
import type { Work } from '../text/slices.js';
import { findMatches, type Probe, probeFor, type Shown } from './matches.js';
import type { Match } from './pieces.js';

/** The parts of one term, such as `wi` and `fi` of `wi-fi`. They count only in a document that has them all. */
interface Term {
  readonly condition: Condition;
  readonly tests: readonly FieldTest[];
  /** The parts that say less than another part does: `C-8` is marked where it stands, and not at each `c`. */
  readonly needless: readonly FieldTest[];
}

/** What a condition looks for, worked out once for all the documents. */
export interface Sought {
  readonly tests: readonly FieldTest[];
  readonly terms: readonly Term[];
  /** Made when a field is first searched, since most hits have few of a wide model's fields. */
  readonly probes: (field: Field) => readonly Probe[];
}

const prepared = new WeakMap<Condition, Sought>();

export function soughtBy(condition: Condition): Sought {
  const sought = prepared.get(condition) ?? prepare(condition);
  prepared.set(condition, sought);
  return sought;
}

function prepare(whole: Condition): Sought {
  const terms: Term[] = [];
  const tests = positiveTests(whole, (condition) => {
    const parts = positiveTests(condition);
    const isCode = parts.some((part) => part.isCodeOrder && condition.of.some((each) => isOrHolds(each, part)));
    terms.push({ condition, tests: parts, needless: isCode ? parts.filter((part) => !part.isCodeOrder) : [] });
    return true;
  });
  const byField = new Map<Field, Set<FieldTest>>();
  const add = (test: FieldTest) => byField.set(test.field, (byField.get(test.field) ?? new Set()).add(test));
  tests.forEach(add);
  for (const { condition } of terms) forEachTest(condition, add);
  const made = new Map<Field, readonly Probe[]>();
  const probes = (field: Field) => {
    const own = made.get(field) ?? Array.from(byField.get(field) ?? [], probeFor);
    made.set(field, own);
    return own;
  };
  return { tests, terms, probes };
}

function isOrHolds(condition: Condition, test: FieldTest): boolean {
  return condition === test || (condition.kind === 'any' && condition.of.includes(test));
}

function forEachTest(condition: Condition, visit: (test: FieldTest) => void): void {
  if (condition.kind === 'test') visit(condition);
  else if (condition.kind === 'not') forEachTest(condition.of, visit);
  else if (condition.kind !== 'filter') for (const inner of condition.of) forEachTest(inner, visit);
}

/** One document under a condition. A value is read when it is first needed, and only once. */
export class SearchedDocument {
  private readonly values = new Map<Field, readonly Shown[]>();
  private readonly matches = new Map<Shown, ReadonlyMap<FieldTest, Match[]>>();

  constructor(
    private readonly sought: Sought,
    private readonly read: (field: Field) => Work<readonly Shown[]>,
    private readonly enoughMatches = Number.POSITIVE_INFINITY,
  ) {}

  /** The positive tests that bear on it. */
  *tests(): Work<readonly FieldTest[]> {
    const { tests, terms } = this.sought;
    const dropped = new Set<FieldTest>();
    for (const term of terms) {
      const isHeld = yield* this.holds(term.condition);
      for (const test of isHeld ? term.needless : term.tests) dropped.add(test);
    }
    yield;
    return dropped.size > 0 ? tests.filter((test) => !dropped.has(test)) : tests;
  }

  *valuesIn(field: Field): Work<readonly Shown[]> {
    const values = this.values.get(field) ?? (yield* this.read(field));
    this.values.set(field, values);
    return values;
  }

  *matchesIn(field: Field, value: Shown): Work<ReadonlyMap<FieldTest, Match[]>> {
    const known = this.matches.get(value);
    if (known) return known;
    const matches = yield* findMatches(value, this.sought.probes(field), this.enoughMatches);
    this.matches.set(value, matches);
    yield;
    return matches;
  }

  private *holds(condition: Condition): Work<boolean> {
    if (condition.kind === 'filter') return false;
    if (condition.kind === 'not') return !(yield* this.holds(condition.of));
    if (condition.kind === 'test') {
      for (const value of yield* this.valuesIn(condition.field)) {
        if ((yield* this.matchesIn(condition.field, value)).has(condition)) return true;
      }
      return false;
    }
    const decisive = condition.kind === 'any';
    for (const inner of condition.of) if ((yield* this.holds(inner)) === decisive) return decisive;
    return !decisive;
  }
}
