import type { Hit } from '../../execute/fetch.js';
import { checkOptions } from '../../fields/rules.js';
import { allOf, type ReadOptions } from '../../mongo/options.js';
import { runSearch } from '../../mongo/search-call.js';
import type { SearchQuery } from '../../query/input.js';
import { type RankedRequest, rarityAcross } from '../../rank/rarity.js';
import { rankedTermsOf } from '../../rank/terms.js';
import { refuseOption } from '../../resolve/context.js';
import { stepsOf, withBoxDeadline } from '../box/box.js';
import { TypedText } from '../box/plain-words.js';
import { type Relaxed, Relaxer } from '../box/relax.js';
import { worthAt } from '../box/respelling.js';
import type { SearchPage } from '../page.js';
import { countOf, PAGE_LIMITS, type PageShape } from '../page-options.js';
import { readPage } from '../results.js';
import { type Outcome, Searcher } from '../searcher.js';
import { merged, mergedCounts } from './merge.js';
import { ACROSS_RULES, modelsIn, type Part, partsOf } from './parts.js';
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
    const held = finds.filter(({ scope }) => scope);
    const outcomes = await searchTogether(held, options);
    const best = merged(
      outcomes.map(({ hits }) => hits),
      page * perPage,
    );
    const shown = new Set(best.slice((page - 1) * perPage));
    const pages = await each(async (find, at) => {
      const outcome = outcomes[at] as Relaxed;
      const own = await find.answer({ ...outcome, hits: outcome.hits.filter((hit) => shown.has(hit)) });
      const { modelName } = find.part.model;
      return { ...own, hits: own.hits.map((hit) => ({ model: modelName, ...hit, score: hit.score ?? 0 })) };
    }, held);

    const sizes = new Map(parts.flatMap(({ shape }) => shape.facets.map(({ name, size }) => [name, size])));
    const { total, isExact, facets, stats, ranges = {} } = mergedCounts(outcomes, sizes);
    const relaxed = stepsOf({}).filter((step) => outcomes.some((outcome) => outcome.relaxed.includes(step)));
    return {
      // Merged again, since a `post` hook may have dropped documents.
      hits: merged(pages.map(({ hits }) => hits)),
      total,
      page,
      pages: perPage > 0 ? Math.ceil(total / perPage) : 0,
      facets,
      usedTypos: relaxed.includes('spelling') || pages.some(({ usedTypos }) => usedTypos),
      ...(options.stats !== undefined && { stats }),
      ...(options.ranges !== undefined && { ranges }),
      relaxed,
      didYouMean: didYouMeanOf(outcomes, best),
      isTotalExact: isExact,
    };
  } catch (error) {
    for (const find of finds) find.fail(error);
    throw error;
  }
}

/** The outcome of each model, with scores that compare. */
async function searchTogether(finds: readonly HeldFind[], options: AcrossOptions): Promise<Relaxed[]> {
  const sharedRarity = rarityAcross(
    finds.map(({ part, scope }) => ({ request: scope as RankedRequest, fields: part.context.catalog.implicit })),
  );
  const relaxers = finds.map(({ part, scope, shape, text }) => {
    const request = { ...scope, sharedRarity } as RankedRequest;
    return new Relaxer(new Searcher(part.model, request, shape), text, stepsOf(options));
  });
  const outcomes = await Relaxer.together(relaxers, options as ReadOptions);
  const costs = outcomes.map(({ didYouMean }, at) => (didYouMean ? relaxers[at]?.spellingCost : undefined));
  const leastCost = Math.min(...costs.map((cost) => cost ?? Infinity));
  return outcomes.map((outcome, at) => {
    const cost = costs[at];
    // As within one model, a less likely correction is worth less.
    const factor = (finds[at]?.part.weight ?? 1) * (cost === undefined ? 1 : worthAt(cost - leastCost));
    // With no words and no boost every score is 0, which would put the model after any that has a boost.
    const hasWords = rankedTermsOf([outcome.plan.condition]).length > 0;
    const weighted = (hit: Hit): Hit => ({ ...hit, score: factor * (hit.score || (hasWords ? 0 : 1)) });
    return { ...outcome, hits: outcome.hits.map(weighted) };
  });
}

/** The correction of the model with the best hit, among those that made one. */
function didYouMeanOf(outcomes: readonly Relaxed[], best: readonly Hit[]): string | null {
  const corrected = outcomes.filter(({ didYouMean, hits }) => didYouMean && best.includes(hits[0] as Hit));
  corrected.sort((a, b) => Number(b.hits[0]?.score) - Number(a.hits[0]?.score));
  return corrected[0]?.didYouMean ?? null;
}

/** A model's `find`, stopped between its `pre` hooks and its answer. */
class HeldFind {
  /** What its hooks ended up with. It stays unset if one of them answered in the database's place. */
  scope: RankedRequest | undefined;
  /** All the hits up to the end of the page, and enough facet values for their sums to be right. */
  readonly shape: PageShape;
  private page: Promise<{ page: SearchPage<unknown> }> | undefined;
  private release: (outcome: Outcome) => void = () => {};
  fail: (error: unknown) => void = () => {};
  private readonly outcome = new Promise<Outcome>((resolve, reject) => {
    this.release = resolve;
    this.fail = reject;
  });

  constructor(
    readonly part: Part,
    readonly text: TypedText,
    depth: number,
  ) {
    const facets = part.shape.facets.map((facet) => ({ ...facet, size: PAGE_LIMITS.facetSize }));
    this.shape = { ...part.shape, page: 1, perPage: depth, facets };
    // It can be failed before anything waits for it.
    this.outcome.catch(() => {});
  }

  start(): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.page = readPage(this.part.model, this.shape, this.part.options, ({ scope }) => {
        this.scope = scope;
        resolve(scope);
        return this.outcome;
      });
      this.page.then(resolve, reject);
    });
  }

  async answer(outcome: Outcome): Promise<SearchPage<unknown>> {
    this.release(outcome);
    return (await (this.page as NonNullable<typeof this.page>)).page;
  }
}
