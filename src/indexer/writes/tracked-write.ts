import type { mongo } from 'mongoose';
import { asError, type SearchFailure, SearchRefreshError } from '../../errors.js';
import { touches } from '../../fields/paths.js';
import type { AnyModel } from '../../schema/models.js';
import { type Store, storeOf } from '../../schema/store.js';
import { DeleteJournal, helpDeletes } from '../delete-journal.js';
import { Job } from '../job.js';
import { type Dependent, type Reach, reachOf } from '../processes/dependents.js';
import { helpMarks, inlineScope, settleMarksOf } from '../settle.js';
import { embedSoon } from '../vectors/queue.js';
import { type Precomputed, verify } from '../verify.js';
import { whenOver } from './commit.js';

export interface WriteOptions {
  readonly [name: string]: unknown;
  readonly collation?: mongo.CollationOptions;
  readonly session?: mongo.ClientSession | null;
  readonly writeConcern?: mongo.WriteConcernSettings;
}

/** Up to this many, marked documents are looked up by id. */
const MOST_IDS = 10_000;

/** `none` when no document needs a refresh, unlike 0, which allows for marks that were not counted. */
type MarkCount = number | 'none';
type MarksIn<Result> = (result: Result) => MarkCount | Promise<MarkCount>;

/** One write of the app: it hands out the write's marks, and afterwards refreshes the marked documents and their dependents. */
export class TrackedWrite {
  readonly store: Store;
  readonly reach: Reach;
  readonly job: Job;
  /** False under `w: 0`, when nothing says whether the write has run yet. */
  readonly isAcknowledged: boolean;
  private readonly journal: DeleteJournal;
  /** The dependents that read a path which this write may change. */
  private readonly reached = new Set<Dependent>();
  /** The ids of the documents that this write marks; `undefined` when they must be looked up by their marks. */
  private ids: unknown[] | undefined = [];
  private precomputed: Precomputed[] = [];
  private precomputedMark: string | undefined;

  constructor(
    private readonly model: AnyModel,
    { session, writeConcern, w }: WriteOptions = {},
  ) {
    this.store = storeOf(model);
    this.reach = reachOf(this.store);
    this.job = new Job({ session, writeConcern });
    this.journal = new DeleteJournal(this.store);
    this.isAcknowledged = (writeConcern?.w ?? w ?? model.db.getClient()?.writeConcern?.w) !== 0;
  }

  get hasDependents(): boolean {
    return this.reach.dependents.length > 0;
  }

  /** Notes the dependents that read these paths, and says whether there are any. `undefined` is every path. */
  reaches(changed: readonly string[] | undefined): boolean {
    const dependents = this.reach.dependents.filter(({ paths }) => touches(changed, paths));
    for (const dependent of dependents) this.reached.add(dependent);
    return dependents.length > 0;
  }

  /** A mark for documents that need a refresh after the write. `id` is the `_id` of the only one, if it is known. */
  mark(reachesDependents: boolean, id: unknown): string {
    this.expect(id);
    return this.job.newMark(reachesDependents ? 'cascade' : 'own');
  }

  /** The mark, if it needs one, for a document that is written with its values. */
  markPrecomputed(reachesDependents: boolean, document: Precomputed): string | undefined {
    if (!reachesDependents && !document.hasNewLinks) return undefined;
    this.precomputed.push(document);
    this.precomputedMark ??= this.job.newMark(reachesDependents ? 'cascade' : 'own');
    return this.precomputedMark;
  }

  /** Call it before the delete. `undefined` stands for any documents. */
  async noteDeletes(ids: readonly unknown[] | undefined): Promise<void> {
    this.reaches(undefined);
    await this.journal.note(ids, this.job);
  }

  /** Call it after the delete, for ids that were not known before: those of documents that the same bulk upserted. */
  noteDeleted(ids: readonly unknown[]): void {
    this.reaches(undefined);
    this.journal.remember(ids, this.job);
  }

  /** Sends the write, then refreshes and cascades what it marked. `marksIn` tells how many marks it has left at least. */
  async around<Result>(send: () => Promise<Result>, marksIn: MarksIn<Result>): Promise<Result> {
    try {
      return await this.sendAndSettle(send, marksIn);
    } finally {
      if (!this.job.inTransaction) embedSoon(this.job);
    }
  }

  private async sendAndSettle<Result>(send: () => Promise<Result>, marksIn: MarksIn<Result>): Promise<Result> {
    const { job } = this;
    if (job.inTransaction && job.options.session) {
      whenOver(job.options.session, { committed: () => this.afterCommit(), aborted: () => this.journal.discard() });
    }
    let result: Result;
    try {
      result = await send();
    } catch (error) {
      // A failed write may have changed some documents. If their refresh fails too, their marks stay for `sync`, and
      // the caller still gets the write's own error.
      if (!job.inTransaction) await this.settleByMarks(isRefusal(error)).catch(() => {});
      throw error;
    }
    try {
      const marks = this.isAcknowledged ? await marksIn(result) : 0;
      if (marks === 'none') [this.ids, this.precomputed] = [[], []];
      if (job.inTransaction || !this.isAcknowledged) await this.settleByMarks(false);
      else await this.settle(marks === 'none' ? 0 : marks);
    } catch (error) {
      // In a transaction the failure undoes the write too, and `withTransaction` needs the original error to retry.
      throw job.inTransaction ? error : new SearchRefreshError(this.model.modelName, result, asError(error));
    }
    const { failed } = job.report;
    if (failed.length > 0) throw new SearchRefreshError(this.model.modelName, result, summaryOf(failed), failed);
    return result;
  }

  /** Notes a document that has one of this write's marks. Without its `id`, all are looked up by their marks. */
  expect(id: unknown): void {
    if (id === undefined || this.ids?.length === MOST_IDS) this.ids = undefined;
    this.ids?.push(id);
  }

  private async settle(marks: number): Promise<void> {
    const { store, job, ids, precomputedMark } = this;
    const scope = inlineScope([...this.reached], job);
    if (precomputedMark && this.precomputed.length > 0)
      await verify(store, this.precomputed, precomputedMark, job, scope);
    if (ids?.length !== 0) {
      const found = await settleMarksOf(job, store, scope, ids);
      // Marks are missing after this race: (1) this write marks a document; (2) another write replaces or deletes it,
      // and the mark with it; (3) we find nothing to cascade. Dependents would show the text from before 1 until the
      // other write has cascaded, so we do its cascade too before resolving.
      if (found < marks && scope.dependents.length > 0) {
        await helpMarks(job, store, scope, ids);
        await helpDeletes(store, job, scope);
      }
    }
    await this.journal.settle(job, scope, true);
  }

  /** For a write that failed, is unacknowledged or is in a transaction: it reads back every document that may have a mark. */
  private async settleByMarks(isOver: boolean, job = this.job): Promise<void> {
    for (const { collected } of this.precomputed.splice(0)) this.expect(collected.row._id);
    const scope = inlineScope([...this.reached], job);
    if (this.ids?.length !== 0) await settleMarksOf(job, this.store, scope, this.ids);
    await this.journal.settle(job, scope, isOver);
  }

  private async afterCommit(): Promise<void> {
    embedSoon(this.job);
    const job = this.job.afterCommit();
    const scope = inlineScope([...this.reached], job);
    for (const store of this.job.unsettled) {
      // A cascade can mark further documents of the written collection, so `ids` is complete only if there was none.
      await settleMarksOf(job, store, scope, store === this.store && this.reached.size === 0 ? this.ids : undefined);
    }
    await this.journal.settle(job, scope, true);
    embedSoon(job);
  }
}

/** The server answered, so the write has come to its end. After a lost connection it may still be running. */
export function isRefusal(error: unknown): boolean {
  return typeof (error as { code?: unknown } | undefined)?.code === 'number';
}

/** For a step that the write can do without, if the server refuses it. */
export function ignoreRefusal(error: unknown): undefined {
  if (!isRefusal(error)) throw error;
  return undefined;
}

function summaryOf(failed: readonly SearchFailure[]): Error {
  const [{ model, id, error }] = failed as [SearchFailure];
  const others = failed.length > 1 ? ` and ${failed.length - 1} more` : '';
  return new Error(`${model} ${String(id)}${others}: ${error.message}`, { cause: error });
}
