import { countUpToWithFacets } from '../facets/counts.js';
import type { FacetValue } from '../facets/facets.js';
import { canHold } from '../fields/field.js';
import { runSearch } from '../mongo/search-call.js';
import { boxOf, stepsOf, withBoxDeadline } from '../search/box/box.js';
import { facetHits } from '../search/facet-search.js';
import type { SearchPageWithStats } from '../search/page.js';
import type { PageShape } from '../search/page-options.js';
import { markedCondition } from '../search/results.js';
import type { Bounds } from '../search/scope.js';
import { foldValue } from '../text/fold.js';
import { splitWords } from '../text/words.js';
import { listedTarget, refinementsOf } from './filters.js';
import { hitsOf } from './hits.js';
import type { Index } from './indexes.js';
import { markedBy, tagged } from './marks.js';
import { mostPages, type Params } from './params.js';
import type { InstantSearchFacetResult, InstantSearchResult } from './protocol.js';

/* Each function checks its request and returns the search, so that a call with one bad request sends nothing. */

/** A value of a facet as the key that InstantSearch lists it under. */
export type Spelling = (index: Index, facet: string, value: string) => string;

export function prepareSearch(index: Index, params: Params, bounds: Bounds, spelling: Spelling) {
  const { query, page, hitsPerPage, maxValuesPerFacet: size } = params;
  // As at Algolia, a facet that the index lacks is left out: the widgets ask every sort order for the same ones.
  const facets = [...index.facets]
    .filter(([name]) => params.facets.includes(name) || params.facets.includes('*'))
    .map(([name, target]) => ({ ...target, name, size }));
  const shape: PageShape = {
    ...index.shape,
    page: page + 1,
    perPage: hitsPerPage,
    refinements: refinementsOf(params, index),
    facets: size > 0 ? facets : [],
    stats: facets.filter(({ field }) => canHold(field, 'number') || canHold(field, 'date')),
    highlighted: [],
    // Also without facets: the widgets show a total as if it were exact.
    countUpTo: index.options.countUpTo ? index.shape.countUpTo : countUpToWithFacets(query),
  };
  let relaxed: readonly string[] = [];
  const answer = async (bounds: Bounds): Promise<InstantSearchResult> => {
    const started = performance.now();
    const options = withBoxDeadline({ ...index.options, ...bounds, stats: [] });
    const { page: found, plan } = await boxOf(index.model, query, options, index.context, shape);
    relaxed = found.relaxed;
    const countsOf = (name: string, values: readonly FacetValue[]) =>
      countsByText(values, (value) => spelling(index, name, textOf(value)));
    const stats = Object.entries((found as Partial<SearchPageWithStats<unknown>>).stats ?? {}).flatMap(
      ([name, range]) => (range ? [[name, { min: Number(range.min), max: Number(range.max) }]] : []),
    );
    const docs = found.hits.map(({ doc }) => doc);
    const hits = hitsOf(docs, markedCondition(plan), index, params);
    return {
      index: index.name,
      query,
      params: '',
      hits,
      nbHits: found.total,
      page,
      nbPages: Math.min(found.pages, mostPages(hitsPerPage)),
      hitsPerPage,
      facets: Object.fromEntries(Object.entries(found.facets).map(([name, values]) => [name, countsOf(name, values)])),
      facets_stats: Object.fromEntries(stats),
      exhaustiveNbHits: found.isTotalExact,
      exhaustiveFacetsCount: found.isTotalExact,
      didYouMean: found.didYouMean && isShown(found.didYouMean, query, hits) ? found.didYouMean : null,
      processingTimeMS: Math.round(performance.now() - started),
    };
  };
  const summarize = ({ nbHits }: InstantSearchResult) => ({ total: nbHits, relaxed });
  return () => runSearch({ models: [index.model], call: 'instantSearch', text: query, summarize }, bounds, answer);
}

export function prepareFacetSearch(index: Index, params: Params, bounds: Bounds) {
  const { model, context } = index;
  const { query, facetName: name, facetQuery: text, maxFacetHits: size } = params;
  const facet = { ...listedTarget(index.facets, name, index), name, size };
  const refinements = refinementsOf(params, index);
  const answer = async (bounds: Bounds): Promise<InstantSearchFacetResult> => {
    const started = performance.now();
    const options = withBoxDeadline({ ...index.options, ...bounds });
    const search = { facet, text, query, steps: stepsOf(options) };
    const hits = await facetHits(model, search, context, { ...index.shape, refinements }, options);
    return {
      facetHits: hits.map(({ value, count, highlight }) => {
        const label = textOf(value);
        return { value: label, highlighted: tagged(markedBy(label, highlight), params), count };
      }),
      exhaustiveFacetsCount: true,
      processingTimeMS: Math.round(performance.now() - started),
    };
  };
  const summarize = (result: InstantSearchFacetResult) => ({ total: result.facetHits.length });
  return () => runSearch({ models: [model], call: 'searchForFacetValues', text, summarize }, bounds, answer);
}

/** A hash may hold both 3 and '3'. To the browser they are one value, and ticking it finds both. */
function countsByText(values: readonly FacetValue[], keyOf: (value: unknown) => string): Record<string, number> {
  const counts = new Map<string, number>();
  for (const { value, count } of values) {
    const key = keyOf(value);
    counts.set(key, (counts.get(key) ?? 0) + count);
  }
  return Object.fromEntries(counts);
}

/** A correction comes from the stored text, so it could spell out what `toJSON` hides. */
function isShown(correction: string, query: string, hits: readonly object[]): boolean {
  const known = foldValue(query + JSON.stringify(hits));
  return splitWords(foldValue(correction), false).every((word) => known.includes(word));
}

function textOf(value: unknown): string {
  return value instanceof Date ? value.toISOString() : String(value);
}
