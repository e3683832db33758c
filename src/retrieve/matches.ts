import { rarestRoute, throughRanges, withoutRanges } from '../execute/choose-path.js';
import type { Statistics } from '../execute/statistics.js';
import { andedIn, byIds, type Filter, hasWhere, withClauses, withoutWhere } from '../mongo/rows.js';
import { type IndexRanges, rangesFilter } from '../plan/access-paths.js';
import { filterOf } from '../plan/filter.js';
import type { Plan } from '../plan/plan.js';
import type { Scoring } from '../rank/scoring.js';
import type { Term } from '../rank/terms.js';
import { type Condition, EVERYTHING, NOTHING } from '../resolve/condition.js';
import { decimalOf } from '../schema/store.js';
import { CandidateReader } from './candidates.js';
import { type RankedRequest, statisticsFor, weigh } from './rarity.js';
import { FEW, NONE, type Purpose, type Tally, takeTally } from './tally.js';

export interface Finding {
  readonly purpose: Purpose;
  readonly statistics?: Statistics;
  /** The request's filter without its search, where the caller has that. */
  readonly scope?: Filter;
}

/** The documents that a search matches within the app's filter, before any refinement. */
export class Matches {
  readonly purpose: Purpose;
  readonly statistics: Statistics;
  scope: Filter;
  /** Finds them, by their ids where those are known. */
  filter: Filter;
  tally: Tally = { isWhole: false };
  private ids: readonly unknown[] | undefined;
  private madeReader: CandidateReader | undefined;
  private weighed: Promise<Scoring> | undefined;

  private constructor(
    readonly request: RankedRequest,
    { purpose, statistics = statisticsFor(request), scope = withoutRanges(request.filter) }: Finding,
  ) {
    this.purpose = purpose;
    this.statistics = statistics;
    this.scope = scope;
    this.filter = request.filter;
  }

  static async find(request: RankedRequest, finding: Finding): Promise<Matches> {
    const conditions = request.plans.map(({ condition }) => condition);
    if (conditions.every((each) => each === EVERYTHING)) return Matches.uncounted(request, finding);
    const matches = new Matches(request, finding);
    if (finding.scope && conditions.includes(NOTHING)) return matches.counted(NONE);
    const route = await rarestRoute(request, matches.statistics);
    matches.filter = route.filter;
    return matches.counted(await takeTally(matches, route));
  }

  /** For a caller that leaves their whole order to the server. */
  static async uncounted(request: RankedRequest, finding: Finding): Promise<Matches> {
    const matches = new Matches(request, finding);
    matches.filter = (await rarestRoute(request, matches.statistics)).filter;
    return matches;
  }

  private counted(tally: Tally): this {
    this.tally = tally;
    // Under the query's own hint, a read by ids would go through that index.
    const isByIds = tally.isWhole && tally.listed && !this.request.options.hint;
    if (!isByIds) return this;
    if (hasWhere(this.scope)) this.scope = withoutWhere(this.scope);
    this.ids = tally.listed;
    this.filter = this.among(tally.listed);
    return this;
  }

  /** Made on first use, since most attempts at a misspelt text are never ranked. */
  get reader(): CandidateReader {
    this.madeReader ??= new CandidateReader(this.request);
    return this.madeReader;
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

  /** Finds those of them that have a key in these ranges. */
  through(ranges: IndexRanges): Filter {
    return throughRanges(this.request, ranges);
  }

  /** The same for those that meet `check`. The two together must show that a document has every term. */
  within(ranges: IndexRanges, check: Condition): Filter {
    const { plans, store } = this.request;
    const filter = isOnlyWords(plans) ? withClauses(this.scope, [rangesFilter(ranges)]) : this.through(ranges);
    const checks = check.kind === 'all' ? check.of : [check];
    return withClauses(
      filter,
      checks.map((each) => filterOf(each, decimalOf(store.model))),
    );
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
    const wider = new Matches(this.request, this);
    wider.filter = this.filterWith(ids);
    wider.tally = { count: Number(this.tally.count) + (this.areFew ? ids.length : 0), isWhole: this.areFew };
    wider.weighed = this.weighed;
    return wider;
  }

  scoring(): Promise<Scoring> {
    this.weighed ??= weigh(this.request, this.terms, this.statistics, this.areAtMost(1) && !this.areNone);
    return this.weighed;
  }
}

/** Whether a document that has every term is a match, with nothing else to check. */
function isOnlyWords([plan, another]: readonly Plan[]): boolean {
  const isWords = (condition: Condition): boolean => {
    if (condition.kind === 'all' || condition.kind === 'any') return condition.of.every(isWords);
    if (condition.kind !== 'test' || condition.term === undefined || condition.byType) return false;
    return condition.test.kind !== 'phrase' || condition.isFallback === true;
  };
  return plan !== undefined && !another && plan.typed.every(({ field }) => !field) && isWords(plan.condition);
}

/** The clauses that a search has added to the app's filter. */
function clausesBeyond(scope: Filter, { $and: own = [], ...others }: Filter): Filter[] {
  const ofScope = andedIn(scope);
  const added = Object.entries(others).filter(([path]) => !(path in scope));
  const anded = (own as Filter[]).filter((clause) => !ofScope.includes(clause));
  return [...anded, ...added.map(([path, value]) => ({ [path]: value }))];
}
