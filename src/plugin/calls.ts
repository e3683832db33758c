import type { Document, Schema } from 'mongoose';
import { matchesSearch, valuesMatching } from '../documents/match.js';
import { searchFilter } from '../execute/filters.js';
import { profileOf } from '../execute/profile.js';
import type { SearchOptions } from '../fields/options.js';
import { runSearch, type SearchSummary } from '../mongo/search-call.js';
import { check } from '../operations/check.js';
import { rebuild } from '../operations/rebuild.js';
import { sync } from '../operations/sync.js';
import { contextOf } from '../resolve/context.js';
import type { AnyModel } from '../schema/models.js';
import { announceSearch } from '../search/announce.js';
import { searchBox } from '../search/box.js';
import { explainSearch } from '../search/explain.js';
import { type FacetSearchOptions, searchFacet } from '../search/facet-search.js';
import { searchPage } from '../search/page.js';
import type { AnyQuery } from '../search/query.js';
import { suggestSearch } from '../suggest/suggest.js';
import { arrange, byRelevance, searchFor } from './helpers.js';
import { inverseSearchables, searchables } from './searchables.js';

/** Turns a function of a model or a document into one of its methods. */
function asMethod<Self, Args extends unknown[]>(call: (self: Self, ...args: Args) => unknown) {
  return function (this: Self, ...args: Args): unknown {
    return call(this, ...args);
  };
}

function startingQuery<Args extends unknown[]>(helper: (query: AnyQuery, ...args: Args) => AnyQuery) {
  return asMethod((model: AnyModel, ...args: Args) => helper(model.find() as unknown as AnyQuery, ...args));
}

/** A static that takes a text and options, runs within their bounds, and is published. */
function searching<Options extends object, Result>(
  call: string,
  search: (model: AnyModel, text: unknown, options?: Options) => Promise<Result>,
  summarize: (result: Result) => SearchSummary,
) {
  return asMethod((model: AnyModel, text: unknown, given?: Options) =>
    runSearch({ models: [model], call, text, summarize }, given, (options) => search(model, text, options)),
  );
}

const ofList = (list: readonly unknown[]) => ({ total: list.length });

const QUERY_HELPERS = {
  searchFor: asMethod(searchFor),
  andFor: asMethod(searchFor),
  arrange: asMethod(arrange),
  byRelevance: asMethod(byRelevance),
};

const STATICS = {
  searchFor: startingQuery(searchFor),
  andFor: startingQuery(searchFor),
  arrange: startingQuery(arrange),
  searchFilter: asMethod((model: AnyModel, query: unknown, options?: SearchOptions) => {
    announceSearch(model);
    return searchFilter(model, query, contextOf(profileOf(model), options));
  }),
  searchPage: searching('searchPage', searchPage, ({ total, usedTypos }) => ({
    total,
    relaxed: usedTypos ? ['spelling'] : [],
  })),
  searchBox: searching('searchBox', searchBox, (page) => page),
  searchFacet: asMethod((model: AnyModel, selector: unknown, text: unknown, given?: FacetSearchOptions) => {
    const search = { models: [model], call: 'searchFacet', text, summarize: ofList };
    return runSearch(search, given, (options) => searchFacet(model, selector, text, options));
  }),
  suggestSearch: searching('suggestSearch', suggestSearch, ofList),
  explainSearch: searching('explainSearch', explainSearch, ({ matches }) => ({ total: matches })),
  searchables: asMethod(searchables),
  inverseSearchables: asMethod(inverseSearchables),
  rebuildSearch: asMethod(rebuild),
  checkSearch: asMethod(check),
  syncSearch: asMethod(sync),
};

const METHODS = {
  matchesSearch: asMethod<Document, [unknown, SearchOptions?]>(matchesSearch),
  valuesMatching: asMethod<Document, [unknown, SearchOptions?]>(valuesMatching),
};

/** What the app has defined under one of these names stays. */
function addMissing(target: object, calls: object): void {
  for (const [name, call] of Object.entries(calls)) if (!(name in target)) Reflect.set(target, name, call);
}

export function addCalls(schema: Schema): void {
  addMissing(schema.query, QUERY_HELPERS);
  addMissing(schema.statics, STATICS);
  addMissing(schema.methods, METHODS);
}

/** For a model that was compiled before one of its discriminators brought the plugin. */
export function addCallsToModel(model: AnyModel): void {
  addMissing(Reflect.get(model, 'Query').prototype, QUERY_HELPERS);
  addMissing(model, STATICS);
  addMissing(model.prototype, METHODS);
}
