import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection, mongo } from 'mongoose';
import { asError } from '../errors.js';
import { declarationOf } from '../graph/declaration.js';
import { type Store, storeOf } from '../graph/store.js';
import { shortHash } from '../values/hash.js';
import { warn } from '../warn.js';
import { applyChanges, CHANGE_STAGES, type Change, matters } from './changes.js';
import { Job } from './job.js';
import { notesOf, ON_PRIMARY, saveNote } from './notes.js';
import { rebuild } from './rebuild.js';
import { BATCH_SIZE } from './rows.js';
import { CALLBACK, checkCallOptions } from './scan.js';
import { syncStore } from './sync.js';

/** The options of `watchSearch`. */
export interface WatchOptions {
  /** Gets each failure; the watcher goes on. By default failures become process warnings. */
  readonly onError?: (error: Error) => void;
  /** Called when a batch of one model's changes has been applied. */
  readonly onProgress?: (progress: { readonly model: string; readonly changes: number }) => void;
}

/** A running `watchSearch`. */
export interface SearchWatcher {
  /** Stops watching. The next watcher resumes where this one stopped. */
  close(): Promise<void>;
}

type Position = Pick<mongo.ChangeStreamOptions, 'startAfter' | 'startAtOperationTime'>;

const BATCH_WAIT_MS = 100;
/** An idle watcher still saves its position now and then, or it would fall out of the oplog. */
const IDLE_SAVE_MS = 60_000;
const LONGEST_RETRY_MS = 5000;
const HISTORY_LOST_CODES: readonly unknown[] = [280, 286];

/**
 * Follows a replica set's change stream, so that search also sees writes that bypass Mongoose. It covers the
 * searchable models that the connection has at the time of the call, and resolves once it is following.
 */
export function watchSearch(
  connection: Connection,
  options: WatchOptions = {},
): Promise<SearchWatcher> & SearchWatcher {
  checkCallOptions(options, { onError: CALLBACK, onProgress: CALLBACK });
  const watcher = new Watcher(connection, options);
  const close = () => watcher.close();
  return Object.assign(
    watcher.started.then(() => ({ close })),
    { close },
  );
}

class Watcher {
  readonly started: Promise<void>;
  private readonly stores = new Map<string, Store>();
  private readonly stopping = new AbortController();
  private running: Promise<void> | undefined;
  private position: Position = {};
  private failures = 0;

  constructor(
    private readonly connection: Connection,
    private readonly options: WatchOptions,
  ) {
    this.started = this.start();
  }

  async close(): Promise<void> {
    this.stopping.abort();
    await this.started.catch(() => {});
    await this.running;
  }

  private get noteName(): string {
    return `watch ${shortHash([...this.stores.keys()].sort().join(' '), 12)}`;
  }

  private async start(): Promise<void> {
    for (const model of Object.values(this.connection.models)) {
      if (declarationOf(model.schema)) this.stores.set(model.collection.name, storeOf(model));
    }
    if (this.stores.size === 0) throw new Error('watchSearch found no searchable model. Define the models first.');
    const note = await notesOf(this.connection).findOne({ _id: this.noteName }, ON_PRIMARY);
    const now = await this.now();
    if (note) this.position = note.position as Position;
    else await this.save(now);
    this.running = this.run();
  }

  private async now(): Promise<Position> {
    const hello = await this.connection.getClient().db('admin').command({ hello: 1 });
    if (hello.operationTime) return { startAtOperationTime: hello.operationTime };
    throw new Error('watchSearch needs change streams, so MongoDB must run as a replica set or a sharded cluster.');
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    let hasGap = false;
    while (!signal.aborted) {
      try {
        if (hasGap) await this.bridgeGap();
        hasGap = false;
        for (const store of this.stores.values()) await this.work((job) => syncStore(store, job));
        await this.follow();
      } catch (error) {
        if (signal.aborted) return;
        hasGap ||= HISTORY_LOST_CODES.includes((error as { code?: number }).code);
        this.report(asError(error));
        await sleep(Math.min(LONGEST_RETRY_MS, 100 * 2 ** this.failures++), undefined, { signal }).catch(() => {});
      }
    }
  }

  /** The oplog no longer reaches back to where the last watcher stopped, so anything may have changed. */
  private async bridgeGap(): Promise<void> {
    const now = await this.now();
    for (const { model } of this.stores.values()) await rebuild(model, { signal: this.stopping.signal, resume: false });
    await this.save(now);
  }

  private async follow(): Promise<void> {
    const names = { $in: [...this.stores.keys()] };
    const pipeline = [{ $match: { $or: [{ 'ns.coll': names }, { 'to.coll': names }] } }, ...CHANGE_STAGES];
    const database = this.connection.getClient().db(this.connection.name);
    const stream = database.watch<mongo.Document, Change>(pipeline, {
      ...this.position,
      maxAwaitTimeMS: BATCH_WAIT_MS,
      readPreference: 'primary',
    });
    try {
      for (let savedAt = Date.now(); !this.stopping.signal.aborted && !stream.closed; ) {
        const changes = await nextBatch(stream);
        await this.apply(changes);
        this.failures = 0;
        if (!stream.resumeToken || (changes.length === 0 && Date.now() - savedAt < IDLE_SAVE_MS)) continue;
        await this.save({ startAfter: stream.resumeToken });
        savedAt = Date.now();
      }
    } finally {
      await stream.close();
    }
  }

  private async apply(changes: readonly Change[]): Promise<void> {
    for (const [name, { model }] of this.stores) {
      const store = storeOf(model);
      const own = changes.filter(
        (change) => (change.ns?.coll === name || change.to?.coll === name) && matters(store, change),
      );
      if (own.length === 0) continue;
      await this.work((job) => applyChanges(store, own, job));
      this.options.onProgress?.({ model: model.modelName, changes: own.length });
    }
  }

  /** Its writes wait for a majority: one that a failover rolled back would be lost once the position had moved on. */
  private async work(task: (job: Job) => Promise<void>): Promise<void> {
    const job = new Job({ signal: this.stopping.signal, writeConcern: { w: 'majority' } });
    await task(job);
    for (const { model, id, error } of job.report.failed) {
      this.report(new Error(`${model} ${String(id)}: ${error.message}`, { cause: error }));
    }
  }

  private async save(position: Position): Promise<void> {
    await saveNote(this.connection, this.noteName, { position });
    this.position = position;
  }

  private report(error: Error): void {
    if (this.options.onError) this.options.onError(error);
    else warn(`watchSearch: ${error.message}`);
  }
}

async function nextBatch(stream: mongo.ChangeStream<mongo.Document, Change>): Promise<Change[]> {
  const changes: Change[] = [];
  const deadline = Date.now() + BATCH_WAIT_MS;
  while (changes.length < BATCH_SIZE && Date.now() <= deadline && !stream.closed) {
    const change = await stream.tryNext();
    if (!change) break;
    changes.push(change);
  }
  return changes;
}
