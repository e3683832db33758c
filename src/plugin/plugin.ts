import type { Document, Schema } from 'mongoose';
import { contextOf } from '../compile/context.js';
import { matchesSearch, valuesMatching } from '../documents/match.js';
import type { SearchMagicOptions, SearchOptions } from '../fields/options.js';
import { declare } from '../graph/declaration.js';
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
import { addStoredPaths, attach } from './attach.js';
import { arrange, byRelevance, searchFor } from './helpers.js';
import type { AnySchema, SearchableSchema } from './model-types.js';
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

/**
 * The plugin. In TypeScript, `searchable` does the same and also types the helpers.
 * @example gameSchema.plugin(searchMagic, { searchOn: ['title', 'developer'] })
 */
export function searchMagic(anySchema: AnySchema, options: SearchMagicOptions): void {
  const schema = anySchema as Schema;
  declare(schema, options);
  addStoredPaths(schema);
  const additions = [
    [schema.query, QUERY_HELPERS],
    [schema.statics, STATICS],
    [schema.methods, METHODS],
  ] as const;
  // What the app has defined under one of these names stays.
  for (const [own, added] of additions) Object.assign(own, { ...added, ...own });
  schema.on('init', attach);
}

/**
 * Plugs `searchMagic` into a schema and returns it, with the search calls in its type.
 * @example const Game = model('Game', searchable(gameSchema, { searchOn: ['title'] }))
 */
export function searchable<S extends AnySchema>(schema: S, options: SearchMagicOptions): SearchableSchema<S> {
  (schema as AnySchema as Schema).plugin(searchMagic, options);
  return schema as unknown as SearchableSchema<S>;
}
