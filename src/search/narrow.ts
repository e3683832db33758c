import { offeredLeads, type Plan } from '../compile/compile.js';
import { type Entrance, type Lead, leadFilter, patternsOf } from '../compile/leads.js';
import type { Store } from '../graph/store.js';
import type { Filter } from '../sync/job.js';
import { KEYS } from '../values/format.js';
import { Statistics, scopeOf } from './statistics.js';

/** A filter as Mongoose has cast it, with the searches in it. */
export interface Request {
  readonly store: Store;
  readonly filter: Filter;
  readonly plans: readonly Plan[];
}

const MOST_COUNTED = 6;

/**
 * Keeps only the rarest lead. Left to choose, the server would reuse the plan of the last query of the same shape,
 * whose rare term may stand where this one's common term does.
 */
export async function narrowed(request: Request): Promise<Filter> {
  const { store, filter } = request;
  const leads = plansInForce(request).flatMap((plan) => plan.leads);
  const scope = leads.length > 1 && scopeOf(store, filter);
  if (!scope) return simplest(filter);
  const statistics = new Statistics(store, scope);
  const candidates = leads.sort((a, b) => b.promise - a.promise).slice(0, MOST_COUNTED);
  const counts = await Promise.all(candidates.map(({ starts }) => statistics.count(starts)));
  return ledBy(request, candidates[counts.indexOf(Math.min(...counts))] as Lead);
}

/** `setQuery` can take a search out of the filter, and its lead must not then narrow the searches added later. */
function plansInForce({ filter, plans }: Request): readonly Plan[] {
  if (plans.length === 1) return plans;
  const isInFilter = (lead: Lead) => andedIn(filter).some((clause) => isClauseOf(lead, clause));
  return plans.filter((plan) => offeredLeads(plan).every(isInFilter));
}

function andedIn(filter: Filter): Filter[] {
  return (filter.$and ?? []) as Filter[];
}

/**
 * The filter with one way into the index in place of those that its searches offered.
 * `isWithinOwn`: the lead is a part of the one that the only search offered.
 */
export function ledBy({ filter, plans }: Request, lead: Entrance, isWithinOwn = false): Filter {
  let wasOffered = false;
  const clauses = andedIn(filter).flatMap((clause) => {
    const owners = plans.filter(({ leads }) => leads.some((each) => isClauseOf(each, clause)));
    if (owners.length === 0) return [clause];
    wasOffered = true;
    if (isWithinOwn) return [];
    // An exact lead stood in for its search, which must now be checked on the text.
    return owners.filter(({ leads }) => leads.some((each) => each.exact && each !== lead)).map((plan) => plan.check());
  });
  // The app may have replaced the filter, searches and all.
  return wasOffered ? simplest({ ...filter, $and: [...clauses, leadFilter(lead)] }) : filter;
}

/** The server compiles each pattern once more to take it out of an `$and` of one. */
function simplest(filter: Filter): Filter {
  const clauses = andedIn(filter);
  return clauses.length === 1 && Object.keys(filter).length === 1 ? (clauses[0] as Filter) : filter;
}

/** Compared by content, since `clone()` copies the patterns. */
function isClauseOf(lead: Lead, clause: Filter): boolean {
  const offered = (clause[KEYS] as { $in?: RegExp[] } | undefined)?.$in;
  return (
    offered?.length === lead.starts.length && patternsOf(lead).every(({ source }, at) => source === offered[at]?.source)
  );
}
