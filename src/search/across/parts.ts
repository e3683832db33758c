import { profileOf } from '../../execute/profile.js';
import { resolveRanges } from '../../facets/ranges.js';
import { refinementsOf } from '../../facets/refinements.js';
import { statOf } from '../../facets/stats.js';
import { ANYTHING, checkOptions, FIELD_RULES, isRecord, SEARCH_RULES } from '../../fields/rules.js';
import { withoutUndefined } from '../../fields/settings.js';
import { type Context, contextOf, namesIn, refuseOption } from '../../resolve/context.js';
import { declarationOf } from '../../schema/declaration.js';
import { type AnyModel, baseOf, isModel, schemasOf } from '../../schema/models.js';
import { fold } from '../../text/fold.js';
import { BOX_RULES, type BoxOptions, boxShapeOf } from '../box.js';
import { type Count, namesOf, type PageShape, shapeOf } from '../page-options.js';
import { rankingOf } from '../query.js';
import { populatesFor, sharedOut, storefrontsFor } from './share.js';
import type { AcrossOptions, AcrossSource, OwnOption } from './types.js';

/* Turns the arguments of `searchAcross` into the options of one search box for each model. */

/** One model's share of the search. */
export interface Part {
  readonly model: AnyModel;
  readonly weight: number;
  readonly options: BoxOptions;
  readonly context: Context;
  readonly shape: PageShape;
}

type Source = AcrossSource<AnyModel>;

const MOST_MODELS = 16;
const OWN_OPTIONS: readonly OwnOption[] = [
  'filter',
  'allow',
  'deny',
  'boost',
  'tieBreak',
  'distinct',
  'pin',
  'highlight',
  'select',
  'populate',
];

const { order: _order, ...ALL_BUT_ORDER } = { ...SEARCH_RULES, ...BOX_RULES } as typeof BOX_RULES;
export const ACROSS_RULES = ALL_BUT_ORDER;

const SOURCE_RULES = {
  model: ANYTHING,
  weight: FIELD_RULES.weight,
  ...Object.fromEntries(OWN_OPTIONS.map((name) => [name, ACROSS_RULES[name]])),
};

/** A model that lacks a refined field, or the point of a radius, has no match, and gets no part. */
export function partsOf(given: unknown, call: AcrossOptions, text: unknown): Part[] {
  const sources = sourcesOf(given);
  const denied = sharedOut(sources, namesIn(call.deny) ?? [], ({ model }, name) =>
    contextOf(profileOf(model), { deny: [name] }),
  );
  const boosts = sharedOut(sources, call.boost ?? [], ({ model }, rule) => rankingOf(model, { boost: [rule] }));
  const tieBreaks = sharedOut(sources, namesOf(call.tieBreak ?? []), ({ model }, name) =>
    rankingOf(model, { tieBreak: name }),
  );
  const storefronts = storefrontsFor(
    sources.map(({ model }) => model),
    call,
  );
  const populates = populatesFor(
    sources.map(({ model }) => model),
    call.populate,
  );
  const scoped = sources.map(({ model, weight = 1, ...own }, at) => {
    const populate = own.populate ?? (call.populate && populates[at]);
    const boost = own.boost ?? (call.boost && boosts[at]);
    const deny = [...(denied[at] ?? []), ...(namesIn(own.deny) ?? [])];
    const options: BoxOptions = {
      ...call,
      ...storefronts[at],
      tieBreak: call.tieBreak === undefined ? undefined : tieBreaks[at],
      ...withoutUndefined(own),
      ...narrowedByBoth(model, call, own),
      boost,
      deny,
      populate,
    };
    return { model, weight, options, context: contextOf(profileOf(model), options, BOX_RULES) };
  });

  const stats = sharedOut(scoped, namesOf(call.stats ?? []), ({ context }, name) => statOf(name, context));
  const ranges = sharedOut(scoped, Object.entries(call.ranges ?? {}), ({ context }, [name, bounds]) =>
    resolveRanges({ [name]: bounds }, context),
  );
  const facets = sharedOut(scoped, facetSizesOf(call), ({ context }, facet) =>
    shapeOf({ facets: Object.fromEntries([facet]), highlight: false }, context),
  );
  const asked = typeof call.highlight === 'boolean' ? undefined : call.highlight;
  const highlights = sharedOut(scoped, namesOf(asked ?? []), ({ context }, name) =>
    shapeOf({ highlight: [name] }, context),
  );
  const ticked = new Set<string>();
  const refinements = sharedOut(scoped, Object.entries(call.refine ?? {}), ({ context }, [name, values]) => {
    if (refinementsOf({ [name]: values }, context).length > 0) ticked.add(name);
  });
  return scoped.flatMap((part, at) => {
    const refine = Object.fromEntries(refinements[at] ?? []);
    const lacksPoint = call.near && (call.near.within ?? '') !== '' && !part.options.near;
    if (lacksPoint || [...ticked].some((name) => !Object.hasOwn(refine, name))) return [];
    const highlight = sources[at]?.highlight ?? (asked ? highlights[at] : call.highlight);
    const shared = { refine, stats: stats[at], facets: Object.fromEntries(facets[at] ?? []), highlight };
    const options = { ...part.options, ...shared, ranges: Object.fromEntries(ranges[at] ?? []) };
    return { ...part, shape: boxShapeOf(options, part.context, text) };
  });
}

function facetSizesOf({ facets }: AcrossOptions): [string, Count][] {
  return isRecord(facets) ? Object.entries(facets) : namesOf(facets ?? []).map((name) => [name, null]);
}

/** The models among sources that have not been checked yet. */
export function modelsIn(given: unknown): AnyModel[] {
  return Array.isArray(given) ? given.map((each) => (isRecord(each) ? each.model : each)).filter(isModel) : [];
}

function sourcesOf(given: unknown): Source[] {
  if (!Array.isArray(given) || given.length === 0 || given.length > MOST_MODELS) {
    return refuseOption('models', `searchAcross takes an array of 1 to ${MOST_MODELS} models.`);
  }
  return given.map((each: unknown, at) => {
    const fail = (name: string, problem: string) => refuseOption(name, `In model ${at} of searchAcross: ${problem}`);
    const source = isRecord(each) ? each : { model: each };
    const { model } = source;
    if (!isModel(model)) return fail('model', 'Give a Mongoose model, or { model } with its options.');
    if (!schemasOf(baseOf(model).schema).some(declarationOf)) fail('model', `${model.modelName} lacks the plugin.`);
    checkOptions(source, SOURCE_RULES, fail);
    return { ...source, model };
  });
}

function narrowedByBoth(
  model: AnyModel,
  call: AcrossOptions,
  own: Pick<Source, OwnOption>,
): Pick<BoxOptions, 'filter' | 'allow'> {
  const [first, second] = [namesIn(call.allow), namesIn(own.allow)];
  return {
    filter: call.filter && own.filter ? { $and: [call.filter, own.filter] } : (call.filter ?? own.filter),
    allow: first && second ? allowedByBoth(model, first, second) : (first ?? second),
  };
}

/** The lists may name one field differently: by its path, an alias, or its relation. A keyword has only its name. */
function allowedByBoth(model: AnyModel, first: readonly string[], second: readonly string[]): string[] {
  const { catalog } = profileOf(model);
  const { keywords } = contextOf(profileOf(model), {});
  const within = (names: readonly string[], others: readonly string[]) => {
    const open = new Set(others.flatMap((name) => catalog.coveredBy(name)));
    return names.filter((name) => {
      if (others.some((other) => fold(other) === fold(name))) return true;
      const fields = catalog.coveredBy(name);
      return !keywords.has(fold(name)) && fields.length > 0 && fields.every((field) => open.has(field));
    });
  };
  return [...within(first, second), ...within(second, first)];
}
