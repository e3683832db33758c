import type { SearchFilter } from '../fields/options.js';
import { toTree } from '../query/input.js';
import { isBlank } from '../query/tree.js';
import type { DecimalFactory } from '../values/scalars.js';
import { type Condition, EVERYTHING, NOTHING, positiveTests, type Typed } from './condition.js';
import type { Context } from './context.js';
import { either, filterOf } from './filter.js';
import { type Lead, leadFilter, leadsOf } from './leads.js';
import { resolve } from './resolve.js';

/** A query, understood. */
export interface Search {
  readonly condition: Condition;
  readonly typed: readonly Typed[];
}

export function compile(query: unknown, context: Context): Search {
  const tree = toTree(query, context.syntax);
  const { condition, typed, isOnlyMode } = resolve(tree, context);
  const addsNothing = (isBlank(tree) || isOnlyMode) && context.blank === 'all';
  return { condition: condition ?? (addsNothing ? EVERYTHING : NOTHING), typed };
}

/** A search as MongoDB will run it. */
export interface Plan extends Search {
  readonly leads: readonly Lead[];
  /** Decides a match without the index. */
  check(): SearchFilter;
}

export interface Storage {
  readonly decimal: DecimalFactory;
  /** The key ids that more than one field of the collection has. */
  readonly sharedKeyIds: ReadonlySet<string>;
}

export function planOf(search: Search, storage: Storage): Plan {
  const { condition } = search;
  const leads = leadsOf(condition, storage.sharedKeyIds);
  const isSortIndexed = leads.length === 0 && positiveTests(condition).some(({ field }) => field.sortIndex);
  const check = () => (isSortIndexed ? withLeadsInBranches(condition, storage) : filterOf(condition, storage.decimal));
  return { condition, typed: search.typed, leads, check };
}

/** The server answers an `$or` from indexes only if each branch has one: its keys for text, a sort index for a range. */
function withLeadsInBranches(condition: Condition, storage: Storage): SearchFilter {
  const [lead] = leadsOf(condition, storage.sharedKeyIds);
  if (lead) return { $and: [filterOf(condition, storage.decimal), leadFilter(lead)] };
  if (condition.kind !== 'any' && condition.kind !== 'all') return filterOf(condition, storage.decimal);
  const branches = condition.of.map((inner) => withLeadsInBranches(inner, storage));
  return condition.kind === 'any' ? either(branches) : { $and: branches };
}

/** The server tries each lead it is offered and keeps the fastest, at a cost that grows with their number. */
const LEADS_OFFERED = 3;

export function offeredLeads({ leads }: Plan): Lead[] {
  return leads.slice(0, LEADS_OFFERED);
}

/** The filters that a plan ANDs. An exact lead stands alone, so that a count never leaves the index. */
export function clausesOf(plan: Plan): SearchFilter[] {
  if (plan.condition === EVERYTHING) return [];
  const leads = offeredLeads(plan);
  const exact = leads.find((lead) => lead.exact);
  if (exact) return [leadFilter(exact)];
  const check = plan.check();
  // Flat, since the server compiles each pattern once more to take it out of a nested `$and`.
  return [...(plan.condition.kind === 'all' ? (check.$and as SearchFilter[]) : [check]), ...leads.map(leadFilter)];
}
