import { countUpToWithFacets } from '../facets/counts.js';
import type { Facet, FacetValue } from '../facets/facets.js';
import type { FieldStats } from '../facets/stats.js';
import { canHold } from '../fields/field.js';
import { withTimeLeft } from '../mongo/commands.js';
import { runSearch } from '../mongo/search-call.js';
import { boxOf, stepsOf } from '../search/box.js';
import { facetHits } from '../search/facet-search.js';
import { markedCondition } from '../search/page/results.js';
import type { SearchPageWithStats } from '../search/page.js';
import { PAGE_LIMITS, type PageShape } from '../search/page-options.js';
import type { Bounds } from '../search/scope.js';
import { foldValue } from '../text/fold.js';
import { inSlices } from '../text/slices.js';
import { splitWords } from '../text/words.js';
import type { AnswerSize } from './answer-size.js';
import { listedTarget, refinementsOf } from './filters.js';
import { presentHits } from './hits.js';
import type { Index } from './indexes.js';
import { markedBy, tagged } from './marks.js';
import { mostPages, type Params, refuse } from './params.js';
import type { InstantSearchFacetResult, InstantSearchResult } from './protocol.js';
import { type Ask, prepareSetup } from './setup.js';

/* Each function checks its request and returns the search, so that a call with one bad request sends nothing. */

/** What the requests of one call share. */
export interface Batch {
  readonly bounds: Bounds;
  readonly size: AnswerSize;
  readonly ask: Ask;
  /** A value of a facet as the key that InstantSearch lists it under. */
  readonly spelling: (index: Index, facet: string, value: string) => string;
}

const USUAL_HITS_PER_PAGE = 20;

export function prepareSearch(index: Index, params: Params, batch: Batch) {
  const { query, page, maxValuesPerFacet } = params;
  const { hitsPerPage = Math.min(USUAL_HITS_PER_PAGE, index.maxHitsPerPage) } = params;
  if (hitsPerPage > index.maxHitsPerPage) refuse(`"hitsPerPage" can be at most ${index.maxHitsPerPage} here.`);
  // As at Algolia, a facet that the index lacks is left out: the widgets ask every sort order for the same ones.
  const facets = [...index.facets.keys()]
    .filter((name) => params.facets.includes(name) || params.facets.includes('*'))
    .map((name) => facetNamed(name, maxValuesPerFacet, index, params));
  // A stale link to a page past the last still gets its counts, which the other widgets need.
  const isReachable = (page + 1) * Math.max(1, hitsPerPage) <= PAGE_LIMITS.depth;
  const asked: Partial<PageShape> = {
    page: isReachable ? page + 1 : 1,
    perPage: isReachable ? hitsPerPage : 0,
    refinements: refinementsOf(params, index),
    facets: maxValuesPerFacet > 0 ? facets : [],
    stats: facets.filter(({ field }) => canHold(field, 'number') || canHold(field, 'date')),
    highlighted: [],
    // Also without facets: the widgets show a total as if it were exact.
    ...(!index.options.countUpTo && { countUpTo: countUpToWithFacets(query) }),
  };
  const setUp = prepareSetup(index, params, batch.ask);

  const answer = async (bounds: Bounds): Promise<InstantSearchResult> => {
    const started = performance.now();
    const { context, shape, options } = await setUp(bounds);
    const { page: found, plan } = await boxOf(index.model, query, { ...options, stats: [] }, context, {
      ...shape,
      ...asked,
    });
    const presenting = presentHits(found.hits, markedCondition(plan), index, params, batch.size);
    const hits = await inSlices(presenting, () => withTimeLeft(index.model, options));
    const counts = Object.entries(found.facets).map(([name, values]) => [
      name,
      countsByText(values, (value) => batch.spelling(index, name, textOf(value))),
    ]);
    const pages = hitsPerPage > 0 ? Math.ceil(found.total / hitsPerPage) : 0;
    return {
      index: index.name,
      query,
      params: '',
      hits,
      nbHits: found.total,
      page,
      nbPages: Math.min(pages, mostPages(hitsPerPage)),
      hitsPerPage,
      facets: batch.size.add(Object.fromEntries(counts)),
      facets_stats: numericStats((found as Partial<SearchPageWithStats<unknown>>).stats ?? {}),
      exhaustiveNbHits: found.isTotalExact,
      exhaustiveFacetsCount: found.isTotalExact,
      renderingContent: { facetOrdering: { facets: { order: [...index.facets.keys()] } } },
      relaxed: found.relaxed,
      ...(found.usedMeaning && { usedMeaning: true }),
      didYouMean: found.didYouMean && isShown(found.didYouMean, query, hits) ? found.didYouMean : null,
      processingTimeMS: Math.round(performance.now() - started),
    };
  };
  const summarize = ({ nbHits, relaxed }: InstantSearchResult) => ({ total: nbHits, relaxed });
  return () =>
    runSearch({ models: [index.model], call: 'instantSearch', text: query, summarize }, batch.bounds, answer);
}

export function prepareFacetSearch(index: Index, params: Params, batch: Batch) {
  const { query, facetName, facetQuery: text, maxFacetHits } = params;
  const facet = facetNamed(facetName, maxFacetHits, index, params);
  const refinements = refinementsOf(params, index);
  const setUp = prepareSetup(index, params, batch.ask);

  const answer = async (bounds: Bounds): Promise<InstantSearchFacetResult> => {
    const started = performance.now();
    const { context, shape, options } = await setUp(bounds);
    const search = { facet, text, query, steps: stepsOf(options) };
    const hits = await facetHits(index.model, search, context, { ...shape, refinements }, options);
    return {
      facetHits: hits.map(({ value, count, highlight }) => {
        const label = textOf(value);
        const highlighted = tagged(markedBy(label, highlight), params, batch.size);
        return batch.size.add({ value: label, highlighted, count });
      }),
      exhaustiveFacetsCount: true,
      processingTimeMS: Math.round(performance.now() - started),
    };
  };
  const summarize = (result: InstantSearchFacetResult) => ({ total: result.facetHits.length });
  return () =>
    runSearch({ models: [index.model], call: 'searchForFacetValues', text, summarize }, batch.bounds, answer);
}

function facetNamed(name: string, size: number, index: Index, { sortFacetValuesBy }: Params): Facet {
  return { ...listedTarget(index.facets, name, index), name, size, isInValueOrder: sortFacetValuesBy === 'alpha' };
}

/** A date is given as its milliseconds. */
function numericStats(stats: Readonly<Record<string, FieldStats | null>>): InstantSearchResult['facets_stats'] {
  const entries = Object.entries(stats).flatMap(([name, range]) =>
    range ? [[name, { min: Number(range.min), max: Number(range.max) }]] : [],
  );
  return Object.fromEntries(entries);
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
