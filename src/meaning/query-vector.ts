import { asError } from '../errors.js';
import type { Embedder } from '../fields/meaning.js';
import { warn } from '../warn.js';
import { embedQuery, tooSlow } from './embedder.js';
import type { Meaning } from './meaning.js';
import type { Vector } from './vectors.js';

/** How long a search waits for the embedder, unless its own time is shorter. */
export const QUERY_TIME_MS = 1000;
/** An answer that comes too late for one search is kept for the next, if it comes within this time. */
const LATEST_ANSWER_MS = 30_000;
/** At 1,536 dimensions, they take about 2 MB. */
const MOST_KEPT = 1000;
/** Failures that are further apart belong to different outages. */
const OUTAGE_GAP_MS = 600_000;

const caches = new WeakMap<Embedder, Map<string, QueryVectors>>();

/** All the models and tenants with one embedder and name share these. */
export function queryVectorsFor(meaning: Meaning): QueryVectors {
  const byName = caches.get(meaning.embedder) ?? new Map<string, QueryVectors>();
  const vectors = byName.get(meaning.name) ?? new QueryVectors(meaning);
  caches.set(meaning.embedder, byName.set(meaning.name, vectors));
  return vectors;
}

/** The vectors of the texts that were searched last, so that a text's next pages ask the embedder nothing. */
export class QueryVectors {
  /** From the least recently used to the most. */
  private readonly kept = new Map<string, Promise<Vector>>();
  private failedAt = Number.NEGATIVE_INFINITY;

  constructor(private readonly meaning: Meaning) {}

  /** `undefined` if the embedder fails or takes longer than `limitMs`. It never rejects. */
  async get(text: string, limitMs = QUERY_TIME_MS): Promise<Vector | undefined> {
    const answer = this.kept.get(text) ?? this.ask(text);
    this.keep(text, answer);
    let timer: NodeJS.Timeout | undefined;
    const timeUp = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(tooSlow(this.meaning, limitMs)), limitMs);
    });
    try {
      return await Promise.race([answer, timeUp]);
    } catch (error) {
      // The next search asks again, since this call may hang for good.
      this.reject(text, asError(error));
      return undefined;
    } finally {
      clearTimeout(timer);
    }
  }

  /** Forgets a text's vector, and warns once for an outage, however many searches meet it. */
  reject(text: string, { message }: Error): void {
    this.kept.delete(text);
    if (Date.now() - this.failedAt > OUTAGE_GAP_MS) warn(`Searches go by words alone for now. ${message}`);
    this.failedAt = Date.now();
  }

  private ask(text: string): Promise<Vector> {
    const answer = embedQuery(this.meaning, text, LATEST_ANSWER_MS);
    answer.then(
      () => this.keep(text, answer),
      () => {},
    );
    return answer;
  }

  private keep(text: string, answer: Promise<Vector>): void {
    this.kept.delete(text);
    this.kept.set(text, answer);
    if (this.kept.size > MOST_KEPT) this.kept.delete(this.kept.keys().next().value as string);
  }
}
