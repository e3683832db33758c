import { cascade } from '../indexer/cascade.js';
import type { Job } from '../indexer/job.js';
import { marksOn } from '../indexer/marks.js';
import { reachOf } from '../indexer/processes/dependents.js';
import { writing } from '../indexer/processes/entries.js';
import { CACHED_FOR_MS } from '../indexer/processes/look-up.js';
import { type RebuildRecord, rebuildRecordId } from '../indexer/processes/rebuild-record.js';
import { refresh } from '../indexer/refresh.js';
import type { Row } from '../mongo/rows.js';
import { stateOf } from '../mongo/state.js';
import type { Store } from '../schema/store.js';
import { scan } from './scan.js';

/*
 * An older process learns of a rebuild only when its look-up runs out. Until then it can change a document unnoticed:
 * 1. It looks Film up, and finds no declaration that reads `plot`.
 * 2. A rebuild that searches plots starts, and stores the values of a film.
 * 3. It changes that film's plot, sees no reason to refresh, and so leaves neither a mark nor its signature.
 * So a rebuild notes how far it came in that time, and `sync` reads those documents again.
 */

/** With room for a slow write, and for clocks that differ. */
const UNNOTICED_FOR_MS = CACHED_FOR_MS + 10_000;

/** Returns what a rebuild that starts now calls with each batch, before it refreshes it. */
export function notingEarlyBatches(store: Store): (rows: readonly Row[]) => Promise<void> {
  const { model } = store;
  const until = new Date(Date.now() + UNNOTICED_FOR_MS);
  const isForeign = ({ _search }: Row) => _search?.g !== undefined && !store.signatures.includes(_search.g);
  let hasOlderProcess = false;
  let isEarly = true;
  return async (rows) => {
    if (!isEarly) return;
    isEarly = Date.now() < until.getTime();
    hasOlderProcess ||= rows.some(isForeign);
    if (!hasOlderProcess) return;
    const recheck = { last: rows.at(-1)?._id, until };
    await stateOf(model.db).updateOne({ _id: rebuildRecordId(store) }, { $set: { recheck } }, writing(model));
  };
}

/** Refreshes the documents that a rebuild noted. The note stays until a pass has begun after the time of doubt. */
export async function recheckEarlyBatches(store: Store, { _id, recheck }: RebuildRecord, job: Job): Promise<void> {
  if (!recheck) return;
  const { model } = store;
  const { last, until } = recheck;
  const isFinal = Date.now() > until.getTime();
  const before = job.report;
  for await (const rows of scan(store, { $expr: { $lte: ['$_id', { $literal: last }] } }, job)) {
    // A document that is marked has just failed, or belongs to a write that is under way.
    const unmarked = rows.filter((row) => marksOn(row).length === 0);
    const { updated } = job.report;
    await refresh(store, unmarked, job, {});
    // The process that missed a change did not cascade it either.
    if (job.report.updated > updated) await cascade(store, unmarked, reachOf(store).dependents, job);
  }
  // The report of a sync counts the documents that had work left.
  job.scanned = before.scanned + job.report.updated - before.updated;
  if (isFinal)
    await stateOf(model.db).updateOne({ _id, 'recheck.until': until }, { $unset: { recheck: 1 } }, writing(model));
}
