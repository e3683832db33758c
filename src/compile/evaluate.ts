import type { FieldRecord, TextRecord } from '../values/format.js';
import { compareScalars, type Scalar, toScalar, typeRank } from '../values/scalars.js';
import type { Bound, Condition, FieldTest } from './condition.js';
import { looksAtCells } from './filter.js';
import { keyPattern, type Probe, probesOf } from './probes.js';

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
      return record !== undefined && probesOf(condition.test).some((probe) => holds(condition, probe, record));
    }
    case 'all':
    case 'any': {
      const decisive = condition.kind === 'any';
      const verdicts = condition.of.map((inner) => evaluate(inner, recordFor));
      return verdicts.includes(decisive) ? decisive : (verdicts.find((verdict) => verdict !== !decisive) ?? !decisive);
    }
    case 'not': {
      const verdict = evaluate(condition.of, recordFor);
      return typeof verdict === 'boolean' ? !verdict : verdict;
    }
    case 'filter':
      return condition;
  }
}

function holds(test: FieldTest, probe: Probe, record: FieldRecord): boolean {
  if (!looksAtCells(test, probe)) return probeHolds(probe, record);
  const keys = test.key === undefined ? undefined : keyPattern(test.key);
  const cells = (record.c ?? []).filter(({ k }) => keys?.test(k) ?? true);
  return cells.some((cell) => (probe.kind !== 'pattern' || typeof cell.v === 'string') && probeHolds(probe, cell));
}

function probeHolds(probe: Probe, record: TextRecord): boolean {
  if (probe.kind === 'present') return true;
  if (probe.kind === 'pattern') {
    return [record[probe.on]].flat().some((text) => typeof text === 'string' && probe.pattern.test(text));
  }
  return [record.v].flat().some((stored) => valueHolds(probe, toScalar(stored)));
}

export function valueHolds(probe: Extract<Probe, { kind: 'equal' | 'range' }>, value: Scalar | undefined): boolean {
  if (value === undefined) return false;
  if (probe.kind === 'equal') return compareScalars(value, probe.value) === 0;
  const isWithin = (bound: Bound | undefined, side: 1 | -1) => {
    if (!bound) return true;
    const order = side * compareScalars(value, bound.value);
    return typeRank(value) === typeRank(bound.value) && (order > 0 || (order === 0 && bound.inclusive));
  };
  return isWithin(probe.from, 1) && isWithin(probe.to, -1);
}
