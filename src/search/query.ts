import type { PopulateOptions, Query } from 'mongoose';
import { trustedClauses } from '../execute/filters.js';
import type { SearchOptions } from '../fields/options.js';
import type { Collection } from '../mongo/collection.js';
import { mongooseCollectionOf } from '../mongo/collection.js';
import { boundsOf, CALL, type OfSearch, type ReadOptions } from '../mongo/options.js';
import { endingInId } from '../plan/order.js';
import type { Plan } from '../plan/plan.js';
import { keepingPosition } from '../plan/positional.js';
import { refuseOption } from '../resolve/context.js';
import { boostRulesOf } from '../schema/boosts.js';
import type { AnyModel } from '../schema/models.js';
import { tieBreaksOf } from '../schema/tie-breaks.js';
import { announceSearch } from './announce.js';
import { INTENT, type Intent, readMethods, refuseRanking } from './reads.js';
import type { ScopedOptions } from './scope.js';

/* A query keeps its intent on a collection of its own, since that is the one thing of its own that `clone()` hands on. */

export type AnyQuery = Query<unknown, unknown>;

const OWN_COLLECTION = Symbol('collection');

type Searching = AnyQuery & { [OWN_COLLECTION]?: Collection };

/** Routes the model's queries through the plugin, their writes included. */
export function interceptQueries(model: AnyModel): void {
  const { prototype } = Reflect.get(model, 'Query');
  Object.defineProperty(prototype, 'mongooseCollection', {
    configurable: true,
    get(this: Searching) {
      return this[OWN_COLLECTION] ?? mongooseCollectionOf(this.model as AnyModel);
    },
    set(this: Searching, collection: Collection) {
      if (collection[INTENT]) this[OWN_COLLECTION] = collection;
    },
  });
  const { cursor } = prototype;
  // A cursor reads the raw collection, where no intent reaches: it would silently come back unranked.
  prototype.cursor = function (this: AnyQuery, ...args: unknown[]): unknown {
    const { plans, isRanked, endsInId } = intentOf(this);
    if (isRanked) refuseRanking('a cursor');
    if (plans.length > 0) announceSearch(this.model as AnyModel);
    const options = this.getOptions();
    if (endsInId && options.sort) options.sort = endingInId(options.sort);
    this.setQuery(keepingPosition(this.getFilter(), this.projection()));
    return cursor.apply(this, args);
  };
}

export function intentOf(query: Searching): Intent {
  return (query[OWN_COLLECTION]?.[INTENT] as Intent | undefined) ?? { plans: [] };
}

const readers = new WeakMap<Collection, Collection>();

export function intend(query: Searching, changes: Partial<Intent>): AnyQuery {
  const model = query.model as AnyModel;
  const writer = mongooseCollectionOf(model);
  if (!readers.has(writer)) readers.set(writer, readMethods(model, writer));
  const reader: Collection = Object.create(readers.get(writer) ?? null);
  reader[INTENT] = Object.assign({}, intentOf(query), changes);
  query[OWN_COLLECTION] = reader;
  return query;
}

export function addPlan(query: AnyQuery, plan: Plan, more?: Partial<Intent>): AnyQuery {
  const clauses = trustedClauses(query.model as AnyModel, plan);
  if (clauses.length > 0) query.and(clauses);
  return intend(query, { plans: [...intentOf(query).plans, plan], ...more });
}

/** A `find` within the caller's filter, session and bounds. The app's own hooks narrow it further when it runs. */
export function scopedFind(model: AnyModel, options: ScopedOptions): AnyQuery {
  const query = model.find(options.filter ?? {}) as unknown as AnyQuery;
  if (options.session !== undefined) query.session(options.session);
  return intend(query, { bounds: boundsOf(options), ...rankingOf(model, options) });
}

/** What a call's options say about ranking. It leaves out what they do not say, so that an earlier call's word holds. */
export function rankingOf(
  model: AnyModel,
  options: Pick<SearchOptions, 'boost' | 'tieBreak' | 'now'>,
): Partial<Intent> {
  const { boost, tieBreak, now } = options;
  return {
    ...(boost && { boosts: boostRulesOf(model, boost, now ?? new Date(), refuseOption) }),
    ...(tieBreak !== undefined && { tieBreaks: tieBreaksOf(model, tieBreak, refuseOption) }),
    ...(now && { now }),
  };
}

/**
 * Hands a search's bounds on to the queries that will populate its documents. Their own options win.
 * The signal is left out, since the driver would close a connection for it.
 */
export function boundPopulation(query: AnyQuery, { signal: _, [CALL]: call, ...bounds }: ReadOptions): void {
  const bound = (each: PopulateOptions): PopulateOptions => {
    const nested = [each.populate ?? []]
      .flat()
      .map((inner) => bound(typeof inner === 'string' ? { path: inner } : inner));
    const options = { ...bounds, ...each.options } as PopulateOptions['options'];
    return { ...each, options, ...(nested.length > 0 && { populate: nested }) };
  };
  const paths = (query.mongooseOptions().populate ?? {}) as Record<string, PopulateOptions>;
  // A path takes one turn, which serves its nested paths too.
  for (const each of Object.values(paths))
    Object.assign(each, bound(each), { searchCall: () => call } satisfies OfSearch);
}
