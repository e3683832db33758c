import { isDeepStrictEqual } from 'node:util';
import { scopeOf } from '../mongo/key-index.js';
import type { ReadOptions } from '../mongo/options.js';
import { andedIn, conjunctsOf, type Filter, withClauses } from '../mongo/rows.js';
import { type AccessPath, type IndexRanges, patternsOf, rangesFilter } from '../plan/access-paths.js';
import { filterOf } from '../plan/filter.js';
import type { Plan } from '../plan/plan.js';
import { offeredPaths } from '../plan/plan.js';
import type { BoostRule } from '../schema/boosts.js';
import { decimalOf, type Store } from '../schema/store.js';
import type { TieBreak } from '../schema/tie-breaks.js';
import { KEYS } from '../values/format.js';
import { Statistics } from './statistics.js';
import { narrowedPaths } from './typo-paths.js';

/** A filter as Mongoose has cast it, with the searches in it. */
export interface Request {
  readonly store: Store;
  readonly filter: Filter;
  readonly plans: readonly Plan[];
  readonly boosts: readonly BoostRule[];
  readonly tieBreaks: readonly TieBreak[];
  /** Its hits are merged with those of a model that has tie-breaks. */
  readonly needsClasses?: boolean;
  /** The query's options, with the call's bounds. */
  readonly options: ReadOptions;
}

/** Whether hits are put in classes, in place of being scored. */
export function hasClasses({ tieBreaks, needsClasses = false }: Request): boolean {
  return tieBreaks.length > 0 || needsClasses;
}

const MOST_COUNTED = 6;
/** A field that fewer documents have is still best read through its keys. */
const WORTH_A_SCAN = 2000;
/** Reading this many documents takes no longer than asking for a rarer path. */
const RARE_ENOUGH = 50;

/** A filter with one way into the index. */
export interface Route {
  readonly filter: Filter;
  /** The ways that it was chosen among, its own first. None where it has no way in. */
  readonly paths: readonly AccessPath[];
}

/**
 * Keeps only the rarest access path. Left to choose, the server would reuse the plan of the last query of the same shape,
 * whose rare term may stand where this one's common term does.
 */
export async function rarestRoute(request: Request, given?: Statistics): Promise<Route> {
  const { store, filter, options } = request;
  const plans = plansInForce(request);
  const scope = scopeOf(store, filter);
  if (!scope) return { filter: simplest(filter), paths: [] };
  const accessPaths: AccessPath[] = [];
  for (const plan of plans) accessPaths.push(...(await narrowedPaths(store, plan, scope, options)));
  const candidates = accessPaths.sort((a, b) => b.selectivity - a.selectivity).slice(0, MOST_COUNTED);
  const [first, second] = candidates;
  if (!first) return { filter: simplest(filter), paths: [] };
  if (!second && !first.isWholeField) {
    const isOffered = plans.some((plan) => plan.accessPaths.includes(first));
    return routeBy(isOffered ? simplest(filter) : throughRanges(request, first), [first]);
  }

  const statistics = given ?? new Statistics(store, scope, options);
  const documentsIn = ({ starts }: AccessPath) => statistics.known(starts) ?? Infinity;
  // While a word is being typed, those before it have been counted already.
  const isSettled = candidates.some((each) => documentsIn(each) <= RARE_ENOUGH);
  if (!isSettled) await statistics.counts(candidates.map(({ starts }) => starts));
  const paths = candidates.toSorted((a, b) => documentsIn(a) - documentsIn(b) || 0);
  const rarest = paths[0] as AccessPath;
  const narrowed = throughPath(request, rarest);
  const isScan = rarest.isWholeField && documentsIn(rarest) >= WORTH_A_SCAN;
  return routeBy(isScan ? withoutRanges(narrowed, [rarest]) : narrowed, paths);
}

/** The app may have replaced the filter, and the paths then say nothing of its matches. */
function routeBy(filter: Filter, paths: readonly AccessPath[]): Route {
  const isInFilter = conjunctsOf(filter).some((clause) => isClauseOf(paths[0] as AccessPath, clause));
  return { filter, paths: isInFilter ? paths : [] };
}

export async function withRarestPath(request: Request): Promise<Filter> {
  return (await rarestRoute(request)).filter;
}

function throughPath(request: Request, accessPath: AccessPath): Filter {
  const { answers } = accessPath;
  const answered = answers && request.plans.length === 1 && filterOf(answers, decimalOf(request.store.model));
  const filter = throughRanges(request, accessPath);
  if (!answered || filter === request.filter || !filter.$and) return filter;
  return { ...filter, $and: andedIn(filter).filter((clause) => !isDeepStrictEqual(clause, answered)) };
}

/** `setQuery` can take a search out of the filter, and its access path must not then narrow the searches added later. */
function plansInForce({ filter, plans }: Request): readonly Plan[] {
  if (plans.length === 1) return plans;
  const isInFilter = (accessPath: AccessPath) => andedIn(filter).some((clause) => isClauseOf(accessPath, clause));
  return plans.filter((plan) => offeredPaths(plan).every(isInFilter));
}

/** The filter with one way into the index in place of those that its searches offered. */
export function throughRanges({ filter, plans }: Request, accessPath: IndexRanges): Filter {
  let wasOffered = false;
  const clauses = andedIn(filter).flatMap((clause) => {
    const owners = plans.filter(({ accessPaths }) => accessPaths.some((each) => isClauseOf(each, clause)));
    if (owners.length === 0) return [clause];
    wasOffered = true;
    // An exact access path stood in for its search, which must now be checked on the text.
    return owners
      .filter(({ accessPaths }) => accessPaths.some((each) => each.exact && each !== accessPath))
      .map((plan) => plan.check());
  });
  // The app may have replaced the filter, searches and all.
  return wasOffered ? simplest({ ...filter, $and: [...clauses, rangesFilter(accessPath)] }) : filter;
}

/**
 * The filter without these ways into the key index, of which an exact one is then no longer checked. Other ranges stay,
 * since they are the app's own, as from `searchFilter`.
 */
export function withoutRanges(filter: Filter, paths: readonly AccessPath[]): Filter {
  const isOwn = (clause: Filter) => paths.some((path) => isClauseOf(path, clause));
  const { $and: _clauses, ...others } = filter;
  if (isOwn(others)) delete others[KEYS];
  return withClauses(
    others,
    andedIn(filter).filter((clause) => !isOwn(clause)),
  );
}

/** The server compiles each pattern once more to take it out of an `$and` of one. */
function simplest(filter: Filter): Filter {
  const clauses = andedIn(filter);
  return clauses.length === 1 && Object.keys(filter).length === 1 ? (clauses[0] as Filter) : filter;
}

/** Compared by content, since `clone()` copies the patterns. */
function isClauseOf(accessPath: AccessPath, clause: Filter): boolean {
  const offered = (clause[KEYS] as { $in?: RegExp[] } | undefined)?.$in;
  return (
    offered?.length === accessPath.starts.length &&
    patternsOf(accessPath).every(({ source }, at) => source === offered[at]?.source)
  );
}
