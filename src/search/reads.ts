import type { mongo } from 'mongoose';
import type { Plan } from '../compile/compile.js';
import { withTieBreak } from '../compile/order.js';
import { SearchQueryError } from '../errors.js';
import type { AnyModel } from '../graph/models.js';
import { storeOf } from '../graph/store.js';
import { collectionOf, type Filter, type Row } from '../sync/job.js';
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

/** The driver's read methods for a query that searches. */
export function readMethods(model: AnyModel, intent: Intent): Record<string, (...args: never[]) => unknown> {
  const { plans, isRanked, hasTieBreak, answer } = intent;
  const collection = collectionOf(model);
  const requestOf = async (filter: Filter): Promise<Request> => {
    const store = storeOf(model);
    await warnIfOutdated(store);
    return { store, filter, plans };
  };
  const sorted = (options: mongo.FindOptions): mongo.FindOptions =>
    hasTieBreak && options.sort ? { ...options, sort: withTieBreak(options.sort as Filter) as mongo.Sort } : options;
  const explain = async (request: Request, options: mongo.FindOptions) =>
    (await aggregate(model, pipelineOf(await rankedFetch(request, options)), options)).explain(
      options.explain as mongo.ExplainVerbosityLike,
    );
  const ranked = async (request: Request, options: mongo.FindOptions) =>
    (await rank(request, options)).map(({ row }) => row);

  return {
    ...(isRanked &&
      Object.fromEntries(PICKING_WRITES.map((method) => [method, async () => refuseRanking(`${method}()`)]))),
    async find(filter: Filter, options: mongo.FindOptions = {}) {
      const request = await requestOf(filter);
      if (!answer && !isRanked) return collection.find(await narrowed(request), sorted(options));
      return { toArray: () => (answer ?? ranked)(request, options), explain: () => explain(request, options) };
    },
    async findOne(filter: Filter, options: mongo.FindOptions = {}) {
      const request = await requestOf(filter);
      if (!isRanked) return collection.findOne(await narrowed(request), sorted(options));
      const first = { ...options, limit: 1 };
      return options.explain ? explain(request, first) : ((await ranked(request, first))[0] ?? null);
    },
    async countDocuments(filter: Filter, options?: mongo.CountDocumentsOptions) {
      return collection.countDocuments(await narrowed(await requestOf(filter)), options);
    },
    async distinct(path: string, filter: Filter, options: mongo.DistinctOptions = {}) {
      return collection.distinct(path, await narrowed(await requestOf(filter)), options);
    },
  };
}
