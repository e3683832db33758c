import { ALONE, groupKey } from '../../facets/groups.js';
import { conditionOf, refinedFilter } from '../../facets/narrow.js';
import type { Refinement } from '../../facets/refinements.js';
import { aggregate } from '../../mongo/commands.js';
import { distinctIds, type Filter, withClauses } from '../../mongo/rows.js';
import { filterOf } from '../../plan/filter.js';
import type { Matches } from '../../retrieve/matches.js';
import { readStretch, type Stretch } from '../../retrieve/rest.js';
import { orderOfSort, orderOfStanding } from '../../retrieve/server-order.js';
import { type Ranked, windowOf } from '../../retrieve/window.js';
import { decimalOf } from '../../schema/store.js';
import { isHash } from '../../values/atoms.js';
import { idKey } from '../../values/links.js';

/*
 * Which documents a page shows. All the pages of a search are cuts of one list:
 *
 *   the pins   |   the window, as Node ranked it   |   the other matches, in the server's order
 *
 * A refinement takes documents out of that list, and `distinct` all but the first of each group.
 */

export interface Arrangement {
  readonly skip: number;
  /** May be `Infinity`. */
  readonly limit: number;
  /** The query's own sort decides, and there is no window. */
  readonly isSorted: boolean;
  readonly refinements: readonly Refinement[];
  readonly pins: readonly unknown[];
  readonly distinct: string | undefined;
}

export interface Place extends Ranked {
  /** Its place in `pin`. */
  readonly pin?: number;
  /** Under `distinct`: its `groupKey`. */
  readonly group?: unknown;
}

export interface Places {
  readonly places: readonly Place[];
  /** The length of the whole list, where finding the page has told it. */
  readonly total: number | undefined;
}

export async function placesOf(matches: Matches, arrangement: Arrangement): Promise<Places> {
  const { skip, limit, isSorted, pins } = arrangement;
  const window = isSorted ? [] : await windowOf(matches);
  const pinned = new Set(pins.map(idKey));
  const listed = [...pins.map((id, pin): Place => ({ id, pin })), ...window.filter(({ id }) => !pinned.has(idKey(id)))];
  const leading = await admitted(matches, listed, arrangement);
  const head = leading.slice(skip, skip + limit);
  if (matches.areAtMost(window.length)) return { places: head, total: leading.length };
  if (head.length === limit) return { places: head, total: undefined };

  const stretch = await stretchAfter(matches, listed, leading, arrangement);
  const rest = await readStretch(matches, {
    ...stretch,
    skip: Math.max(0, skip - leading.length),
    limit: limit - head.length,
  });
  // The window's signals only add to a score, but it may have missed a document that the server scores higher.
  const least = window.at(-1)?.standing;
  const places = [
    ...head,
    ...rest.map((place) => (isSorted ? { ...place, standing: undefined } : noBetterThan(least, place))),
  ];
  const isLast = places.length < limit && (places.length > 0 || skip === 0);
  return { places, total: isLast ? skip + places.length : undefined };
}

/** All the matches but those that are `listed`, and but those in the groups of the `leading`. */
export async function stretchAfter(
  matches: Matches,
  listed: readonly Place[],
  leading: readonly Place[],
  { skip, limit, isSorted, refinements, distinct }: Arrangement,
): Promise<Stretch> {
  const { request } = matches;
  const ids = listed.map(({ id }) => id);
  const exclusions: Filter[] = ids.length > 0 ? [excluding('_id', ids)] : [];
  const groups = sharedGroups(leading);
  if (distinct !== undefined && groups.length > 0) exclusions.push(excluding(distinct, groups));
  const filter = withClauses(refinedFilter(request.store.model, matches.filter, refinements), exclusions);
  const order = isSorted ? orderOfSort(request) : orderOfStanding(request, await matches.scoring());
  return { filter, order, distinct, skip, limit };
}

/**
 * As `$nin`, but in a form that no index can serve. Otherwise the planner also tries walking that path's whole index,
 * testing every key of each document on the way, and under a sort that trial can take seconds.
 */
function excluding(path: string, values: readonly unknown[]): Filter {
  return { $expr: { $not: [{ $in: [`$${path}`, { $literal: values }] }] } };
}

/** Those that pass the filter and the refinements, and are the first of their groups. */
async function admitted(
  matches: Matches,
  listed: readonly Place[],
  arrangement: Arrangement,
): Promise<readonly Place[]> {
  const { refinements, pins, distinct } = arrangement;
  if (listed.length === 0 || (refinements.length + pins.length === 0 && distinct === undefined)) return listed;
  const { store, options } = matches.request;
  const check = filterOf(conditionOf(refinements), decimalOf(store.model));
  const filter = withClauses(matches.among(listed.map(({ id }) => id)), refinements.length > 0 ? [check] : []);
  const $group = { _id: distinct === undefined ? '$_id' : groupKey(distinct), ids: { $push: '$_id' } };
  const reading = await aggregate(store.model, [{ $match: filter }, { $group }], {
    ...options,
    hint: undefined,
    limit: listed.length,
  });

  const groups = new Map<string, { _id?: unknown }>();
  for (const group of await reading.toArray()) for (const id of group.ids) groups.set(idKey(id), group);
  const seen = new Set<object>();
  return listed.flatMap((place) => {
    const group = groups.get(idKey(place.id));
    if (!group || seen.has(group)) return [];
    seen.add(group);
    return { ...place, group: group._id };
  });
}

/** For each place, how many of the hits that `filter` finds its group has. */
export async function countVariants(matches: Matches, filter: Filter, places: readonly Place[], distinct: string) {
  const { store, options } = matches.request;
  const groups = sharedGroups(places);
  if (groups.length === 0) return places.map(() => 1);
  const pipeline = [
    { $match: withClauses(filter, [{ [distinct]: { $in: groups } }]) },
    // By place, so that the server's own idea of equal values holds, collation and all.
    { $group: { _id: { $indexOfArray: [{ $literal: groups }, `$${distinct}`] }, count: { $sum: 1 } } },
  ];
  const rows = await (await aggregate(store.model, pipeline, { ...options, limit: groups.length })).toArray();
  const counts = new Map(rows.map(({ _id, count }) => [idKey(groups[Number(_id)]), Number(count)]));
  return places.map(({ group }) => counts.get(idKey(group)) ?? 1);
}

function sharedGroups(places: readonly Place[]): unknown[] {
  return distinctIds(places.map(({ group }) => group).filter((group) => !(isHash(group) && ALONE in group)));
}

function noBetterThan(least: Ranked['standing'], place: Place): Place {
  const { standing } = place;
  if (!least || !standing || standing.tier > least.tier) return place;
  return { ...place, standing: { tier: least.tier, score: Math.min(standing.score, least.score) } };
}
