import type { mongo } from 'mongoose';
import type { Plan } from '../compile/compile.js';
import { withTieBreak } from '../compile/order.js';
import { SearchQueryError } from '../errors.js';
import type { AnyModel } from '../graph/models.js';
import { storeOf } from '../graph/store.js';
import { collectionOf, type Filter, type Row } from '../sync/job.js';
import type { Collection } from '../sync/writes/methods.js';
import { countMatches } from './count.js';
import { aggregate, pipelineOf } from './fetch.js';
import { narrowed, type Request } from './narrow.js';
import { warnIfOutdated } from './outdated.js';
import { rank, rankedFetch } from './rank.js';

/** What the query helpers have asked of one query. */
export interface Intent {
  readonly plans: readonly Plan[];
  readonly isRanked?: boolean;
  /** `arrange` added `_id` to the sort, where it must stay last. */
  readonly hasTieBreak?: boolean;
  /** Answers the `find` in place of the collection, once the app's hooks and Mongoose's casting have had their say. */
  readonly answer?: (request: Request, options: mongo.FindOptions) => Promise<Row[]>;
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

export const INTENT = Symbol('intent');

/** The collection of one query that searches. */
export interface Reader {
  [INTENT]: Intent;
}

/** The driver's methods for the queries that search, on top of `writer`'s. Each finds its query's intent on `this`. */
export function readMethods(model: AnyModel, writer: Collection): Collection {
  const collection = collectionOf(model);
  const requestOf = async ({ [INTENT]: { plans } }: Reader, filter: Filter): Promise<Request> => {
    const store = storeOf(model);
    await warnIfOutdated(store);
    return { store, filter, plans };
  };
  const sorted = ({ [INTENT]: { hasTieBreak } }: Reader, options: mongo.FindOptions): mongo.FindOptions =>
    hasTieBreak && options.sort ? { ...options, sort: withTieBreak(options.sort as Filter) as mongo.Sort } : options;
  const explain = async (request: Request, options: mongo.FindOptions) => {
    const cursor = await aggregate(model, pipelineOf(await rankedFetch(request, options)), options);
    return cursor.explain(options.explain as mongo.ExplainVerbosityLike);
  };
  const ranked = async (request: Request, options: mongo.FindOptions) =>
    (await rank(request, options, { needsScores: false })).map(({ row }) => row);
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
      async find(this: Reader, filter: Filter, options: mongo.FindOptions = {}) {
        const { answer, isRanked } = this[INTENT];
        const request = await requestOf(this, filter);
        if (!answer && !isRanked) return writer.find(await narrowed(request), sorted(this, options));
        return { toArray: () => (answer ?? ranked)(request, options), explain: () => explain(request, options) };
      },
      async findOne(this: Reader, filter: Filter, options: mongo.FindOptions = {}) {
        const request = await requestOf(this, filter);
        if (!this[INTENT].isRanked) return writer.findOne(await narrowed(request), sorted(this, options));
        const first = { ...options, limit: 1 };
        return options.explain ? explain(request, first) : ((await ranked(request, first))[0] ?? null);
      },
      async countDocuments(this: Reader, filter: Filter, options?: mongo.CountDocumentsOptions) {
        return countMatches(model, await narrowed(await requestOf(this, filter)), options);
      },
      async distinct(this: Reader, path: string, filter: Filter, options: mongo.DistinctOptions = {}) {
        return collection.distinct(path, await narrowed(await requestOf(this, filter)), options);
      },
    },
  );
}
