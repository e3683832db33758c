import type { mongo } from 'mongoose';
import { SearchQueryError } from '../errors.js';
import type { Target } from '../resolve/condition.js';
import type { Context } from '../resolve/context.js';
import { quoteForMessage } from '../text/escape.js';
import { hasManyValues, orderedTypes, requireTarget, TYPE_TESTS, valuesOf } from './targets.js';

/** The least and the greatest value of a field among the matches. */
export interface FieldStats {
  /** The least number, or the earliest date. */
  readonly min: number | Date;
  /** The greatest number, or the latest date. */
  readonly max: number | Date;
}

export interface Stat extends Target {
  readonly name: string;
}

export function statOf(name: string, context: Context): Stat {
  const target = requireTarget(name, 'to give statistics of', context);
  if (orderedTypes(target).length > 0) return { ...target, name };
  throw new SearchQueryError(
    'invalid_option',
    `"stats" takes numbers and dates, and ${quoteForMessage(name)} is neither.`,
  );
}

export function statInputs(stat: Stat, as: string): mongo.Document {
  return { [as]: valuesOf(stat) };
}

export function statStages(stat: Stat, as: string): mongo.Document[] {
  const values = `$${as}`;
  const accumulators = orderedTypes(stat).flatMap((type) =>
    (['min', 'max'] as const).map((end) => {
      const inDocument = hasManyValues(stat)
        ? { [`$${end}`]: { $filter: { input: values, cond: TYPE_TESTS[type]('$$this') } } }
        : { $cond: [TYPE_TESTS[type](values), values, null] };
      return [`${end}_${type}`, { [`$${end}`]: inDocument }];
    }),
  );
  return [{ $group: { _id: null, ...Object.fromEntries(accumulators) } }];
}

export function fieldStatsOf(stat: Stat, [group = {}]: readonly mongo.Document[]): FieldStats | null {
  const type = orderedTypes(stat).find((each) => (group[`min_${each}`] ?? null) !== null);
  // Fractions are stored as decimals.
  const read = (value: unknown) => (value instanceof Date ? value : Number(String(value)));
  return type ? { min: read(group[`min_${type}`]), max: read(group[`max_${type}`]) } : null;
}
