import { SearchQueryError } from '../errors.js';
import { isRecord } from '../fields/rules.js';
import { countOf, PAGE_LIMITS } from '../search/page-options.js';
import { quoteForMessage } from '../text/escape.js';
import { type BoundingBox, type Point, parseBoxes, parsePoint } from './geo.js';

/** The parameters of one request, checked, with Algolia's defaults. */
export interface Params {
  readonly query: string;
  readonly page: number;
  /** Its default depends on the index. */
  readonly hitsPerPage: number | undefined;
  readonly facets: readonly string[];
  readonly maxValuesPerFacet: number;
  readonly sortFacetValuesBy: 'count' | 'alpha';
  readonly filters: string;
  /** All of the groups must hold, and any of a group's filters. */
  readonly facetFilters: readonly (readonly string[])[];
  readonly numericFilters: readonly (readonly string[])[];
  readonly restrictSearchableAttributes: readonly string[];
  readonly typoTolerance: boolean;
  readonly synonyms: boolean;
  /** Unless it is given, an index groups if it has a path to group by. */
  readonly distinct: boolean | undefined;
  readonly aroundLatLng: Point | undefined;
  /** In metres. */
  readonly aroundRadius: number | undefined;
  readonly insideBoundingBox: readonly BoundingBox[];
  readonly attributesToRetrieve: readonly string[];
  readonly attributesToHighlight: readonly string[];
  readonly attributesToSnippet: readonly string[];
  readonly highlightPreTag: string;
  readonly highlightPostTag: string;
  readonly snippetEllipsisText: string;
  readonly facetName: string;
  readonly facetQuery: string;
  readonly maxFacetHits: number;
}

/** These steer Algolia's analytics, its ranking or the form of its answer, and never take a match away. */
const IGNORED = new Set([
  'analytics',
  'analyticsTags',
  'aroundPrecision',
  'clickAnalytics',
  'enableABTest',
  'enablePersonalization',
  'enableReRanking',
  'enableRules',
  'facetingAfterDistinct',
  'getRankingInfo',
  'ignorePlurals',
  'minimumAroundRadius',
  'naturalLanguages',
  'optionalFilters',
  'optionalWords',
  'percentileComputation',
  'personalizationImpact',
  'queryLanguages',
  'relevancyStrictness',
  'removeStopWords',
  'replaceSynonymsInHighlight',
  'responseFields',
  'restrictHighlightAndSnippetArrays',
  'ruleContexts',
  'sumOrFiltersScores',
  'userToken',
]);

/** Tags are repeated around every match, so a long one would multiply the size of the answer. */
const LONGEST_TAG = 100;
const LONGEST_LIST = 1000;
const LONGEST_FILTERS = 50_000;
const MOST_FACET_HITS = 100;

export function refuse(problem: string): never {
  throw new SearchQueryError('invalid_option', problem);
}

/** Any parameter that is neither read nor known to be harmless is refused, since it might narrow the results. */
function paramsOf(given: Readonly<Record<string, unknown>>): Params {
  const text = (name: string, usual = '', longest = Infinity): string => {
    const value = given[name] ?? usual;
    if (typeof value !== 'string') refuse(`"${name}" must be text.`);
    return value.length > longest ? refuse(`"${name}" can have at most ${longest} characters.`) : value;
  };
  const texts = (name: string, value: unknown): string[] => {
    const list = Array.isArray(value) ? value : [value];
    if (!list.every((each) => typeof each === 'string')) refuse(`"${name}" must be text, or an array of it.`);
    return list.filter(Boolean);
  };
  const list = (name: string, usual: readonly string[] = []): unknown[] => {
    const items = [given[name] ?? usual].flat();
    return items.flat().length > LONGEST_LIST ? refuse(`"${name}" can have at most 1,000 entries.`) : items;
  };
  const groups = (name: string) =>
    list(name)
      .map((group) => texts(name, group))
      .filter((group) => group.length > 0);
  const names = (name: string, usual?: readonly string[]) => texts(name, list(name, usual));

  const choice = <Value>(name: string, choices: readonly Value[]): Value | undefined => {
    const value = given[name] as Value;
    if (isBlank(value)) return undefined;
    if (choices.includes(value)) return value;
    return refuse(`"${name}" must be one of ${choices.map((each) => JSON.stringify(each)).join(', ')}.`);
  };
  const optional = <Value>(name: string, read: (value: unknown) => Value) =>
    isBlank(given[name]) ? undefined : read(given[name]);

  const hitsPerPage = optional('hitsPerPage', (value) => countOf('hitsPerPage', value, 20, PAGE_LIMITS.perPage, 0));
  const distinct = choice('distinct', [true, false, 1, 0]);
  const params: Params = {
    query: text('query'),
    page: pageNumber(given.page, hitsPerPage ?? 20),
    hitsPerPage,
    facets: names('facets'),
    maxValuesPerFacet: countOf('maxValuesPerFacet', given.maxValuesPerFacet, 100, PAGE_LIMITS.facetSize, 0),
    sortFacetValuesBy: choice('sortFacetValuesBy', ['count', 'alpha'] as const) ?? 'count',
    filters: text('filters', '', LONGEST_FILTERS).trim(),
    facetFilters: groups('facetFilters'),
    numericFilters: groups('numericFilters'),
    restrictSearchableAttributes: names('restrictSearchableAttributes'),
    // The box corrects only what it must, which is what `min` and `strict` ask for.
    typoTolerance: !['false', false].includes(
      choice('typoTolerance', [true, false, 'min', 'strict', 'true', 'false']) ?? true,
    ),
    synonyms: choice('synonyms', [true, false]) ?? true,
    distinct: distinct === undefined ? undefined : Boolean(distinct),
    aroundLatLng: optional('aroundLatLng', parsePoint),
    aroundRadius: optional('aroundRadius', radius),
    insideBoundingBox: optional('insideBoundingBox', parseBoxes) ?? [],
    attributesToRetrieve: names('attributesToRetrieve', ['*']),
    attributesToHighlight: names('attributesToHighlight', ['*']),
    attributesToSnippet: names('attributesToSnippet'),
    highlightPreTag: text('highlightPreTag', '<em>', LONGEST_TAG),
    highlightPostTag: text('highlightPostTag', '</em>', LONGEST_TAG),
    snippetEllipsisText: text('snippetEllipsisText', '…', LONGEST_TAG),
    facetName: text('facetName'),
    facetQuery: text('facetQuery'),
    maxFacetHits: countOf('maxFacetHits', given.maxFacetHits, 10, MOST_FACET_HITS),
  };
  for (const [name, value] of Object.entries(given)) {
    if (Object.hasOwn(params, name) || IGNORED.has(name) || isBlank(value)) continue;
    if (name === 'aroundLatLngViaIP' && value === false) continue;
    throw new SearchQueryError('unsupported', `The parameter ${quoteForMessage(name)} is not supported.`);
  }
  return params;
}

/** A link may be older than the data, so no page is too far. */
function pageNumber(given: unknown, hitsPerPage: number): number {
  const number = typeof given === 'string' && /^\d+$/.test(given) ? Number(given) : given;
  if (Number.isInteger(number) && Number(number) >= 0) return Number(number);
  return countOf('page', given, 0, mostPages(hitsPerPage) - 1, 0);
}

function radius(given: unknown): number | undefined {
  if (given === 'all') return undefined;
  const metres = typeof given === 'string' ? Number(given) : given;
  if (typeof metres === 'number' && metres > 0 && Number.isFinite(metres)) return metres;
  return refuse('"aroundRadius" must be a number of metres above 0, or "all".');
}

export function mostPages(hitsPerPage: number): number {
  return Math.floor(PAGE_LIMITS.depth / Math.max(1, hitsPerPage));
}

function isBlank(value: unknown): boolean {
  return value === undefined || value === null || value === '' || (Array.isArray(value) && value.length === 0);
}

/** One request, taken apart. */
export interface ParsedRequest {
  readonly indexName: string;
  readonly isFacetSearch: boolean;
  readonly params: Params;
}

const MOST_REQUESTS = 30;
const MOST_HITS_PER_CALL = 3000;

export function parseRequests(requests: unknown): ParsedRequest[] {
  if (!Array.isArray(requests)) return refuse('The requests must be an array.');
  if (requests.length > MOST_REQUESTS) refuse(`A call can have at most ${MOST_REQUESTS} requests.`);
  const parsed = Array.from(requests, parseRequest);
  const hits = parsed.reduce(
    (sum, { params, isFacetSearch }) => sum + (isFacetSearch ? 0 : (params.hitsPerPage ?? 0)),
    0,
  );
  return hits > MOST_HITS_PER_CALL ? refuse('The "hitsPerPage" of a call can add up to at most 3,000.') : parsed;
}

function parseRequest(request: unknown): ParsedRequest {
  // Algolia's newer clients put the parameters beside the index's name.
  const {
    indexName,
    type = 'default',
    facet,
    params: given = {},
    ...beside
  } = isRecord(request) ? request : { params: 0 };
  const params = typeof given === 'string' ? decodeParams(given) : given;
  if (typeof indexName !== 'string' || !isRecord(params)) {
    return refuse('A request must be an object with an "indexName", and its "params" an object or a query string.');
  }
  if (type !== 'default' && type !== 'facet') refuse('The "type" of a request must be "default" or "facet".');
  const twice = Object.keys(beside).find((name) => Object.hasOwn(params, name));
  if (twice !== undefined) refuseRepeat(twice);
  const parsed = paramsOf({ facetName: facet, ...beside, ...params });
  // A browser that posts `searchForFacetValues` to the same route is told apart by the facet's name.
  return { indexName, isFacetSearch: type === 'facet' || parsed.facetName !== '', params: parsed };
}

/** These stay text even where they look like JSON, as the query `1984` does. */
const TEXT_PARAMS = new Set([
  'query',
  'filters',
  'facetName',
  'facetQuery',
  'highlightPreTag',
  'highlightPostTag',
  'snippetEllipsisText',
]);

/** Version 4 of Algolia's client sends `query=mug&page=1&facets=["color"]`, encoded as in a URL. */
function decodeParams(text: string): Record<string, unknown> {
  const params = new Map<string, unknown>();
  for (const [name, value] of new URLSearchParams(text)) {
    if (params.has(name)) refuseRepeat(name);
    params.set(name, TEXT_PARAMS.has(name) ? value : jsonOrText(value));
  }
  return Object.fromEntries(params);
}

function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function refuseRepeat(name: string): never {
  return refuse(`The parameter ${quoteForMessage(name)} is given twice.`);
}
