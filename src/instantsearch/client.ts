import { SearchDefinitionError, SearchQueryError } from '../errors.js';
import { checkOptions, isRecord } from '../fields/rules.js';
import { asOneSearch } from '../mongo/search-call.js';
import { refuseOption } from '../resolve/context.js';
import { BOUNDS_RULES, type Bounds } from '../search/scope.js';
import { quoteForMessage } from '../text/escape.js';
import { foldValue } from '../text/fold.js';
import { AnswerSize } from './answer-size.js';
import { type Batch, prepareFacetSearch, prepareSearch } from './answers.js';
import { parseFacetFilter } from './filters.js';
import { checkIndex, type Index, type InstantSearchIndex, openIndex } from './indexes.js';
import { type Params, parseRequests } from './params.js';
import type { InstantSearchFacetResult, InstantSearchRequest, InstantSearchResult } from './protocol.js';
import { askingOnce } from './setup.js';

/** A search client for Algolia's InstantSearch. A request that it refuses rejects the call with a `SearchQueryError`. */
export interface InstantSearchClient {
  /** Answers searches, in their order. */
  search(
    requests: readonly (InstantSearchRequest & { readonly type?: 'default' })[],
    bounds?: Bounds,
  ): Promise<{ results: InstantSearchResult[] }>;
  /** Answers requests of both types, in their order. They can be passed as the browser sent them. */
  search(requests: unknown, bounds?: Bounds): Promise<{ results: (InstantSearchResult | InstantSearchFacetResult)[] }>;
  /** Answers searches among the values of a facet, each named by `params.facetName`. */
  searchForFacetValues(requests: unknown, bounds?: Bounds): Promise<InstantSearchFacetResult[]>;
}

/**
 * Serves InstantSearch's widgets from the server. Requests reach only the indexes, attributes and facets named here.
 * @example
 * const client = instantSearchClient({ products: { model: Product, attributes: ['name'], facets: ['color'] } });
 * app.post('/search', async (request, response) => response.json(await client.search(request.body.requests)));
 */
export function instantSearchClient(indexes: Readonly<Record<string, InstantSearchIndex>>): InstantSearchClient {
  if (!isRecord(indexes)) {
    throw new SearchDefinitionError(undefined, 'indexes', 'instantSearchClient takes an object from name to index.');
  }
  const declared = new Map(Object.entries(indexes));
  for (const [name, index] of declared) checkIndex(name, index);

  const read = (requests: unknown, bounds: Bounds) => {
    checkOptions(bounds, BOUNDS_RULES, refuseOption);
    // Anew for each call, since a deny list may be a function of who is asking.
    const opened = new Map<string, Index>();
    const parsed = parseRequests(requests).map(({ indexName, ...request }) => {
      const given = declared.get(indexName);
      if (!given) throw new SearchQueryError('invalid_option', `There is no index ${quoteForMessage(indexName)}.`);
      const index = opened.get(indexName) ?? openIndex(indexName, given);
      opened.set(indexName, index);
      return { ...request, index };
    });
    const spelling = tickedSpellings(parsed);
    const batch: Batch = { bounds: asOneSearch(bounds), size: new AnswerSize(), ask: askingOnce(), spelling };
    return { requests: parsed, batch };
  };
  const search = async (given: unknown, bounds: Bounds = {}) => {
    const { requests, batch } = read(given, bounds);
    const searches = requests.map(({ index, params, isFacetSearch }) =>
      isFacetSearch ? prepareFacetSearch(index, params, batch) : prepareSearch(index, params, batch),
    );
    return { results: await Promise.all(searches.map((run) => run())) };
  };
  return {
    search: search as InstantSearchClient['search'],
    async searchForFacetValues(given, bounds = {}) {
      const { requests, batch } = read(given, bounds);
      const searches = requests.map(({ index, params }) => prepareFacetSearch(index, params, batch));
      return Promise.all(searches.map((run) => run()));
    },
  };
}

/**
 * A facet shows a value as its matches spell it, which may be `RED` while `Red` is ticked. InstantSearch would list the
 * two apart, so the ticked spelling wins in all the answers of a call.
 */
function tickedSpellings(requests: readonly { index: Index; params: Params }[]): Batch['spelling'] {
  const keyOf = (index: Index, facet: string, value: string) => JSON.stringify([index.name, facet, foldValue(value)]);
  const ticked = new Map<string, string>();
  for (const { index, params } of requests) {
    for (const filter of params.facetFilters.flat()) {
      const { name, value } = parseFacetFilter(filter, index);
      ticked.set(keyOf(index, name, value), value);
    }
  }
  return (index, facet, value) => (ticked.size > 0 ? ticked.get(keyOf(index, facet, value)) : undefined) ?? value;
}
