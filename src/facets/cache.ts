import { createHash } from 'node:crypto';
import type { mongo } from 'mongoose';
import { fromBson, toBson } from '../mongo/bson.js';
import type { ReadOptions } from '../mongo/options.js';
import { writesTo } from '../mongo/write-count.js';
import type { AnyModel } from '../schema/models.js';
import { type Store, storeOf } from '../schema/store.js';

/** How long a write of another process can go unseen. */
const LIFETIME_MS = { least: 3000, most: 30_000 } as const;
/** Within those limits, a read that took 100 ms is kept for 10 s: repeating it then takes a hundredth of the time. */
const LIFETIME_PER_READ_TIME = 100;
/** Filters come from users, so what is kept is bounded. */
const MOST_ENTRIES = 1000;
const MOST_BYTES = 8 * 2 ** 20;

interface Entry {
  readonly store: Store;
  readonly writes: number;
  readonly readAt: number;
  readonly lifetime: number;
  /** As BSON, which has a size and gives each caller a copy of its own. */
  readonly result: Uint8Array;
}

/** Oldest first. */
const entries = new Map<string, Entry>();
let bytes = 0;

/** What `read` gave for the same pipeline a moment ago, unless this process has written to the collection since. */
export async function cachedRead<Result extends object>(
  model: AnyModel,
  pipeline: readonly mongo.Document[],
  options: ReadOptions,
  read: () => Promise<Result>,
): Promise<Result> {
  // A session has its own view of the data.
  if (options.session) return read();
  options.signal?.throwIfAborted();
  const key = keyOf(model, pipeline, options);
  const store = storeOf(model);
  // Taken before the read, so that a write which ends during it outdates the entry.
  const now = { store, writes: writesTo(model), readAt: Date.now() };
  const known = entries.get(key);
  if (known?.store === store && known.writes === now.writes && isFresh(known)) {
    return fromBson(model, known.result);
  }
  const result = await read();
  const earned = (Date.now() - now.readAt) * LIFETIME_PER_READ_TIME;
  const lifetime = Math.min(Math.max(earned, LIFETIME_MS.least), LIFETIME_MS.most);
  remember(key, { ...now, lifetime, result: toBson(model, result) });
  return result;
}

function keyOf(model: AnyModel, pipeline: readonly mongo.Document[], options: ReadOptions): string {
  const { collation, readConcern, readPreference } = options;
  const command = [model.db.name, model.collection.name, pipeline, collation, options.let, readConcern, readPreference];
  const bson = model.base.mongo.BSON.serialize({ command }, { serializeFunctions: true, ignoreUndefined: false });
  return createHash('sha256').update(bson).digest('base64');
}

function isFresh({ readAt, lifetime }: Entry): boolean {
  // The clock may have been set back.
  return Math.abs(Date.now() - readAt) < lifetime;
}

function remember(key: string, entry: Entry): void {
  forget(key);
  entries.set(key, entry);
  bytes += entry.result.length;
  for (const [oldKey, oldest] of entries) {
    if (isFresh(oldest) && entries.size <= MOST_ENTRIES && bytes <= MOST_BYTES) break;
    forget(oldKey);
  }
}

function forget(key: string): void {
  bytes -= entries.get(key)?.result.length ?? 0;
  entries.delete(key);
}
