import type { BoostPath, BoostRule } from '../schema/boosts.js';
import { type Expression, times } from './expression.js';

/*
 * Boosts: a factor for each rule, read from the app's own paths. A missing value, or one of another type, gives 1.
 * Only the server evaluates them, since it compares BSON types and knows the query's collation.
 */

const DAY_MS = 86_400_000;
/** `now` is rounded up to this share of a half-life, so that the pages of one search are scored alike. */
const CLOCK_STEP = 0.01;
/** Halving would soon be lost in rounding. From this much on a lift fades more slowly, so old hits keep their order. */
const SLOW_TAIL = 0.001;

/** The product of the rules' factors, or `undefined` without rules. */
export function boostFactor(rules: readonly BoostRule[]): Expression | undefined {
  const factors = rules.map(factorOf);
  return factors.length > 1 ? { $multiply: factors } : factors[0];
}

function factorOf(rule: BoostRule): Expression {
  const { weight } = rule;
  if (rule.kind === 'where') return { $cond: [{ $and: rule.equalities.map(equals) }, weight, 1] };
  const value = rule.mayBeList ? { $max: `$${rule.path}` } : `$${rule.path}`;
  if (rule.kind === 'by') {
    // In BSON's order these bounds admit only numbers, and among them neither NaN nor Infinity.
    const isPositive = { $and: [{ $gt: [value, 0] }, { $lte: [value, Number.MAX_VALUE] }] };
    const lift = times(weight / Math.log(100), { $ln: { $add: [1, { $toDouble: value }] } });
    return { $cond: [isPositive, { $add: [1, lift] }, 1] };
  }
  const halfLife = rule.halfLifeDays * DAY_MS;
  const step = Math.min(DAY_MS, Math.ceil(CLOCK_STEP * halfLife));
  const age = { $max: [0, { $subtract: [Math.ceil(rule.now.getTime() / step) * step, { $toDouble: value }] }] };
  const left = { $max: [{ $pow: [0.5, '$$halves'] }, { $divide: [SLOW_TAIL, { $add: [1, '$$halves'] }] }] };
  const lift = times(weight, { $let: { vars: { halves: { $divide: [age, halfLife] } }, in: left } });
  return { $cond: [{ $eq: [{ $type: value }, 'date'] }, { $add: [1, lift] }, 1] };
}

function equals({ path, mayBeList, values }: BoostPath & { readonly values: readonly unknown[] }): Expression {
  const value = { $ifNull: [`$${path}`, null] };
  if (!mayBeList) return { $in: [value, { $literal: values }] };
  // A list inside a list of subdocuments arrives as a list of lists.
  const listOf = (given: Expression) => ({ $cond: [{ $isArray: [given] }, given, [given]] });
  const held = {
    $reduce: { input: listOf(value), initialValue: [], in: { $concatArrays: ['$$value', listOf('$$this')] } },
  };
  return { $gt: [{ $size: { $setIntersection: [held, { $literal: values }] } }, 0] };
}
