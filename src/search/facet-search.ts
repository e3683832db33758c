import { SearchQueryError } from '../errors.js';
import { profileOf } from '../execute/profile.js';
import type { Facet, FacetValue } from '../facets/facets.js';
import { requireTarget } from '../facets/targets.js';
import { type FacetHit, searchValues, valueSearchOf } from '../facets/value-search.js';
import { ANYTHING } from '../fields/rules.js';
import { withDeadline } from '../mongo/options.js';
import type { SearchQuery } from '../query/input.js';
import { positiveTests } from '../resolve/condition.js';
import { type Context, contextOf } from '../resolve/context.js';
import type { AnyModel } from '../schema/models.js';
import { BOX_RULES, type BoxOptions, stepsOf } from './box/box.js';
import { TypedText } from './box/plain-words.js';
import { Relaxer, type RelaxStep } from './box/relax.js';
import { pageSearch } from './page.js';
import { countOf, PAGE_LIMITS, type PageShape, shapeOf } from './page-options.js';
import { readPage } from './results.js';
import type { Outcome, Searcher } from './searcher.js';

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
  const findMatches: (searcher: Searcher) => Promise<Outcome> = steps
    ? (searcher) => new Relaxer(searcher, new TypedText(query, context), steps).search()
    : pageSearch(model, query, context, options);
  // One match is enough to tell how the page reads the query.
  const probe: PageShape = {
    ...shape,
    page: 1,
    perPage: 0,
    facets: [],
    stats: [],
    ranges: [],
    highlighted: [],
    countUpTo: 1,
  };

  let hits: FacetHit[] = [];
  await readPage(model, probe, options, async (searcher) => {
    const outcome = await findMatches(searcher);
    const filter = await searcher.filterFor(outcome.plan);
    hits = await searchValues(model, filter, asTyped, shape, searcher.options);
    const lenient = hits.length === 0 && options.typos !== false && searchWith(true);
    if (lenient && positiveTests(lenient.condition).some(({ test }) => test.kind === 'typo')) {
      hits = await searchValues(model, filter, lenient, shape, searcher.options);
    }
    return outcome;
  });
  return hits;
}
