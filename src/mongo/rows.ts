import type { StoredValues } from '../values/format.js';
import { idKey } from '../values/links.js';

/** A document as the database holds it. One written past the plugin may lack any of the stored values. */
export interface Row {
  [path: string]: unknown;
  _id: unknown;
  _search?: Partial<StoredValues['_search']> | null;
}

export type Filter = Record<string, unknown>;

export function withClauses(filter: Filter, clauses: readonly Filter[]): Filter {
  return clauses.length === 0 ? filter : { ...filter, $and: [...andedIn(filter), ...clauses] };
}

export function byIds(ids: readonly unknown[]): Filter {
  return { _id: ids.length === 1 ? { $eq: ids[0] } : { $in: ids } };
}

export function distinctIds(ids: readonly unknown[]): unknown[] {
  return [...new Map(ids.map((id) => [idKey(id), id])).values()];
}

/** All that is left of a deleted document. */
export function rowOf(_id: unknown): Row {
  return { _id };
}

export function* chunksOf<Item>(items: readonly Item[], size: number): Generator<Item[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

/** A pipeline refuses `$where`. This leaves it out, for reading documents that are known to have passed it. */
export function withoutWhere({ $where: _, ...filter }: Filter): Filter {
  return Array.isArray(filter.$and) ? { ...filter, $and: filter.$and.map(withoutWhere) } : filter;
}

export function hasWhere({ $where, $and }: Filter): boolean {
  return $where !== undefined || (Array.isArray($and) && $and.some(hasWhere));
}

export function andedIn(filter: Filter): Filter[] {
  return (filter.$and ?? []) as Filter[];
}

/** Each place where a path that every match must meet may stand: the filter itself, and what it ANDs. */
export function conjunctsOf(filter: Filter): Filter[] {
  return [filter, ...andedIn(filter)];
}
