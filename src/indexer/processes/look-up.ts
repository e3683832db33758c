import { stateOf } from '../../mongo/state.js';
import type { Store } from '../../schema/store.js';
import { type DependentRecord, recordRelations, recordsOfSource } from './dependent-records.js';
import { entriesVersion, READING } from './entries.js';
import { type RebuildRecord, rebuildRecordId } from './rebuild-record.js';

/** What other processes have recorded about one collection. */
export interface Recorded {
  readonly dependents: readonly DependentRecord[];
  readonly rebuild?: RebuildRecord;
}

const NOTHING_RECORDED: Recorded = { dependents: [] };

export const CACHED_FOR_MS = 30_000;

interface Cached {
  readonly recorded: Recorded;
  readonly at: number;
  readonly version: number;
}

const cache = new WeakMap<Store, Cached>();
const underWay = new WeakMap<Store, Promise<Recorded>>();

/** The result of the last look-up, however old. */
export function lastRecorded(store: Store): Recorded {
  return cache.get(store)?.recorded ?? NOTHING_RECORDED;
}

export function isLookUpDue(store: Store): boolean {
  const cached = cache.get(store);
  return cached?.version !== entriesVersion(store.model.collection.name) || Date.now() - cached.at > CACHED_FOR_MS;
}

/** Looks up only when that is due. Calls that come together share one look-up, and so keep their order. */
export async function cachedLookUp(store: Store): Promise<Recorded> {
  if (!isLookUpDue(store)) return lastRecorded(store);
  if (!underWay.has(store)) {
    const lookingUp = lookUp(store).finally(() => underWay.delete(store));
    underWay.set(store, lookingUp);
  }
  return underWay.get(store) as Promise<Recorded>;
}

/** Reads what is recorded about a collection, and records what the collection itself draws on. */
export async function lookUp(store: Store): Promise<Recorded> {
  const { model } = store;
  const [at, version] = [Date.now(), entriesVersion(model.collection.name)];
  const rebuildId = rebuildRecordId(store);
  // Until the connection opens, Mongoose's collection returns a promise of the cursor.
  const cursor = await stateOf(model.db).find({ _id: { $in: [rebuildId, recordsOfSource(model)] } }, READING);
  const entries = await cursor.toArray();
  const recorded = {
    dependents: entries.filter(({ source }) => source === model.collection.name) as DependentRecord[],
    rebuild: entries.find(({ _id }) => _id === rebuildId) as RebuildRecord | undefined,
  };
  await recordRelations(store);
  if (at >= (cache.get(store)?.at ?? 0)) cache.set(store, { recorded, at, version });
  return recorded;
}

/** After the server has refused a look-up, so that not every write tries again. */
export function postponeLookUp(store: Store): void {
  const version = entriesVersion(store.model.collection.name);
  cache.set(store, { recorded: lastRecorded(store), at: Date.now(), version });
}
