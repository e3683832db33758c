import type { mongo } from 'mongoose';
import { SearchQueryError } from '../errors.js';
import { type Request, withRarestPath } from '../execute/choose-path.js';
import { warnIfOutdated } from '../execute/outdated.js';
import { profileOf } from '../execute/profile.js';
import type { Collection } from '../mongo/collection.js';
import { aggregate, countMatches, distinctValues, withTimeLeft } from '../mongo/commands.js';
import { type ReadOptions, withDeadline } from '../mongo/options.js';
import type { Filter, Row } from '../mongo/rows.js';
import { sortsByKey } from '../plan/key-sort.js';
import { endingInId } from '../plan/order.js';
import type { Plan } from '../plan/plan.js';
import { Matches } from '../retrieve/matches.js';
import { stretchPipeline } from '../retrieve/rest.js';
import { type BoostRule, declaredBoosts } from '../schema/boosts.js';
import type { AnyModel } from '../schema/models.js';
import { declaredTieBreaks, type TieBreak } from '../schema/tie-breaks.js';
import { announceSearch } from './announce.js';
import { fetchHits } from './page/hits.js';
import { type Arrangement, placesOf, stretchAfter } from './page/places.js';

/** What the query helpers have asked of one query. */
export interface Intent {
  readonly plans: readonly Plan[];
  readonly isRanked?: boolean;
  /** `arrange` added `_id` to the sort, where it must stay last. */
  readonly endsInId?: boolean;
  /** Those of a call such as `searchPage`, whose clock is running already. */
  readonly bounds?: ReadOptions;
  /** A call's own boosts, which replace the plugin's. */
  readonly boosts?: readonly BoostRule[];
  /** The same for its tie-breaks. */
  readonly tieBreaks?: readonly TieBreak[];
  /** The moment that the plugin's boosts count ages from, where a call gives one. */
  readonly now?: Date;
  /** Answers the `find` in place of the collection, once the app's hooks and Mongoose's casting have had their say. */
  readonly answer?: (request: Request, options: ReadOptions) => Promise<Row[]>;
}

export function refuseRanking(what: string): never {
  throw new SearchQueryError(
    'unsupported',
    `byRelevance() cannot be used with ${what}. Use find() with skip and limit, or findOne().`,
  );
}

const PICKING_WRITES = [
  'findOneAndUpdate',
  'findOneAndReplace',
  'findOneAndDelete',
  'updateOne',
  'replaceOne',
  'deleteOne',
];

const RANKING = { countUpTo: 0, isRanked: true, showsBest: true };

export const INTENT = Symbol('intent');

/** The collection of one query that searches. */
export interface Reader {
  [INTENT]: Intent;
}

/** The driver's methods for the queries that search, on top of `writer`'s. Each finds its query's intent on `this`. */
export function readMethods(model: AnyModel, writer: Collection): Collection {
  const requestOf = async ({ [INTENT]: intent }: Reader, filter: Filter, given: ReadOptions = {}) => {
    const { store, settings } = profileOf(model);
    const { plans, bounds, now, boosts = declaredBoosts(model, settings.boost, now) } = intent;
    const { tieBreaks = declaredTieBreaks(model, settings.tieBreak) } = intent;
    const request: Request = {
      store,
      filter,
      plans,
      boosts,
      tieBreaks,
      options: withDeadline({ ...given, ...bounds }),
    };
    announceSearch(model);
    await warnIfOutdated(request);
    return request;
  };
  const unranked = async (reader: Reader, method: 'find' | 'findOne', request: Request) => {
    const filter = await withRarestPath(request);
    const options = withTimeLeft(model, request.options);
    const sort = reader[INTENT].endsInId && options.sort && (endingInId(options.sort as Filter) as mongo.Sort);
    return writer[method](filter, sort ? { ...options, sort } : options);
  };
  /** A score, and the folded value of a hash key, are computed on the server, which takes an aggregation. */
  const isAggregated = ({ isRanked, endsInId }: Intent, { options }: Request) =>
    isRanked || (endsInId && sortsByKey(options.sort));
  const arrangementOf = ({ isRanked }: Intent, { skip = 0, limit }: ReadOptions): Arrangement => {
    // The server would refuse it, where `slice` counts from the end.
    if (skip < 0) throw new SearchQueryError('invalid_option', '"skip" cannot be below 0.');
    return {
      skip,
      limit: Math.abs(limit ?? 0) || Infinity,
      isSorted: !isRanked,
      refinements: [],
      pins: [],
      distinct: undefined,
    };
  };
  /** That of the server's own order, over every match. */
  const explain = async (intent: Intent, request: Request, options: ReadOptions) => {
    const matches = await Matches.find(request);
    const pipeline = stretchPipeline(await stretchAfter(matches, [], [], arrangementOf(intent, options)));
    return (await aggregate(model, pipeline, options)).explain(options.explain as mongo.ExplainVerbosityLike);
  };
  const aggregated = async (intent: Intent, request: Request, options: ReadOptions) => {
    const matches = await Matches.find(request, intent.isRanked ? { purpose: RANKING } : {});
    const { places } = await placesOf(matches, arrangementOf(intent, options));
    const hits = await fetchHits(matches, places, { values: false, records: false, near: undefined });
    return hits.map(({ row }) => row);
  };
  const unlessRanked = (method: string) =>
    async function (this: Reader, ...args: unknown[]): Promise<unknown> {
      return this[INTENT].isRanked
        ? refuseRanking(`${method}()`)
        : Reflect.apply(writer[method] as never, writer, args);
    };

  return Object.assign(
    Object.create(writer),
    Object.fromEntries(PICKING_WRITES.map((name) => [name, unlessRanked(name)])),
    {
      async find(this: Reader, filter: Filter, given?: ReadOptions) {
        const intent = this[INTENT];
        const { answer } = intent;
        const request = await requestOf(this, filter, given);
        if (!answer && !isAggregated(intent, request)) return unranked(this, 'find', request);
        const { options } = request;
        return {
          toArray: () => answer?.(request, options) ?? aggregated(intent, request, options),
          explain: () => explain(intent, request, options),
        };
      },
      async findOne(this: Reader, filter: Filter, given?: ReadOptions) {
        const request = await requestOf(this, filter, given);
        const intent = this[INTENT];
        if (!isAggregated(intent, request)) return unranked(this, 'findOne', request);
        const first = { ...request.options, limit: 1 };
        return first.explain
          ? explain(intent, request, first)
          : ((await aggregated(intent, request, first))[0] ?? null);
      },
      async countDocuments(this: Reader, filter: Filter, given?: ReadOptions) {
        const request = await requestOf(this, filter, given);
        return countMatches(model, await withRarestPath(request), request.options);
      },
      async distinct(this: Reader, path: string, filter: Filter, given?: ReadOptions) {
        const request = await requestOf(this, filter, given);
        return distinctValues(model, path, await withRarestPath(request), request.options);
      },
    },
  );
}
