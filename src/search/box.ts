import { profileOf } from '../execute/profile.js';
import { countUpToWithFacets } from '../facets/counts.js';
import { isShare } from '../fields/meaning.js';
import { ANYTHING, listOf, type Rule } from '../fields/rules.js';
import { withDeadline } from '../mongo/options.js';
import type { Plan } from '../plan/plan.js';
import { RELAX_STEPS, type Reading, type RelaxStep, readText } from '../reading/read.js';
import { TypedText } from '../reading/typed-text.js';
import { type Context, contextOf } from '../resolve/context.js';
import type { Scope } from '../retrieve/scope.js';
import type { AnyModel } from '../schema/models.js';
import { type MeaningCall, withMeaning } from './meaning/rescore.js';
import { bestLacksWord, correctedText, missingOf, neededFor, relaxedSteps } from './page/box-report.js';
import { readPage } from './page/results.js';
import type { SearchPage } from './page.js';
import { type Count, countOf, PAGE_RULES, type PageOptions, type PageShape, shapeOf } from './page-options.js';

/** The options of `searchBox`. Its `maxTimeMS` defaults to 5,000. */
export interface BoxOptions<Name extends string = string> extends PageOptions<Name> {
  /** The steps that it may take, or `false` for none. Default: all. */
  readonly relax?: boolean | readonly RelaxStep[] | null;
  /** Where counting stops. Default 1,000; with `facets` or `ranges` 10,000, or 100,000 for a blank text. May be `Infinity`. */
  readonly countUpTo?: Count;
  /** Where the plugin has `meaning`: its share of this search's scores, from 0 to 1, or `false` to go by words alone. */
  readonly meaning?: number | false | null;
}

/** What `searchBox` gives. */
export interface SearchBoxPage<Doc> extends SearchPage<Doc> {
  /** The steps that the hits needed. `'words'` says that the best hit lacks one. Empty when the text matched as typed. */
  readonly relaxed: readonly RelaxStep[];
  /** The text with its misspelt words as this page's hits have them. */
  readonly didYouMean: string | null;
  /** False when counting stopped at `countUpTo`: `total`, `pages` and the facets' counts are then lower bounds. */
  readonly isTotalExact: boolean;
  /** Always given: whether the text's meaning had a say in the hits or their order. */
  readonly usedMeaning?: boolean;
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
  meaning: ['false, or a weight from 0 to 1', (value) => value === null || value === false || isShare(value)],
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

/** Reads a text by its words, and then by its meaning. */
export async function readBox(scope: Scope, text: TypedText, call: MeaningCall): Promise<Reading> {
  const [reading] = await withMeaning([scope], [await readText(scope, text, call.steps)], call);
  return reading as Reading;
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
  const steps = stepsOf(options);
  const { page, outcome, shown } = await readPage(model, shape, options, async (scope, pager) => {
    const reading = await readBox(scope, text, { steps, weight: options.meaning, isSorted: pager.isSorted });
    const found = await pager.page(reading.matches, neededFor(reading, pager));
    return { ...found, reading, relaxed: relaxedSteps(reading, await bestLacksWord(reading, found.hits), steps) };
  });

  const { reading, relaxed = [], isExact = true } = outcome ?? {};
  const missing = reading ? missingOf(reading, shown) : [];
  const boxPage = {
    ...page,
    hits: page.hits.map((hit, at) => ({ ...hit, missing: missing[at] ?? [] })),
    usedTypos: page.usedTypos || relaxed.includes('spelling'),
    relaxed,
    didYouMean: reading ? correctedText(reading, shown) : null,
    isTotalExact: isExact,
    usedMeaning: reading?.usedMeaning ?? false,
  };
  return { page: boxPage, plan: reading?.matches.request.plans[0] };
}
