import { withoutRanges, withRarestPath } from '../execute/choose-path.js';
import type { Statistics } from '../execute/statistics.js';
import { byIds, type Filter, withClauses } from '../mongo/rows.js';
import { evaluate } from '../plan/evaluate.js';
import type { Scoring } from '../rank/scoring.js';
import { type Term, termsOf } from '../rank/terms.js';
import { type Condition, EVERYTHING, NOTHING } from '../resolve/condition.js';
import { type Candidate, CandidateReader } from './candidates.js';
import { type RankedRequest, statisticsFor, weigh } from './rarity.js';

/** Up to this many matches are all ranked in Node. Of more, this many are. */
export const WINDOW = 60;

/**
 * The documents that a search matches within the app's filter, before any refinement. One read tells whether there are
 * any. Most searches have few, and then that read is also the window and the total.
 */
export class Matches {
  readonly terms: readonly Term[];
  readonly reader: CandidateReader;
  /** The first matches that the server met: one more than a window, where there are so many. */
  sample: readonly Candidate[] = [];
  /** The sample has them all. */
  areFew = false;
  /** Finds them, by their ids where they are few. */
  filter: Filter;
  private weighed: Promise<Scoring> | undefined;

  /** `scope` is the request's filter without its search, where the caller has that. */
  private constructor(
    readonly request: RankedRequest,
    readonly statistics: Statistics,
    readonly scope: Filter,
  ) {
    this.terms = termsOf(request.plans);
    this.reader = new CandidateReader(request, this.terms);
    this.filter = request.filter;
  }

  static async find(request: RankedRequest, statistics = statisticsFor(request), scope?: Filter): Promise<Matches> {
    const matches = new Matches(request, statistics, scope ?? withoutRanges(request.filter));
    if (request.plans.every(({ condition }) => condition === EVERYTHING)) return matches;
    if (!request.plans.some(({ condition }) => condition === NOTHING) || !scope) {
      matches.filter = await withRarestPath(request);
      matches.sample = await matches.reader.read([{ $match: matches.filter }], WINDOW + 1);
    }
    matches.areFew = matches.sample.length <= WINDOW;
    if (matches.areFew) matches.filter = matches.among(matches.sample.map(({ id }) => id));
    return matches;
  }

  /** For a caller that leaves their whole order to the server. */
  static async unread(request: RankedRequest): Promise<Matches> {
    const matches = new Matches(request, statisticsFor(request), withoutRanges(request.filter));
    matches.filter = await withRarestPath(request);
    return matches;
  }

  get areNone(): boolean {
    return this.areFew && this.sample.length === 0;
  }

  /** The clauses that the search has added to the app's filter. */
  get clauses(): Filter[] {
    const { $and: own = [], ...others } = this.filter as Filter & { $and?: Filter[] };
    const ofScope = (this.scope.$and ?? []) as Filter[];
    const rest = Object.entries(others).filter(([path]) => !(path in this.scope));
    return [...own.filter((clause) => !ofScope.includes(clause)), ...rest.map(([path, value]) => ({ [path]: value }))];
  }

  /** Finds these documents, as long as they stay within the app's filter. */
  among(ids: readonly unknown[]): Filter {
    return withClauses(this.scope, [byIds(ids)]);
  }

  /** Finds the matches and these documents too. */
  filterWith(ids: readonly unknown[]): Filter {
    if (ids.length === 0) return this.filter;
    if (this.areFew) return this.among([...this.sample.map(({ id }) => id), ...ids]);
    const { clauses } = this;
    return clauses.length === 0 ? this.filter : withClauses(this.scope, [{ $or: [byIds(ids), { $and: clauses }] }]);
  }

  /** The same search with more matches, of which `read` have been read. */
  including(ids: readonly unknown[], read: readonly Candidate[]): Matches {
    const wider = new Matches(this.request, this.statistics, this.scope);
    wider.filter = this.filterWith(ids);
    wider.sample = this.areFew ? [...this.sample, ...read] : this.sample;
    wider.areFew = this.areFew && read.length === ids.length;
    wider.weighed = this.weighed;
    return wider;
  }

  scoring(): Promise<Scoring> {
    this.weighed ??= weigh(this.request, this.terms, this.statistics);
    return this.weighed;
  }

  /** Whether the sample shows a match that meets a condition on its words. If not, one may still exist. */
  showsAny(condition: Condition): boolean {
    return this.sample.some(({ short }) => {
      return evaluate(condition, ({ field, byType }) => (!byType && short.get(field)) || 'unknown') === true;
    });
  }
}
