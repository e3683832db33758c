import type { mongo } from 'mongoose';
import { type Feed, outflowOf } from '../graph/feeds.js';
import type { Store } from '../graph/store.js';
import { cascade } from './cascade.js';
import { collectionOf, type Filter, type Job, type Row } from './job.js';
import { clearing, markedBy, marksOn, needsCascade, parking } from './marks.js';
import { refresh } from './refresh.js';
import { addressOf, batchesOf, binaryOrder, rowOptions } from './rows.js';

/** Which marks to act on, and how far. */
export interface Scope {
  readonly covers: (mark: string) => boolean;
  readonly feeds: readonly Feed[];
  /** Other dependents are left for `sync`, so a mark must stay for them. */
  readonly leavesDeferred?: boolean;
  /** The documents may have changed without a mark, as they do past Mongoose. */
  readonly distrustsMarks?: boolean;
}

/** The dependents that a write takes care of before it resolves. */
export function inlineScope(store: Store, job: Job): Scope {
  const { feeds } = outflowOf(store);
  // A dependent on another client cannot join the transaction, and must not show what may yet be rolled back.
  const isInline = ({ dependent, isDeferred }: Feed) =>
    !isDeferred && (!job.inTransaction || job.sessionFor(dependent.model));
  return {
    covers: (mark) => mark.startsWith(job.name),
    feeds: feeds.filter(isInline),
    leavesDeferred: feeds.some((feed) => feed.isDeferred),
  };
}

export function fullScope(store: Store): Scope {
  return { covers: () => true, feeds: outflowOf(store).feeds };
}

/** Does the work that a job's own marks stand for. `narrowed` spares the index on marks where ids are known. */
export async function settleMarksOf(job: Job, store: Store, narrowed?: Filter): Promise<void> {
  await settleWhere(store, { ...narrowed, ...markedBy(job) }, job, inlineScope(store, job));
}

export async function settleWhere(store: Store, filter: Filter, job: Job, scope: Scope): Promise<void> {
  const options = { ...rowOptions(store, job), ...(!filter._id && binaryOrder(store)) };
  for await (const rows of batchesOf(store.model, filter, options)) await settle(store, rows, job, scope);
}

/** Refreshes the documents, then their dependents, and only then clears the marks that called for that. */
export async function settle(store: Store, rows: readonly Row[], job: Job, scope: Scope): Promise<void> {
  const { covers, distrustsMarks = false } = scope;
  const cascadeMarks = (row: Row) => marksOn(row).filter((mark) => covers(mark) && needsCascade(mark));
  const marked = rows.filter((row) => cascadeMarks(row).length > 0);
  // A transaction's snapshot hides what others change meanwhile, so its marks stay until it has committed.
  const keepsMarks = job.inTransaction && (store.relations.length > 0 || marked.length > 0);
  if (keepsMarks) job.unsettled.add(store);

  const fulfils = (mark: string) => !keepsMarks && covers(mark) && !needsCascade(mark);
  await refresh(store, rows, job, { fulfils, outrunsOthers: distrustsMarks });
  await cascade(store, distrustsMarks ? rows : marked, scope.feeds, job);
  if (keepsMarks || marked.length === 0) return;

  const operations = marked.map((row): mongo.AnyBulkWriteOperation => {
    const update = scope.leavesDeferred ? parking(row, cascadeMarks(row), 'cascade') : clearing(cascadeMarks(row));
    return { updateOne: { filter: addressOf(store, row), update } };
  });
  await collectionOf(store.model).bulkWrite(operations, { ...job.writing(store.model), ordered: false });
}
