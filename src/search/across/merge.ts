import type { Counts } from '../../facets/counts.js';
import type { FacetValue } from '../../facets/facets.js';
import type { RangeCount } from '../../facets/ranges.js';
import type { FieldStats } from '../../facets/stats.js';
import { byStanding } from '../../rank/standing.js';
import type { TieBreak } from '../../schema/tie-breaks.js';
import { foldValue } from '../../text/fold.js';
import { compareScalars, type Scalar, toScalar, typeRank } from '../../values/scalars.js';
import type { Place } from '../page/places.js';

/* Makes one result of those of several models. */

/** A place in one model's list, with all that it is compared by. */
export interface Contender {
  readonly place: Place;
  readonly ties: readonly { readonly tie: TieBreak; readonly value: unknown }[];
  /** Its model's. A score holds it already, while a class leaves it to decide what the tie-breaks do not. */
  readonly weight: number;
}

/** A k-way merge. Each list keeps its order, and a tie goes to the earlier list. */
export function merged(lists: readonly (readonly Contender[])[]): { list: number; place: Place }[] {
  const places: { list: number; place: Place }[] = [];
  const next = lists.map(() => 0);
  for (;;) {
    const heads = lists.flatMap((own, list) =>
      own.slice(next[list], Number(next[list]) + 1).map((head) => ({ list, head })),
    );
    if (heads.length === 0) return places;
    const { list, head } = heads.reduce((a, b) => (compare(b.head, a.head) < 0 ? b : a));
    places.push({ list, place: head.place });
    next[list] = Number(next[list]) + 1;
  }
}

function compare(a: Contender, b: Contender): number {
  const [first, second] = [a.place, b.place];
  if (!first.standing || !second.standing) return (first.pin ?? Infinity) - (second.pin ?? Infinity);
  return (
    byStanding(first.standing, second.standing) ||
    byTies(a, b) ||
    (a.ties.length + b.ties.length > 0 ? b.weight - a.weight : 0)
  );
}

/** By the tie-breaks of either. A model that lacks one has no value for it, and no value comes last. */
function byTies(a: Contender, b: Contender): number {
  const nameOf = (tie: TieBreak) => ('point' in tie ? '' : tie.path);
  for (const { tie } of a.ties.length >= b.ties.length ? a.ties : b.ties) {
    const [first, second] = [a, b].map(({ ties }) =>
      toScalar(ties.find((each) => nameOf(each.tie) === nameOf(tie))?.value),
    );
    const direction = 'point' in tie ? 1 : tie.direction;
    const hasBoth = first !== undefined && second !== undefined;
    const order = hasBoth
      ? direction * compareScalars(first, second)
      : Number(first === undefined) - Number(second === undefined);
    if (order !== 0) return order;
  }
  return 0;
}

/** `sizes` has the number of values to list for each facet. Facets, ranges and statistics of one name are one. */
export function mergedCounts(all: readonly Counts[], sizes: ReadonlyMap<string, number>): Counts {
  const total = all.reduce((sum, each) => sum + each.total, 0);
  const stats = new Map<string, FieldStats | null>();
  for (const [name, range] of all.flatMap((each) => Object.entries(each.stats))) {
    stats.set(name, spanning(stats.get(name) ?? null, range));
  }
  const ranges = new Map<string, RangeCount[]>();
  for (const [name, counts] of all.flatMap((each) => Object.entries(each.ranges ?? {}))) {
    const added = counts.map((range, at) => ({ ...range, count: range.count + (ranges.get(name)?.[at]?.count ?? 0) }));
    ranges.set(name, added);
  }
  const facets = [...sizes].map(([name, size]) => {
    const values = all.flatMap((each) => (Object.hasOwn(each.facets, name) && each.facets[name]) || []);
    return [name, summed(values).slice(0, size)];
  });
  return {
    total,
    isExact: all.every(({ isExact }) => isExact),
    facets: Object.fromEntries(facets),
    stats: Object.fromEntries(stats),
    ranges: Object.fromEntries(ranges),
  };
}

function spanning(a: FieldStats | null, b: FieldStats | null): FieldStats | null {
  if (!a || !b) return a ?? b;
  return { min: (b.min < a.min ? b : a).min, max: (b.max > a.max ? b : a).max };
}

/** The commonest first. As within one model, spellings that differ in case or accents are one value. */
function summed(values: readonly FacetValue[]): FacetValue[] {
  const sums = new Map<string, FacetValue & { scalar: Scalar }>();
  for (const { value, count } of values.toSorted((a, b) => b.count - a.count)) {
    const scalar = typeof value === 'string' ? foldValue(value) : (toScalar(value) ?? String(value));
    const key = `${typeRank(scalar)} ${scalar instanceof Date ? scalar.getTime() : scalar}`;
    const known = sums.get(key) ?? { value, scalar, count: 0 };
    sums.set(key, { ...known, count: known.count + count });
  }
  return [...sums.values()]
    .sort((a, b) => b.count - a.count || compareScalars(a.scalar, b.scalar))
    .map(({ value, count }) => ({ value, count }));
}
