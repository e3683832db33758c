import type { Bound, Condition, FieldTest } from '../resolve/condition.js';
import type { FieldRecord, TextRecord } from '../values/format.js';
import { hasAnyNeedle } from '../values/record.js';
import { compareScalars, type Scalar, toScalar, typeRank } from '../values/scalars.js';
import { looksAtCells } from './filter.js';
import { keyPattern, needlesOf, type Predicate, predicatesOf } from './predicates.js';

/** True, false, or the part of the condition that could not be decided. */
export type Verdict = boolean | Condition;

/** Gives the record that a test is about, `undefined` if the field has no value, or `'unknown'`. */
export type RecordSource = (test: FieldTest) => FieldRecord | undefined | 'unknown';

/** Runs a condition on one document. An undecided part matters only if the answer hangs on it. */
export function evaluate(condition: Condition, recordFor: RecordSource): Verdict {
  switch (condition.kind) {
    case 'test': {
      const record = recordFor(condition);
      if (record === 'unknown') return condition;
      if (record === undefined) return false;
      const needles = condition.byType ? undefined : needlesOf(condition);
      if (needles) return hasAnyNeedle(record, needles);
      return predicatesOf(condition).some((predicate) => holds(condition, predicate, record));
    }
    case 'all':
    case 'any': {
      const decisive = condition.kind === 'any';
      let undecided: Condition | undefined;
      // A pasted term has thousands of tests, and the first of each field usually decides.
      for (const inner of condition.of) {
        const verdict = evaluate(inner, recordFor);
        if (verdict === decisive) return decisive;
        if (typeof verdict !== 'boolean') undecided ??= verdict;
      }
      return undecided ?? !decisive;
    }
    case 'not': {
      const verdict = evaluate(condition.of, recordFor);
      return typeof verdict === 'boolean' ? !verdict : verdict;
    }
    case 'filter':
      return condition;
  }
}

function holds(test: FieldTest, predicate: Predicate, record: FieldRecord): boolean {
  if (!looksAtCells(test, predicate)) return predicateHolds(predicate, record);
  const keys = test.key === undefined ? undefined : keyPattern(test.key);
  const cells = (record.c ?? []).filter(({ k }) => keys?.test(k) ?? true);
  return cells.some(
    (cell) => (predicate.kind !== 'pattern' || typeof cell.v === 'string') && predicateHolds(predicate, cell),
  );
}

function predicateHolds(predicate: Predicate, record: TextRecord): boolean {
  if (predicate.kind === 'present') return true;
  if (predicate.kind === 'pattern') {
    return [record[predicate.on]].flat().some((text) => typeof text === 'string' && predicate.pattern.test(text));
  }
  return [record.v].flat().some((stored) => valueHolds(predicate, toScalar(stored)));
}

export function valueHolds(
  predicate: Extract<Predicate, { kind: 'equal' | 'range' }>,
  value: Scalar | undefined,
): boolean {
  if (value === undefined) return false;
  if (predicate.kind === 'equal') return compareScalars(value, predicate.value) === 0;
  const isWithin = (bound: Bound | undefined, side: 1 | -1) => {
    if (!bound) return true;
    const order = side * compareScalars(value, bound.value);
    return typeRank(value) === typeRank(bound.value) && (order > 0 || (order === 0 && bound.inclusive));
  };
  return isWithin(predicate.from, 1) && isWithin(predicate.to, -1);
}
