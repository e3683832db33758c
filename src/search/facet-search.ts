import { SearchQueryError } from '../errors.js';
import { profileOf } from '../execute/profile.js';
import type { Facet, FacetValue } from '../facets/facets.js';
import { requireTarget } from '../facets/targets.js';
import { type FacetHit, searchValues, type ValueSearch, valueSearchOf } from '../facets/value-search.js';
import { ANYTHING } from '../fields/rules.js';
import { withDeadline } from '../mongo/options.js';
import type { SearchQuery } from '../query/input.js';
import type { RelaxStep } from '../reading/read.js';
import { TypedText } from '../reading/typed-text.js';
import { positiveTests } from '../resolve/condition.js';
import { type Context, contextOf } from '../resolve/context.js';
import type { Scope } from '../retrieve/scope.js';
import type { AnyModel } from '../schema/models.js';
import { BOX_RULES, type BoxOptions, readBox, stepsOf } from './box.js';
import type { Pager } from './page/pager.js';
import { readPage } from './page/results.js';
import { pageSearch } from './page.js';
import { countOf, PAGE_LIMITS, type PageShape, shapeOf } from './page-options.js';

/** The options of `searchFacet`. Those of the page can be passed as they are; the ones about its hits have no effect. */
export interface FacetSearchOptions<Name extends string = string> extends BoxOptions<Name> {
  /** The search among whose matches the values are counted: as `searchPage` reads it, or with `relax` as `searchBox` does. */
  readonly query?: SearchQuery;
}

export interface FacetSearch {
  readonly facet: Facet;
  readonly text: string;
  readonly query: unknown;
  /** Without them, the query is read as by `searchPage`. */
  readonly steps: readonly RelaxStep[] | undefined;
}

export async function searchFacet(
  model: AnyModel,
  selector: unknown,
  typed: unknown,
  given?: FacetSearchOptions,
): Promise<FacetValue[]> {
  const context = contextOf(profileOf(model), given, { ...BOX_RULES, query: ANYTHING });
  const options = withDeadline(given ?? {});
  const text = typeof typed === 'number' ? String(typed) : (typed ?? '');
  if (typeof text !== 'string') throw new SearchQueryError('invalid_query', 'A search must be text or a number.');
  if (typeof selector !== 'string') throw new SearchQueryError('invalid_query', 'A facet must be a selector.');
  const size = countOf('facetSize', options.facetSize, 20, PAGE_LIMITS.facetSize);
  const facet = { ...requireTarget(selector, 'to search the values of', context), name: selector, size };
  const steps = options.relax === undefined ? undefined : stepsOf(options);
  const search = { facet, text, query: options.query, steps };
  const hits = await facetHits(model, search, context, shapeOf(options, context), options);
  return hits.map(({ value, count }) => ({ value, count }));
}

/** The facet's values that match the text; with typos, if none does without. */
export async function facetHits(
  model: AnyModel,
  { facet, text, query, steps }: FacetSearch,
  context: Context,
  shape: PageShape,
  options: BoxOptions,
): Promise<FacetHit[]> {
  const searchWith = (typos: boolean) => valueSearchOf(facet, text, { ...context, typos });
  const asTyped = searchWith(false);
  const findMatches = matchFinder(query, context, options, steps);

  let hits: FacetHit[] = [];
  await readPage(
    model,
    { ...shape, page: 1, perPage: 0, highlighted: [], countUpTo: 1 },
    options,
    async (scope, pager) => {
      const matches = await findMatches(scope, pager);
      const { distinct, pins } = pager.storefront;
      const counting = { refinements: pager.refinements, distinct };
      const among = (search: ValueSearch) =>
        searchValues(model, matches.filterWith(pins), search, counting, scope.options);
      hits = await among(asTyped);
      const lenient = hits.length === 0 && options.typos !== false && searchWith(true);
      if (lenient && positiveTests(lenient.condition).some(({ test }) => test.kind === 'typo'))
        hits = await among(lenient);
      return { matches, hits: [], total: 0, isExact: true, facets: {}, stats: {} };
    },
  );
  return hits;
}

/** Reads a query as `searchBox` does with these steps, or without any as `searchPage` does. */
function matchFinder(query: unknown, context: Context, options: BoxOptions, steps: readonly RelaxStep[] | undefined) {
  if (!steps) return pageSearch(query, context, options);
  const text = new TypedText(query, context);
  return async (scope: Scope, { isSorted }: Pager) =>
    (await readBox(scope, text, { steps, weight: options.meaning, isSorted })).matches;
}
