export { searchIn } from './documents/match.js';
export type { SearchFailure, SearchQueryErrorCode } from './errors.js';
export { SearchDefinitionError, SearchQueryError, SearchRefreshError } from './errors.js';
export type { FacetValue } from './facets/facets.js';
export type { RangeCount, Ranges } from './facets/ranges.js';
export type { Refine, RefineRange, RefineValue } from './facets/refinements.js';
export type { FieldStats } from './facets/stats.js';
export type { Boost } from './fields/boost.js';
export type { Embedder, MeaningOptions } from './fields/meaning.js';
export type {
  DatePeriod,
  FieldOptions,
  HandlerContext,
  Keyword,
  PluginOptions,
  QueryToken,
  SearchFilter,
  SearchMagicOptions,
  SearchOptions,
  TokenParser,
} from './fields/options.js';
export { configure } from './fields/settings.js';
export type { Highlight } from './highlight/snippet.js';
export type { RefreshReport } from './indexer/job.js';
export type { InstantSearchClient } from './instantsearch/client.js';
export { instantSearchClient } from './instantsearch/client.js';
export type { InstantSearchIndex } from './instantsearch/indexes.js';
export type { InstantSearchFacetResult, InstantSearchRequest, InstantSearchResult } from './instantsearch/protocol.js';
export type { SearchEvent } from './mongo/search-call.js';
export type { CheckReport, StaleDocument } from './operations/check.js';
export type { RebuildOptions } from './operations/rebuild.js';
export type { ScanOptions as CheckOptions } from './operations/scan.js';
export type { SyncOptions, SyncReport } from './operations/sync.js';
export type { SearchWatcher, WatchOptions } from './operations/watch.js';
export { watchSearch } from './operations/watch.js';
export type { SearchableModel, SearchableSchema, WithSearch } from './plugin/model-types.js';
export { searchable, searchableModel, searchMagic } from './plugin/plugin.js';
export type { InverseSearchable, SearchableField } from './plugin/searchables.js';
export type { SearchMethods, SearchQueryHelpers, SearchStatics, SearchValues } from './plugin/types.js';
export { q } from './query/builders.js';
export { formatQuery } from './query/format.js';
export type { SearchQuery } from './query/input.js';
export { parseQuery } from './query/parse.js';
export type { QueryLimits, SyntaxOptions } from './query/syntax.js';
export type { GroupNode, NotNode, QueryNode, QueryValue, ScopeNode, TermNode } from './query/tree.js';
export type { RelaxStep } from './reading/read.js';
export { searchAcross } from './search/across/across.js';
export type { AcrossHit, AcrossOptions, AcrossPage, AcrossSource } from './search/across/types.js';
export type { BoxOptions, SearchBoxPage } from './search/box.js';
export type { ExplainOptions, SearchExplanation } from './search/explain.js';
export type { FacetSearchOptions } from './search/facet-search.js';
export type { NearOptions } from './search/page/storefront.js';
export type { SearchHit, SearchPage, SearchPageWithRanges, SearchPageWithStats } from './search/page.js';
export type { PageOptions } from './search/page-options.js';
export type { SuggestOptions } from './suggest/suggest.js';
export type { Suggestion } from './suggest/suggestion.js';
export type { Language } from './text/language.js';
