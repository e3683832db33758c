import { readRows } from '../mongo/commands.js';
import type { Row } from '../mongo/rows.js';
import { byIds } from '../mongo/rows.js';
import type { Store } from '../schema/store.js';
import { PENDING, type StoredValues } from '../values/format.js';
import { idKey } from '../values/links.js';
import { isTooLarge, TooLargeError } from '../values/size.js';
import { type Collected, collect } from './collect.js';
import { compute, computeWithinRoom, differences, newLinksOf, type Parts } from './compute.js';
import type { Job } from './job.js';
import { clearing, hasComputedRevision, isQueued, marksOn, needsCascade, newRevision, queuing } from './marks.js';
import { patchFor } from './patch.js';
import { rowOptions } from './projections.js';
import { isUnchanged, type RelationRead } from './related.js';
import { type RowUpdate, updateRows } from './update-rows.js';
import { embeddingParts } from './vectors/embedding.js';

export interface RefreshOptions {
  /** Which of a document's marks to clear once its values are right. */
  readonly fulfils?: (mark: string) => boolean;
  /**
   * Writes a new revision even where no value differs. A change to a related document, or one made past Mongoose,
   * needs that because it leaves the document's revision as it was:
   * 1. A studio is renamed from A to B, and a slow refresh of its film reads B.
   * 2. The studio is renamed back. This refresh finds the film's A correct.
   * 3. The slow refresh stores B, unless the film's revision has changed.
   */
  readonly alwaysRaisesRevision?: boolean;
}

/** A round reads, computes and writes. A document that loses this many in a row is reported as failed. */
const MOST_ROUNDS = 50;
/** Bounds what one `bulkWrite` holds in memory when documents are long. */
const KEYS_PER_WRITE = 200_000;

/** One document on its way through the rounds. */
interface Task {
  readonly row: Row;
  /** The marks to clear in the end: those that earlier rounds added, or tried to clear. */
  readonly ownMarks: readonly string[];
  /** The job's report has it as updated already. */
  readonly isCounted: boolean;
  /** Another refresh has stored values at least as new as this one's, so only marks are left to clear. */
  readonly isSuperseded?: boolean;
}

interface Write extends RowUpdate {
  readonly task: Task;
  readonly collected: Collected;
  readonly changesValues?: boolean;
  readonly newLinks?: readonly string[];
  /** A write with new links leaves this mark on the document until what they lead to has been read again. */
  readonly verifyMark?: string;
}

/**
 * Brings documents up to date: the one function behind writes, cascades, rebuild, sync and watch.
 * A write applies only if the document still has the revision that was read. If not, it goes another round.
 * A document that fails is reported on the job and left marked.
 */
export async function refresh(store: Store, rows: readonly Row[], job: Job, options: RefreshOptions): Promise<void> {
  job.scanned += rows.length;
  let tasks = rows.map((row): Task => ({ row, ownMarks: [], isCounted: false }));
  for (let number = 1; tasks.length > 0; number++) {
    job.options.signal?.throwIfAborted();
    tasks = await new Round(store, job, options, number).run(tasks);
  }
}

class Round {
  private readonly revision = newRevision();
  /** The writes whose documents must be read again: they may not have applied, or a related document has changed. */
  private readonly doubtful: Write[] = [];
  private readonly reads: RelationRead[] = [];

  constructor(
    private readonly store: Store,
    private readonly job: Job,
    private readonly options: RefreshOptions,
    private readonly number: number,
  ) {}

  /** Returns the tasks that need another round. */
  async run(tasks: readonly Task[]): Promise<Task[]> {
    const rows = tasks.map(({ row }) => row);
    const batch = await collect(this.store, rows, this.job, this.reads);
    let writes: Write[] = [];
    let keys = 0;
    for (const [index, collected] of batch.entries()) {
      const stored = compute(this.store, collected);
      const write = this.writeFor(tasks[index] as Task, collected, stored);
      if (write) writes.push(write);
      if (stored instanceof TooLargeError) writes.push(...this.partialWrites(tasks[index] as Task, collected));
      if (write && '_search' in stored) keys += stored._search.k.length;
      if (keys < KEYS_PER_WRITE) continue;
      await this.send(writes);
      [writes, keys] = [[], 0];
    }
    await this.send(writes);
    return this.reread();
  }

  private writeFor(task: Task, collected: Collected, stored: StoredValues | Error): Write | undefined {
    if (stored instanceof Error) return this.failure(task, collected, stored);
    const { row } = task;
    const differing = differences(this.store, row, stored);
    const parts = this.withEmbedding(differing, collected);
    const fulfilled = this.fulfilled(task);
    const cleared = fulfilled.length > 0 ? clearing(fulfilled) : undefined;
    // Once is enough: by a later round, this refresh or another write has changed the revision.
    const mustRaise = this.options.alwaysRaisesRevision && this.number === 1;
    if (task.isSuperseded || (parts.size === 0 && !mustRaise)) {
      return cleared && { row, task, collected, update: cleared };
    }
    if (this.number === MOST_ROUNDS) return this.failure(task, collected, new Error('The document kept changing.'));

    const update = patchFor(row, parts, this.revision);
    const write = { row, task, collected, isGuarded: true, changesValues: differing.size > 0 };
    const newLinks = newLinksOf(row, stored);
    if (newLinks.length === 0) return { ...write, update: { ...update, ...cleared } };
    const verifyMark = this.job.newMark('own');
    return { ...write, newLinks, verifyMark, update: { ...update, $push: { ...update.$push, [PENDING]: verifyMark } } };
  }

  /** Keeps a document that is too large searchable by its other fields. It has failed all the same, and stays marked. */
  private partialWrites(task: Task, collected: Collected): Write[] {
    const { row } = task;
    const stored = this.number === 1 && computeWithinRoom(this.store, collected);
    const differing = stored && differences(this.store, row, stored);
    if (!differing || differing.size === 0) return [];
    const update = patchFor(row, this.withEmbedding(differing, collected), this.revision);
    return [{ row, task, collected, isGuarded: true, update }];
  }

  private withEmbedding(differing: Parts, collected: Collected): Parts {
    return new Map([...differing, ...embeddingParts(this.store, collected, differing.size > 0, this.job)]);
  }

  private fulfilled({ row, ownMarks, isSuperseded }: Task): string[] {
    if (isSuperseded) return marksOn(row).filter((mark) => ownMarks.includes(mark));
    // Any refresh does the work of a queued mark, except in a transaction, whose snapshot may predate that change.
    const isLeftOver = (mark: string) => isQueued(mark) && !needsCascade(mark) && !this.job.inTransaction;
    return marksOn(row).filter((mark) => ownMarks.includes(mark) || isLeftOver(mark) || this.options.fulfils?.(mark));
  }

  private failure(task: Task, collected: Collected, error: Error): Write {
    this.job.fail(this.store, task.row._id, error);
    return { row: task.row, task, collected, update: queuing(task.row, this.fulfilled(task), 'own') };
  }

  private async send(writes: readonly Write[]): Promise<void> {
    if (writes.length === 0) return;
    const { store, job } = this;
    const { matchedCount, refusals } = await updateRows(store, writes, job);
    const haveAllWon = matchedCount === writes.length - refusals.size;
    const unverified: Write[] = [];
    for (const write of writes) {
      if (!write.isGuarded || refusals.has(write)) continue;
      if (write.verifyMark && job.inTransaction) job.unsettled.add(store);
      if (!haveAllWon) this.doubtful.push(write);
      else if (write.verifyMark && !job.inTransaction) unverified.push(write);
      if (write.changesValues && !write.task.isCounted) job.countUpdate(store);
    }
    const failures = [...refusals].map(([{ row, task, collected }, error]) => {
      const tooLarge = isTooLarge(error) && new TooLargeError(store.layoutFor(row).fields, collected.values);
      return this.failure(task, collected, tooLarge || new Error(error.errmsg));
    });
    if (failures.length > 0) await updateRows(store, failures, job);
    if (unverified.length > 0) await this.verify(unverified);
  }

  /** Clears the marks of writes that stored new links, unless a document behind those has changed since it was read. */
  private async verify(writes: readonly Write[]): Promise<void> {
    const links = new Set(writes.flatMap(({ newLinks = [] }) => newLinks));
    if (await isUnchanged(links, this.reads, this.job)) {
      const clearings = writes.map((write) => ({ row: write.row, update: clearing(this.marksLeftBy(write)) }));
      await updateRows(this.store, clearings, this.job);
    } else for (const write of writes) this.doubtful.push(write);
  }

  private marksLeftBy({ task, verifyMark }: Write): string[] {
    return [...this.fulfilled(task), ...(verifyMark ? [verifyMark] : [])];
  }

  /** A `bulkWrite` tells how many updates matched but not which, so the revisions are read back to find out. */
  private async reread(): Promise<Task[]> {
    if (this.doubtful.length === 0) return [];
    const writes = new Map(this.doubtful.map((write) => [idKey(write.task.row._id), write]));
    const ids = this.doubtful.map(({ task }) => task.row._id);
    const rows = await readRows(this.store.model, byIds(ids), rowOptions(this.store, this.job));
    return rows.flatMap((row) => {
      const write = writes.get(idKey(row._id));
      if (!write || (row._search?.r === this.revision && !write.verifyMark)) return [];
      const { task, changesValues = false } = write;
      const ownMarks = this.marksLeftBy(write);
      // Lets one of many concurrent refreshes of a document do the work of all:
      // 1. This refresh loses its first round, and reads revision R, which is newer than the change that it follows.
      // 2. It loses again, to another refresh. That one read R or a later revision, so it has seen the change too.
      const isSuperseded = this.number > 1 && row._search?.r !== this.revision && hasComputedRevision(row);
      return { row, ownMarks, isSuperseded, isCounted: task.isCounted || changesValues };
    });
  }
}
