import type { Counts } from '../../facets/counts.js';
import type { FacetValue } from '../../facets/facets.js';
import type { RangeCount } from '../../facets/ranges.js';
import type { FieldStats } from '../../facets/stats.js';
import { foldValue } from '../../text/fold.js';
import { compareScalars, type Scalar, toScalar, typeRank } from '../../values/scalars.js';

/* Makes one result of those of several models. */

/** The first `limit` of a k-way merge by score. Each list keeps its order, and a tie goes to the earlier list. */
export function merged<Hit extends { readonly score: number | null }>(
  lists: readonly (readonly Hit[])[],
  limit = Infinity,
): Hit[] {
  const hits: Hit[] = [];
  const cursors = lists.map((list) => ({ list, next: 0 }));
  while (hits.length < limit) {
    const open = cursors.filter(({ list, next }) => next < list.length);
    if (open.length === 0) break;
    const best = open.reduce((a, b) => (Number(b.list[b.next]?.score) > Number(a.list[a.next]?.score) ? b : a));
    hits.push(best.list[best.next++] as Hit);
  }
  return hits;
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
