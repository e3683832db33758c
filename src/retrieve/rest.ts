import type { mongo } from 'mongoose';
import { groupKey } from '../facets/groups.js';
import { aggregate, countMatches } from '../mongo/commands.js';
import { keyIndexOf, onKeyIndex, unlessNoKeyIndex } from '../mongo/key-index.js';
import { type ReadOptions, sharedOptions } from '../mongo/options.js';
import { conjunctsOf, type Filter } from '../mongo/rows.js';
import { KEYS } from '../values/format.js';
import type { Matches } from './matches.js';
import { type ServerOrder, STANDING, sortingStages } from './server-order.js';
import type { Ranked } from './window.js';

/** A stretch of the hits that follow the window, in the server's order. */
export interface Stretch {
  readonly filter: Filter;
  readonly order: ServerOrder;
  /** A stored path, of whose groups only the first documents count. */
  readonly distinct?: string | undefined;
  readonly skip: number;
  /** May be `Infinity`. */
  readonly limit: number;
}

/** Reading so many documents through their keys is quicker than trying another index. */
const FEW_BY_KEYS = 5000;

export async function readStretch(matches: Matches, stretch: Stretch): Promise<(Ranked & { group?: unknown })[]> {
  const limit = Number.isFinite(stretch.limit) ? stretch.limit : 0;
  const { store, options } = matches.request;
  const read = async (hint: ReadOptions['hint']) =>
    (await aggregate(store.model, stretchPipeline(stretch), { ...options, hint, limit })).toArray();
  const hint = await keyIndexHint(matches, stretch);
  const hinted = hint ? await unlessNoKeyIndex(onKeyIndex(read(hint))) : undefined;
  const rows = hinted ?? (await read(options.hint));
  return rows.map(({ _id: id, standing, ties, group }) => ({
    id,
    group,
    standing: { tier: Number(standing?.tier ?? 0), score: Number(standing?.score ?? 0) },
    ties,
  }));
}

/**
 * Under a sort, the planner runs each index that the app's filter offers to its end, and tests every key of each document
 * there. That can take seconds, so a word that few documents have is read through its keys.
 */
async function keyIndexHint({ request, scope, filter }: Matches, { order }: Stretch): Promise<ReadOptions['hint']> {
  const { store, options } = request;
  const isFiltered = Object.keys(scope).some((path) => !store.settings.indexPrefix.includes(path));
  const ranges = conjunctsOf(filter).find((clause) => KEYS in clause)?.[KEYS];
  const index = keyIndexOf(store.model, filter, options);
  if (!index || !ranges || !isFiltered || options.hint || `${STANDING}.score` in order.sort) return undefined;
  const counting = { ...sharedOptions(options), limit: FEW_BY_KEYS };
  const documents = await countMatches(store.model, { ...index.scope, [KEYS]: ranges }, counting);
  return documents < FEW_BY_KEYS ? index.options.hint : undefined;
}

export function stretchPipeline({ filter, order, distinct, skip, limit }: Stretch): mongo.Document[] {
  const output = { standing: `$${STANDING}`, ties: order.ties.map((path) => `$${path}`) };
  const page = [...(skip ? [{ $skip: skip }] : []), ...(Number.isFinite(limit) ? [{ $limit: limit }] : [])];
  if (distinct === undefined) return [{ $match: filter }, ...sortingStages(order), ...page, { $project: output }];

  // Only the keys of the order go through the grouping, each under a name of its own.
  const paths = Object.keys(order.sort);
  const keys = Object.fromEntries(paths.map((path, at) => [`key${at}`, `$${path}`]));
  const $sort = Object.fromEntries(paths.map((path, at) => [`key${at}`, order.sort[path]]));
  return [
    { $match: filter },
    ...sortingStages(order).slice(0, -1),
    { $project: { ...output, ...keys, group: groupKey(distinct) } },
    { $sort },
    { $group: { _id: '$group', first: { $first: '$$ROOT' } } },
    { $replaceWith: '$first' },
    { $sort },
    ...page,
  ];
}
