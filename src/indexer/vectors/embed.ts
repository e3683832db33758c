import type { mongo } from 'mongoose';
import { EmbedderError } from '../../meaning/embedder.js';
import type { Meaning } from '../../meaning/meaning.js';
import { readRows } from '../../mongo/commands.js';
import { chunksOf, type Filter } from '../../mongo/rows.js';
import type { AnyModel } from '../../schema/models.js';
import type { Store } from '../../schema/store.js';
import { idKey } from '../../values/links.js';
import type { Job } from '../job.js';
import { binaryOrder } from '../projections.js';
import { Batch } from './batch.js';
import { pause, unlessStopped } from './waiting.js';

const TEXTS_PER_CALL = 32;
/** Ids are read ahead, since a cursor would time out beside a slow embedder. */
const IDS_PER_QUERY = 50_000;

const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 300_000;
/** After so many failures, a batch is searched for texts that the embedder refuses. */
const ISOLATES_AFTER = 3;
/** The delays before so many retries add up to about a minute, which is what most rate limits count by. */
const RETRIES_WHEN_LIMITED = 8;
/** How long a batch waits for the one before it, which may hang. */
const TURN_MS = 5000;

export interface EmbedOptions {
  /** The collation of the filter. By default it is that of the index of vectors. */
  readonly order?: mongo.FindOptions;
  /** Gets the number of documents that each finished batch had. */
  readonly onBatch?: (documents: number) => void;
  /** Gets each failure of the embedder. With it, the retries go on until the job is stopped. */
  readonly onRetry?: (error: EmbedderError) => void;
}

/**
 * Embeds the documents that match a filter, and returns false if the embedder kept failing. Documents that fail are
 * reported on the job. It keeps no state but the vectors, so after a kill the next run goes on where it stopped.
 */
export async function embedWhere(store: Store, filter: Filter, job: Job, options: EmbedOptions = {}): Promise<boolean> {
  if (!store.meaning) return true;
  const run = new Run(store, store.meaning, job, options);
  const { order = binaryOrder(store) } = options;
  const reading = { ...job.reading(store.model), ...order, projection: { _id: 1 }, limit: IDS_PER_QUERY };
  // Those of the last query's documents that the next finds again have failed.
  for (let tried = new Set<string>(); ; ) {
    const found = (await readRows(store.model, filter, reading)).map(({ _id }) => _id);
    const ids = found.filter((id) => !tried.has(idKey(id)));
    for (const some of chunksOf(ids, TEXTS_PER_CALL)) {
      if (!(await run.embed(some))) return false;
      options.onBatch?.(some.length);
    }
    if (found.length < IDS_PER_QUERY || ids.length === 0) return true;
    tried = new Set(found.map(idKey));
  }
}

/** Retries batches, at delays that double: 250 ms, 500 ms, 1 s and so on. */
class Run {
  private wasAnswered = false;

  constructor(
    private readonly store: Store,
    private readonly meaning: Meaning,
    private readonly job: Job,
    private readonly options: EmbedOptions,
  ) {}

  async embed(ids: readonly unknown[]): Promise<boolean> {
    const { store, job } = this;
    let isolates = false;
    for (let retries = 0; ; retries++) {
      const error = await this.attempt(ids, isolates);
      if (!error) return true;
      if (!this.retriesAfter(error, retries, isolates)) {
        for (const id of ids) job.fail(store, id, error);
        return false;
      }
      this.options.onRetry?.(error);
      isolates = error.kind === 'timed-out' || (error.kind === 'failed' && retries + 1 >= ISOLATES_AFTER);
      await unlessStopped(() => pause(retryDelay(retries)), job.options.signal);
    }
  }

  private retriesAfter({ kind }: EmbedderError, retries: number, hasIsolated: boolean): boolean {
    if (this.options.onRetry) return true;
    if (kind !== 'rate-limited') return !hasIsolated && retries <= RETRIES_WHEN_LIMITED;
    // A limit that has let nothing through is more likely an empty account.
    return retries < (this.wasAnswered ? RETRIES_WHEN_LIMITED : ISOLATES_AFTER + 1);
  }

  private async attempt(ids: readonly unknown[], isolates: boolean): Promise<EmbedderError | undefined> {
    const batch = new Batch(this.store, this.meaning, this.job);
    try {
      await inTurn(this.store.model, this.job, () => batch.run(ids, isolates));
      return undefined;
    } catch (error) {
      if (error instanceof EmbedderError) return error;
      throw error;
    } finally {
      this.wasAnswered ||= batch.wasAnswered;
    }
  }
}

export function retryDelay(retries: number): number {
  return Math.min(LONGEST_DELAY_MS, FIRST_DELAY_MS * 2 ** retries);
}

const lastBatches = new WeakMap<AnyModel, Promise<unknown>>();

/** One batch of a model at a time, so that a `sync` right after a write does not pay for the same text again. */
function inTurn(model: AnyModel, { options: { signal } }: Job, work: () => Promise<void>): Promise<void> {
  const last = lastBatches.get(model);
  const turn = unlessStopped(async () => last && Promise.race([last, pause(TURN_MS)]), signal).then(work);
  lastBatches.set(model, Promise.allSettled([turn]));
  return turn;
}
