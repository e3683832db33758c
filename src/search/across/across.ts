import { hasClasses } from '../../execute/choose-path.js';
import type { Counts } from '../../facets/counts.js';
import { checkOptions } from '../../fields/rules.js';
import { allOf, type ReadOptions } from '../../mongo/options.js';
import { runSearch } from '../../mongo/search-call.js';
import type { SearchQuery } from '../../query/input.js';
import { RELAX_STEPS, type Reading, readTexts } from '../../reading/read.js';
import { worthAt } from '../../reading/respelling.js';
import { TypedText } from '../../reading/typed-text.js';
import { refuseOption } from '../../resolve/context.js';
import { rarityAcross } from '../../retrieve/rarity.js';
import { Scope } from '../../retrieve/scope.js';
import { idText } from '../../values/links.js';
import { stepsOf, withBoxDeadline } from '../box.js';
import { withMeaning } from '../meaning/rescore.js';
import { bestLacksWord, correctedText, missingOf, neededFor, relaxedSteps } from '../page/box-report.js';
import type { Place } from '../page/places.js';
import { countOf, PAGE_LIMITS } from '../page-options.js';
import { HeldFind } from './held-find.js';
import { type Contender, merged, mergedCounts } from './merge.js';
import { ACROSS_RULES, modelsIn, partsOf } from './parts.js';
import type { AcrossOptions, AcrossPage, HydratedIn, LeanIn, Sources } from './types.js';

/*
 * A federated search. Each model runs one Mongoose `find`, which is held open while the models are searched together:
 *
 *   1. every `find` runs its `pre` hooks, and hands over the filter that it ended up with;
 *   2. within those filters, every model finds its best hits up to the end of the page, with shared IDFs;
 *   3. the hits are merged, and every `find` is answered with its share of the page, to hydrate and populate.
 */

/** Any one model may fill all the pages up to the one asked for, so each reads that many hits. */
const MOST_DEPTH = 10_000;

/** One page of lean hits over several models, as `searchBox` gives for one. */
export function searchAcross<const Models extends Sources>(
  models: Models,
  text: SearchQuery,
  options: AcrossOptions & { readonly lean: true | Readonly<Record<string, unknown>> },
): Promise<AcrossPage<LeanIn<Models[number]>>>;
/**
 * One page of hits over several models, as `searchBox` gives for one. Each model's hooks and deny list hold.
 * @example const { hits } = await searchAcross([Product, { model: Article, filter: { isPublic: true } }], 'oak');
 */
export function searchAcross<const Models extends Sources>(
  models: Models,
  text: SearchQuery,
  options?: AcrossOptions,
): Promise<AcrossPage<HydratedIn<Models[number]>>>;
export function searchAcross(sources: Sources, text: unknown, given?: AcrossOptions): Promise<AcrossPage<unknown>> {
  const search = {
    models: modelsIn(sources),
    call: 'searchAcross',
    text,
    summarize: (page: AcrossPage<unknown>) => page,
  };
  return runSearch(search, given, (options) => pageAcross(sources, text, options));
}

async function pageAcross(models: Sources, text: unknown, given?: AcrossOptions): Promise<AcrossPage<unknown>> {
  checkOptions(given ?? {}, ACROSS_RULES, refuseOption);
  const options = withBoxDeadline(given ?? {});
  const perPage = countOf('perPage', options.perPage, 20, PAGE_LIMITS.perPage, 0);
  const page = countOf('page', options.page, 1, Math.floor(MOST_DEPTH / Math.max(1, perPage)));
  const parts = partsOf(models, options, text);
  const finds = parts.map((part) => new HeldFind(part, new TypedText(text, part.context), page * perPage));
  const each = <Result>(step: (find: HeldFind, at: number) => Promise<Result>, some = finds) =>
    allOf(
      options as ReadOptions,
      some.map((find, at) => () => step(find, at)),
    );

  try {
    await each((find) => find.start());
    const held = finds.filter((find) => find.held);
    const steps = stepsOf(options);
    const scopes = scopesOf(held);
    const texts = held.map((find) => find.text);
    const byWords = await readTexts(scopes, texts, steps);
    const readings = await withMeaning(scopes, byWords, { steps, weight: options.meaning, isSorted: false });
    const readingAt = (at: number) => readings[at] as Reading;
    const lists = await each(
      (find, at) => find.pager.withCounts(readingAt(at).matches, async (places) => places),
      held,
    );
    const best = merged(
      lists.map(({ found }, at) => weighted(found, held[at] as HeldFind, readingAt(at), readings, options)),
    );
    const shown = best.slice((page - 1) * perPage, page * perPage);

    const pages = await each(async (find, at) => {
      const reading = readingAt(at);
      const places = shown.filter(({ list }) => list === at).map(({ place }) => place);
      const hits = await find.pager.hitsAt(reading.matches, places, neededFor(reading, find.pager));
      const leads =
        best.find(({ place }) => place.pin === undefined)?.list ?? readings.findIndex((one) => !one.matches.areNone);
      const lacksWord = leads === at && (await bestLacksWord(reading, hits));
      const counts = lists[at]?.counts as Counts;
      return { ...(await find.answer({ ...counts, matches: reading.matches, hits })), reading, lacksWord, find };
    }, held);

    // A `post` hook may have dropped documents, so the page is put together from what each `find` gave.
    const placed = pages.flatMap(({ page: own, shown: known, reading, find }, list) => {
      const missing = missingOf(reading, known);
      return own.hits.map((hit, at) => ({
        at: shown.findIndex((entry) => entry.list === list && entry.place.id === known[at]?.id),
        list,
        hit: { model: find.part.model.modelName, ...hit, score: hit.score ?? 0, missing: missing[at] ?? [] },
      }));
    });
    placed.sort((a, b) => (a.at < 0 ? shown.length : a.at) - (b.at < 0 ? shown.length : b.at));
    const corrections = pages.map(({ reading, shown: known }) => correctedText(reading, known));

    const sizes = new Map(parts.flatMap(({ shape }) => shape.facets.map(({ name, size }) => [name, size])));
    const {
      total,
      isExact,
      facets,
      stats,
      ranges = {},
    } = mergedCounts(
      lists.map(({ counts }) => counts),
      sizes,
    );
    const taken = pages.flatMap(({ reading, lacksWord }) => relaxedSteps(reading, lacksWord, steps));
    const relaxed = RELAX_STEPS.filter((step) => taken.includes(step));
    return {
      hits: placed.map(({ hit }) => hit),
      total,
      page,
      pages: perPage > 0 ? Math.ceil(total / perPage) : 0,
      facets,
      usedTypos: relaxed.includes('spelling') || pages.some((own) => own.page.usedTypos),
      ...(options.stats !== undefined && { stats }),
      ...(options.ranges !== undefined && { ranges }),
      relaxed,
      didYouMean: placed.map(({ list }) => corrections[list]).find(Boolean) ?? null,
      isTotalExact: isExact,
      usedMeaning: readings.some(({ usedMeaning }) => usedMeaning),
    };
  } catch (error) {
    for (const find of finds) find.fail(error);
    throw error;
  }
}

/** The models' scopes, made to rank alike: by one measure of rarity, and all by classes if one does. */
function scopesOf(finds: readonly HeldFind[]): Scope[] {
  const parts = finds.map(({ part, scope }) => ({ request: scope.request, fields: part.context.catalog.implicit }));
  const sharedRarity = rarityAcross(parts);
  const needsClasses = parts.some(({ request }) => hasClasses(request));
  return finds.map(
    ({ scope }) => new Scope(scope.model, { ...scope.request, sharedRarity, needsClasses }, scope.purpose),
  );
}

/** One model's places, with standings that compare with the other models'. */
function weighted(
  places: readonly Place[],
  { part }: HeldFind,
  own: Reading,
  all: readonly Reading[],
  call: AcrossOptions,
): Contender[] {
  const { request, terms } = own.matches;
  const leastCost = Math.min(...all.filter(({ step }) => step === 'spelling').map(spellingCost));
  // As within one model, a less likely correction is worth less.
  const factor = part.weight * (own.step === 'spelling' ? worthAt(spellingCost(own) - leastCost) : 1);
  const pins = (call.pin ?? []).map(idText);
  return places.map((place) => {
    const { standing, pin, id, ties = [] } = place;
    // With no words and no boost every score is 0, which would put the model after any that has a boost.
    const score = standing && (standing.score || Number(terms.length === 0)) * (hasClasses(request) ? 1 : factor);
    return {
      place: {
        ...place,
        standing: standing && { ...standing, score: score ?? 0 },
        ...(pin !== undefined && { pin: pins.indexOf(idText(id)) }),
      },
      ties: request.tieBreaks.map((tie, at) => ({ tie, value: ties[at] })),
      weight: factor,
    };
  });
}

function spellingCost({ draft }: Reading): number {
  return draft.words.reduce(
    (sum, { respellings }) => sum + (respellings.find((each) => !each.isFallback)?.cost ?? 0),
    0,
  );
}
