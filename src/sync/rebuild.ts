import { FLAG } from '../fields/rules.js';
import { indexesOf } from '../graph/indexes.js';
import type { AnyModel } from '../graph/models.js';
import { type Store, storeOf } from '../graph/store.js';
import { signatureOf } from '../values/format.js';
import { shortHash } from '../values/hash.js';
import { collectionOf, type Filter, Job, type RefreshReport } from './job.js';
import { needsCascade } from './marks.js';
import { notesOf, ON_PRIMARY, saveNote } from './notes.js';
import { refresh } from './refresh.js';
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
}

/** The options of `rebuildSearch`. */
export interface RebuildOptions extends ScanOptions<RebuildProgress> {
  /** With `false`, start from the first document even if an earlier rebuild was cut short. */
  readonly resume?: boolean;
}

export async function rebuild(model: AnyModel, options: RebuildOptions = {}): Promise<RefreshReport> {
  checkCallOptions(options, { ...SCAN_RULES, resume: FLAG });
  const { batchSize, onProgress, signal, resume = true } = options;
  const store = storeOf(model);
  const filter = castFilter(model, options.filter);
  const job = new Job({ signal });
  signal?.throwIfAborted();
  await createIndexes(store);

  const { db } = store.model;
  const _id = checkpointName(store, filter);
  const checkpoint = resume ? await notesOf(db).findOne({ _id }, ON_PRIMARY) : null;
  const done = Number(checkpoint?.scanned ?? 0);
  const total = Math.max(0, (await countOf(store, filter, job)) - done);
  for await (const rows of scan(store, filter, job, batchSize, checkpoint ? { _id: checkpoint.last } : undefined)) {
    await refresh(store, rows, job, { fulfils: (mark) => !needsCascade(mark) });
    const { scanned, updated, failed } = job.report;
    await saveNote(db, _id, { last: rows.at(-1)?._id, scanned: done + scanned });
    onProgress?.({ scanned, updated, failed: failed.length, total: Math.max(total, scanned) });
  }
  await notesOf(db).deleteOne({ _id });
  return job.report;
}

export async function createIndexes(store: Store): Promise<void> {
  for (const [keys, options] of indexesOf(store)) await collectionOf(store.model).createIndex(keys, options as object);
}

/** A rebuild resumes only one with the same filter and the same declaration. */
function checkpointName({ model, graph, settings }: Store, filter: Filter): string {
  const purpose = model.base.mongo.BSON.EJSON.stringify([signatureOf(graph.fields, settings.separator), filter]);
  return `rebuild ${model.collection.name} ${shortHash(purpose, 12)}`;
}
