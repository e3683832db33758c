import { randomUUID } from 'node:crypto';
import type { mongo } from 'mongoose';
import type { SearchFailure } from '../errors.js';
import { noteWrite } from '../mongo/write-count.js';
import type { AnyModel } from '../schema/models.js';
import type { Store } from '../schema/store.js';
import { idKey } from '../values/links.js';

/** What a rebuild or a sync did. */
export interface RefreshReport {
  /** The documents read. */
  readonly scanned: number;
  /** The documents whose search values changed. */
  readonly updated: number;
  /** The documents whose search values could not be computed or stored. */
  readonly failed: readonly SearchFailure[];
  /** With `meaning`: the documents that were embedded. */
  readonly embedded?: number;
  /** With `meaning`: those that are left, such as when the embedder keeps failing. `failed` has the cause. */
  readonly unembedded?: number;
}

export type StopSignal = Pick<AbortSignal, 'throwIfAborted'>;

export interface JobOptions {
  readonly session?: mongo.ClientSession | null | undefined;
  readonly writeConcern?: mongo.WriteConcernSettings | undefined;
  readonly signal?: StopSignal | undefined;
}

/** Twelve random characters. `randomUUID` is faster than `randomBytes`, since it draws from a pool. */
export function randomName(): string {
  return Buffer.from(randomUUID().replaceAll('-', ''), 'hex').toString('base64url', 7);
}

/** What is left to do for a document. `own`: refresh it. `cascade`: refresh its dependents as well. */
export type PendingWork = 'own' | 'cascade';

export const WORK_LETTERS: Readonly<Record<PendingWork, string>> = { own: 'o', cascade: 'c' };

/** Bounds the memory for texts that wait to be embedded. `sync` finds any others. */
export const MOST_NEW_TEXTS = 100_000;

/** One run of the indexer: what follows one write of the app, or one rebuild, sync or batch of changes. */
export class Job {
  scanned = 0;
  embedded = 0;
  /** The digests of the texts that this job has written, and that have no vector yet. */
  readonly newTexts = new Map<Store, Set<string>>();
  /** In a transaction: the collections where this job has left marks to settle after the commit. */
  readonly unsettled = new Set<Store>();
  readonly inTransaction: boolean;
  private updated = 0;
  private marks = 0;
  private readonly failures = new Map<string, SearchFailure>();

  constructor(
    readonly options: JobOptions = {},
    readonly name = randomName(),
  ) {
    this.inTransaction = options.session?.inTransaction() ?? false;
  }

  get report(): RefreshReport {
    return { scanned: this.scanned, updated: this.updated, failed: [...this.failures.values()] };
  }

  /** Each mark is unique: clearing the mark of finished work must not clear an equal one for work that came later. */
  newMark(work: PendingWork): string {
    return `${this.name}${this.marks++}${WORK_LETTERS[work]}`;
  }

  owns(mark: string): boolean {
    return mark.startsWith(this.name);
  }

  countUpdate(store: Store): void {
    this.updated++;
    store.changes++;
    noteWrite(store.model);
  }

  noteNewText(store: Store, digest: string): void {
    const digests = this.newTexts.get(store) ?? new Set();
    if (digests.size < MOST_NEW_TEXTS) this.newTexts.set(store, digests.add(digest));
  }

  fail({ model }: Store, id: unknown, error: Error): void {
    this.failures.set(`${model.modelName} ${idKey(id)}`, { model: model.modelName, id, error });
  }

  /** The same job, going on after its transaction has committed. */
  afterCommit(): Job {
    const job = new Job({ session: this.options.session }, this.name);
    job.marks = this.marks;
    return job;
  }

  /** The job's session, if this model can use it: a session works only on the client that started it. */
  sessionFor(model: AnyModel): mongo.ClientSession | undefined {
    const { session } = this.options;
    const client: unknown = session && (session as { client?: unknown }).client;
    return session && client === model.db.getClient() ? session : undefined;
  }

  /** The options for the job's reads. They go to the primary, whatever the connection prefers, to see the latest writes. */
  reading(model: AnyModel): mongo.FindOptions {
    const session = this.sessionFor(model);
    if (session && this.inTransaction) return { session, readPreference: 'primary' };
    return { session, readPreference: 'primary', readConcern: { level: 'local' } };
  }

  /** The options for the job's writes: as durable as the app's own write, and always acknowledged. */
  writing(model: AnyModel): mongo.BulkWriteOptions {
    const session = this.sessionFor(model);
    if (session && this.inTransaction) return { session };
    const concern = this.options.writeConcern ?? model.db.getClient()?.writeConcern;
    return { session, ...(concern && { writeConcern: concern.w === 0 ? { w: 1 } : concern }) };
  }
}
