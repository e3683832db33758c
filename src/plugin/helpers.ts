import { planFor } from '../execute/filters.js';
import { profileOf } from '../execute/profile.js';
import type { SearchOptions } from '../fields/options.js';
import { checkOptions, isRecord, SEARCH_RULES } from '../fields/rules.js';
import { sortOf } from '../plan/order.js';
import { contextOf, refuseOption } from '../resolve/context.js';
import type { AnyModel } from '../schema/models.js';
import { type AnyQuery, addPlan, intend, intentOf, rankingOf } from '../search/query.js';

export function searchFor(query: AnyQuery, text: unknown, options?: SearchOptions): AnyQuery {
  const model = query.model as AnyModel;
  return addPlan(query, planFor(model, text, contextOf(profileOf(model), options)), rankingOf(model, options ?? {}));
}

export function arrange(query: AnyQuery, order: unknown, second?: unknown, third?: SearchOptions): AnyQuery {
  const [direction, options] = isRecord(second) && third === undefined ? [undefined, second] : [second, third];
  const keys = sortOf(order, direction, contextOf(profileOf(query.model as AnyModel), options));
  if (Object.keys(keys).length === 0) return query;
  const current = query.getOptions();
  const { _id, ...earlier } = current.sort ?? {};
  // An `_id` that the app sorts by has already decided every tie.
  if (_id !== undefined && !intentOf(query).endsInId) return query;
  current.sort = { ...earlier, ...keys, ...earlier, _id: _id ?? 1 };
  return intend(query, { endsInId: true });
}

export function byRelevance(query: AnyQuery, given?: Pick<SearchOptions, 'boost' | 'tieBreak' | 'now'>): AnyQuery {
  const options = given ?? {};
  const { boost, tieBreak, now } = SEARCH_RULES;
  checkOptions(options, { boost, tieBreak, now }, refuseOption);
  return intend(query, { isRanked: true, ...rankingOf(query.model as AnyModel, options) });
}
