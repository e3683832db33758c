import type { PopulateOptions } from 'mongoose';
import type { Facet } from '../facets/facets.js';
import { type RangeFacet, type Ranges, resolveRanges } from '../facets/ranges.js';
import { type Refine, type Refinement, refinementsOf } from '../facets/refinements.js';
import { type Stat, statOf } from '../facets/stats.js';
import { findTarget } from '../facets/targets.js';
import type { ByName } from '../fields/by-name.js';
import type { Field } from '../fields/field.js';
import { ANYTHING, isRecord, isText, listOf, type Rule } from '../fields/rules.js';
import type { Highlighted } from '../highlight/highlights.js';
import { type SnippetShape, USUAL_SNIPPET } from '../highlight/snippet.js';
import { type Sort, sortOf } from '../plan/order.js';
import type { Target } from '../resolve/condition.js';
import { type Context, refuseOption } from '../resolve/context.js';
import { fault } from '../resolve/term.js';
import { quoteForMessage } from '../text/escape.js';
import { spellingHint } from '../text/nearest.js';
import { isHash } from '../values/atoms.js';
import { STOREFRONT_RULES, type StorefrontOptions } from './page/storefront.js';
import { SCOPED_RULES, type ScopedOptions } from './scope.js';

/** A whole number, or its digits as a URL gives them. Blank means the default. */
export type Count = number | string | null;

/** The options of `searchPage`. */
export interface PageOptions<Name extends string = string> extends ScopedOptions<Name>, StorefrontOptions<Name> {
  /** From 1. `page × perPage` can be at most 100,000. */
  readonly page?: Count;
  /** Default 20, at most 1,000. With 0 the page has its counts and no hits. */
  readonly perPage?: Count;
  /** As for `arrange`: `'name desc, -price'`. Without it, the best match comes first. */
  readonly order?: Name | null;
  /** The selectors, or hash keys such as `extra.os`, to count values of; as an object, each with its size. */
  readonly facets?: Name | readonly Name[] | ByName<Name, Count> | null;
  /** How many values each facet lists. Default 20, at most 1,000. */
  readonly facetSize?: Count;
  /** Narrows by selector, to any of its values or ranges. A facet or statistic leaves its own refinement out. */
  readonly refine?: Refine<Name> | null;
  /** The selectors of numbers or dates to give the least and greatest value of. */
  readonly stats?: Name | readonly Name[] | null;
  /** By selector, the bounds of ranges to count: `{ price: [10, 50] }` counts below 10, from 10 to 50, and from 50. */
  readonly ranges?: Ranges<Name> | null;
  /** The selectors to highlight, or `false` for none. Default: all but those whose path has `select: false`. */
  readonly highlight?: boolean | Name | readonly Name[] | null;
  /**
   * The characters of a snippet (default 200, from 10 to 10,000), and how many snippets a long value may give (default 1,
   * at most 20). They come in the order of the text.
   */
  readonly snippet?: { readonly length?: Count; readonly count?: Count } | null;
  /** As for `Query#select`. */
  readonly select?: string | readonly string[] | Readonly<Record<string, unknown>>;
  /** As for `Query#populate`. */
  readonly populate?: string | PopulateOptions | readonly (string | PopulateOptions)[];
  /** As for `Query#lean`. */
  readonly lean?: boolean | Readonly<Record<string, unknown>>;
}

/** The options of a page, checked and resolved. */
export interface PageShape {
  readonly page: number;
  readonly perPage: number;
  /** Empty for the best match first. */
  readonly sort: Sort;
  readonly facets: readonly Facet[];
  readonly refinements: readonly Refinement[];
  readonly stats: readonly Stat[];
  readonly ranges: readonly RangeFacet[];
  readonly highlighted: readonly Highlighted[];
  readonly snippet?: SnippetShape;
  /** Set for `searchBox`, which may also cache a blank text's facets. */
  readonly countUpTo?: number;
}

export const PAGE_LIMITS = { perPage: 1000, depth: 100_000, facetSize: 1000, facets: 32 } as const;
const SNIPPET_LIMITS = { leastLength: 10, length: 10_000, count: 20 } as const;

// A parameter that a URL lacks is `null`.
const isNames = (value: unknown) => value === null || typeof value === 'string' || listOf(isText)(value);
const isSnippet = (value: unknown) =>
  isHash(value) && Object.keys(value).every((key) => Object.hasOwn(USUAL_SNIPPET, key));

export const PAGE_RULES: Readonly<Record<string, Rule>> = {
  ...SCOPED_RULES,
  ...STOREFRONT_RULES,
  ...Object.fromEntries(
    ['page', 'perPage', 'facetSize', 'order', 'select', 'populate', 'lean'].map((name) => [name, ANYTHING]),
  ),
  facets: ['an array of selectors, or an object from selector to size', (value) => isNames(value) || isRecord(value)],
  refine: ['an object from selector to values', (value) => value === null || isHash(value)],
  ranges: ['an object from selector to bounds', (value) => value === null || isHash(value)],
  stats: ['an array of selectors', isNames],
  highlight: ['true, false or an array of selectors', (value) => typeof value === 'boolean' || isNames(value)],
  snippet: ['an object with a length, a count or both', (value) => value === null || isSnippet(value)],
};

export function shapeOf(options: PageOptions, context: Context): PageShape {
  const perPage = countOf('perPage', options.perPage, 20, PAGE_LIMITS.perPage, 0);
  return {
    perPage,
    page: countOf('page', options.page, 1, Math.floor(PAGE_LIMITS.depth / Math.max(1, perPage))),
    sort: sortOf(options.order, undefined, context),
    facets: facetsOf(options.facets ?? [], options.facetSize, context),
    refinements: refinementsOf(options.refine, context),
    stats: statsOf(options.stats ?? [], context),
    ranges: resolveRanges(options.ranges, context),
    highlighted: highlightedOf(options.highlight ?? true, context),
    snippet: snippetShape(options.snippet ?? {}),
  };
}

function snippetShape({ length, count }: NonNullable<PageOptions['snippet']>): SnippetShape {
  return {
    length: countOf('snippet.length', length, USUAL_SNIPPET.length, SNIPPET_LIMITS.length, SNIPPET_LIMITS.leastLength),
    count: countOf('snippet.count', count, USUAL_SNIPPET.count, SNIPPET_LIMITS.count),
  };
}

export function countOf(name: string, given: unknown, usual: number, most: number, least = 1): number {
  const text = typeof given === 'string' ? given.trim() : given;
  if (text === undefined || text === null || text === '') return usual;
  const count = typeof text === 'string' && /^\d+$/.test(text) ? Number(text) : text;
  if (typeof count === 'number' && Number.isInteger(count) && count >= least && count <= most) return count;
  return refuseOption(name, `"${name}" must be a whole number from ${least} to ${most.toLocaleString('en-US')}.`);
}

export function namesOf(given: string | readonly string[]): readonly string[] {
  return typeof given === 'string' ? (given.match(/[^\s,]+/g) ?? []) : given;
}

/** An unknown or denied name is ignored, as in `arrange`. */
function located(name: string, context: Context): Target | undefined {
  const target = findTarget(name, context);
  if (!target && context.syntax.strictSyntax) {
    const hint = spellingHint(name, context.catalog.selectors());
    fault(context, 'unknown_selector', `There is no field ${quoteForMessage(name)}.${hint}`, 0);
  }
  return target;
}

function facetsOf(facets: NonNullable<PageOptions['facets']>, facetSize: unknown, context: Context): Facet[] {
  const usual = countOf('facetSize', facetSize, 20, PAGE_LIMITS.facetSize);
  const sizes = isRecord(facets) ? Object.entries(facets) : namesOf(facets).map((name) => [name, undefined] as const);
  if (sizes.length > PAGE_LIMITS.facets) {
    refuseOption('facets', `A page can have at most ${PAGE_LIMITS.facets} facets.`);
  }
  return sizes.flatMap(([name, size]) => {
    const target = located(name, context);
    if (!target) context.onIgnored?.(name, 'facets');
    return target ? { ...target, name, size: countOf('facets', size, usual, PAGE_LIMITS.facetSize) } : [];
  });
}

function statsOf(stats: NonNullable<PageOptions['stats']>, context: Context): Stat[] {
  const names = namesOf(stats);
  if (names.length > PAGE_LIMITS.facets) {
    refuseOption('stats', `A page can have at most ${PAGE_LIMITS.facets} statistics.`);
  }
  return names.map((name) => statOf(name, context));
}

/** A field is listed under its selector, and also under the name that it was asked for by. */
function highlightedOf(highlight: NonNullable<PageOptions['highlight']>, context: Context): Highlighted[] {
  const bySelector = (field: Field) => ({ field, name: field.selector });
  if (typeof highlight === 'boolean') {
    return highlight ? context.catalog.named.filter((field) => !field.hidden).map(bySelector) : [];
  }
  const asked = namesOf(highlight).flatMap((name) => {
    const target = located(name, context);
    return target ? [bySelector(target.field), { ...target, name }] : [];
  });
  return [...new Map(asked.map((each) => [each.name, each])).values()];
}
