import type { SearchFilter } from '../fields/options.js';
import type { Search } from '../resolve/compile.js';
import type { Condition } from '../resolve/condition.js';
import { any, EVERYTHING, positiveTests } from '../resolve/condition.js';
import type { DecimalFactory } from '../values/scalars.js';
import type { AccessPath } from './access-paths.js';
import { accessPathsOf, rangesFilter } from './access-paths.js';
import { either, filterOf } from './filter.js';

/** A search as MongoDB will run it. */
export interface Plan extends Search {
  readonly accessPaths: readonly AccessPath[];
  /** Decides a match without the index. */
  check(): SearchFilter;
}

export interface Storage {
  readonly decimal: DecimalFactory;
  /** The key ids that more than one field of the collection has. */
  readonly sharedKeyIds: ReadonlySet<string>;
  /** No document has an older format, so the range of a word's start holds nothing else. */
  readonly isCurrent?: boolean;
}

export function planOf(search: Search, storage: Storage): Plan {
  const { condition } = search;
  const accessPaths = accessPathsOf(condition, storage);
  const isSortIndexed = accessPaths.length === 0 && positiveTests(condition).some(({ field }) => field.sortIndex);
  const check = () => (isSortIndexed ? withRangesInBranches(condition, storage) : filterOf(condition, storage.decimal));
  return { ...search, accessPaths, check };
}

/**
 * The plan for a search in which any word makes a hit. One phrase among the words would have every match checked, so
 * what the keys cannot decide gets a branch of its own: `oak OR pine OR "bath mat"` checks only the documents with `mat`.
 */
export function anyWordPlan(search: Search, storage: Storage): Plan {
  const plan = planOf(search, storage);
  const { condition } = search;
  if (condition.kind !== 'any' || plan.accessPaths[0]?.exact !== false) return plan;
  const exact = condition.of.filter((each) => accessPathsOf(each, storage)[0]?.exact);
  const others = any(condition.of.filter((each) => !exact.includes(each)));
  const [ofExact] = accessPathsOf(any(exact), storage);
  if (!ofExact) return plan;
  const check = () => ({ $or: [rangesFilter(ofExact), withRangesInBranches(others, storage)] });
  return { ...search, accessPaths: [], check };
}

/** The server answers an `$or` from indexes only if each branch has one: its keys for text, a sort index for a range. */
function withRangesInBranches(condition: Condition, storage: Storage): SearchFilter {
  const [accessPath] = accessPathsOf(condition, storage);
  if (accessPath) return { $and: [filterOf(condition, storage.decimal), rangesFilter(accessPath)] };
  if (condition.kind !== 'any' && condition.kind !== 'all') return filterOf(condition, storage.decimal);
  const branches = condition.of.map((inner) => withRangesInBranches(inner, storage));
  return condition.kind === 'any' ? either(branches) : { $and: branches };
}

/** The server tries each access path it is offered and keeps the fastest, at a cost that grows with their number. */
const PATHS_OFFERED = 3;

export function offeredPaths({ accessPaths }: Plan): AccessPath[] {
  return accessPaths.slice(0, PATHS_OFFERED);
}

/** The filters that a plan ANDs. An exact access path stands alone, so that a count never leaves the index. */
export function clausesOf(plan: Plan): SearchFilter[] {
  if (plan.condition === EVERYTHING) return [];
  const accessPaths = offeredPaths(plan);
  const exact = accessPaths.find((accessPath) => accessPath.exact);
  if (exact) return [rangesFilter(exact)];
  const check = plan.check();
  // Flat, since the server compiles each pattern once more to take it out of a nested `$and`.
  return [
    ...(plan.condition.kind === 'all' ? (check.$and as SearchFilter[]) : [check]),
    ...accessPaths.map(rangesFilter),
  ];
}
