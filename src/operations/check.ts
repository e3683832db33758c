import { type Collected, collect } from '../indexer/collect.js';
import { compute, differences } from '../indexer/compute.js';
import { missingIndexes } from '../indexer/indexes.js';
import { Job } from '../indexer/job.js';
import { rowOptions } from '../indexer/projections.js';
import { lacksVector } from '../indexer/vectors/embedding.js';
import { readRows } from '../mongo/commands.js';
import { byIds } from '../mongo/rows.js';
import type { AnyModel } from '../schema/models.js';
import { type Store, storeOf } from '../schema/store.js';
import { castFilter, checkCallOptions, countOf, SCAN_RULES, type ScanOptions, scan } from './scan.js';

/** A document whose search values are not what they should be. */
export interface StaleDocument {
  /** Its `_id`. */
  readonly id: unknown;
  /** It has no values, has those of another declaration, has outdated ones, or none can be computed. */
  readonly reason: 'unindexed' | 'declaration' | 'values' | 'error';
  /** The fields that differ, or the error's message. */
  readonly detail?: string;
}

/** What `checkSearch` found. */
export interface CheckReport {
  /** The documents read. */
  readonly scanned: number;
  /** How many of them are stale. */
  readonly stale: number;
  /** The first few stale documents. */
  readonly examples: readonly StaleDocument[];
  /** The names of the search indexes that the collection lacks. */
  readonly missingIndexes: readonly string[];
  /** With `meaning`: the documents that have text but no vector of it. That does not make them stale. */
  readonly unembedded?: number;
}

const MOST_EXAMPLES = 10;

export async function check(model: AnyModel, options: ScanOptions = {}): Promise<CheckReport> {
  checkCallOptions(options, SCAN_RULES);
  const store = storeOf(model);
  const filter = castFilter(model, options.filter);
  const job = new Job({ signal: options.signal });
  const total = await countOf(store, filter, job);
  const examples: StaleDocument[] = [];
  let [scanned, stale, unembedded] = [0, 0, 0];
  for await (const rows of scan(store, filter, job, options.batchSize)) {
    const batch = await collect(store, rows, job);
    unembedded += batch.filter((collected) => lacksVector(store, collected)).length;
    const suspects = driftIn(store, batch);
    // A document may have been read between a write and its refresh, so it counts only if it is stale twice.
    const again =
      suspects.length > 0
        ? await readRows(store.model, byIds(suspects.map(({ id }) => id)), rowOptions(store, job))
        : [];
    const found = driftIn(store, await collect(store, again, job));
    scanned += rows.length;
    stale += found.length;
    examples.push(...found.slice(0, MOST_EXAMPLES - examples.length));
    options.onProgress?.({ scanned, total: Math.max(total, scanned) });
  }
  return {
    scanned,
    stale,
    examples,
    missingIndexes: await missingIndexes(store),
    ...(store.meaning && { unembedded }),
  };
}

function driftIn(store: Store, batch: readonly Collected[]): StaleDocument[] {
  return batch.flatMap((collected) => driftOf(store, collected) ?? []);
}

function driftOf(store: Store, collected: Collected): StaleDocument | undefined {
  const { row } = collected;
  const id = row._id;
  const stored = compute(store, collected);
  if (stored instanceof Error) return { id, reason: 'error', detail: stored.message };
  if (differences(store, row, stored).size === 0) return undefined;
  if (!row._search?.g) return { id, reason: 'unindexed' };

  const [before, after] = [row._search.f ?? {}, stored._search.f];
  const slots = new Set([...Object.keys(before), ...Object.keys(after)]);
  const changed = [...slots].filter((slot) => JSON.stringify(before[slot]) !== JSON.stringify(after[slot]));
  const names = changed.map((slot) => store.graph.fields.find((field) => field.slot === slot)?.path ?? slot);
  const reason = row._search.g === stored._search.g ? 'values' : 'declaration';
  return { id, reason, ...(names.length > 0 && { detail: names.join(', ') }) };
}
