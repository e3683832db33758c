import { profileOf } from '../execute/profile.js';
import type { FacetValue } from '../facets/facets.js';
import type { RangeCount } from '../facets/ranges.js';
import type { FieldStats } from '../facets/stats.js';
import type { Highlight } from '../highlight/snippet.js';
import { withDeadline } from '../mongo/options.js';
import { compile, type Search } from '../resolve/compile.js';
import { positiveTests } from '../resolve/condition.js';
import { type Context, contextOf } from '../resolve/context.js';
import type { Matches } from '../retrieve/matches.js';
import type { Scope } from '../retrieve/scope.js';
import type { AnyModel } from '../schema/models.js';
import type { Pager } from './page/pager.js';
import { readPage } from './page/results.js';
import { PAGE_RULES, type PageOptions, shapeOf } from './page-options.js';

/** One document of a page. */
export interface SearchHit<Doc> {
  /** The document, as `select`, `populate` and `lean` shape it. */
  readonly doc: Doc;
  /** Comparable only within one search. `null` when the page has an `order`. */
  readonly score: number | null;
  /** By selector, the values that the search matches. */
  readonly highlights: Readonly<Record<string, readonly Highlight[]>>;
  /** From `searchBox` and `searchAcross`, always: the typed words that it lacks, stop words apart. */
  readonly missing?: readonly string[];
  /** Under `distinct`: the number of matches that it stands for. */
  readonly variants?: number;
  /** `true` for a document of `pin`. */
  readonly isPinned?: boolean;
  /** Under `near`: in metres, or `null` for a document without a point. */
  readonly distance?: number | null;
  /** Under `explain`: what it matched and why it ranks there. It is for people, and its wording may change. */
  readonly explanation?: readonly string[];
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
  const findMatches = pageSearch(query, context, options);
  const search = async (scope: Scope, pager: Pager) => pager.page(await findMatches(scope));
  return (await readPage(model, shapeOf(options, context), options, search)).page;
}

/** Searches for the query as typed and, if that finds nothing, with typos. */
export function pageSearch(query: unknown, context: Context, options: PageOptions): (scope: Scope) => Promise<Matches> {
  const asTyped = compile(query, context);
  return async (scope) => {
    const matches = await scope.find(asTyped);
    if (!matches.areNone || options.typos !== undefined) return matches;
    const lenient = compile(query, { ...context, typos: true });
    return typosIn(lenient) > typosIn(asTyped) ? scope.find(lenient) : matches;
  };
}

function typosIn({ condition }: Search): number {
  return positiveTests(condition).filter(({ test }) => test.kind === 'typo').length;
}
