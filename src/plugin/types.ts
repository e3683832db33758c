import type { MergeType } from 'mongoose';
import type { FacetValue } from '../facets/facets.js';
import type { SearchFilter, SearchOptions } from '../fields/options.js';
import type { RefreshReport } from '../indexer/job.js';
import type { CheckReport } from '../operations/check.js';
import type { RebuildOptions } from '../operations/rebuild.js';
import type { ScanOptions } from '../operations/scan.js';
import type { SyncOptions, SyncReport } from '../operations/sync.js';
import type { Direction } from '../plan/order.js';
import type { SearchQuery } from '../query/input.js';
import type { BoxOptions, SearchBoxPage } from '../search/box.js';
import type { ExplainOptions, SearchExplanation } from '../search/explain.js';
import type { FacetSearchOptions } from '../search/facet-search.js';
import type { SearchPage, SearchPageWithRanges, SearchPageWithStats } from '../search/page.js';
import type { PageOptions } from '../search/page-options.js';
import type { SuggestOptions } from '../suggest/suggest.js';
import type { Suggestion } from '../suggest/suggestion.js';
import type { PathOf, PathOfQuery } from './path-types.js';
import type { InverseSearchable, SearchableField } from './searchables.js';

/** What the plugin adds to a query. */
export interface SearchQueryHelpers {
  /** Narrows the query to the documents that match. No search text can widen the query's own filter. */
  searchFor<Q>(this: Q, query: SearchQuery, options?: SearchOptions<PathOfQuery<Q>>): Q;
  /** The same as `searchFor`, to read well in a chain. */
  andFor<Q>(this: Q, query: SearchQuery, options?: SearchOptions<PathOfQuery<Q>>): Q;
  /** Sorts by selectors, as in `'name desc, -price'`. Ties fall to `_id`. */
  arrange<Q>(this: Q, order: PathOfQuery<Q> | null | undefined, options?: SearchOptions<PathOfQuery<Q>>): Q;
  /** Sorts by one selector. Ties fall to `_id`. */
  arrange<Q>(
    this: Q,
    selector: PathOfQuery<Q> | null | undefined,
    direction?: Direction | null,
    options?: SearchOptions<PathOfQuery<Q>>,
  ): Q;
  /** Puts the best match first. Any other sort then breaks ties. `boost` and `tieBreak` replace the plugin's. */
  byRelevance<Q>(this: Q, options?: Pick<SearchOptions<PathOfQuery<Q>>, 'boost' | 'tieBreak' | 'now'>): Q;
}

/** What the plugin adds to a document. */
export interface SearchMethods {
  /** Whether `searchFor` would find this document as it now is. Throws if it lacks a field that decides. */
  matchesSearch(query: SearchQuery, options?: SearchOptions): boolean;
  /** The entries of `searchable_values` that the query's positive terms match. */
  valuesMatching(query: SearchQuery, options?: SearchOptions): string[];
}

/** The readable stored fields. They are absent unless selected, as by `.select('+searchable_values')`. */
export interface SearchValues {
  /** The document's distinct words, each as `selector:word`. */
  readonly searchable_values?: readonly string[];
  /** By selector, the value as it is. */
  readonly arrangeable_values?: Readonly<Record<string, unknown>>;
}

type Populated<Doc, Paths> = unknown extends Paths ? Doc : MergeType<Doc, NoInfer<Paths>>;

interface WithStats {
  /** Present. Its type is left to `PageOptions`. */
  readonly stats: NonNullable<unknown> | null;
}

interface WithRanges {
  /** Present. Its type is left to `PageOptions`. */
  readonly ranges: NonNullable<unknown> | null;
}

/** What the plugin adds to a model. */
export interface SearchStatics<Hydrated, Lean, Found> {
  /** A query for the documents that match. */
  searchFor(query: SearchQuery, options?: SearchOptions<PathOf<Lean>>): Found;
  /** The same as `searchFor`. */
  andFor(query: SearchQuery, options?: SearchOptions<PathOf<Lean>>): Found;
  /** A query for all documents, sorted by selectors as in `'name desc, -price'`. */
  arrange(order: PathOf<Lean> | null | undefined, options?: SearchOptions<PathOf<Lean>>): Found;
  /** A query for all documents, sorted by one selector. */
  arrange(
    selector: PathOf<Lean> | null | undefined,
    direction?: Direction | null,
    options?: SearchOptions<PathOf<Lean>>,
  ): Found;
  /** The plain filter, for `$match`, `updateMany` and pagination plugins. */
  searchFilter(query: SearchQuery, options?: SearchOptions<PathOf<Lean>>): SearchFilter;
  /** One page of lean hits, with `ranges` too. */
  searchPage<Paths = unknown>(
    query: SearchQuery,
    options: PageOptions<PathOf<Lean>> & WithRanges & { readonly lean: true | Readonly<Record<string, unknown>> },
  ): Promise<SearchPageWithRanges<Populated<Lean, Paths>>>;
  /** One page of hits, with `ranges` too. */
  searchPage<Paths = unknown>(
    query: SearchQuery,
    options: PageOptions<PathOf<Lean>> & WithRanges,
  ): Promise<SearchPageWithRanges<Populated<Hydrated, Paths>>>;
  /** One page of lean hits, with `stats` too. */
  searchPage<Paths = unknown>(
    query: SearchQuery,
    options: PageOptions<PathOf<Lean>> & WithStats & { readonly lean: true | Readonly<Record<string, unknown>> },
  ): Promise<SearchPageWithStats<Populated<Lean, Paths>>>;
  /** One page of hits, with `stats` too. */
  searchPage<Paths = unknown>(
    query: SearchQuery,
    options: PageOptions<PathOf<Lean>> & WithStats,
  ): Promise<SearchPageWithStats<Populated<Hydrated, Paths>>>;
  /** One page of lean hits, best first, with total, facets and highlights. `Paths` types what is populated. */
  searchPage<Paths = unknown>(
    query: SearchQuery,
    options: PageOptions<PathOf<Lean>> & { readonly lean: true | Readonly<Record<string, unknown>> },
  ): Promise<SearchPage<Populated<Lean, Paths>>>;
  /** One page of hits, best first, with total, facets and highlights. `Paths` types what is populated. */
  searchPage<Paths = unknown>(
    query: SearchQuery,
    options?: PageOptions<PathOf<Lean>>,
  ): Promise<SearchPage<Populated<Hydrated, Paths>>>;
  /** One page of lean hits for text that a person is typing, with `ranges` too. */
  searchBox<Paths = unknown>(
    text: SearchQuery,
    options: BoxOptions<PathOf<Lean>> & WithRanges & { readonly lean: true | Readonly<Record<string, unknown>> },
  ): Promise<SearchBoxPage<Populated<Lean, Paths>> & SearchPageWithRanges<Populated<Lean, Paths>>>;
  /** One page of hits for text that a person is typing, with `ranges` too. */
  searchBox<Paths = unknown>(
    text: SearchQuery,
    options: BoxOptions<PathOf<Lean>> & WithRanges,
  ): Promise<SearchBoxPage<Populated<Hydrated, Paths>> & SearchPageWithRanges<Populated<Hydrated, Paths>>>;
  /** One page of lean hits for text that a person is typing, with `stats` too. */
  searchBox<Paths = unknown>(
    text: SearchQuery,
    options: BoxOptions<PathOf<Lean>> & WithStats & { readonly lean: true | Readonly<Record<string, unknown>> },
  ): Promise<SearchBoxPage<Populated<Lean, Paths>> & SearchPageWithStats<Populated<Lean, Paths>>>;
  /** One page of hits for text that a person is typing, with `stats` too. */
  searchBox<Paths = unknown>(
    text: SearchQuery,
    options: BoxOptions<PathOf<Lean>> & WithStats,
  ): Promise<SearchBoxPage<Populated<Hydrated, Paths>> & SearchPageWithStats<Populated<Hydrated, Paths>>>;
  /** One page of lean hits for text that a person is typing. `Paths` types what is populated. */
  searchBox<Paths = unknown>(
    text: SearchQuery,
    options: BoxOptions<PathOf<Lean>> & { readonly lean: true | Readonly<Record<string, unknown>> },
  ): Promise<SearchBoxPage<Populated<Lean, Paths>>>;
  /**
   * One page of hits for text that a person is typing. It forgives typos, stray syntax and words too many.
   * @example const { hits, didYouMean } = await Product.searchBox('oak dinning tab', { filter: { shop } });
   */
  searchBox<Paths = unknown>(
    text: SearchQuery,
    options?: BoxOptions<PathOf<Lean>>,
  ): Promise<SearchBoxPage<Populated<Hydrated, Paths>>>;
  /** The values of one facet that match `text`, commonest first, counted among the matches of `options.query`. */
  searchFacet(
    selector: PathOf<Lean>,
    text: string | null | undefined,
    options?: FacetSearchOptions<PathOf<Lean>>,
  ): Promise<FacetValue[]>;
  /** Ways to go on with a half-typed query. */
  suggestSearch(partial: string | null | undefined, options?: SuggestOptions): Promise<Suggestion[]>;
  /** How a query is read, and what running it costs. */
  explainSearch(query: SearchQuery, options?: ExplainOptions<PathOf<Lean>>): Promise<SearchExplanation>;
  /** What each selector searches. */
  searchables(): Record<string, SearchableField>;
  /** The relations through which the loaded models draw on this one. */
  inverseSearchables(): InverseSearchable[];
  /** Creates the indexes and recomputes every document, while the app goes on. It resumes after a kill. */
  rebuildSearch(options?: RebuildOptions): Promise<RefreshReport>;
  /** Looks for stale documents and missing indexes, and changes nothing. */
  checkSearch(options?: ScanOptions): Promise<CheckReport>;
  /** Finishes what a crash, a failed refresh or a deferred cascade has left. */
  syncSearch(options?: SyncOptions): Promise<SyncReport>;
}
