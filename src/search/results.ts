import type { PopulateOptions } from 'mongoose';
import type { Request } from '../execute/choose-path.js';
import { highlightPage } from '../highlight/highlights.js';
import { withTimeLeft } from '../mongo/commands.js';
import { boundsOf } from '../mongo/options.js';
import type { Plan } from '../plan/plan.js';
import { type Condition, NOTHING, positiveTests } from '../resolve/condition.js';
import type { AnyModel } from '../schema/models.js';
import { idText } from '../values/links.js';
import type { SearchPage } from './page.js';
import type { PageOptions, PageShape } from './page-options.js';
import { type AnyQuery, boundPopulation, intend, scopedFind } from './query.js';
import { type Outcome, Searcher } from './searcher.js';

/**
 * Makes a page with one Mongoose `find`, which `search` answers. So the app's hooks run once and bound every command,
 * and `select`, `populate` and `lean` shape the hits. There is no outcome if a hook answered in its place.
 */
export async function readPage<Found extends Outcome>(
  model: AnyModel,
  shape: PageShape,
  options: PageOptions,
  search: (searcher: Searcher) => Promise<Found>,
): Promise<{ page: SearchPage<unknown>; outcome: Found | undefined }> {
  let outcome: Found | undefined;
  let bounds = {};
  const answer = async (request: Request) => {
    bounds = request.options;
    outcome = await search(new Searcher(model, request, shape));
    boundPopulation(find, boundsOf(withTimeLeft(model, request.options)));
    return outcome.hits.map(({ row }) => row);
  };

  const find: AnyQuery = intend(scopedFind(model, options), { answer });
  find
    .sort(shape.sort)
    .skip((shape.page - 1) * shape.perPage)
    .limit(shape.perPage);
  if (options.select) find.select(options.select as string);
  if (options.populate) find.populate(options.populate as PopulateOptions);
  if (options.lean) find.lean(options.lean);
  const docs = (await find) as { _id?: unknown }[];

  const { plan, hits = [], total = 0, facets = {}, stats = {}, ranges = {} }: Partial<Outcome> = outcome ?? {};
  const marked = markedCondition(plan);
  // A hook of the app's may have dropped or moved documents.
  const byId = new Map(hits.map((hit) => [idText(hit.id), hit]));
  const shown = docs.map((doc, index) => byId.get(idText(doc._id)) ?? hits[index]);
  const values = shown.map((hit) => hit?.values ?? {});
  const highlights = await highlightPage(marked, values, shape, () => withTimeLeft(model, bounds));
  const page = {
    hits: docs.map((doc, at) => ({ doc, score: shown[at]?.score ?? null, highlights: highlights[at] ?? {} })),
    total,
    page: shape.page,
    pages: shape.perPage > 0 ? Math.ceil(total / shape.perPage) : 0,
    facets,
    usedTypos: total > 0 && positiveTests(marked).some(({ test }) => test.kind === 'typo'),
    ...(options.stats !== undefined && { stats }),
    ...(options.ranges !== undefined && { stats, ranges }),
  };
  return { page, outcome };
}

/** What highlights mark: also the words that a hit need not have. */
export function markedCondition(plan: Plan | undefined): Condition {
  return plan?.optional ? { kind: 'any', of: [plan.condition, plan.optional] } : (plan?.condition ?? NOTHING);
}
