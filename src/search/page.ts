import type { mongo, PopulateOptions } from 'mongoose';
import type { Plan } from '../compile/compile.js';
import { positiveTests } from '../compile/condition.js';
import { type Context, contextOf } from '../compile/context.js';
import { highlightsOf } from '../compile/highlights.js';
import { sortOf } from '../compile/order.js';
import type { AnyModel } from '../graph/models.js';
import { collectionOf } from '../sync/job.js';
import type { Highlight } from '../text/snippet.js';
import { idText } from '../values/links.js';
import { countFacets, type FacetValue } from './facets.js';
import { fetchHits, type Hit, sharedOptions } from './fetch.js';
import { planFor } from './filters.js';
import { narrowed, type Request } from './narrow.js';
import { countOf, facetsOf, highlightedOf, PAGE_LIMITS, PAGE_RULES, type PageOptions } from './page-options.js';
import { profileOf } from './profile.js';
import { addPlan, scopedFind } from './query.js';
import { rank } from './rank.js';

/** One document of a page. */
export interface SearchHit<Doc> {
  /** The document, as `select`, `populate` and `lean` shape it. */
  readonly doc: Doc;
  /** Comparable only within one search. `null` when the page has an `order`. */
  readonly score: number | null;
  /** By selector, the values that the search matches. */
  readonly highlights: Readonly<Record<string, readonly Highlight[]>>;
}

/** What `searchPage` gives. */
export interface SearchPage<Doc> {
  /** This page's documents, in order. */
  readonly hits: SearchHit<Doc>[];
  /** The matches on all pages. */
  readonly total: number;
  /** This page's number, from 1. */
  readonly page: number;
  /** How many pages the matches fill. */
  readonly pages: number;
  /** For each facet asked for, its commonest values among all the matches. */
  readonly facets: Readonly<Record<string, readonly FacetValue[]>>;
  /** Whether the hits were found by allowing typos. */
  readonly usedTypos: boolean;
}

export async function searchPage(model: AnyModel, query: unknown, given?: PageOptions): Promise<SearchPage<unknown>> {
  const options = given ?? {};
  const context = contextOf(profileOf(model), options, PAGE_RULES);
  const plan = planFor(model, query, context);
  const page = await pageOf(model, plan, options, context);
  if (page.total > 0 || options.typos !== undefined) return page;

  const lenient = planFor(model, query, { ...context, typos: true });
  const retried = typosIn(lenient) > typosIn(plan) ? await pageOf(model, lenient, options, context) : page;
  return retried.total > 0 ? retried : page;
}

function typosIn({ condition }: Plan): number {
  return positiveTests(condition).filter(({ test }) => test.kind === 'typo').length;
}

async function pageOf(
  model: AnyModel,
  plan: Plan,
  options: PageOptions,
  context: Context,
): Promise<SearchPage<unknown>> {
  const perPage = countOf('perPage', options.perPage, 20, PAGE_LIMITS.perPage);
  const page = countOf('page', options.page, 1, Math.floor(PAGE_LIMITS.depth / perPage));
  const skip = (page - 1) * perPage;
  const sort = sortOf(options.order, undefined, context);
  const [facets, highlighted] = [facetsOf(options, context), highlightedOf(options, context)];
  const withValues = highlighted.length > 0;
  let found = { hits: [] as Hit[], total: 0, facets: {} };

  // Total and facets use the filter that the page's own `find` ended up with, so the app's hooks bound them too.
  const answer = async (request: Request, finding: mongo.FindOptions) => {
    const filter = await narrowed(request);
    const isOrdered = Object.keys(sort).length > 0;
    const hits = await (isOrdered
      ? fetchHits(model, { filter, options: finding, withValues })
      : rank(request, finding, withValues));
    const isLastPage = hits.length < perPage && (hits.length > 0 || page === 1);
    const counting = isLastPage
      ? skip + hits.length
      : collectionOf(model).countDocuments(filter, sharedOptions(finding));
    // A session takes one command at a time.
    if (finding.session) await counting;
    const [total, counted] = await Promise.all([counting, countFacets(model, filter, facets, finding)]);
    found = { hits, total, facets: counted };
    return hits.map(({ row }) => row);
  };
  const find = addPlan(scopedFind(model, options), plan, { answer }).sort(sort).skip(skip).limit(perPage);
  if (options.select) find.select(options.select as string);
  if (options.populate) find.populate(options.populate as PopulateOptions);
  if (options.lean) find.lean(options.lean);
  const docs = (await find) as { _id?: unknown }[];

  // A hook of the app's may have dropped or moved documents.
  const byId = new Map(found.hits.map((hit) => [idText(hit.id), hit]));
  const hits = docs.map((doc, index): SearchHit<unknown> => {
    const hit = byId.get(idText(doc._id)) ?? found.hits[index];
    const highlights = highlightsOf(plan.condition, hit?.values ?? {}, highlighted, profileOf(model).decimal);
    return { doc, score: hit?.score ?? null, highlights };
  });
  const { total } = found;
  return {
    hits,
    total,
    page,
    pages: Math.ceil(total / perPage),
    facets: found.facets,
    usedTypos: total > 0 && typosIn(plan) > 0,
  };
}
