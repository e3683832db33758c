import { rarestRoute, withoutRanges } from '../execute/choose-path.js';
import type { Statistics } from '../execute/statistics.js';
import { andedIn, byIds, type Filter, hasWhere, withClauses, withoutWhere } from '../mongo/rows.js';
import { offeredPaths } from '../plan/plan.js';
import type { Scoring } from '../rank/scoring.js';
import type { Term } from '../rank/terms.js';
import { EVERYTHING, NOTHING } from '../resolve/condition.js';
import { CandidateReader, FEW } from './candidates.js';
import { type RankedRequest, statisticsFor, weigh } from './rarity.js';
import { NONE, type Purpose, type Tally, takeTally } from './tally.js';

interface Finding {
  /** Without it nothing is counted, and their whole order is left to the server. */
  readonly purpose?: Purpose | undefined;
  readonly statistics?: Statistics;
  /** The request's filter without its search, where the caller has that. */
  readonly scope?: Filter;
}

const UNCOUNTED: Tally = { isWhole: false };

/** The documents that a search matches within the app's filter, before any refinement. */
export class Matches {
  readonly scope: Filter;
  /** Finds them, by their ids where those are known. */
  readonly filter: Filter;
  private readonly ids: Tally['ids'];
  private weighed: Promise<Scoring> | undefined;

  private constructor(
    readonly request: RankedRequest,
    readonly reader: CandidateReader,
    readonly statistics: Statistics,
    readonly tally: Tally,
    { scope, filter }: { scope: Filter; filter: Filter },
  ) {
    // Under the query's own hint, a read by ids would go through that index.
    this.ids = request.options.hint && tally.count !== 0 ? undefined : tally.ids;
    this.scope = this.ids && hasWhere(scope) ? withoutWhere(scope) : scope;
    this.filter = this.ids ? this.among(this.ids) : filter;
  }

  static async find(request: RankedRequest, finding: Finding = {}): Promise<Matches> {
    const { purpose, statistics = statisticsFor(request) } = finding;
    const scope = finding.scope ?? withoutRanges(request.filter, request.plans.flatMap(offeredPaths));
    const reader = new CandidateReader(request, purpose?.showsBest ?? false);
    const conditions = request.plans.map(({ condition }) => condition);
    const route = await rarestRoute(request, statistics);
    let tally = UNCOUNTED;
    if (finding.scope && conditions.includes(NOTHING)) tally = NONE;
    else if (purpose && conditions.some((each) => each !== EVERYTHING))
      tally = await takeTally({ ...route, reader, statistics, purpose });
    return new Matches(request, reader, statistics, tally, { scope, filter: route.filter });
  }

  get terms(): readonly Term[] {
    return this.reader.terms;
  }

  areAtMost(most: number): boolean {
    return this.tally.isWhole && Number(this.tally.count) <= most;
  }

  get areNone(): boolean {
    return this.areAtMost(0);
  }

  /** The window then holds them all. */
  get areFew(): boolean {
    return this.areAtMost(FEW);
  }

  /** Finds these documents, as long as they stay within the app's filter. */
  among(ids: readonly unknown[]): Filter {
    return withClauses(this.scope, [byIds(ids)]);
  }

  /** Finds the matches and these documents too. */
  filterWith(ids: readonly unknown[]): Filter {
    if (ids.length === 0) return this.filter;
    if (this.ids) return this.among([...this.ids, ...ids]);
    const clauses = clausesBeyond(this.scope, this.filter);
    return clauses.length === 0 ? this.filter : withClauses(this.scope, [{ $or: [byIds(ids), { $and: clauses }] }]);
  }

  /** The same search with more matches. Where the window does not hold all the others, these may be among them. */
  including(ids: readonly unknown[]): Matches {
    const { request, reader, statistics, scope, areFew } = this;
    const tally = { count: Number(this.tally.count) + (areFew ? ids.length : 0), isWhole: areFew };
    const wider = new Matches(request, reader, statistics, tally, { scope, filter: this.filterWith(ids) });
    wider.weighed = this.weighed;
    return wider;
  }

  scoring(): Promise<Scoring> {
    this.weighed ??= weigh(this.request, this.terms, this.statistics, this.areAtMost(1) && !this.areNone);
    return this.weighed;
  }
}

/** The clauses that a search has added to the app's filter. */
function clausesBeyond(scope: Filter, { $and: own = [], ...others }: Filter): Filter[] {
  const ofScope = andedIn(scope);
  const added = Object.entries(others).filter(([path]) => !(path in scope));
  const anded = (own as Filter[]).filter((clause) => !ofScope.includes(clause));
  return [...anded, ...added.map(([path, value]) => ({ [path]: value }))];
}
