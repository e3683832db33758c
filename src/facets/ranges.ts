import type { mongo } from 'mongoose';
import { SearchQueryError } from '../errors.js';
import type { ByName } from '../fields/by-name.js';
import { positiveTests, type Target } from '../resolve/condition.js';
import { type Context, refuseOption } from '../resolve/context.js';
import { quoteForMessage } from '../text/escape.js';
import { type DecimalFactory, encodeScalar } from '../values/scalars.js';
import { oncePerGroup } from './groups.js';
import { choiceCondition } from './refinements.js';
import { hasManyValues, orderedTypes, requireTarget, TYPE_TESTS, valuesOf } from './targets.js';

/** By selector, the numbers or dates at which one range ends and the next starts, least first. */
export type Ranges<Name extends string = string> = ByName<Name, readonly (number | Date | string)[]>;

/** One range of a field, with the number of matches in it. Its bounds are what `refine` takes. */
export interface RangeCount {
  /** Where it starts. The first range has no start. */
  readonly gte?: number | Date;
  /** Where the next starts. The last range has no end. */
  readonly lt?: number | Date;
  /** The matching documents that have a value in it. */
  readonly count: number;
}

/** A field that is counted by ranges. */
export interface RangeFacet extends Target {
  readonly name: string;
  /** Ascending, and all of one type. */
  readonly bounds: readonly (number | Date)[];
}

const LIMITS = { selectors: 32, bounds: 100 } as const;

export function resolveRanges(ranges: Ranges | null | undefined, context: Context): RangeFacet[] {
  const entries = Object.entries(ranges ?? {});
  if (entries.length > LIMITS.selectors) {
    refuseOption('ranges', `"ranges" can have at most ${LIMITS.selectors} selectors.`);
  }
  return entries.map(([name, bounds]) => resolveRange(name, bounds, context));
}

function resolveRange(name: string, given: unknown, context: Context): RangeFacet {
  const refuse = (problem: string) => refuseOption('ranges', `In "ranges", ${quoteForMessage(name)} ${problem}.`);
  const target = requireTarget(name, 'for "ranges"', context);
  if (orderedTypes(target).length === 0) refuse('is neither a number nor a date');
  if (!Array.isArray(given) || given.length === 0 || given.length > LIMITS.bounds) {
    return refuse(`needs an array of 1 to ${LIMITS.bounds} bounds`);
  }
  const bounds = Array.from(given, (bound, at) => {
    const expected = orderedTypes(target).join(' or a ');
    return readBound(name, target, bound, context) ?? refuse(`has something at index ${at} that is not a ${expected}`);
  });
  if (bounds.some((bound) => typeof bound !== typeof bounds[0])) refuse('mixes numbers and dates');
  if (bounds.some((bound, at) => at > 0 && Number(bound) <= Number(bounds[at - 1]))) {
    refuse('needs each bound to be above the one before');
  }
  return { ...target, name, bounds };
}

/** As `refine` reads `{ gte: bound }`, so that `'10'` is ten and `'2024-03'` the start of that month. */
function readBound(name: string, target: Target, bound: unknown, context: Context): number | Date | undefined {
  let tests: ReturnType<typeof positiveTests>;
  try {
    const condition = choiceCondition(name, target, { gte: bound }, context);
    tests = condition ? positiveTests(condition) : [];
  } catch (error) {
    if (error instanceof SearchQueryError) return undefined;
    throw error;
  }
  const test = tests[0]?.test;
  const start = test?.kind === 'range' ? test.from?.value : undefined;
  return start instanceof Date || (typeof start === 'number' && Number.isFinite(start)) ? start : undefined;
}

/** The ranges that a document is in, each named by how many bounds it has reached: of `[10, 50]`, 25 has reached 1. */
export function rangeInputs(facet: RangeFacet, as: string, decimal: DecimalFactory): mongo.Document {
  const bounds = facet.bounds.map((bound) => encodeScalar(bound, decimal));
  const isComparable = TYPE_TESTS[facet.bounds[0] instanceof Date ? 'date' : 'number'];
  const values = hasManyValues(facet) ? valuesOf(facet) : [valuesOf(facet)];
  const comparable = { $filter: { input: values, cond: isComparable('$$this') } };
  const reached = { $size: { $filter: { input: bounds, as: 'bound', cond: { $lte: ['$$bound', '$$this'] } } } };
  return { [as]: { $setUnion: [{ $map: { input: comparable, in: reached } }] } };
}

export function rangeStages(as: string, isGrouped: boolean): mongo.Document[] {
  return [
    { $unwind: `$${as}` },
    ...(isGrouped ? [oncePerGroup(as)] : []),
    { $group: { _id: `$${as}`, count: { $sum: 1 } } },
  ];
}

/** Every range, empty ones too. Where two passes have counted one, each gave a lower bound, so the greater stands. */
export function rangeCounts({ bounds }: RangeFacet, rows: readonly mongo.Document[]): RangeCount[] {
  return Array.from({ length: bounds.length + 1 }, (_, at) => {
    const [gte, lt] = [bounds[at - 1], bounds[at]];
    const counts = rows.filter(({ _id }) => Number(_id) === at).map(({ count }) => Number(count));
    return { ...(gte !== undefined && { gte }), ...(lt !== undefined && { lt }), count: Math.max(0, ...counts) };
  });
}
