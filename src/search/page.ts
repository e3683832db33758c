import { planFor } from '../execute/filters.js';
import { profileOf } from '../execute/profile.js';
import type { FacetValue } from '../facets/facets.js';
import type { RangeCount } from '../facets/ranges.js';
import type { FieldStats } from '../facets/stats.js';
import type { Highlight } from '../highlight/snippet.js';
import { withDeadline } from '../mongo/options.js';
import type { Plan } from '../plan/plan.js';
import { positiveTests } from '../resolve/condition.js';
import { type Context, contextOf } from '../resolve/context.js';
import type { AnyModel } from '../schema/models.js';
import { PAGE_RULES, type PageOptions, shapeOf } from './page-options.js';
import { readPage } from './results.js';
import type { Outcome, Searcher } from './searcher.js';

/** One document of a page. */
export interface SearchHit<Doc> {
  /** The document, as `select`, `populate` and `lean` shape it. */
  readonly doc: Doc;
  /** Comparable only within one search. `null` when the page has an `order`. */
  readonly score: number | null;
  /** By selector, the values that the search matches. */
  readonly highlights: Readonly<Record<string, readonly Highlight[]>>;
}

/** What `searchPage` gives. */
export interface SearchPage<Doc> {
  /** This page's documents, in order. */
  readonly hits: SearchHit<Doc>[];
  /** The matches on all pages. */
  readonly total: number;
  /** This page's number, from 1. */
  readonly page: number;
  /** How many pages the matches fill; 0 under `perPage: 0`. */
  readonly pages: number;
  /** For each facet asked for, its commonest values among all the matches. */
  readonly facets: Readonly<Record<string, readonly FacetValue[]>>;
  /** Whether the hits were found by allowing typos. */
  readonly usedTypos: boolean;
}

/** What `searchPage` gives when it is asked for `stats`. */
export interface SearchPageWithStats<Doc> extends SearchPage<Doc> {
  /** For each selector asked for, its range among all the matches; `null` when none has a value. */
  readonly stats: Readonly<Record<string, FieldStats | null>>;
}

/** What `searchPage` gives when it is asked for `ranges`. Its `stats` are empty unless they were asked for too. */
export interface SearchPageWithRanges<Doc> extends SearchPageWithStats<Doc> {
  /** For each selector asked for, its ranges in order, each with its count among all the matches. */
  readonly ranges: Readonly<Record<string, readonly RangeCount[]>>;
}

export async function searchPage(model: AnyModel, query: unknown, given?: PageOptions): Promise<SearchPage<unknown>> {
  const context = contextOf(profileOf(model), given, PAGE_RULES);
  const options = withDeadline(given ?? {});
  const shape = shapeOf(options, context);
  return (await readPage(model, shape, options, pageSearch(model, query, context, options))).page;
}

/** Searches for the query as typed and, if that finds nothing, with typos. */
export function pageSearch(model: AnyModel, query: unknown, context: Context, options: PageOptions) {
  const asTyped = planFor(model, query, context);
  return async (searcher: Searcher): Promise<Outcome> => {
    const outcome = await searcher.run(asTyped);
    if (outcome.total > 0 || options.typos !== undefined) return outcome;
    const lenient = planFor(model, query, { ...context, typos: true });
    if (typosIn(lenient) <= typosIn(asTyped) || (await searcher.isRefinedAway(asTyped))) return outcome;
    return searcher.run(lenient);
  };
}

function typosIn({ condition }: Plan): number {
  return positiveTests(condition).filter(({ test }) => test.kind === 'typo').length;
}
