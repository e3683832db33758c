import { profileOf } from '../../execute/profile.js';
import { countUpToWithFacets } from '../../facets/counts.js';
import { ANYTHING, listOf, type Rule } from '../../fields/rules.js';
import { withDeadline } from '../../mongo/options.js';
import type { Plan } from '../../plan/plan.js';
import { type Context, contextOf } from '../../resolve/context.js';
import type { AnyModel } from '../../schema/models.js';
import type { SearchPage } from '../page.js';
import { type Count, countOf, PAGE_RULES, type PageOptions, type PageShape, shapeOf } from '../page-options.js';
import { readPage } from '../results.js';
import { TypedText } from './plain-words.js';
import { RELAX_STEPS, Relaxer, type RelaxStep } from './relax.js';

/** The options of `searchBox`. Its `maxTimeMS` defaults to 5,000. */
export interface BoxOptions<Name extends string = string> extends PageOptions<Name> {
  /** The steps that it may take, or `false` for none. Default: all. */
  readonly relax?: boolean | readonly RelaxStep[] | null;
  /** Where counting stops. Default 1,000; with `facets` or `ranges` 10,000, or 100,000 for a blank text. May be `Infinity`. */
  readonly countUpTo?: Count;
}

/** What `searchBox` gives. */
export interface SearchBoxPage<Doc> extends SearchPage<Doc> {
  /** The steps that the hits needed; empty when the text matched as typed. */
  readonly relaxed: readonly RelaxStep[];
  /** The text with its misspelt words as this page's hits have them. */
  readonly didYouMean: string | null;
  /** False when counting stopped at `countUpTo`: `total`, `pages` and the facets' counts are then lower bounds. */
  readonly isTotalExact: boolean;
}

const DEFAULTS = { countUpTo: 1000, maxTimeMS: 5000 } as const;

const isSteps = listOf((step) => RELAX_STEPS.includes(step as RelaxStep));

export const BOX_RULES: Readonly<Record<string, Rule>> = {
  ...PAGE_RULES,
  relax: [
    `false, or an array of ${RELAX_STEPS.map((step) => `"${step}"`).join(', ')}`,
    (value) => value === null || typeof value === 'boolean' || isSteps(value),
  ],
  countUpTo: ANYTHING,
};

export async function searchBox(model: AnyModel, query: unknown, given?: BoxOptions): Promise<SearchBoxPage<unknown>> {
  const context = contextOf(profileOf(model), given, BOX_RULES);
  const options = withBoxDeadline(given ?? {});
  return (await boxOf(model, query, options, context, boxShapeOf(options, context, query))).page;
}

export function withBoxDeadline<Options extends BoxOptions>(options: Options): Options {
  return withDeadline({ ...options, maxTimeMS: options.maxTimeMS ?? DEFAULTS.maxTimeMS });
}

export function boxShapeOf(options: BoxOptions, context: Context, text?: unknown): PageShape {
  const shape = shapeOf(options, context);
  const usual = shape.facets.length + shape.ranges.length > 0 ? countUpToWithFacets(text) : DEFAULTS.countUpTo;
  const isEndless = String(options.countUpTo) === 'Infinity';
  const countUpTo = isEndless ? Infinity : countOf('countUpTo', options.countUpTo, usual, 2 ** 31 - 2);
  return { ...shape, countUpTo };
}

export function stepsOf({ relax, typos }: BoxOptions): readonly RelaxStep[] {
  const steps = Array.isArray(relax) ? relax : relax === false ? [] : RELAX_STEPS;
  return typos === false ? steps.filter((step) => step !== 'spelling') : steps;
}

/** `searchBox` with options that are checked, and whose clock is running. It also tells the plan that found the hits. */
export async function boxOf(
  model: AnyModel,
  query: unknown,
  options: BoxOptions,
  context: Context,
  shape: PageShape,
): Promise<{ page: SearchBoxPage<unknown>; plan: Plan | undefined }> {
  const text = new TypedText(query, context);
  const { page, outcome } = await readPage(model, shape, options, (searcher) =>
    new Relaxer(searcher, text, stepsOf(options)).search(),
  );
  const { relaxed = [], didYouMean = null, isExact = true } = outcome ?? {};
  const usedTypos = page.usedTypos || relaxed.includes('spelling');
  return { page: { ...page, usedTypos, relaxed, didYouMean, isTotalExact: isExact }, plan: outcome?.plan };
}
