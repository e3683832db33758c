import type { mongo } from 'mongoose';
import { asError, SearchRefreshError } from '../../errors.js';
import { type Outflow, outflowOf } from '../../graph/feeds.js';
import type { AnyModel } from '../../graph/models.js';
import { type Store, storeOf } from '../../graph/store.js';
import { Job } from '../job.js';
import { settleDeletes } from '../journal.js';
import { byIds } from '../rows.js';
import { inlineScope, settleMarksOf } from '../settle.js';
import { afterCommit } from './commit.js';

export interface WriteOptions {
  readonly [name: string]: unknown;
  readonly session?: mongo.ClientSession | null;
  readonly writeConcern?: mongo.WriteConcernSettings;
}

/** Up to this many, marked documents are looked up by id. */
const MOST_IDS = 10_000;

/** What one write of the app leaves to do, and the doing of it. */
export class Upkeep {
  readonly store: Store;
  readonly outflow: Outflow;
  readonly job: Job;
  hasDeletes = false;
  /** The documents it marks, or `undefined` when only their marks can tell. */
  private ids: unknown[] | undefined = [];

  constructor(
    private readonly model: AnyModel,
    { session, writeConcern }: WriteOptions = {},
  ) {
    this.store = storeOf(model);
    this.outflow = outflowOf(this.store);
    this.job = new Job({ session, writeConcern });
  }

  get hasDependents(): boolean {
    return this.outflow.feeds.length > 0;
  }

  /** A mark for a document that the write changes. `id` is its `_id`, where that is known. */
  mark(reachesDependents: boolean, id: unknown): string {
    if (id === undefined || this.ids?.length === MOST_IDS) this.ids = undefined;
    this.ids?.push(id);
    return this.job.newMark(reachesDependents && this.hasDependents ? 'cascade' : 'own');
  }

  /** Sends the write and then does what it leaves. `didWrite` can tell from the result that nothing is left. */
  async around<Result>(send: () => Promise<Result>, didWrite = (_result: Result) => true): Promise<Result> {
    let result: Result;
    try {
      result = await send();
    } catch (error) {
      // Part of a failed write may stand. If this fails too its marks wait for `sync`, and the first error matters more.
      if (!this.job.inTransaction) await this.settle().catch(() => {});
      throw error;
    }
    if (didWrite(result)) await this.finish(result);
    return result;
  }

  /** Runs a step that follows a write which succeeded, so that its failure cannot be taken for the write's. */
  async afterWrite(result: unknown, step: () => Promise<unknown>): Promise<void> {
    try {
      await step();
    } catch (error) {
      // The transaction is lost, the write with it, and `withTransaction` retries by the original error's labels.
      if (this.job.inTransaction) throw error;
      throw new SearchRefreshError(this.model.modelName, result, asError(error));
    }
  }

  private async finish(result: unknown): Promise<void> {
    await this.afterWrite(result, () => this.settle());
    const { failed } = this.job.report;
    const [first] = failed;
    if (!first) return;
    const others = failed.length > 1 ? ` and ${failed.length - 1} more` : '';
    const cause = new Error(`${first.model} ${String(first.id)}${others}: ${first.error.message}`, {
      cause: first.error,
    });
    throw new SearchRefreshError(this.model.modelName, result, cause, failed);
  }

  private async settle(): Promise<void> {
    const { store, job, ids, hasDeletes } = this;
    if (ids?.length !== 0) await settleMarksOf(job, store, ids && byIds(ids));
    if (hasDeletes) await settleDeletes(store, job, inlineScope(store, job), 'own');
    const { session } = job.options;
    if (!session || !job.inTransaction || (job.unsettled.size === 0 && !hasDeletes)) return;
    afterCommit(session, async () => {
      const later = job.afterCommit();
      for (const each of job.unsettled)
        await settleMarksOf(later, each, each === store && ids && !this.hasDependents ? byIds(ids) : undefined);
      if (hasDeletes) await settleDeletes(store, later, inlineScope(store, later), 'own');
    });
  }
}
