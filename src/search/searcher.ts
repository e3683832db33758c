import { type Request, withoutRanges, withRarestPath } from '../execute/choose-path.js';
import { fetchHits, type Hit } from '../execute/fetch.js';
import { castClauses } from '../execute/filters.js';
import { type Counts, countResults } from '../facets/counts.js';
import { conditionOf, refinedFilter } from '../facets/narrow.js';
import { countMatches, readRows } from '../mongo/commands.js';
import { type KeyIndex, keyIndexOf } from '../mongo/key-index.js';
import { type ReadOptions, sharedOptions } from '../mongo/options.js';
import { type Filter, withClauses } from '../mongo/rows.js';
import { filterOf } from '../plan/filter.js';
import type { Plan } from '../plan/plan.js';
import { type Matches, type Ranking, rank } from '../rank/rank.js';
import { EVERYTHING } from '../resolve/condition.js';
import type { AnyModel } from '../schema/models.js';
import { decimalOf } from '../schema/store.js';
import type { PageShape } from './page-options.js';

/** What one plan finds. */
export interface Outcome extends Counts {
  readonly plan: Plan;
  readonly hits: readonly Hit[];
}

/** Counting this many keys takes less time than another command. */
const MOST_COUNTED_AT_ONCE = 2000;

/** Runs the plans of one page, each within the filter that the app's hooks ended up with. */
export class Searcher {
  constructor(
    readonly model: AnyModel,
    /** It has no plan yet. */
    readonly scope: Request,
    private readonly shape: PageShape,
  ) {}

  get options(): ReadOptions {
    return this.scope.options;
  }

  /** The keys of the documents that could be hits, or `undefined` where the index cannot tell them. */
  get keyIndex(): KeyIndex | undefined {
    const { model, scope, shape } = this;
    const refined = conditionOf(shape.refinements);
    const clauses = refined === EVERYTHING ? [] : [filterOf(refined, decimalOf(model))];
    return keyIndexOf(model, withClauses(scope.filter, clauses), scope.options);
  }

  /** The page and its counts. `withValues` brings the hits' text although nothing is highlighted. */
  async run(
    plan: Plan,
    { withValues = false, expected }: Pick<Ranking, 'withValues' | 'expected'> = {},
  ): Promise<Outcome> {
    const { model, options } = this;
    const { perPage, sort, refinements, facets, stats, ranges, highlighted, countUpTo } = this.shape;
    const request = this.requestFor(plan);
    const filter = await withRarestPath(request);
    const isBox = countUpTo !== undefined;
    const mayBeCached = isBox && plan.condition === EVERYTHING && facets.length + ranges.length > 0;
    let counts: Promise<Counts> | undefined;
    const startCounts = (total: number | undefined, isCapped = false) => {
      const counting = { refinements, facets, stats, ranges, total, countUpTo, mayBeCached };
      counts ??= countResults(model, filter, counting, options).then((all) =>
        isCapped ? { ...all, isExact: false } : all,
      );
      // It is awaited below, unless the hits fail first.
      counts.catch(() => {});
      return counts;
    };
    // Once the matches prove to be many, they are counted while they are ranked. A session takes one command at a time.
    const count = async (least: number, areMany: boolean) => {
      const matches = await this.matchesOf(this.refined(filter), least, areMany);
      const isCapped = matches.found > Number(countUpTo);
      if (!options.session) startCounts(isCapped ? countUpTo : matches.isAll ? matches.found : undefined, isCapped);
      return matches;
    };
    // Facets take longer than the hits, and a pass of their own whatever the total is.
    if (isBox && facets.length > 0 && !options.session) startCounts(undefined);
    const wanted = { withValues: withValues || highlighted.length > 0 };
    let hits: Hit[] = [];
    if (perPage > 0 && Object.keys(sort).length > 0) {
      hits = await fetchHits(model, { filter: this.refined(filter), options, ...wanted });
    } else if (perPage > 0) {
      const refined = { ...request, filter: this.refined(request.filter) };
      hits = await rank(refined, options, { ...wanted, expected, count: isBox ? count : undefined });
    }
    return { plan, hits, ...(await startCounts(perPage > 0 ? totalOf(options, hits.length) : undefined)) };
  }

  /** How many hits a plan has, up to `limit`. */
  async count(plan: Plan, limit: number): Promise<number> {
    const filter = this.refined(await this.filterFor(plan));
    return countMatches(this.model, filter, { ...sharedOptions(this.options), limit });
  }

  /** Whether a plan that has no hits would have some without the refinements. Its words are then no slips. */
  async isRefinedAway(plan: Plan): Promise<boolean> {
    if (this.shape.refinements.length === 0) return false;
    return (
      (await countMatches(this.model, await this.filterFor(plan), { ...sharedOptions(this.options), limit: 1 })) > 0
    );
  }

  /** The filter of a plan's matches, before any refinement. */
  filterFor(plan: Plan): Promise<Filter> {
    return withRarestPath(this.requestFor(plan));
  }

  /** Counts at least up to a limit. */
  private async matchesOf(
    filter: Filter,
    least: number,
    areMany: boolean,
  ): Promise<Matches & { readonly isAll: boolean }> {
    const { model, keyIndex } = this;
    const options = sharedOptions(this.options);
    const isIndexOnly = Object.keys(withoutRanges(filter)).every((path) => keyIndex && path in keyIndex.scope);
    // The ids come at no further cost, and spare the ranking a second pass over the documents that do not match.
    if (keyIndex && !isIndexOnly && !areMany && !options.hint) {
      const rows = await readRows(model, filter, {
        ...options,
        projection: { _id: 1 },
        limit: least,
        batchSize: least + 1,
      });
      return { found: rows.length, isAll: rows.length < least, ids: rows.map(({ _id }) => _id) };
    }
    const total = Number(this.shape.countUpTo) + 1;
    const limit = (isIndexOnly || areMany) && total <= MOST_COUNTED_AT_ONCE ? Math.max(least, total) : least;
    const found = await countMatches(model, filter, { ...options, limit });
    return { found, isAll: found < limit };
  }

  private requestFor(plan: Plan): Request {
    return { ...this.scope, plans: [plan], filter: withClauses(this.scope.filter, castClauses(this.model, plan)) };
  }

  private refined(filter: Filter): Filter {
    return refinedFilter(this.model, filter, this.shape.refinements);
  }
}

/** A page that is not full is the last, which spares the count. */
function totalOf({ skip = 0, limit = 0 }: ReadOptions, found: number): number | undefined {
  return found < limit && (found > 0 || skip === 0) ? skip + found : undefined;
}
