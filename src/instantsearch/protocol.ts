import type { RelaxStep } from '../reading/read.js';

/* What Algolia's InstantSearch sends and reads, as far as the client has a part in it. */

/** One request of InstantSearch. */
export interface InstantSearchRequest {
  /** One of the names given to `instantSearchClient`. */
  readonly indexName: string;
  /** Algolia's search parameters. The client also reads them from a query string. */
  readonly params?: object;
  /** `'facet'` searches the values of `facet`. */
  readonly type?: string;
  /** The facet of such a request. */
  readonly facet?: string;
}

/**
 * One hit: the index's `attributes`, and what InstantSearch needs beside them. It also has the `missing`, `variants`,
 * `isPinned` and `distance` of a hit of `searchBox`.
 */
export interface InstantSearchHit {
  /** The index's `attributes`, after the schema's `toJSON`. */
  readonly [attribute: string]: unknown;
  /** The document's `_id`, as text. */
  readonly objectID: string;
}

/** The answer to a search, in Algolia's terms. */
export interface InstantSearchResult {
  /** The request's `indexName`. */
  readonly index: string;
  /** The text that was searched for. */
  readonly query: string;
  /** Empty. Algolia repeats the request here. */
  readonly params: string;
  /** This page's hits. */
  readonly hits: InstantSearchHit[];
  /** The matches on all pages. */
  readonly nbHits: number;
  /** This page's number, from 0. */
  readonly page: number;
  /** How many pages can be asked for. */
  readonly nbPages: number;
  /** The size of a page. */
  readonly hitsPerPage: number;
  /** For each facet, the count of each value. */
  readonly facets: Record<string, Record<string, number>>;
  /** The range of each facet of numbers, or of dates in milliseconds. */
  readonly facets_stats: Record<string, { min: number; max: number }>;
  /** False when counting stopped at `countUpTo`. */
  readonly exhaustiveNbHits: boolean;
  /** The same. */
  readonly exhaustiveFacetsCount: boolean;
  /** How long the search took. */
  readonly processingTimeMS: number;
  /** As from `searchBox`. Algolia has no such property. */
  readonly didYouMean: string | null;
  /** As from `searchBox`, and always present. With `'words'`, each hit's `missing` has the typed words that it lacks. */
  readonly relaxed?: readonly RelaxStep[];
  /** `true` where the text's meaning had a say in the hits or their order. */
  readonly usedMeaning?: boolean;
  /** The index's facets in their order, which `dynamicWidgets` renders. Always present. */
  readonly renderingContent?: { facetOrdering: { facets: { order: string[] } } };
}

/** The answer to a search among the values of a facet. */
export interface InstantSearchFacetResult {
  /** The values that match, commonest first. */
  readonly facetHits: { value: string; highlighted: string; count: number }[];
  /** Always true: these counts have no cap. */
  readonly exhaustiveFacetsCount: boolean;
  /** How long the search took. */
  readonly processingTimeMS: number;
}
