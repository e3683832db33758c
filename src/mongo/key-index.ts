import type { Field } from '../fields/field.js';
import type { AnyModel } from '../schema/models.js';
import { type Store, storeOf } from '../schema/store.js';
import { isHash } from '../values/atoms.js';
import { KEYS } from '../values/format.js';
import { readRows } from './commands.js';
import { hasNear } from './near.js';
import { type ReadOptions, sharedOptions } from './options.js';
import type { Filter } from './rows.js';

/** The part of the key index that one search may see. */
export interface KeyIndex {
  readonly model: AnyModel;
  readonly filter: Filter;
  /** The part of `filter` that the index itself answers: the paths of `indexPrefix`. */
  readonly scope: Filter;
  /** With the hint that makes the server use this index. */
  readonly options: ReadOptions;
  /** The filter keeps a search from using it, so words must be sought in the documents. */
  readonly isOutOfReach?: boolean;
  /** The fields whose words may be read where their keys cannot. */
  readonly fields?: readonly Field[];
}

/** The key index is missing or out of reach, so the caller must do without it. */
class NoKeyIndex extends Error {}

const BAD_VALUE = 2;
/** What a view answers to `returnKey`. */
const INVALID_PIPELINE_OPERATOR = 168;

/** What a filter says of the `indexPrefix` paths; `undefined` if it leaves one open, and so cannot use the index. */
export function scopeOf({ settings }: Store, filter: Filter): Filter | undefined {
  const find = (clause: unknown, path: string): unknown[] => {
    if (!isHash(clause)) return [];
    if (clause[path] !== undefined) return [clause[path]];
    return Array.isArray(clause.$and) ? clause.$and.flatMap((inner) => find(inner, path)) : [];
  };
  const entries = settings.indexPrefix.map((path) => [path, find(filter, path)[0]]);
  return entries.every(([, value]) => value !== undefined) ? Object.fromEntries(entries) : undefined;
}

/** `undefined` where a search with this filter cannot ask the index for its keys. */
export function keyIndexOf(model: AnyModel, filter: Filter, given: ReadOptions): KeyIndex | undefined {
  const scope = scopeOf(storeOf(model), filter);
  // `$near` needs an index of its own.
  if (!scope || hasNear(filter)) return undefined;
  const pattern = Object.fromEntries([...storeOf(model).settings.indexPrefix, KEYS].map((path) => [path, 1 as const]));
  // A hint at a missing index is an error, which would abort a transaction.
  const hint = given.session?.inTransaction() ? undefined : pattern;
  return { model, filter, scope, options: { ...sharedOptions(given), hint } };
}

/** The same for looking up words, which can do without the index. */
export function dictionaryOf(model: AnyModel, filter: Filter, given: ReadOptions): KeyIndex {
  return (
    keyIndexOf(model, filter, given) ?? { model, filter, scope: {}, options: sharedOptions(given), isOutOfReach: true }
  );
}

/** `returnKey` is no part of the Stable API. */
export function canListKeys({ model, isOutOfReach }: KeyIndex): boolean {
  return !isOutOfReach && !model.db.getClient()?.options.serverApi?.strict;
}

/**
 * Whether the first documents of a range are the same each time. Several shards answer in no fixed order, so on a
 * sharded cluster that holds only where `indexPrefix` covers the schema's `shardKey`.
 */
export function isInKeyOrder({ model, settings }: Store): boolean {
  const topology: { description?: { type?: string } } | undefined = Reflect.get(model.db.getClient(), 'topology');
  if (!['Sharded', 'LoadBalanced'].includes(topology?.description?.type ?? '')) return true;
  const shardKey = Object.keys(model.schema.get('shardKey') ?? {});
  return shardKey.length > 0 && shardKey.every((path) => settings.indexPrefix.includes(path));
}

/** Whether a read meets the keys in one ascending run, and not once for each tenant or shard. */
export function isOneRun({ model, scope, options }: KeyIndex): boolean {
  return options.hint !== undefined && Object.keys(scope).length === 0 && isInKeyOrder(storeOf(model));
}

/** Runs a read under the index's hint. */
export async function onKeyIndex<Result>(read: Promise<Result>): Promise<Result> {
  return read.catch((error) => {
    const isHint = error?.code === BAD_VALUE && /hint/.test(error.message);
    throw isHint || (error?.code === INVALID_PIPELINE_OPERATOR && /returnKey/.test(error.message))
      ? new NoKeyIndex()
      : error;
  });
}

/** The result, or `undefined` if it needed the key index and could not have it. */
export async function unlessNoKeyIndex<Result>(read: Promise<Result>): Promise<Result | undefined> {
  return read.catch((error) => (error instanceof NoKeyIndex ? undefined : Promise.reject(error)));
}

/** One key within `ranges` for each document that has any. Without a filter of the app's, no document is read. */
export async function readKeys({ model, filter, options }: KeyIndex, ranges: Filter, limit: number): Promise<string[]> {
  const within = Object.keys(filter).length > 0 ? { $and: [filter, ranges] } : ranges;
  const rows = await onKeyIndex(readRows(model, within, { ...options, returnKey: true, limit, batchSize: limit + 1 }));
  const keys = rows.map((row) => row[KEYS]);
  if (!keys.every((key) => typeof key === 'string')) throw new NoKeyIndex();
  return keys;
}
