import type { mongo } from 'mongoose';
import type { Filter, Row } from '../mongo/rows.js';
import type { AnyModel } from '../schema/models.js';
import type { Store } from '../schema/store.js';
import { KEYS, RECORDS, STORED_PATHS } from '../values/format.js';
import { readPath } from '../values/gather.js';
import { allSteps, type Branch, descend, pathsRead } from '../values/steps.js';
import type { Job } from './job.js';
import { reachOf } from './processes/dependents.js';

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

/** The projection for a branch, or `undefined` to read everything. It has top-level names only: MongoDB refuses `a` beside `a.b`. */
export function projectionFor(branch: Branch<AnyModel>, more: readonly string[]): Record<string, 1> | undefined {
  if (isComputed(branch)) return undefined;
  const paths = [...(pathsRead(branch) ?? []), ...more];
  // A document can hold a name such as `$price`, but a projection cannot.
  if (paths.some((path) => path.startsWith('$'))) return undefined;
  return Object.fromEntries(paths.map((path) => [path.split('.', 1)[0], 1]));
}

export function shardPaths({ model }: Store): string[] {
  return Object.keys(model.schema.get('shardKey') ?? {});
}

export function isSharded(store: Store): boolean {
  return shardPaths(store).length > 0;
}

/** The options that read all a refresh needs of a store's documents. */
export function rowOptions(store: Store, job: Job): mongo.FindOptions {
  const more = [...STORED_PATHS, ...shardPaths(store), ...reachOf(store).foreignFields];
  return { ...job.reading(store.model), projection: projectionFor(store.graph.root, more) };
}

/** The collation for a query on links, marks or signatures. Their indexes have none, whatever the collection's is. */
export function binaryOrder({ model }: Store): mongo.FindOptions {
  return model.schema.get('collation') ? { collation: { locale: 'simple' } } : {};
}

/** The filter for one document. With the shard key in it, a sharded cluster can route the write. */
export function addressOf(store: Store, row: Row): Filter {
  const shardKey = shardPaths(store).map((path) => [path, readPath(row, path) ?? null]);
  return { ...Object.fromEntries(shardKey), _id: row._id };
}
