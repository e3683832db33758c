import { SearchQueryError } from '../errors.js';
import { isText, listOf, type Rule } from '../fields/rules.js';
import { settleDeletes } from '../indexer/delete-journal.js';
import { Job, type RefreshReport } from '../indexer/job.js';
import { MARKED, queuing } from '../indexer/marks.js';
import { hasBacklog } from '../indexer/processes/backlog.js';
import { forgetRecord, sourcesOf } from '../indexer/processes/dependent-records.js';
import { reachOf } from '../indexer/processes/dependents.js';
import { lookUp } from '../indexer/processes/look-up.js';
import { overwrittenSince } from '../indexer/processes/rebuild-record.js';
import { warnIfOtherDeclaration, warnOfAbsent } from '../indexer/processes/warnings.js';
import { binaryOrder, rowOptions } from '../indexer/projections.js';
import { fullScope, type Scope, settleWhere } from '../indexer/settle.js';
import { updateRows } from '../indexer/update-rows.js';
import { batchesOf } from '../mongo/commands.js';
import { byIds, type Filter } from '../mongo/rows.js';
import type { AnyModel } from '../schema/models.js';
import { collectionKey } from '../schema/registry.js';
import { type Store, storeOf } from '../schema/store.js';
import { PENDING } from '../values/format.js';
import { finishBacklog } from './backlog.js';
import { finishEmbedding } from './embed.js';
import { recheckEarlyBatches } from './recheck.js';
import { checkCallOptions, SIGNAL } from './scan.js';

/** The options of `syncSearch`. */
export interface SyncOptions {
  /** Stops the work; the call then rejects with the signal's reason. What is left stays marked. */
  readonly signal?: AbortSignal;
  /** The names of removed models that drew on this one. Writes stop leaving work for them, and what was left is dropped. */
  readonly forget?: readonly string[];
}

/** What `syncSearch` gives. */
export interface SyncReport extends RefreshReport {
  /** With `forget`: those of its names that were recorded. */
  readonly forgotten?: readonly string[];
}

const MODEL_NAMES: Rule = ['an array of model names', listOf(isText)];

/** Finishes the work that was left for a model, and for the models it draws on. */
export async function sync(model: AnyModel, options: SyncOptions = {}): Promise<SyncReport> {
  checkCallOptions(options, { signal: SIGNAL, forget: MODEL_NAMES });
  const job = new Job({ signal: options.signal });
  const store = storeOf(model);
  const forgotten = options.forget?.length ? await forget(store, options.forget) : undefined;
  const models = [...sourcesOf(store), store.model];
  for (const each of new Map(models.map((source) => [collectionKey(source), source])).values()) {
    await syncStore(storeOf(each), job);
  }
  const embedding = await finishEmbedding([store, ...job.newTexts.keys()], job);
  return { ...job.report, ...embedding, ...(forgotten && { forgotten }) };
}

export async function syncStore(store: Store, job: Job): Promise<void> {
  job.options.signal?.throwIfAborted();
  const recorded = await lookUp(store);
  warnIfOtherDeclaration(store, recorded);
  const scope = fullScope(store);
  await settleDeletes(store, job, scope);
  await settleWhere(store, MARKED, job, scope);
  for (const dependent of scope.dependents) {
    if (dependent.store) await finishBacklog(store.model, dependent.store, job);
    else if (await hasBacklog(store.model, dependent.record)) warnOfAbsent(store, dependent.record);
  }
  const overwritten = overwrittenSince(store, recorded.rebuild);
  if (!recorded.rebuild || !overwritten) return;
  // A document that is still marked has just failed, or belongs to a write that is under way.
  await restore(store, { ...overwritten, [`${PENDING}.0`]: { $exists: false } }, job, scope);
  await recheckEarlyBatches(store, recorded.rebuild, job);
}

/**
 * Refreshes the documents that another declaration or release has written, and their dependents, of which that writer
 * may have known nothing. A refresh wipes out its trace, so a mark stands for the cascade until that is done.
 */
async function restore(store: Store, filter: Filter, job: Job, scope: Scope): Promise<void> {
  if (scope.dependents.length === 0) return void (await settleWhere(store, filter, job, scope));
  for await (const rows of batchesOf(store.model, filter, { ...rowOptions(store, job), ...binaryOrder(store) })) {
    const marking = rows.map((row) => ({ row, update: queuing(row, [], 'cascade') }));
    await updateRows(store, marking, job);
    await settleWhere(store, byIds(rows.map(({ _id }) => _id)), job, scope);
  }
}

/** A name that no record has is passed over, so that the command can give every model the same names. */
async function forget(store: Store, names: readonly string[]): Promise<string[]> {
  await lookUp(store);
  const { dependents } = reachOf(store);
  const defined = dependents.find((each) => each.store && names.includes(each.store.model.modelName))?.store;
  if (defined) {
    const problem = `${defined.model.modelName} is defined and draws on ${store.model.modelName}, so it cannot be forgotten.`;
    throw new SearchQueryError('invalid_option', `${problem} Remove the model or its relation first.`);
  }
  const forgotten = new Set<string>();
  for (const dependent of dependents) {
    if (dependent.store) continue;
    const { record } = dependent;
    const named = names.filter((name) => name === record.model || name === record.dependent);
    if (named.length > 0) await forgetRecord(store.model, record);
    for (const name of named) forgotten.add(name);
  }
  return [...forgotten];
}
