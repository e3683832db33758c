import { boundsOf, type ReadOptions } from '../mongo/options.js';
import type { Filter } from '../mongo/rows.js';
import { type AccessPath, rangesFilter } from '../plan/access-paths.js';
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
 * so they may be a little out of date. Only what this very call has seen to be empty may decide what matches.
 */
export class Statistics {
  private readonly memory: Memory;
  /** Empty for the whole collection. */
  private readonly scopeName: string;
  private readonly bounds: ReadOptions;
  /** Not shared between calls: one call's time limit or abort must not end another. */
  private readonly underWay = new Map<string, Promise<unknown>>();
  /** This call's own guesses, which only choose a way into the index. */
  private readonly guesses = new Map<string, number>();
  /** The ranges in which this call has counted no document. */
  private readonly emptyRanges = new Set<string>();
  /** A session may see other documents than the counts do. */
  private readonly isInSession: boolean;

  constructor(
    private readonly store: Store,
    private readonly scope: Filter,
    options: ReadOptions,
  ) {
    this.bounds = boundsOf(options);
    this.isInSession = Boolean(options.session);
    const known = memories.get(store);
    this.memory = known?.isCurrent ? known : new Memory(store);
    memories.set(store, this.memory);
    this.scopeName = Object.keys(scope).length > 0 ? idText(scope) : '';
  }

  /** About how many documents these ranges hold, if that takes no command. */
  known(starts: readonly string[]): number | undefined {
    const name = this.nameOf(starts);
    return this.wereEmpty(starts) ? 0 : (this.memory.counts.get(name) ?? this.guesses.get(name));
  }

  /** Whether they hold none for sure. */
  areEmpty(starts: readonly string[]): boolean {
    return !this.isInSession && this.wereEmpty(starts);
  }

  private wereEmpty(starts: readonly string[]): boolean {
    return starts.every((start) => this.emptyRanges.has(start));
  }

  /**
   * About how many documents are in all of some access paths. Typed words go together more often than by chance, so each
   * further one keeps the square root of its share: of 400 with `oak`, a word that a quarter of all have leaves 200.
   * Without a count, a letter is taken to start a word in half the documents, and two letters in an eighth.
   */
  async overlap(paths: readonly AccessPath[]): Promise<number> {
    const size = paths.length > 1 ? await this.size() : 1;
    const counted = paths.map(({ starts, selectivity }) => {
      const count = this.known(starts) ?? Infinity;
      const share = Math.min(count, COUNT_CAP) / Math.max(1, size);
      return { count, share: count < COUNT_CAP ? share : Math.max(share, 1 / (2 * Math.max(1, selectivity) ** 2)) };
    });
    const [least, ...others] = counted.sort((a, b) => a.count - b.count || a.share - b.share);
    return others.reduce((left, { share }) => left * Math.sqrt(Math.min(1, share)), least?.count ?? Infinity);
  }

  guess(starts: readonly string[], documents: number): void {
    this.guesses.set(this.nameOf(starts), documents);
  }

  /** Takes a count that has just been made. A count of none is not kept, so that the next call can be sure of it too. */
  record(starts: readonly string[], documents: number): void {
    if (documents > 0) this.memory.counts.set(this.nameOf(starts), Math.min(documents, COUNT_CAP));
    else for (const start of starts) this.emptyRanges.add(start);
  }

  /** For each set of ranges, the documents with a key in it, up to `COUNT_CAP`. It reads the index only. */
  async counts(ranges: readonly (readonly string[])[]): Promise<number[]> {
    const { memory, store, scope, bounds } = this;
    const unknown = ranges.filter((starts) => !memory.counts.has(this.nameOf(starts)) && !this.wereEmpty(starts));
    const missing = [...new Map(unknown.map((starts) => [this.nameOf(starts), starts])).values()];
    const filters = missing.map((starts) => ({ ...scope, ...rangesFilter({ starts }) }));
    const counts = await countEach(store.model, filters, COUNT_CAP, bounds);
    for (const [at, starts] of missing.entries()) this.record(starts, counts[at] ?? 0);
    memory.size = Math.max(memory.size, ...counts);
    return ranges.map((starts) => this.known(starts) ?? 0);
  }

  /** Like `counts`, with one more command to estimate those that stopped at the cap. */
  async frequencies(sought: readonly Sought[]): Promise<number[]> {
    const found = await this.counts(sought.map(({ starts }) => starts));
    const capped = sought.filter(({ test }, at) => test && found[at] === COUNT_CAP && !this.scopeName);
    if (capped.length === 0) return found;
    const { shares } = this.memory;
    const unsampled = capped.filter(({ starts }) => !shares.has(this.nameOf(starts)));
    const tests = unsampled.map(({ test }) => test?.());
    const sampled = tests.length > 0 ? await sharesOfSample(this.store, tests, this.bounds) : [];
    for (const [at, { starts }] of unsampled.entries()) shares.set(this.nameOf(starts), sampled[at] ?? 0);
    const size = await this.size();
    const shareOf = (each: Sought) => (capped.includes(each) && shares.get(this.nameOf(each.starts))) || 0;
    return sought.map((each, at) => Math.max(found[at] ?? 0, size * shareOf(each)));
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
