import type { mongo } from 'mongoose';
import type { Lengths } from '../compile/contenders.js';
import { leadFilter } from '../compile/leads.js';
import type { Field } from '../fields/field.js';
import type { Store } from '../graph/store.js';
import { collectionOf, type Filter } from '../sync/job.js';
import { isHash } from '../values/atoms.js';
import { RECORDS } from '../values/format.js';
import { idText } from '../values/links.js';
import { countMatches } from './count.js';

/** Counting stops here: past it a term is simply common, and a sample tells how common. */
export const COUNT_CAP = 2000;
const SAMPLE_SIZE = 500;
const LIFETIME_MS = 60_000;
/** The share of the documents that this process may change before it counts again. */
const TOLERATED_CHANGE = 0.01;
const MOST_SCOPES = 1000;
const MOST_ENTRIES = 10_000;

export interface Corpus {
  readonly size: number;
  /** The lengths in words of each field in a sample, by slot. */
  readonly lengths: ReadonlyMap<string, Lengths>;
  readonly averageLengths: ReadonlyMap<string, number>;
}

/**
 * Figures about the documents of a collection, or of one value of its `indexPrefix`. They steer plans and scores,
 * never what matches, so they may be a little out of date.
 */
export class Statistics {
  private readonly entries = new Map<string, Promise<unknown>>();
  private readonly known = new Map<string, number>();
  private readonly createdAt = Date.now();
  private readonly changesAtStart: number;
  private size = 0;

  constructor(
    private readonly store: Store,
    private readonly scope: Filter,
    private readonly pool: { entries: number },
  ) {
    this.changesAtStart = store.changes;
  }

  get isCurrent(): boolean {
    const changes = this.store.changes - this.changesAtStart;
    return Date.now() - this.createdAt < LIFETIME_MS && changes <= this.size * TOLERATED_CHANGE;
  }

  noteAtLeast(starts: readonly string[], count: number): void {
    this.known.set(starts.join('\n'), Math.max(count, this.knownCount(starts) ?? 0));
  }

  /** At least how many documents have a key in these ranges, if that is known. */
  knownCount(starts: readonly string[]): number | undefined {
    return this.known.get(starts.join('\n'));
  }

  /** The documents with a key in these ranges, up to `COUNT_CAP`. It reads the index only. */
  count(starts: readonly string[]): Promise<number> {
    const name = starts.join('\n');
    return this.once(`count ${name}`, async () => {
      const count = await countMatches(
        this.store.model,
        { ...this.scope, ...leadFilter({ starts }) },
        { limit: COUNT_CAP },
      );
      this.known.set(name, count);
      this.size = Math.max(this.size, count);
      return count;
    });
  }

  /** Like `count`, but estimated where it would stop. */
  async frequency(starts: readonly string[], inSample: () => Filter): Promise<number> {
    const count = await this.count(starts);
    if (count < COUNT_CAP) return count;
    return this.once(`frequency ${starts.join('\n')}`, async () => {
      const [{ size }, found] = await Promise.all([
        this.corpus(),
        this.tally([...this.sample(), { $match: inSample() }]),
      ]);
      return Math.max(count, (size * found) / Math.min(size, SAMPLE_SIZE));
    });
  }

  corpus(): Promise<Corpus> {
    return this.once('corpus', async () => {
      const collection = collectionOf(this.store.model);
      const { fields } = this.store.graph;
      const lengthOf = ({ slot }: Field) => ({
        $cond: [`$${RECORDS}.${slot}`, { $ifNull: [`$${RECORDS}.${slot}.l`, 1] }, 0],
      });
      const [size, rows] = await Promise.all([
        Object.keys(this.scope).length > 0
          ? countMatches(this.store.model, this.scope)
          : collection.estimatedDocumentCount(),
        this.run<{ lengths: number[] }>([...this.sample(), { $project: { _id: 0, lengths: fields.map(lengthOf) } }]),
      ]);
      this.size = Math.max(size, rows.length);
      return corpusOf(
        this.size,
        fields,
        rows.map((row) => row.lengths),
      );
    });
  }

  /** The first documents, not random ones: every process must score alike, or pages would overlap. */
  private sample(): mongo.Document[] {
    return [{ $match: this.scope }, { $sort: { _id: 1 } }, { $limit: SAMPLE_SIZE }];
  }

  private async tally(pipeline: mongo.Document[]): Promise<number> {
    const [row] = await this.run<{ count: number }>([...pipeline, { $count: 'count' }]);
    return Number(row?.count ?? 0);
  }

  private async run<Result extends mongo.Document>(pipeline: mongo.Document[]): Promise<Result[]> {
    return (await collectionOf(this.store.model).aggregate<Result>(pipeline)).toArray();
  }

  private once<Value>(name: string, compute: () => Promise<Value>): Promise<Value> {
    let entry = this.entries.get(name) as Promise<Value> | undefined;
    if (!entry) {
      entry = compute();
      this.entries.set(name, entry);
      this.pool.entries++;
      entry.catch(() => this.entries.delete(name));
    }
    return entry;
  }
}

function corpusOf(size: number, fields: readonly Field[], sample: readonly (readonly number[])[]): Corpus {
  const corpus = { size, lengths: new Map<string, Lengths>(), averageLengths: new Map<string, number>() };
  fields.forEach(({ slot }, index) => {
    const present = sample.map((lengths) => Number(lengths[index])).filter(Boolean);
    const lengths = new Map<number, number>();
    for (const length of present) lengths.set(length, (lengths.get(length) ?? 0) + 1);
    corpus.lengths.set(slot, lengths);
    if (present.length > 0) corpus.averageLengths.set(slot, present.reduce((a, b) => a + b) / present.length);
  });
  return corpus;
}

const pools = new WeakMap<Store, { entries: number; scopes: Map<string, Statistics> }>();

export function statisticsOf(store: Store, scope: Filter): Statistics {
  let pool = pools.get(store);
  // Terms come from users, so the whole is bounded.
  if (!pool || pool.entries > MOST_ENTRIES || pool.scopes.size > MOST_SCOPES) {
    pool = { entries: 0, scopes: new Map() };
    pools.set(store, pool);
  }
  const name = idText(scope);
  let statistics = pool.scopes.get(name);
  if (!statistics?.isCurrent) {
    statistics = new Statistics(store, scope, pool);
    pool.scopes.set(name, statistics);
  }
  return statistics;
}

/** What a filter says of the `indexPrefix` paths; `undefined` if it leaves one open, and so cannot use the index. */
export function scopeOf({ settings }: Store, filter: Filter): Filter | undefined {
  const find = (clause: unknown, path: string): unknown[] => {
    if (!isHash(clause)) return [];
    if (clause[path] !== undefined) return [clause[path]];
    return Array.isArray(clause.$and) ? clause.$and.flatMap((inner) => find(inner, path)) : [];
  };
  const entries = settings.indexPrefix.map((path) => [path, find(filter, path)[0]]);
  return entries.every(([, value]) => value !== undefined) ? Object.fromEntries(entries) : undefined;
}
