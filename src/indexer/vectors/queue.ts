import { asError } from '../../errors.js';
import type { AnyModel } from '../../schema/models.js';
import { storeOf } from '../../schema/store.js';
import { warn } from '../../warn.js';
import { Job, MOST_NEW_TEXTS } from '../job.js';
import { embedWhere, retryDelay } from './embed.js';
import { waitingFor } from './embedding.js';
import { pause } from './waiting.js';

/** Lets the writes of one moment share a batch. */
const DELAY_MS = 50;
const DIGESTS_PER_QUERY = 512;
/** For failures of the database. With the delays between them, they take about five minutes. */
const MOST_RETRIES = 10;
const CONNECTED = 1;

const queues = new WeakMap<AnyModel, Queue>();

/** Has the texts that a finished job wrote embedded in the background. Nobody waits for that, and it never throws. */
export function embedSoon(job: Job): void {
  for (const [{ model }, digests] of job.newTexts) {
    const queue = queues.get(model) ?? new Queue(model);
    queues.set(model, queue);
    queue.add(digests);
  }
  job.newTexts.clear();
}

/** It holds only digests. What it drops, or the process takes with it, `sync` finds in the documents. */
class Queue {
  private readonly digests = new Set<string>();
  private isRunning = false;
  /** Nothing has been embedded since the last warning. */
  private hasWarned = false;

  constructor(private readonly model: AnyModel) {}

  add(digests: Iterable<string>): void {
    for (const digest of digests) if (this.digests.size < MOST_NEW_TEXTS) this.digests.add(digest);
    if (!this.isRunning) void this.run();
  }

  private async run(): Promise<void> {
    this.isRunning = true;
    await pause(DELAY_MS);
    for (let retries = 0; this.digests.size > 0 && retries <= MOST_RETRIES; ) {
      const digests = this.take();
      try {
        await this.embed(digests);
        retries = 0;
      } catch (error) {
        this.add(digests);
        if (this.isConnected) this.report(asError(error));
        await pause(retryDelay(retries++));
      }
    }
    this.isRunning = false;
  }

  private take(): string[] {
    const taken: string[] = [];
    for (const digest of this.digests) {
      this.digests.delete(digest);
      if (taken.push(digest) === DIGESTS_PER_QUERY) break;
    }
    return taken;
  }

  private async embed(digests: readonly string[]): Promise<void> {
    // On a closed connection Mongoose would hold a command, and with it the process, until its buffer times out.
    const throwIfAborted = () => {
      if (!this.isConnected) throw new Error('The connection was closed.');
    };
    throwIfAborted();
    const job = new Job({ signal: { throwIfAborted } });
    await embedWhere(storeOf(this.model), waitingFor(digests), job, { onRetry: (error) => this.report(error) });
    const [failure] = job.report.failed;
    if (failure) this.report(failure.error);
    else if (job.embedded > 0) this.hasWarned = false;
  }

  private get isConnected(): boolean {
    return this.model.db.readyState === CONNECTED;
  }

  private report({ message }: Error): void {
    if (this.hasWarned) return;
    this.hasWarned = true;
    const name = this.model.modelName;
    warn(
      `Some documents of ${name} have no vector yet, so only their words are searched. ` +
        `"search-magic sync ${name}" finishes what retries do not. ${message}`,
    );
  }
}
