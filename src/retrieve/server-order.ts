import type { mongo } from 'mongoose';
import { hasClasses, type Request } from '../execute/choose-path.js';
import { DISTANCE, hasNear } from '../mongo/near.js';
import { withFoldedKeys } from '../plan/key-sort.js';
import type { Scoring } from '../rank/scoring.js';
import type { TieBreak } from '../schema/tie-breaks.js';
import { accentFactors } from './accents.js';
import { boostFactor } from './boosts.js';
import { distanceFrom } from './distance.js';
import type { Expression } from './expression.js';
import { nearnessOfClass, scoreOfClass, standingByScore } from './first-phase.js';

/** An order that the server can put documents in. It ends in `_id`, so it has no ties. */
export interface ServerOrder {
  /** The fields that it sorts by and that documents lack. */
  readonly computed: Readonly<Record<string, Expression>>;
  readonly sort: Readonly<Record<string, unknown>>;
  /** Where a document has the value of each tie-break. */
  readonly ties: readonly string[];
}

/** Holds a document's `{ tier, score }`. */
export const STANDING = '_searchStanding';
const NEARNESS = '_searchNearness';
const BOOST = '_searchBoost';

/** The order of hits that rank alike: by the tie-breaks and then the boosts, the query's own sort, distance and `_id`. */
export function orderOfTies(request: Request): ServerOrder {
  const { tieBreaks, boosts } = request;
  const boost = hasClasses(request) && boostFactor(boosts);
  const ties = tieKeys(request, tieBreaks);
  const ofBoost = boost ? { computed: { [BOOST]: boost }, sort: { [BOOST]: -1 } } : { computed: {}, sort: {} };
  return { ...joined([...ties, ofBoost, querySort(request)]), ties: ties.flatMap(({ sort }) => Object.keys(sort)) };
}

/** The order of a page with an `order`, in which only `near` breaks ties. */
export function orderOfSort(request: Request): ServerOrder {
  const { _id = 1, ...keys } = (request.options.sort ?? {}) as Record<string, unknown>;
  const nearest = request.tieBreaks.filter((each) => 'point' in each);
  const last = querySort({ ...request, options: { sort: { _id } as mongo.Sort } });
  return { ...joined([withFoldedKeys(keys), ...tieKeys(request, nearest), last]), ties: [] };
}

/** Under `tieBreak`: the order of hits whose classes differ only by nearness. */
export function orderOfNearness(request: Request, scoring: Scoring): ServerOrder {
  const ties = orderOfTies(request);
  const nearness = nearnessOfClass(scoring);
  return nearness ? preceded(ties, { computed: { [NEARNESS]: nearness }, sort: { [NEARNESS]: -1 } }) : ties;
}

/** The order of the first phase. */
export function orderOfStanding(request: Request, scoring: Scoring): ServerOrder {
  const ties = hasClasses(request) ? orderOfNearness(request, scoring) : orderOfTies(request);
  return orderBy(firstPhase(request, scoring), ties);
}

/** By an expression for `{ tier, score }`, and then as `ties` has it. */
export function orderBy(standing: Expression, ties: ServerOrder): ServerOrder {
  // Sorting by a constant would read every match, where an index can give the first few.
  if (!standing) return ties;
  const sort = { [`${STANDING}.tier`]: 1, [`${STANDING}.score`]: -1 };
  return preceded(ties, { computed: { [STANDING]: standing }, sort });
}

function preceded(order: ServerOrder, first: Keys): ServerOrder {
  return { ...order, ...joined([first, order]) };
}

export function sortingStages({ computed, sort }: ServerOrder): mongo.Document[] {
  return [...(Object.keys(computed).length > 0 ? [{ $set: computed }] : []), { $sort: sort }];
}

function firstPhase(request: Request, scoring: Scoring): Expression {
  const { boosts, plans } = request;
  const hasWords = scoring.terms.length > 0;
  if (hasClasses(request)) return hasWords && { score: scoreOfClass(scoring) };
  const boost = boostFactor(boosts);
  if (!hasWords) return boost && { score: boost };
  const typed = plans.flatMap((plan) => plan.typed);
  return standingByScore(scoring, accentFactors(typed, scoring.fields), boost);
}

type Keys = Pick<ServerOrder, 'computed' | 'sort'>;

/** A document without a value comes last in either direction. */
function tieKeys({ store }: Request, tieBreaks: readonly TieBreak[]): Keys[] {
  const greatest = new store.model.base.mongo.MaxKey();
  return tieBreaks.map((tie, at) => {
    const name = `_searchTie${at}`;
    if ('point' in tie)
      return { computed: { [name]: { $ifNull: [distanceFrom(tie), greatest] } }, sort: { [name]: 1 } };
    const { path, direction, mayBeList } = tie;
    // The path itself lets an index of the app's order a blank text.
    if (direction === -1 && !mayBeList) return { computed: {}, sort: { [path]: -1 } };
    const value = direction === -1 ? { $max: `$${path}` } : { $ifNull: [{ $min: `$${path}` }, greatest] };
    return { computed: { [name]: value }, sort: { [name]: direction } };
  });
}

function querySort({ options, filter }: Request): Keys {
  const { sort, computed } = withFoldedKeys((options.sort ?? {}) as Record<string, unknown>);
  const { _id = 1, ...keys } = sort;
  return { computed, sort: { ...keys, ...(hasNear(filter) && { [DISTANCE]: 1 }), _id } };
}

/** Where two sort by one path, the first has decided. */
function joined(parts: readonly Keys[]): Keys {
  const sort: Record<string, unknown> = {};
  for (const part of parts) for (const [path, way] of Object.entries(part.sort)) sort[path] ??= way;
  return { computed: Object.assign({}, ...parts.map(({ computed }) => computed)), sort };
}
