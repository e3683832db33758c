import type { mongo } from 'mongoose';
import type { Store } from '../graph/store.js';
import { PENDING, REVISION, type StoredValues } from '../values/format.js';
import { idText } from '../values/links.js';
import { tooLargeError } from '../values/size.js';
import { type Collected, collect } from './collect.js';
import { compute, differences } from './compute.js';
import { collectionOf, type Job, type Row, randomName } from './job.js';
import { clearing, marksOn, parking } from './marks.js';
import { addressOf, byIds, readRows, rowOptions } from './rows.js';

export interface RefreshOptions {
  /** Which of a document's marks this refresh fulfils. */
  readonly fulfils?: (mark: string) => boolean;
  /**
   * The change left the revision as it was: it was made to a related document, or past Mongoose. The revision is
   * then raised even where nothing differs, to stop a slower refresh that read before the change.
   */
  readonly outrunsOthers?: boolean;
}

const MOST_ROUNDS = 50;
/** Bounds what one `bulkWrite` holds in memory when documents are long. */
const KEYS_PER_WRITE = 200_000;
const TOO_LARGE_CODES: readonly unknown[] = [10334, 17419, 17420];

/** One document on its way through the rounds. */
interface Task {
  readonly row: Row;
  /** The marks that earlier rounds added. */
  readonly ownMarks: readonly string[];
  readonly isCounted: boolean;
}

interface Write {
  readonly task: Task;
  readonly collected: Collected;
  readonly update: mongo.Document;
  readonly isGuarded?: boolean;
  readonly changesValues?: boolean;
  /** It stores links that no cascade could have followed yet, so what they lead to must be read once more. */
  readonly verifyMark?: string;
}

/**
 * Brings documents up to date: the one function behind writes, cascades, rebuild, sync and watch.
 * A write counts only if the revision is still the one that was read; otherwise the document goes another round.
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
  private readonly revision = randomName();
  /** The writes that may have lost, or that need verifying. */
  private readonly doubtful: Write[] = [];

  constructor(
    private readonly store: Store,
    private readonly job: Job,
    private readonly options: RefreshOptions,
    private readonly number: number,
  ) {}

  /** Returns the tasks that need another round. */
  async run(tasks: readonly Task[]): Promise<Task[]> {
    const rows = tasks.map(({ row }) => row);
    const batch = await collect(this.store, rows, this.job);
    let writes: Write[] = [];
    let keys = 0;
    for (const [index, collected] of batch.entries()) {
      const stored = compute(this.store, collected);
      const write = this.writeFor(tasks[index] as Task, collected, stored);
      if (write) writes.push(write);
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
    const fulfilled = this.fulfilled(task);
    const cleared = fulfilled.length > 0 ? clearing(fulfilled) : undefined;
    // After the first round the revision has changed, whoever changed it.
    const mustRaise = this.options.outrunsOthers && this.number === 1;
    if (differing.size === 0 && !mustRaise) return cleared && { task, collected, update: cleared };
    if (this.number === MOST_ROUNDS) return this.failure(task, collected, new Error('The document kept changing.'));

    const update: mongo.Document = { $set: { [REVISION]: this.revision } };
    for (const [path, value] of differing) {
      if (value === undefined) update.$unset = { ...update.$unset, [path]: 1 };
      else update.$set[path] = value;
    }
    const write = { task, collected, isGuarded: true, changesValues: differing.size > 0 };
    const known = new Set(row._search?.d);
    if (stored._search.d?.every((link) => known.has(link)) ?? true)
      return { ...write, update: { ...update, ...cleared } };
    const verifyMark = this.job.newMark('own');
    return { ...write, verifyMark, update: { ...update, $push: { [PENDING]: verifyMark } } };
  }

  private fulfilled({ row, ownMarks }: Task): string[] {
    return marksOn(row).filter((mark) => ownMarks.includes(mark) || this.options.fulfils?.(mark));
  }

  private failure(task: Task, collected: Collected, error: Error): Write {
    this.job.fail(this.store, task.row._id, error);
    return { task, collected, update: parking(task.row, this.fulfilled(task), 'own') };
  }

  private async send(writes: readonly Write[]): Promise<void> {
    if (writes.length === 0) return;
    const { store, job } = this;
    const { matchedCount, refusals } = await this.bulkWrite(writes);
    const haveAllWon = matchedCount === writes.length - refusals.size;
    for (const write of writes) {
      if (!write.isGuarded || refusals.has(write)) continue;
      if (write.verifyMark && job.inTransaction) job.unsettled.add(store);
      if (!haveAllWon || (write.verifyMark && !job.inTransaction)) this.doubtful.push(write);
      if (write.changesValues && !write.task.isCounted) job.countUpdate(store);
    }
    const failures = [...refusals].map(([{ task, collected }, error]) => this.failure(task, collected, error));
    if (failures.length > 0) await this.bulkWrite(failures);
  }

  private async bulkWrite(writes: readonly Write[]): Promise<{ matchedCount: number; refusals: Map<Write, Error> }> {
    const { store, job } = this;
    const operations = writes.map(({ task: { row }, update, isGuarded }) => {
      const guard = isGuarded && { [REVISION]: row._search?.r ?? null };
      return { updateOne: { filter: { ...addressOf(store, row), ...guard }, update } };
    });
    try {
      const options = { ...job.writing(store.model), ordered: false };
      const { matchedCount } = await collectionOf(store.model).bulkWrite(operations, options);
      return { matchedCount, refusals: new Map() };
    } catch (error) {
      const { writeErrors = [], result } = error as Partial<mongo.MongoBulkWriteError>;
      const errors = [writeErrors].flat();
      // In a transaction a refused write has aborted it, and the caller must see the server's own error.
      if (errors.length === 0 || !result || job.inTransaction) throw error;
      const refusals = errors.map(({ index, code, errmsg }): [Write, Error] => {
        const write = writes[index] as Write;
        const { row, values } = write.collected;
        const isTooLarge = TOO_LARGE_CODES.includes(code);
        return [write, isTooLarge ? tooLargeError(store.layoutFor(row).fields, values) : new Error(errmsg)];
      });
      return { matchedCount: result.matchedCount, refusals: new Map(refusals) };
    }
  }

  /** A `bulkWrite` counts its matches but does not name them, so the revision tells which writes won. */
  private async reread(): Promise<Task[]> {
    if (this.doubtful.length === 0) return [];
    const writes = new Map(this.doubtful.map((write) => [idText(write.task.row._id), write]));
    const ids = this.doubtful.map(({ task }) => task.row._id);
    const rows = await readRows(this.store.model, byIds(ids), rowOptions(this.store, this.job));
    return rows.flatMap((row) => {
      const write = writes.get(idText(row._id));
      if (!write || (row._search?.r === this.revision && !write.verifyMark)) return [];
      const { task, verifyMark, changesValues = false } = write;
      const ownMarks = verifyMark ? [...task.ownMarks, verifyMark] : task.ownMarks;
      return { row, ownMarks, isCounted: task.isCounted || changesValues };
    });
  }
}
