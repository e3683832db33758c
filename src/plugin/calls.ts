import type { Document, Schema } from 'mongoose';
import { contextOf } from '../compile/context.js';
import { matchesSearch, valuesMatching } from '../documents/match.js';
import type { SearchOptions } from '../fields/options.js';
import type { AnyModel } from '../graph/models.js';
import { explainSearch } from '../search/explain.js';
import { searchFilter } from '../search/filters.js';
import { searchPage } from '../search/page.js';
import { profileOf } from '../search/profile.js';
import type { AnyQuery } from '../search/query.js';
import { suggestSearch } from '../search/suggest.js';
import { check } from '../sync/check.js';
import { rebuild } from '../sync/rebuild.js';
import { sync } from '../sync/sync.js';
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
  searchFilter: asMethod((model: AnyModel, query: unknown, options?: SearchOptions) =>
    searchFilter(model, query, contextOf(profileOf(model), options)),
  ),
  searchPage: asMethod(searchPage),
  suggestSearch: asMethod(suggestSearch),
  explainSearch: asMethod(explainSearch),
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
