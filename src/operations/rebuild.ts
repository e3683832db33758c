import { FLAG } from '../fields/rules.js';
import { createIndexes } from '../indexer/indexes.js';
import { Job, type RefreshReport } from '../indexer/job.js';
import { MARKED, needsCascade } from '../indexer/marks.js';
import { narrowRelations } from '../indexer/processes/dependent-records.js';
import { lookUp } from '../indexer/processes/look-up.js';
import { recordRebuildEnd, recordRebuildStart } from '../indexer/processes/rebuild-record.js';
import { rowOptions } from '../indexer/projections.js';
import { refresh } from '../indexer/refresh.js';
import { batchesOf } from '../mongo/commands.js';
import { ON_PRIMARY } from '../mongo/options.js';
import type { Filter } from '../mongo/rows.js';
import { saveState, stateOf } from '../mongo/state.js';
import type { AnyModel } from '../schema/models.js';
import { type Store, storeOf } from '../schema/store.js';
import { escapeRegExp } from '../text/escape.js';
import { signatureOf } from '../values/format.js';
import { shortHash } from '../values/hash.js';
import { type EmbeddingProgress, finishEmbedding } from './embed.js';
import { notingEarlyBatches } from './recheck.js';
import {
  castFilter,
  checkCallOptions,
  countOf,
  SCAN_RULES,
  type ScanOptions,
  type ScanProgress,
  scan,
} from './scan.js';

/** How far a rebuild has come. */
export interface RebuildProgress extends ScanProgress {
  /** The documents whose search values changed so far. */
  readonly updated: number;
  /** The documents that failed so far. */
  readonly failed: number;
  /** With `meaning`, once all documents are scanned: how far their embedding has come. */
  readonly embedding?: EmbeddingProgress;
}

/** The options of `rebuildSearch`. */
export interface RebuildOptions extends ScanOptions<RebuildProgress> {
  /** With `false`, start from the first document even if an earlier rebuild was cut short. */
  readonly resume?: boolean;
}

/** An older checkpoint is ignored, since the documents before it may have gone stale again. */
const RESUMES_WITHIN_MS = 24 * 60 * 60 * 1000;

/** Recomputes a model's documents, and records its declaration as the one that `sync` restores from now on. */
export async function rebuild(model: AnyModel, options: RebuildOptions = {}): Promise<RefreshReport> {
  checkCallOptions(options, { ...SCAN_RULES, resume: FLAG });
  const store = storeOf(model);
  const filter = castFilter(model, options.filter);
  const job = new Job({ signal: options.signal });
  options.signal?.throwIfAborted();
  await recordRebuildStart(store, (await lookUp(store)).rebuild);
  await rebuildDocuments(model, options, job);
  if (Object.keys(filter).length === 0) {
    await recordRebuildEnd(store);
    await narrowRelations(store);
    // Interrupted rebuilds with other filters or declarations have nothing left to resume.
    const checkpoints = new RegExp(`^rebuild ${escapeRegExp(store.model.collection.name)} \\w+$`);
    await stateOf(store.model.db).deleteMany({ _id: checkpoints });
  }
  // Last, so that the words wait for no embedder.
  const embedded = await finishEmbedding([store], job, filter, (embedding) => {
    const { scanned, updated, failed } = job.report;
    options.onProgress?.({ scanned, updated, failed: failed.length, total: scanned, embedding });
  });
  return { ...job.report, ...embedded };
}

/** A rebuild that records no declaration. A watcher runs it unasked, and its own may be the outdated one. */
export async function rebuildDocuments(model: AnyModel, options: RebuildOptions, job: Job): Promise<void> {
  const { batchSize, onProgress, signal, resume = true } = options;
  const store = storeOf(model);
  const filter = castFilter(model, options.filter);
  signal?.throwIfAborted();
  await createIndexes(store, 'writes');

  const { db } = store.model;
  const _id = checkpointName(store, filter);
  const recent = { $gt: new Date(Date.now() - RESUMES_WITHIN_MS) };
  const checkpoint = resume ? await stateOf(db).findOne({ _id, at: recent }, ON_PRIMARY) : null;
  const done = Number(checkpoint?.scanned ?? 0);
  const total = Math.max(0, (await countOf(store, filter, job)) - done);
  const noteIfEarly = notingEarlyBatches(store);
  for await (const rows of scan(store, filter, job, batchSize, checkpoint ? { _id: checkpoint.last } : undefined)) {
    await noteIfEarly(rows);
    await refresh(store, rows, job, { fulfils });
    const { scanned, updated, failed } = job.report;
    await saveState(db, _id, { last: rows.at(-1)?._id, scanned: done + scanned, at: new Date() });
    onProgress?.({ scanned, updated, failed: failed.length, total: Math.max(total, scanned) });
  }
  // The documents that failed before the interruption are still marked, and belong in the report.
  if (checkpoint) {
    for await (const rows of batchesOf(store.model, { $and: [filter, MARKED] }, rowOptions(store, job))) {
      await refresh(store, rows, job, { fulfils });
    }
  }
  // The search indexes come last, since the server builds an index from sorted keys far faster than it adds them one by one.
  await createIndexes(store, 'search');
  await stateOf(db).deleteOne({ _id });
}

/** The marks that a rebuild clears. It does not cascade, so it leaves those that call for a cascade. */
function fulfils(mark: string): boolean {
  return !needsCascade(mark);
}

/** A rebuild resumes only one with the same filter and the same declaration. */
function checkpointName({ model, graph, settings }: Store, filter: Filter): string {
  const purpose = model.base.mongo.BSON.EJSON.stringify([signatureOf(graph.fields, settings.separator), filter]);
  return `rebuild ${model.collection.name} ${shortHash(purpose, 12)}`;
}
