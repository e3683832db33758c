import { withoutRanges, withRarestPath } from '../execute/choose-path.js';
import type { Statistics } from '../execute/statistics.js';
import { countMatches, readRows } from '../mongo/commands.js';
import { sharedOptions } from '../mongo/options.js';
import { andedIn, byIds, type Filter, hasWhere, withClauses, withoutWhere } from '../mongo/rows.js';
import type { Scoring } from '../rank/scoring.js';
import { type Term, termsOf } from '../rank/terms.js';
import { EVERYTHING, NOTHING } from '../resolve/condition.js';
import { CandidateReader } from './candidates.js';
import { type RankedRequest, statisticsFor, weigh } from './rarity.js';

/** Up to this many matches are all ranked in Node. Of more, this many are. */
export const WINDOW = 60;
/** Up to this many matches are quicker to read by their ids than to find again, and to score than to choose among. */
export const MOST_LISTED = 150;

/** How many matches there are. */
interface Tally {
  /** Absent where nobody has counted. */
  readonly count?: number | undefined;
  /** Counting did not stop early. */
  readonly isWhole: boolean;
  readonly ids?: readonly unknown[] | undefined;
  /** The count up to one more than `countUpTo`, where that is still under way. */
  readonly further?: Promise<number> | undefined;
}

export interface Finding {
  readonly statistics?: Statistics;
  /** The request's filter without its search, where the caller has that. */
  readonly scope?: Filter;
  /** How far to count, for a caller that wants the total. */
  readonly countUpTo?: number;
}

/**
 * The documents that a search matches within the app's filter, before any refinement. One command counts them. That
 * tells the reading whether there are any and the window how to choose among them, and it is usually the total.
 */
export class Matches {
  readonly statistics: Statistics;
  readonly scope: Filter;
  /** Finds them, by their ids where those are known. */
  readonly filter: Filter;
  private ranked: { terms: readonly Term[]; reader: CandidateReader } | undefined;
  private weighed: Promise<Scoring> | undefined;

  private constructor(
    readonly request: RankedRequest,
    filter: Filter,
    readonly tally: Tally,
    { statistics = statisticsFor(request), scope = withoutRanges(request.filter) }: Finding,
  ) {
    this.statistics = statistics;
    this.scope = tally.ids && hasWhere(scope) ? withoutWhere(scope) : scope;
    this.filter = tally.ids ? this.among(tally.ids) : filter;
  }

  static async find(request: RankedRequest, finding: Finding = {}): Promise<Matches> {
    const conditions = request.plans.map(({ condition }) => condition);
    if (conditions.every((each) => each === EVERYTHING)) return Matches.uncounted(request, finding);
    if (finding.scope && conditions.includes(NOTHING)) {
      return new Matches(request, request.filter, { count: 0, isWhole: true, ids: [] }, finding);
    }
    const filter = await withRarestPath(request);
    const tally = await count(request, filter, finding.countUpTo ?? 0);
    return new Matches(request, filter, tally, finding);
  }

  /** For a caller that leaves their whole order to the server. */
  static async uncounted(request: RankedRequest, finding: Finding = {}): Promise<Matches> {
    return new Matches(request, await withRarestPath(request), { isWhole: false }, finding);
  }

  get terms(): readonly Term[] {
    return this.ranking.terms;
  }

  get reader(): CandidateReader {
    return this.ranking.reader;
  }

  /** Made on first use, since most attempts at a misspelt text are never ranked. */
  private get ranking() {
    const terms = this.ranked?.terms ?? termsOf(this.request.plans);
    this.ranked ??= { terms, reader: new CandidateReader(this.request, terms) };
    return this.ranked;
  }

  areAtMost(most: number): boolean {
    return this.tally.isWhole && Number(this.tally.count) <= most;
  }

  get areNone(): boolean {
    return this.areAtMost(0);
  }

  /** Finds these documents, as long as they stay within the app's filter. */
  among(ids: readonly unknown[]): Filter {
    return withClauses(this.scope, [byIds(ids)]);
  }

  /** Finds the matches and these documents too. */
  filterWith(ids: readonly unknown[]): Filter {
    if (ids.length === 0) return this.filter;
    if (this.tally.ids) return this.among([...this.tally.ids, ...ids]);
    const clauses = clausesBeyond(this.scope, this.filter);
    return clauses.length === 0 ? this.filter : withClauses(this.scope, [{ $or: [byIds(ids), { $and: clauses }] }]);
  }

  /** The same search with more matches. Where the window does not hold all the others, these may be among them. */
  including(ids: readonly unknown[]): Matches {
    const isWhole = this.areAtMost(WINDOW);
    const tally = { count: Number(this.tally.count) + (isWhole ? ids.length : 0), isWhole };
    const wider = new Matches(this.request, this.filterWith(ids), tally, this);
    wider.weighed = this.weighed;
    return wider;
  }

  scoring(): Promise<Scoring> {
    this.weighed ??= weigh(this.request, this.terms, this.statistics);
    return this.weighed;
  }
}

/** One more than a limit tells just that many from more. */
async function count({ store, options }: RankedRequest, filter: Filter, countUpTo: number): Promise<Tally> {
  const shared = sharedOptions(options);
  const most = Math.max(MOST_LISTED, countUpTo);
  const countOn = () =>
    countMatches(store.model, filter, { ...shared, ...(Number.isFinite(most) && { limit: most + 1 }) });
  if (Object.keys(withoutRanges(filter)).every((path) => store.settings.indexPrefix.includes(path))) {
    const found = await countOn();
    return { count: found, isWhole: found <= most, ids: found === 0 ? [] : undefined };
  }

  // The documents must be read, so their ids come at no further cost.
  const limit = MOST_LISTED + 1;
  const rows = await readRows(store.model, filter, { ...shared, projection: { _id: 1 }, limit, batchSize: limit + 1 });
  // Under the query's own hint, a read by ids would go through that index.
  if (rows.length < limit)
    return { count: rows.length, isWhole: true, ids: options.hint ? undefined : rows.map(({ _id }) => _id) };
  // The rest are counted while the best are ranked. A session takes one command at a time.
  const further = most > MOST_LISTED && !options.session ? countOn() : undefined;
  further?.catch(() => {});
  return { count: limit, isWhole: false, further };
}

/** The clauses that a search has added to the app's filter. */
function clausesBeyond(scope: Filter, { $and: own = [], ...others }: Filter): Filter[] {
  const ofScope = andedIn(scope);
  const added = Object.entries(others).filter(([path]) => !(path in scope));
  const anded = (own as Filter[]).filter((clause) => !ofScope.includes(clause));
  return [...anded, ...added.map(([path, value]) => ({ [path]: value }))];
}
