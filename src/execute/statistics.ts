import { boundsOf, type ReadOptions } from '../mongo/options.js';
import type { Filter } from '../mongo/rows.js';
import { rangesFilter } from '../plan/access-paths.js';
import type { Store } from '../schema/store.js';
import { idText } from '../values/links.js';
import { type Corpus, countEach, readCorpus, sharesOfSample, tenantSize } from './corpus.js';

/** Counting stops here: past it a term is simply common, and a sample tells how common. */
const COUNT_CAP = 2000;
const LIFETIME_MS = 60_000;
/** The share of the documents that this process may change before it counts again. */
const TOLERATED_CHANGE = 0.01;
/** Terms come from users, so what is kept is bounded. */
const MOST_ENTRIES = 10_000;

/** What to find the frequency of. */
export interface Sought {
  /** The index ranges that hold it. */
  readonly starts: readonly string[];
  /** An aggregation expression that is true of the same documents. Without it, a count is not estimated past its cap. */
  readonly test?: () => unknown;
}

/** What is known of one collection, for a while. */
class Memory {
  readonly entries = new Map<string, unknown>();
  readonly counts = new Map<string, number>();
  /** For the counts that stopped at `COUNT_CAP`: their share of the sample. */
  readonly shares = new Map<string, number>();
  /** At least this many documents. */
  size = 0;
  private readonly createdAt = Date.now();
  private readonly changesAtStart: number;

  constructor(private readonly store: Store) {
    this.changesAtStart = store.changes;
  }

  get isCurrent(): boolean {
    const changes = this.store.changes - this.changesAtStart;
    const isFresh = Date.now() - this.createdAt < LIFETIME_MS && changes <= this.size * TOLERATED_CHANGE;
    return isFresh && this.entries.size + this.counts.size < MOST_ENTRIES;
  }
}

const memories = new WeakMap<Store, Memory>();

/**
 * Figures about the documents of a collection, or of one value of its `indexPrefix`. They steer plans and scores,
 * never what matches, so they may be a little out of date.
 */
export class Statistics {
  private readonly memory: Memory;
  /** Empty for the whole collection. */
  private readonly scopeName: string;
  private readonly bounds: ReadOptions;
  /** Not shared between calls: one call's time limit or abort must not end another. */
  private readonly underWay = new Map<string, Promise<unknown>>();

  constructor(
    private readonly store: Store,
    private readonly scope: Filter,
    options: ReadOptions,
  ) {
    this.bounds = boundsOf(options);
    const known = memories.get(store);
    this.memory = known?.isCurrent ? known : new Memory(store);
    memories.set(store, this.memory);
    this.scopeName = Object.keys(scope).length > 0 ? idText(scope) : '';
  }

  /** Whether these ranges are known to hold no more documents than this. */
  holdsAtMost(starts: readonly string[], documents: number): boolean {
    return (this.memory.counts.get(this.nameOf(starts)) ?? Infinity) <= documents;
  }

  /** For each set of ranges, the documents with a key in it, up to `COUNT_CAP`. It reads the index only. */
  async counts(ranges: readonly (readonly string[])[]): Promise<number[]> {
    const { memory, store, scope, bounds } = this;
    if (ranges.length === 0) return [];
    const counts = await filledIn(
      memory.counts,
      ranges,
      (starts) => this.nameOf(starts),
      (missing) =>
        countEach(
          store.model,
          missing.map((starts) => ({ ...scope, ...rangesFilter({ starts }) })),
          COUNT_CAP,
          bounds,
        ),
    );
    memory.size = Math.max(memory.size, ...counts);
    return counts;
  }

  /** Like `counts`, with one more command to estimate those that stopped at the cap. */
  async frequencies(sought: readonly Sought[]): Promise<number[]> {
    const found = await this.counts(sought.map(({ starts }) => starts));
    const capped = sought.filter(({ test }, at) => test && found[at] === COUNT_CAP && !this.scopeName);
    if (capped.length === 0) return found;
    const shares = await filledIn(
      this.memory.shares,
      capped,
      ({ starts }) => this.nameOf(starts),
      (missing) =>
        sharesOfSample(
          this.store,
          missing.map(({ test }) => test?.()),
          this.bounds,
        ),
    );
    const size = await this.size();
    return sought.map((each, at) => Math.max(found[at] ?? 0, size * (shares[capped.indexOf(each)] ?? 0)));
  }

  async size(): Promise<number> {
    const { size } = await this.corpus();
    return size ?? this.once(`size ${this.scopeName}`, () => tenantSize(this.store, this.scope, this.bounds));
  }

  corpus(): Promise<Corpus> {
    return this.once(`corpus ${this.scopeName}`, async () => {
      const corpus = await readCorpus(this.store, this.scope, this.bounds);
      this.memory.size = Math.max(this.memory.size, corpus.size ?? 0);
      return corpus;
    });
  }

  private async once<Value>(name: string, read: () => Promise<Value>): Promise<Value> {
    const { entries } = this.memory;
    if (!entries.has(name)) {
      if (!this.underWay.has(name)) this.underWay.set(name, read());
      entries.set(name, await this.underWay.get(name));
    }
    return entries.get(name) as Value;
  }

  private nameOf(starts: readonly string[]): string {
    return `${this.scopeName}\n${starts.join('\n')}`;
  }
}

/** The figure of each item. Those that `known` lacks are read in one call, and added to it. */
async function filledIn<Item>(
  known: Map<string, number>,
  items: readonly Item[],
  nameOf: (item: Item) => string,
  read: (missing: Item[]) => Promise<number[]>,
): Promise<number[]> {
  const named = items.map((item) => [nameOf(item), item] as const);
  const missing = new Map(named.filter(([name]) => !known.has(name)));
  if (missing.size > 0) {
    const figures = await read([...missing.values()]);
    for (const [at, name] of [...missing.keys()].entries()) known.set(name, figures[at] ?? 0);
  }
  return named.map(([name]) => known.get(name) ?? 0);
}
