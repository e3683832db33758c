import type { mongo } from 'mongoose';
import { aggregate, countMatches } from '../mongo/commands.js';
import { type ReadOptions, sharedOptions } from '../mongo/options.js';
import type { Filter } from '../mongo/rows.js';
import { filterOf, pathsTested } from '../plan/filter.js';
import { all, any, type Condition, EVERYTHING, type Target } from '../resolve/condition.js';
import type { AnyModel } from '../schema/models.js';
import { decimalOf } from '../schema/store.js';
import { cachedRead } from './cache.js';
import {
  type Facet,
  type FacetValue,
  facetInputs,
  facetValuesOf,
  groupingStages,
  sortStage,
  type ValueRow,
} from './facets.js';
import { groupInputs, totalStages } from './groups.js';
import { conditionOf, narrowed } from './narrow.js';
import { type RangeCount, type RangeFacet, rangeCounts, rangeInputs, rangeStages } from './ranges.js';
import type { Refinement } from './refinements.js';
import { type FieldStats, fieldStatsOf, type Stat, statInputs, statStages } from './stats.js';
import { isSameTarget } from './targets.js';

/*
 * Disjunctive faceting: with "red" ticked, the colour facet still counts blue. So a facet sees the matches and also the
 * near misses, which are the documents that fail its own refinement and no other.
 *
 * Most of the cost is in fetching the documents, so one pass over them feeds every count.
 */

/** What to count. */
export interface Counting {
  readonly refinements: readonly Refinement[];
  readonly facets: readonly Facet[];
  readonly stats: readonly Stat[];
  readonly ranges?: readonly RangeFacet[];
  /** A stored path. The total, the facets and the ranges then count its groups, and not documents. */
  readonly distinct?: string | undefined;
  /** Where the total stops, and about how many documents are looked at. Statistics see all: a part has false bounds. */
  readonly countUpTo?: number;
  /** The number of matches, or of their groups, where the hits have told it already. */
  readonly total?: number | undefined;
  /** Whether counts of the last few seconds will do. */
  readonly mayBeCached?: boolean;
}

export interface Counts {
  readonly total: number;
  /** False when counting stopped at `countUpTo`, which makes the total and the other counts lower bounds. */
  readonly isExact: boolean;
  readonly facets: Record<string, FacetValue[]>;
  readonly stats: Record<string, FieldStats | null>;
  readonly ranges?: Record<string, RangeCount[]>;
}

/** One output of a pass: a branch of its `$facet`. */
interface Branch {
  readonly as: string;
  /** Whose refinement it leaves out. */
  readonly target?: Target;
  readonly inputs?: mongo.Document;
  readonly stages: readonly mongo.Document[];
}

/** One command, over the documents that meet `condition`. */
interface Pass {
  readonly condition: Condition;
  /** The refinements that `condition` lets a document fail, which each branch must therefore test. */
  readonly open: readonly Refinement[];
  readonly branches: readonly Branch[];
  /** The most documents that it counts. */
  readonly reach: number;
  readonly distinct: string | undefined;
}

/** The rows of each branch. `seen` counts the documents, and one more where the pass was cut short. */
type Output = Record<string, mongo.Document[] | undefined>;

/** A group has several documents, so `countUpTo` groups are sought among at least this many. */
const LEAST_REACH_FOR_GROUPS = 10_000;

/** The default of `countUpTo` where people see counts. A blank text's are cached, so they can afford to go further. */
export function countUpToWithFacets(text: unknown): number {
  const isBlank = typeof text === 'string' ? text.trim() === '' : text === undefined || text === null;
  return isBlank ? 100_000 : 10_000;
}

/**
 * The total, facets, ranges and statistics of a search, in one command, or in two where near misses use up the first.
 * `filter` is the one that the app's hooks ended up with, and has no refinement in it.
 */
export async function countResults(
  model: AnyModel,
  filter: Filter,
  counting: Counting,
  options: ReadOptions,
): Promise<Counts> {
  const { refinements, facets, stats, ranges = [], countUpTo = Infinity, mayBeCached } = counting;
  const run = (pass: Pass) => runPass(model, filter, pass, sharedOptions(options), mayBeCached);
  const pass = wholePass(model, counting);
  const needsOnlyTotal = pass.branches.length === 0 || (counting.total === 0 && refinements.length === 0);
  const first = needsOnlyTotal && counting.total !== undefined ? {} : await run(pass);
  const outputs = [first];

  const isCutShort = countIn(first, 'seen') > pass.reach;
  if (isCutShort && pass.open.length > 0 && countIn(first, 'total') <= countUpTo) {
    // The near misses may have crowded out the matches of a rare value.
    outputs.push(await run({ ...pass, condition: conditionOf(refinements), open: [], reach: pass.reach / 2 }));
  }

  const rows = (as: string) => outputs.flatMap((output) => output[as] ?? []);
  const counted = Math.max(...outputs.map((output) => countIn(output, 'total')));
  return {
    total: counting.total ?? Math.min(counted, countUpTo),
    isExact: !isCutShort && (counting.total !== undefined || counted <= countUpTo),
    facets: Object.fromEntries(
      facets.map((each, at) => [each.name, facetValuesOf(each, rows(`f${at}`) as ValueRow[])]),
    ),
    stats: Object.fromEntries(stats.map((each, at) => [each.name, fieldStatsOf(each, rows(`s${at}`))])),
    ...(ranges.length > 0 && {
      ranges: Object.fromEntries(ranges.map((each, at) => [each.name, rangeCounts(each, rows(`r${at}`))])),
    }),
  };
}

function countIn(output: Output, as: 'seen' | 'total'): number {
  return Number(output[as]?.[0]?.count ?? 0);
}

/** The pass over the matches and the near misses. */
function wholePass(model: AnyModel, counting: Counting): Pass {
  const { refinements, stats, distinct, countUpTo = Infinity } = counting;
  const branches = branchesFor(model, counting);
  const open = refinements.filter((each) => branches.some(({ target }) => isSameTarget(target, each.target)));
  const closed = refinements.filter((each) => !open.includes(each));
  const allBut = (own: Refinement) => conditionOf(open.filter((each) => each !== own));
  const failsAtMostOne = open.length > 1 ? any(open.map(allBut)) : EVERYTHING;

  const matches = distinct === undefined ? countUpTo : Math.max(countUpTo, LEAST_REACH_FOR_GROUPS);
  const nearMisses = open.length > 0 ? matches : 0;
  const reach = stats.length > 0 ? Infinity : matches + nearMisses;
  return { condition: all([conditionOf(closed), failsAtMostOne]), open, branches, reach, distinct };
}

function branchesFor(model: AnyModel, { facets, ranges = [], stats, distinct }: Counting): Branch[] {
  const isGrouped = distinct !== undefined;
  const facetBranches = facets.map((target, at) => {
    const as = `f${at}`;
    const stages = [...groupingStages(target, as, isGrouped), sortStage(target), { $limit: target.size }];
    return { as, target, inputs: facetInputs(target, as), stages };
  });
  const rangeBranches = ranges.map((target, at) => {
    const as = `r${at}`;
    return { as, target, inputs: rangeInputs(target, as, decimalOf(model)), stages: rangeStages(as, isGrouped) };
  });
  const statBranches = stats.map((target, at) => {
    const as = `s${at}`;
    return { as, target, inputs: statInputs(target, as), stages: statStages(target, as) };
  });
  return [...facetBranches, ...rangeBranches, ...statBranches];
}

function runPass(model: AnyModel, given: Filter, pass: Pass, options: ReadOptions, mayBeCached = false) {
  const filter = narrowed(model, given, pass.condition);
  // One more than the reach tells just that many documents from more.
  const limit = pass.reach === Infinity ? undefined : pass.reach + 1;
  const pipeline = [{ $match: filter }, ...(limit ? [{ $limit: limit }] : []), ...countingStages(model, pass)];
  const read = async (): Promise<Output> => {
    if (pass.branches.length === 0 && pass.distinct === undefined) {
      // A plain count need not leave the index.
      const count = await countMatches(model, filter, { ...options, ...(limit && { limit }) });
      return { seen: [{ count }], total: [{ count }] };
    }
    return (await (await aggregate<Output>(model, pipeline, options)).toArray())[0] ?? {};
  };
  return mayBeCached ? cachedRead(model, pipeline, options, read) : read();
}

function countingStages(model: AnyModel, { open, branches, reach, distinct }: Pass): mongo.Document[] {
  const total: Branch = { as: 'total', inputs: groupInputs(distinct), stages: totalStages(distinct !== undefined) };
  const projection: mongo.Document = { _id: 0 };
  for (const { target } of open) for (const path of target ? pathsTested(target.field) : []) projection[path] = 1;

  const outputs: Record<string, mongo.Document[]> = { seen: totalStages(false) };
  for (const { as, target, inputs, stages } of [total, ...branches]) {
    const others = open.filter((each) => !isSameTarget(each.target, target));
    Object.assign(projection, inputs);
    outputs[as] = [
      ...(reach < Infinity ? [{ $limit: reach }] : []),
      ...(others.length > 0 ? [{ $match: filterOf(conditionOf(others), decimalOf(model)) }] : []),
      ...stages,
    ];
  }
  return [{ $project: projection }, { $facet: outputs }];
}
