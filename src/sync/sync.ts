import type { AnyModel } from '../graph/models.js';
import { collectionKey } from '../graph/registry.js';
import { type Store, storeOf } from '../graph/store.js';
import { Job, type RefreshReport } from './job.js';
import { settleDeletes } from './journal.js';
import { MARKED } from './marks.js';
import { checkCallOptions, SIGNAL } from './scan.js';
import { fullScope, settleWhere } from './settle.js';

/** The options of `syncSearch`. */
export interface SyncOptions {
  /** Stops the work; the call then rejects with the signal's reason. What is left stays marked. */
  readonly signal?: AbortSignal;
}

/** Finishes the marked work of a model, and that of the models it draws on. */
export async function sync(model: AnyModel, options: SyncOptions = {}): Promise<RefreshReport> {
  checkCallOptions(options, { signal: SIGNAL });
  const job = new Job(options);
  const store = storeOf(model);
  const models = [...store.relations.map(({ source }) => source), store.model];
  for (const each of new Map(models.map((source) => [collectionKey(source), source])).values()) {
    await syncStore(storeOf(each), job);
  }
  return job.report;
}

export async function syncStore(store: Store, job: Job): Promise<void> {
  job.options.signal?.throwIfAborted();
  const scope = fullScope(store);
  await settleDeletes(store, job, scope);
  await settleWhere(store, MARKED, job, scope);
}
