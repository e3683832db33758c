import { Job } from '../indexer/job.js';
import { inBackground } from '../indexer/processes/background.js';
import { hasBacklog } from '../indexer/processes/backlog.js';
import { recordId, sourcesOf } from '../indexer/processes/dependent-records.js';
import { READING, writing } from '../indexer/processes/entries.js';
import { cachedLookUp } from '../indexer/processes/look-up.js';
import { overwrittenSince, type RebuildRecord } from '../indexer/processes/rebuild-record.js';
import { warnOnce } from '../indexer/processes/warnings.js';
import { binaryOrder } from '../indexer/projections.js';
import { embedSoon } from '../indexer/vectors/queue.js';
import { readRows } from '../mongo/commands.js';
import { stateOf } from '../mongo/state.js';
import type { AnyModel } from '../schema/models.js';
import { type Store, storeOf } from '../schema/store.js';
import { finishBacklog, relationOf } from './backlog.js';

const LEASE_MS = 15_000;
/** Ends the check for overwritten documents if their index has been dropped. */
const CHECK_TIME_MS = 1000;

/** Follows a search: finishes the model's backlog, and warns if another declaration has undone its rebuild. */
export const catchUpSoon = inBackground(async (model, signal) => {
  const store = storeOf(model);
  const { rebuild } = await cachedLookUp(store);
  const job = new Job({ signal });
  for (const source of sourcesOf(store)) {
    signal.throwIfAborted();
    if (!(await hasBacklog(source, relationOf(source, store)))) continue;
    await withLease(source, store, () => finishBacklog(source, store, job));
  }
  embedSoon(job);
  if (job.report.failed.length > 0) {
    warnOnce(model, `Some documents of ${model.modelName} could not be refreshed. "search-magic sync" lists them.`);
  }
  signal.throwIfAborted();
  await warnIfOverwritten(store, rebuild);
});

/** Keeps all the processes that search a model from doing the same work. `sync` takes no lease and heeds none. */
async function withLease(source: AnyModel, dependent: Store, work: () => Promise<void>): Promise<void> {
  const _id = recordId(source, dependent.model);
  const leaseFor = (ms: number, filter = {}) =>
    stateOf(source.db).updateOne(
      { _id, ...filter },
      [{ $set: { leasedUntil: { $add: ['$$NOW', ms] } } }],
      writing(source),
    );
  const { matchedCount } = await leaseFor(LEASE_MS, { $expr: { $lte: ['$leasedUntil', '$$NOW'] } });
  if (matchedCount === 0) return;
  const renewal = setInterval(() => leaseFor(LEASE_MS).catch(() => {}), LEASE_MS / 3).unref();
  await work().finally(() => clearInterval(renewal));
  await leaseFor(0);
}

/** Each look-up makes a new record, so this runs no more often than look-ups do. */
const checked = new WeakSet<RebuildRecord>();

async function warnIfOverwritten(store: Store, rebuild: RebuildRecord | undefined): Promise<void> {
  const filter = overwrittenSince(store, rebuild);
  if (!rebuild || !filter || checked.has(rebuild)) return;
  checked.add(rebuild);
  const options = { ...READING, ...binaryOrder(store), projection: { _id: 1 }, limit: -1, maxTimeMS: CHECK_TIME_MS };
  if ((await readRows(store.model, filter, options)).length === 0) return;
  const name = store.model.modelName;
  warnOnce(
    store.model,
    `Since the rebuild of ${name}, a process with another declaration or release has written some of its documents, ` +
      `so searches can miss them. Stop that process, and run "search-magic sync ${name}" or ${name}.syncSearch().`,
  );
}
