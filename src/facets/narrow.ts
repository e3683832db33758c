import { profileOf } from '../execute/profile.js';
import { conjunctsOf, type Filter, withClauses } from '../mongo/rows.js';
import { filterOf } from '../plan/filter.js';
import { clausesOf, planOf } from '../plan/plan.js';
import { all, type Condition, EVERYTHING } from '../resolve/condition.js';
import type { AnyModel } from '../schema/models.js';
import { KEYS } from '../values/format.js';
import type { Refinement } from './refinements.js';

export function conditionOf(refinements: readonly Refinement[]): Condition {
  return all(refinements.map(({ condition }) => condition));
}

/** The filter of the hits: the search's own, with every refinement. */
export function refinedFilter(model: AnyModel, filter: Filter, refinements: readonly Refinement[]): Filter {
  return narrowed(model, filter, conditionOf(refinements));
}

/** The condition brings an access path only where the filter has none, as for a blank text. */
export function narrowed(model: AnyModel, filter: Filter, condition: Condition): Filter {
  if (condition === EVERYTHING) return filter;
  const profile = profileOf(model);
  const clauses = conjunctsOf(filter).some((clause) => KEYS in clause)
    ? [filterOf(condition, profile.decimal)]
    : clausesOf(planOf({ condition, typed: [] }, profile));
  return withClauses(filter, clauses);
}
