import type { mongo } from 'mongoose';
import type { AnyModel } from '../schema/models.js';
import { collectionOf } from './collection.js';
import { hasNear, withGeoNear } from './near.js';
import { allOf, type ReadOptions, sharedOptions } from './options.js';
import { chunksOf, type Filter, type Row } from './rows.js';
import { send, withTimeLeft } from './send.js';
import { MOST_STAGES, splitFacets } from './stages.js';

export { withTimeLeft };

/* The plugin's own reads. Those that a search uses pass through `send`, which makes them obey its bounds. */

export const BATCH_SIZE = 500;
const NO_SUCH_COLLECTION = 26;

async function cursorOf(model: AnyModel, filter: Filter, options: ReadOptions): Promise<mongo.FindCursor<Row>> {
  // Until the connection opens, Mongoose's collection returns a promise of the cursor.
  return collectionOf(model).find<Row>(filter, options);
}

export function readRows(model: AnyModel, filter: Filter, options: ReadOptions): Promise<Row[]> {
  return send(model, options, async (sent) => (await cursorOf(model, filter, sent)).toArray());
}

/** Streams the matches a batch at a time. The server ends a batch early at 16 MB, which bounds memory. */
export async function* batchesOf(model: AnyModel, filter: Filter, options: ReadOptions): AsyncGenerator<Row[]> {
  const cursor = await cursorOf(model, filter, withTimeLeft(model, { batchSize: BATCH_SIZE, ...options }));
  try {
    while (await cursor.hasNext()) yield cursor.readBufferedDocuments();
  } finally {
    if (!cursor.closed) await cursor.close();
  }
}

export function explainFind(model: AnyModel, filter: Filter, options: ReadOptions): Promise<mongo.Document> {
  return send(model, options, ({ maxTimeMS, timeoutMS, comment, collation, hint, readPreference, signal }) => {
    const explain = { find: collectionOf(model).collectionName, filter, collation, hint };
    const command = { explain, verbosity: 'executionStats', maxTimeMS, comment };
    const database = model.db.getClient().db(model.db.name);
    // The end of a prefix's range is its last byte plus one, which need not be UTF-8.
    const reading = { readPreference, signal, timeoutMS, ignoreUndefined: true, enableUtf8Validation: false };
    // Without the session, since a transaction cannot explain.
    return database.command(command, reading as mongo.RunCommandOptions);
  });
}

/** A pipeline that is sent when it is read. */
export interface Aggregation<Result> extends AsyncIterable<Result> {
  toArray(): Promise<Result[]>;
  explain(verbosity: mongo.ExplainVerbosityLike): Promise<mongo.Document>;
}

export async function aggregate<Result extends mongo.Document>(
  model: AnyModel,
  pipeline: mongo.Document[],
  options: ReadOptions,
): Promise<Aggregation<Result>> {
  const shared = sharedOptions(options);
  const open = async (stages: mongo.Document[], sent: ReadOptions) =>
    collectionOf(model).aggregate<Result>(withGeoNear(stages), {
      allowDiskUse: options.allowDiskUse ?? true,
      // A batch as large as the limit saves a round trip.
      ...(options.limit ? { batchSize: Math.abs(options.limit) + 1 } : {}),
      ...(sent as mongo.AggregateOptions),
    });
  const read = (stages: mongo.Document[]) => send(model, shared, async (sent) => (await open(stages, sent)).toArray());
  return {
    async toArray() {
      const parts = splitFacets(pipeline);
      if (parts.length === 1) return read(pipeline);
      const reads = parts.map((part) => () => read(part));
      // A `$facet` gives one row, with a field for each branch.
      return [Object.assign({}, ...(await allOf(shared, reads)).flat())];
    },
    explain: (verbosity) => send(model, shared, async (sent) => (await open(pipeline, sent)).explain(verbosity)),
    [Symbol.asyncIterator]: () => stream(model, shared, (sent) => open(pipeline, sent)),
  };
}

/** The rows of a cursor. Each batch is a command, which takes a turn of its own. */
async function* stream<Result>(
  model: AnyModel,
  options: ReadOptions,
  open: (options: ReadOptions) => Promise<mongo.AbstractCursor<Result>>,
): AsyncGenerator<Result> {
  let cursor: mongo.AbstractCursor<Result> | undefined;
  const readBatch = async (sent: ReadOptions) => {
    cursor ??= await open(sent);
    return (await cursor.hasNext()) ? cursor.readBufferedDocuments() : [];
  };
  const close = async () => cursor?.close();
  try {
    while (!cursor?.closed) {
      const batch = await send(model, options, readBatch);
      if (batch.length === 0) return;
      yield* batch;
    }
  } finally {
    // A call that is over gets no turn, but must not leave its cursor on the server.
    if (cursor && !cursor.closed) await send(model, options, close).catch(close);
  }
}

/** `countDocuments`, by the `count` command where that gives the same answer: it takes a quarter less time. */
export async function countMatches(model: AnyModel, filter: Filter, given: ReadOptions = {}): Promise<number> {
  if (hasNear(filter)) {
    const { skip, limit } = given;
    const window = [...(skip ? [{ $skip: skip }] : []), ...(limit ? [{ $limit: limit }] : [])];
    const [row] = await (await aggregate(model, [{ $match: filter }, ...window, { $count: 'n' }], given)).toArray();
    return Number(row?.n ?? 0);
  }
  const collection = collectionOf(model);
  const isQuick = suitsCountCommand(model, filter, given) && typeof collection.count === 'function';
  return send(model, given, (sent) => {
    const options = sent as mongo.CountDocumentsOptions;
    return isQuick ? collection.count(filter, options) : collection.countDocuments(filter, options);
  });
}

/** A count takes three stages, and a `$unionWith` around them. */
const COUNTS_PER_COMMAND = Math.floor(MOST_STAGES / 4);

/** The number of documents that match each filter, up to `limit`: a dozen in a command. A transaction cannot run it. */
export async function countInOneCommand(
  model: AnyModel,
  filters: readonly Filter[],
  limit: number,
  options: ReadOptions,
): Promise<number[]> {
  const counts = filters.map(() => 0);
  const pipelines = filters.map((filter, index) => [
    { $match: filter },
    { $limit: limit },
    { $group: { _id: index, count: { $sum: 1 } } },
  ]);
  const reads = [...chunksOf(pipelines, COUNTS_PER_COMMAND)].map(([first = [], ...others]) => async () => {
    const unions = others.map((pipeline) => ({ $unionWith: { coll: model.collection.collectionName, pipeline } }));
    const rows = await aggregate(model, [...first, ...unions], { ...options, limit: COUNTS_PER_COMMAND });
    for (const { _id, count } of await rows.toArray()) counts[Number(_id)] = Number(count);
  });
  await allOf(options, reads);
  return counts;
}

/** `count` lacks these options and snapshots, reads a limit below 1 otherwise, and without a filter only estimates. */
function suitsCountCommand(model: AnyModel, filter: Filter, options: ReadOptions): boolean {
  const { session, let: variables, explain, comment, limit = 1 } = options;
  if (session || variables || explain || comment) return false;
  const concern = options.readConcern ?? model.db.getClient()?.readConcern;
  const level = typeof concern === 'string' ? concern : concern?.level;
  return level !== 'snapshot' && limit > 0 && Object.keys(filter).length > 0;
}

/** From the collection's metadata, so it reads no documents. That has no snapshot, which a connection may ask for. */
export function estimateSize(model: AnyModel, options: ReadOptions): Promise<number> {
  return send(model, options, (sent) =>
    collectionOf(model).estimatedDocumentCount({ ...sent, readConcern: { level: 'local' } }),
  );
}

export function distinctValues(
  model: AnyModel,
  path: string,
  filter: Filter,
  options: ReadOptions,
): Promise<unknown[]> {
  return send(model, options, (sent) => collectionOf(model).distinct(path, filter, sent as mongo.DistinctOptions));
}

/** `undefined` when there is no such collection. */
export async function readIndexes(
  model: AnyModel,
  options: ReadOptions = {},
): Promise<mongo.IndexDescriptionInfo[] | undefined> {
  try {
    return await send(model, options, (sent) => collectionOf(model).indexes(sent as mongo.ListIndexesOptions));
  } catch (error) {
    if ((error as { code?: unknown }).code === NO_SUCH_COLLECTION) return undefined;
    throw error;
  }
}
