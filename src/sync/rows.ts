import type { mongo } from 'mongoose';
import { outflowOf } from '../graph/feeds.js';
import type { AnyModel } from '../graph/models.js';
import type { Store } from '../graph/store.js';
import { KEYS, RECORDS, STORED_PATHS } from '../values/format.js';
import { readPath } from '../values/gather.js';
import { idKey } from '../values/links.js';
import { allSteps, type Branch, descend, pathsRead } from '../values/steps.js';
import { collectionOf, type Filter, type Job, type Row } from './job.js';

export const BATCH_SIZE = 500;

/** A projection for all of a document but its search values. */
export const WITHOUT_VALUES = { searchable_values: 0, arrangeable_values: 0, [KEYS]: 0, [RECORDS]: 0 } as const;

const computing = new WeakMap<object, boolean>();

/** Whether a branch has virtuals or methods, which need the whole document, hydrated. */
export function isComputed(branch: Branch<AnyModel>): boolean {
  let result = computing.get(branch);
  if (result === undefined) {
    result = [...descend(allSteps(branch), false)].some((step) => step.kind === 'value' && step.from !== 'path');
    computing.set(branch, result);
  }
  return result;
}

/** What to read for a branch; `undefined` is everything. Top-level names only, since nested ones can collide. */
export function projectionFor(branch: Branch<AnyModel>, more: readonly string[]): Record<string, 1> | undefined {
  if (isComputed(branch)) return undefined;
  return Object.fromEntries([...(pathsRead(branch) ?? []), ...more].map((path) => [path.split('.', 1)[0], 1]));
}

export function shardPaths({ model }: Store): string[] {
  return Object.keys(model.schema.get('shardKey') ?? {});
}

export function isSharded(store: Store): boolean {
  return shardPaths(store).length > 0;
}

/** The options that read all a refresh needs of a store's documents. */
export function rowOptions(store: Store, job: Job): mongo.FindOptions {
  const more = [...STORED_PATHS, ...shardPaths(store), ...outflowOf(store).foreignFields];
  return { ...job.reading(store.model), projection: projectionFor(store.graph.root, more) };
}

/** The indexes on links and marks have no collation, whatever the collection's own. */
export function binaryOrder({ model }: Store): mongo.FindOptions {
  return model.schema.get('collation') ? { collation: { locale: 'simple' } } : {};
}

/** The filter for one document. With the shard key in it, a sharded cluster can route the write. */
export function addressOf(store: Store, row: Row): Filter {
  const shardKey = shardPaths(store).map((path) => [path, readPath(row, path) ?? null]);
  return { ...Object.fromEntries(shardKey), _id: row._id };
}

export function byIds(ids: readonly unknown[]): Filter {
  return { _id: ids.length === 1 ? { $eq: ids[0] } : { $in: ids } };
}

export function distinctIds(ids: readonly unknown[]): unknown[] {
  return [...new Map(ids.map((id) => [idKey(id), id])).values()];
}

/** All that is left of a deleted document. */
export function rowOf(_id: unknown): Row {
  return { _id };
}

export async function readRows(model: AnyModel, filter: Filter, options: mongo.FindOptions): Promise<Row[]> {
  // Until the connection opens, Mongoose's collection returns a promise of the cursor.
  const cursor = await collectionOf(model).find<Row>(filter, options);
  return cursor.toArray();
}

/** Streams the matches a batch at a time. The server ends a batch early at 16 MB, which bounds memory. */
export async function* batchesOf(model: AnyModel, filter: Filter, options: mongo.FindOptions): AsyncGenerator<Row[]> {
  const cursor = await collectionOf(model).find<Row>(filter, { batchSize: BATCH_SIZE, ...options });
  try {
    while (await cursor.hasNext()) yield cursor.readBufferedDocuments();
  } finally {
    if (!cursor.closed) await cursor.close();
  }
}

export function* chunksOf<Item>(items: readonly Item[], size: number): Generator<Item[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

export function toBson(model: AnyModel, value: object): Uint8Array {
  const ignoreUndefined = model.db.getClient()?.bsonOptions.ignoreUndefined ?? false;
  return model.base.mongo.BSON.serialize(value, { ignoreUndefined });
}

export function fromBson<Value extends object>(model: AnyModel, bson: Uint8Array): Value {
  return model.base.mongo.BSON.deserialize(bson, model.db.getClient()?.bsonOptions) as Value;
}

/** A value as the database would hand it back. */
export function asStored<Value extends object>(model: AnyModel, value: Value): Value {
  return fromBson(model, toBson(model, value));
}
