import type { SearchFilter } from '../fields/options.js';
import { isHash } from '../values/atoms.js';
import { PENDING } from '../values/format.js';

/** Matches nothing, since marks are strings. It has an index, and the server cannot tell that it could drop it. */
const NO_DOCUMENT = { [PENDING]: false };

/**
 * The filter for a command with these updates and projections. Their `$`, as in `parks.$.name`, stands for the place of
 * the last array element that the filter matched, which could be one of our keys. Matches inside an `$or` leave no place.
 */
export function keepingPosition(filter: SearchFilter, ...uses: unknown[]): SearchFilter {
  if (!uses.some(isPositional) || !readsSearchValues(filter)) return filter;
  const clauses = flattened(filter);
  const hidden = { $or: [{ $and: clauses.filter(readsSearchValues) }, { ...NO_DOCUMENT }] };
  // What was at the top stays there, where the `_id` and a shard key are looked for.
  const { $and, ...top } = filter;
  const kept = Object.entries(top).filter(([key, value]) => !readsSearchValues({ [key]: value }));
  const anded = $and === undefined ? [] : flattened({ $and }).filter((clause) => !readsSearchValues(clause));
  return { ...Object.fromEntries(kept), $and: [...anded, hidden] };
}

function isPositional(use: unknown): boolean {
  if (!isHash(use)) return false;
  return Object.keys(use).some((key) => (key.startsWith('$') ? isPositional(use[key]) : /\.\$(?:\.|$)/.test(key)));
}

function readsSearchValues(filter: unknown): boolean {
  if (!isHash(filter)) return false;
  const isInside = (value: unknown) => Array.isArray(value) && value.some(readsSearchValues);
  return Object.keys(filter).some(
    (key) => key.startsWith('_search.') || (key.startsWith('$') && isInside(filter[key])),
  );
}

function flattened(filter: SearchFilter): SearchFilter[] {
  return Object.entries(filter).flatMap(([key, value]) =>
    key === '$and' && Array.isArray(value) && value.length > 0 && value.every(isHash)
      ? value.flatMap(flattened)
      : [{ [key]: value }],
  );
}
