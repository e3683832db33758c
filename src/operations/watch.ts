import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection, mongo } from 'mongoose';
import { asError } from '../errors.js';
import { Job } from '../indexer/job.js';
import { cachedLookUp } from '../indexer/processes/look-up.js';
import { embedSoon } from '../indexer/vectors/queue.js';
import { declarationOf } from '../schema/declaration.js';
import type { AnyModel } from '../schema/models.js';
import { storeOf } from '../schema/store.js';
import { warn } from '../warn.js';
import {
  applyChanges,
  type Change,
  changePipeline,
  isLast,
  matters,
  nextBatch,
  STREAM_OPTIONS,
} from './change-stream.js';
import { finishEmbedding } from './embed.js';
import { rebuildDocuments } from './rebuild.js';
import { ResumeToken } from './resume-token.js';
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

/** How often a watcher syncs and saves its position. Unsaved, an idle watcher's position would fall out of the oplog. */
const CHORES_MS = 60_000;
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
  /** The watched models, by the name of their collection. */
  private readonly models = new Map<string, AnyModel>();
  private readonly stopping = new AbortController();
  private running: Promise<void> | undefined;
  private embedding: Promise<void> | undefined;
  private readonly resumeToken: ResumeToken;
  private readonly stop = () => this.stopping.abort();
  private failures = 0;

  constructor(
    private readonly connection: Connection,
    private readonly options: WatchOptions,
  ) {
    for (const model of Object.values(connection.models)) {
      if (declarationOf(model.schema)) this.models.set(model.collection.name, model);
    }
    this.resumeToken = new ResumeToken(connection, [...this.models.keys()]);
    this.started = this.start();
  }

  async close(): Promise<void> {
    this.stop();
    await this.started.catch(() => {});
    await this.running;
    await this.embedding;
  }

  private async start(): Promise<void> {
    if (this.models.size === 0) throw new Error('watchSearch found no searchable model. Define the models first.');
    // Makes a wrong declaration throw now, where the caller sees it, and not in the retry loop.
    for (const model of this.models.values()) storeOf(model);
    await this.resumeToken.open();
    // On a closed connection the watcher would otherwise retry for ever, and keep the process alive.
    this.connection.once('close', this.stop);
    this.running = this.run().finally(() => this.connection.off('close', this.stop));
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    let hasGap = false;
    while (!signal.aborted) {
      try {
        if (hasGap) await this.bridgeGap();
        hasGap = false;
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
    const now = await this.resumeToken.now();
    const { signal } = this.stopping;
    for (const model of this.models.values()) {
      await rebuildDocuments(model, { signal, resume: false }, new Job({ signal }));
    }
    await this.resumeToken.save(now);
  }

  /** Returns when the stream ends, as it does when the database is dropped. */
  private async follow(): Promise<void> {
    const database = this.connection.getClient().db(this.connection.name);
    const options = { ...this.resumeToken.position, ...STREAM_OPTIONS };
    const stream = database.watch<mongo.Document, Change>(changePipeline([...this.models.keys()]), options);
    try {
      for (let choresAt = 0; !this.stopping.signal.aborted; ) {
        const changes = await nextBatch(stream);
        await this.apply(changes);
        const last = changes.at(-1);
        const isDue = Date.now() >= choresAt;
        const token = isLast(last) ? last?._id : stream.resumeToken;
        if (token && (last || isDue)) await this.resumeToken.save({ startAfter: token });
        if (isDue) {
          for (const model of this.models.values()) await this.work((job) => syncStore(storeOf(model), job));
          this.embedding ??= this.embedWhatIsLeft();
          choresAt = Date.now() + CHORES_MS;
        }
        this.failures = 0;
        if (isLast(last)) return;
      }
    } finally {
      await stream.close();
    }
  }

  private async apply(changes: readonly Change[]): Promise<void> {
    for (const [name, model] of this.models) {
      const store = storeOf(model);
      const all = changes.filter((change) => change.ns?.coll === name || change.to?.coll === name);
      if (all.length > 0) await cachedLookUp(store);
      const own = all.filter((change) => matters(store, change));
      if (own.length === 0) continue;
      await this.work((job) => applyChanges(store, own, job));
      notify(this.options.onProgress, { model: model.modelName, changes: own.length });
    }
  }

  /** Runs beside the stream, so that a slow embedder holds up no change. */
  private async embedWhatIsLeft(): Promise<void> {
    const stores = [...this.models.values()].map(storeOf);
    try {
      await this.work((job) => finishEmbedding(stores, job));
    } catch (error) {
      if (!this.stopping.signal.aborted) this.report(asError(error));
    }
    this.embedding = undefined;
  }

  /** Runs a job whose writes wait for a majority. If a failover rolled one back, the stream would not repeat its change. */
  private async work(task: (job: Job) => Promise<unknown>): Promise<void> {
    const job = new Job({ signal: this.stopping.signal, writeConcern: { w: 'majority' } });
    await task(job).finally(() => embedSoon(job));
    // A failing embedder gives all the documents of a batch one error.
    const failures = new Map(job.report.failed.map((failure) => [failure.error, failure]));
    for (const { model, id, error } of failures.values()) {
      this.report(new Error(`${model} ${String(id)}: ${error.message}`, { cause: error }));
    }
  }

  private report(error: Error): void {
    if (this.options.onError) notify(this.options.onError, error);
    else warn(`watchSearch: ${error.message}`);
  }
}

/** A callback that throws must neither stop the watcher nor make it repeat a batch. */
function notify<Value>(callback: ((value: Value) => void) | undefined, value: Value): void {
  try {
    callback?.(value);
  } catch (error) {
    warn(`watchSearch: a callback threw: ${asError(error).message}`);
  }
}
