import { SearchDefinitionError, SearchQueryError } from '../errors.js';
import { profileOf } from '../execute/profile.js';
import { findTarget } from '../facets/targets.js';
import { Catalog } from '../fields/catalog.js';
import type { Field } from '../fields/field.js';
import { isWithin } from '../fields/paths.js';
import { isRecord, isText, listOf } from '../fields/rules.js';
import type { Target } from '../resolve/condition.js';
import { type Context, contextOf } from '../resolve/context.js';
import { type AnyModel, isModel } from '../schema/models.js';
import { mayHoldPoint } from '../schema/tie-breaks.js';
import { BOX_RULES, type BoxOptions, boxShapeOf } from '../search/box.js';
import { storefrontOf } from '../search/page/storefront.js';
import { PAGE_LIMITS, type PageShape } from '../search/page-options.js';
import { spellingHint } from '../text/nearest.js';

/** The options that a request decides, and those that would get past `attributes` or `toJSON`. */
const NOT_OPTIONS = [
  'page',
  'perPage',
  'facetSize',
  'refine',
  'stats',
  'ranges',
  'highlight',
  'lean',
  'allow',
  'session',
  'near',
  'snippet',
  'explain',
] as const;

/** An option's value, or a function that gives it for a request's text, and may read it from a database. */
export type ByText<Value> =
  Value | ((text: string) => Value | null | undefined | PromiseLike<Value | null | undefined>);

/** What the browser may search under one name. It also takes those options of `searchBox` that no request decides. */
export interface InstantSearchIndex
  extends Omit<BoxOptions, (typeof NOT_OPTIONS)[number] | 'facets' | 'pin' | 'synonyms' | 'oneWaySynonyms'> {
  /** A model with the plugin. */
  readonly model: { readonly modelName: string };
  /** The paths that a hit holds, such as `name` or `maker.name`. The text is searched in these and in `facets`. */
  readonly attributes: readonly string[];
  /** The selectors, paths or hash keys that the browser may count and filter by. */
  readonly facets?: readonly string[];
  /** A stored path to give one hit for each value of, unless a request has `distinct: false`. */
  readonly distinct?: string;
  /** The path of a GeoJSON point or a `[lng, lat]` pair. Hits then have `_geoloc`, and requests may search by place. */
  readonly location?: string;
  /** The most hits that a request may ask for. Default 1,000, which is also the most. */
  readonly maxHitsPerPage?: number;
  /** The ids of the documents to put first. */
  readonly pin?: ByText<readonly unknown[]>;
  /** Groups of words that find each other, in place of the plugin's. */
  readonly synonyms?: ByText<readonly (readonly string[])[]>;
  /** For a word, the others that it finds too, in place of the plugin's. */
  readonly oneWaySynonyms?: ByText<Readonly<Record<string, readonly string[]>>>;
}

/** An index, ready for one call. */
export interface Index {
  readonly name: string;
  readonly declared: InstantSearchIndex;
  readonly model: AnyModel;
  readonly maxHitsPerPage: number;
  readonly attributes: readonly string[];
  readonly facets: ReadonlyMap<string, Target>;
  /** What `numericFilters` may name: the facets, and the attributes that are fields. */
  readonly comparable: ReadonlyMap<string, Target>;
  /** What all its pages have in common. */
  readonly shape: PageShape;
  /** Reaches only what the index names. */
  readonly context: Context;
  readonly options: BoxOptions;
}

/** What can be checked before the model's relations are defined. */
export function checkIndex(name: string, index: InstantSearchIndex): void {
  const {
    model,
    attributes,
    facets = [],
    location,
    maxHitsPerPage = 1,
  } = isRecord(index) ? index : ({} as Partial<InstantSearchIndex>);
  const fail = (problem: string): never => {
    throw new SearchDefinitionError(model?.modelName, name, problem);
  };
  if (!isModel(model)) fail('An index of instantSearchClient needs a "model".');
  if (!listOf(isText)(attributes)) fail('"attributes" must be an array of the paths that a hit may hold.');
  if (!listOf(isText)(facets)) fail('"facets" must be an array of selectors.');
  if (location !== undefined && !(isText(location) && mayHoldPoint(model as AnyModel, location))) {
    fail('"location" must be the path of a GeoJSON point, or of a [longitude, latitude] pair.');
  }
  if (!Number.isInteger(maxHitsPerPage) || maxHitsPerPage < 1 || maxHitsPerPage > PAGE_LIMITS.perPage) {
    fail('"maxHitsPerPage" must be a whole number from 1 to 1,000.');
  }
  const misplaced = NOT_OPTIONS.find((option) => option in index);
  if (misplaced) fail(`An index of instantSearchClient has no option "${misplaced}".`);
}

export function requireLocation({ name, declared }: Index, parameter: string): string {
  if (declared.location) return declared.location;
  throw new SearchQueryError('unsupported', `"${parameter}" is not supported: the index "${name}" has no "location".`);
}

/** `decided` has the options that depend on a request. */
export function openIndex(name: string, index: InstantSearchIndex, decided: BoxOptions = {}): Index {
  try {
    return resolved(name, index, decided);
  } catch (error) {
    // The fault is the app's, so it must not pass for a bad request.
    throw error instanceof SearchQueryError
      ? new SearchDefinitionError(index.model.modelName, name, error.message)
      : error;
  }
}

function resolved(name: string, declared: InstantSearchIndex, decided: BoxOptions): Index {
  const { model: given, attributes, facets = [], maxHitsPerPage = PAGE_LIMITS.perPage, order, ...others } = declared;
  const { location: _location, pin: _pin, synonyms: _synonyms, oneWaySynonyms: _oneWaySynonyms, ...fixed } = others;
  const options: BoxOptions = { ...fixed, ...decided };
  const model = given as AnyModel;
  const whole = contextOf(profileOf(model), options, BOX_RULES);
  // Checked here, where a bad path or pin is blamed on the app.
  storefrontOf(model, options);
  const facetTargets = facets.map((facet): [string, Target] => {
    const target = findTarget(facet, whole);
    if (target) return [facet, target];
    const hint = spellingHint(facet, whole.catalog.selectors());
    throw new SearchDefinitionError(model.modelName, name, `The facet "${facet}" is not a selector.${hint}`);
  });
  const attributeTargets = attributes.flatMap((path): [string, Target][] => {
    const target = whole.catalog.locate(path);
    return target && isWithin(path, target.field.path) ? [[path, target]] : [];
  });
  // A hash cannot be searched under one key alone, so to name a key opens none of it to the text.
  const isNamed = (field: Field) =>
    attributes.some((path) => (field.hidden ? path === field.path : isWithin(field.path, path))) ||
    facetTargets.some(([, target]) => target.field === field && target.key === undefined);
  const context: Context = {
    ...whole,
    catalog: new Catalog(whole.catalog.fields.filter(isNamed)),
    // A handler can reach any field.
    keywords: new Map(),
    settings: { ...whole.settings, parsers: [] },
  };
  const strict = { ...whole, syntax: { ...whole.syntax, strictSyntax: true } };
  return {
    name,
    declared,
    model,
    maxHitsPerPage,
    attributes,
    facets: new Map(facetTargets),
    comparable: new Map([...attributeTargets, ...facetTargets]),
    // Strict, so that a misspelt order is an error. It may use a field that the browser cannot reach.
    shape: boxShapeOf({ ...options, order }, strict),
    context,
    options,
  };
}
