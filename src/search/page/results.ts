import type { PopulateOptions } from 'mongoose';
import type { Request } from '../../execute/choose-path.js';
import { highlightPage } from '../../highlight/highlights.js';
import { withTimeLeft } from '../../mongo/commands.js';
import { boundsOf } from '../../mongo/options.js';
import { hasWhere } from '../../mongo/rows.js';
import type { Search } from '../../resolve/compile.js';
import { any, type Condition, NOTHING, positiveTests } from '../../resolve/condition.js';
import { refuseOption } from '../../resolve/context.js';
import type { Matches } from '../../retrieve/matches.js';
import { Scope } from '../../retrieve/scope.js';
import type { AnyModel } from '../../schema/models.js';
import { idText } from '../../values/links.js';
import type { SearchHit, SearchPage } from '../page.js';
import type { PageOptions, PageShape } from '../page-options.js';
import { type AnyQuery, boundPopulation, intend, scopedFind } from '../query.js';
import { type Hit, scoreOf } from './hits.js';
import { type Outcome, Pager } from './pager.js';
import { storefrontOf } from './storefront.js';

export interface PageRead<Found> {
  readonly page: SearchPage<unknown>;
  /** Absent if a hook answered in the database's place. */
  readonly outcome: Found | undefined;
  /** What the search knows of each of the page's hits. A hook may have dropped some of the outcome's, or added others. */
  readonly shown: readonly (Hit | undefined)[];
}

/**
 * Makes a page with one Mongoose `find`, which `search` answers. So the app's hooks run once and bound every command,
 * and `select`, `populate` and `lean` shape the hits.
 */
export async function readPage<Found extends Outcome>(
  model: AnyModel,
  shape: PageShape,
  options: PageOptions,
  search: (scope: Scope, pager: Pager) => Promise<Found>,
): Promise<PageRead<Found>> {
  const storefront = storefrontOf(model, options);
  let outcome: Found | undefined;
  let bounds = {};
  const answer = async (request: Request) => {
    bounds = request.options;
    // A pin is read by its id, in a pipeline, which would leave `$where` out.
    if (storefront.pins.length > 0 && hasWhere(request.filter))
      refuseOption('pin', '"pin" cannot be used with $where.');
    const tieBreaks = [...(storefront.near ? [storefront.near] : []), ...request.tieBreaks];
    const pager = new Pager(shape, storefront);
    outcome = await search(new Scope(model, { ...request, tieBreaks }, pager.purpose), pager);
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
  // A transform runs before the `post` hooks, while the documents are still in the order of the hits.
  let answered: readonly unknown[] = [];
  find.transform((docs) => {
    if (Array.isArray(docs)) answered = [...docs];
    return docs;
  });
  const docs = (await find) as { _id?: unknown }[];

  const { matches, hits = [], total = 0, facets = {}, stats = {}, ranges = {} }: Partial<Outcome> = outcome ?? {};
  const marked = markedCondition(matches?.request.plans[0]);
  const shown = hitsBehind(docs, answered, hits);
  const values = matches ? valuesToMark(matches, marked, shown) : [];
  const highlights = await highlightPage(marked, values, shape, () => withTimeLeft(model, bounds));
  const scores = scoresOf(shown, Object.keys(shape.sort).length > 0);
  const page = {
    hits: docs.map((doc, at) => ({
      doc,
      score: scores[at] ?? null,
      highlights: highlights[at] ?? {},
      ...detailsOf(shown[at]),
    })),
    total,
    page: shape.page,
    pages: shape.perPage > 0 ? Math.ceil(total / shape.perPage) : 0,
    facets,
    usedTypos: total > 0 && positiveTests(marked).some(({ test }) => test.kind === 'typo'),
    ...(options.stats !== undefined && { stats }),
    ...(options.ranges !== undefined && { stats, ranges }),
  };
  return { page, outcome, shown };
}

/** What highlights mark: also the words that a hit need not have. */
export function markedCondition(search: Search | undefined): Condition {
  return search?.optional ? { kind: 'any', of: [search.condition, search.optional] } : (search?.condition ?? NOTHING);
}

/** Each hit's values, less those in which its records show that nothing matches. Analysing a value is most of marking it. */
function valuesToMark({ reader }: Matches, marked: Condition, hits: readonly (Hit | undefined)[]) {
  const tests = positiveTests(marked);
  const fields = [...new Set(tests.map(({ field }) => field))];
  const sought = fields.map((field) => ({ field, anywhere: any(tests.filter((test) => test.field === field)) }));
  return hits.map((hit) => {
    const { values = {}, candidate } = hit ?? {};
    const kept = sought.filter(
      ({ field, anywhere }) =>
        Object.hasOwn(values, field.slot) && (!candidate || reader.verdict(anywhere, candidate) !== false),
    );
    return Object.fromEntries(kept.map(({ field: { slot } }) => [slot, values[slot]]));
  });
}

/**
 * A hook may drop, add, move or copy documents. A copy without its id is known by its place only where each document gave
 * one: beside documents that stayed, it stands in for one that the hook withholds.
 */
function hitsBehind(docs: readonly { _id?: unknown }[], answered: readonly unknown[], hits: readonly Hit[]) {
  const byDoc = new Map(answered.map((doc, at) => [doc, hits[at]]));
  const byId = new Map(hits.map((hit) => [idText(hit.id), hit]));
  const areCopies = docs.length === hits.length && !docs.some((doc) => byDoc.has(doc));
  return docs.map((doc, at) => {
    const byPlace = areCopies ? hits[at] : undefined;
    return byDoc.get(doc) ?? (doc?._id === undefined ? byPlace : byId.get(idText(doc._id)));
  });
}

/** A pin scores as the first hit after it does, and no hit more than the one before. */
function scoresOf(hits: readonly (Hit | undefined)[], isSorted: boolean): (number | null)[] {
  const own = hits.map((hit) => hit?.standing && scoreOf(hit.standing));
  const first = own.find((score) => score !== undefined) ?? 0;
  let before = Infinity;
  return hits.map((hit, at) => {
    if (isSorted || !hit) return null;
    if (!hit.standing) return first;
    before = Math.min(own[at] ?? 0, before);
    return before;
  });
}

function detailsOf(hit: Hit | undefined): Partial<SearchHit<unknown>> {
  const { pin, variants, distance, explanation }: Partial<Hit> = hit ?? {};
  return {
    ...(pin !== undefined && { isPinned: true }),
    ...(variants !== undefined && { variants }),
    ...(distance !== undefined && { distance }),
    ...(explanation && { explanation }),
  };
}
