import type { mongo } from 'mongoose';
import { groupKey } from '../facets/groups.js';
import { aggregate } from '../mongo/commands.js';
import type { Filter } from '../mongo/rows.js';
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

export async function readStretch({ request }: Matches, stretch: Stretch): Promise<(Ranked & { group?: unknown })[]> {
  const limit = Number.isFinite(stretch.limit) ? stretch.limit : 0;
  const reading = await aggregate(request.store.model, stretchPipeline(stretch), { ...request.options, limit });
  return (await reading.toArray()).map(({ _id: id, standing, ties, group }) => ({
    id,
    group,
    standing: { tier: Number(standing?.tier ?? 0), score: Number(standing?.score ?? 0) },
    ties,
  }));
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
