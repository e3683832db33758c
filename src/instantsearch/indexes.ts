import { SearchDefinitionError, SearchQueryError } from '../errors.js';
import { profileOf } from '../execute/profile.js';
import { findTarget } from '../facets/targets.js';
import { Catalog } from '../fields/catalog.js';
import type { Field } from '../fields/field.js';
import { isRecord, isText, listOf } from '../fields/rules.js';
import type { Target } from '../resolve/condition.js';
import { type Context, contextOf } from '../resolve/context.js';
import { type AnyModel, isModel } from '../schema/models.js';
import { BOX_RULES, type BoxOptions, boxShapeOf } from '../search/box/box.js';
import type { PageShape } from '../search/page-options.js';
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
] as const;

/** What the browser may search under one name. It also takes those options of `searchBox` that no request decides. */
export interface InstantSearchIndex extends Omit<BoxOptions, (typeof NOT_OPTIONS)[number] | 'facets'> {
  /** A model with the plugin. */
  readonly model: { readonly modelName: string };
  /** The paths that a hit holds, such as `name` or `maker.name`. The text is searched in these and in `facets`. */
  readonly attributes: readonly string[];
  /** The selectors, paths or hash keys that the browser may count and filter by. */
  readonly facets?: readonly string[];
}

/** An index, ready for one call. */
export interface Index {
  readonly name: string;
  readonly model: AnyModel;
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
  const { model, attributes, facets = [] } = isRecord(index) ? index : ({} as Partial<InstantSearchIndex>);
  const fail = (problem: string): never => {
    throw new SearchDefinitionError(model?.modelName, name, problem);
  };
  if (!isModel(model)) fail('An index of instantSearchClient needs a "model".');
  if (!listOf(isText)(attributes)) fail('"attributes" must be an array of the paths that a hit may hold.');
  if (!listOf(isText)(facets)) fail('"facets" must be an array of selectors.');
  const misplaced = NOT_OPTIONS.find((option) => option in index);
  if (misplaced) fail(`An index of instantSearchClient has no option "${misplaced}".`);
}

export function openIndex(name: string, index: InstantSearchIndex): Index {
  try {
    return resolved(name, index);
  } catch (error) {
    // The fault is the app's, so it must not pass for a bad request.
    throw error instanceof SearchQueryError
      ? new SearchDefinitionError(index.model.modelName, name, error.message)
      : error;
  }
}

function resolved(
  name: string,
  { model: given, attributes, facets = [], order, ...options }: InstantSearchIndex,
): Index {
  const model = given as AnyModel;
  const whole = contextOf(profileOf(model), options, BOX_RULES);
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
    model,
    attributes,
    facets: new Map(facetTargets),
    comparable: new Map([...attributeTargets, ...facetTargets]),
    // Strict, so that a misspelt order is an error. It may use a field that the browser cannot reach.
    shape: boxShapeOf({ ...options, order }, strict),
    context,
    options,
  };
}

/** Whether `path` is `parent` or lies below it. */
export function isWithin(path: string, parent: string): boolean {
  return `${path}.`.startsWith(`${parent}.`);
}
