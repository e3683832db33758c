import { hasClasses } from '../../execute/choose-path.js';
import { castClauses } from '../../execute/filters.js';
import { profileOf } from '../../execute/profile.js';
import { type Filter, withClauses } from '../../mongo/rows.js';
import { anyWordPlan } from '../../plan/plan.js';
import type { Scoring } from '../../rank/scoring.js';
import { type Condition, mapTests, NOTHING } from '../../resolve/condition.js';
import { type Candidate, WINDOW } from '../candidates.js';
import { scoreByPresence } from '../first-phase.js';
import type { Matches } from '../matches.js';
import { orderBy, orderOfStanding, orderOfTies, type ServerOrder, sortingStages } from '../server-order.js';

/*
 * Where any word makes a hit, most matches have only the commonest. For `used rowing boat` in a large collection, the
 * best have `rowing` or `boat`, and the thousands that have only `used` need no score.
 */

/** The share of a text's weight that its commonest words may have together, and still bring no candidate of their own. */
const SPARED_WEIGHT = 1 / 3;
/** The other words must have this many documents between them. */
const ENOUGH_DOCUMENTS = 3 * WINDOW;
/** From so many words on, which of them a document has matters far more than how it has them. */
const LONG_TEXT = 4;

/** The server scores the matches, and gives the best. */
export async function byFirstPhase(matches: Matches): Promise<Candidate[]> {
  const { request } = matches;
  const scoring = await matches.scoring();
  const read = (filter: Filter, order: ServerOrder) =>
    matches.reader.read([{ $match: filter }, ...sortingStages(order)], WINDOW);

  const telling = tellingTerms(matches, scoring);
  const isLong = scoring.terms.length >= LONG_TEXT;
  if (telling && (isLong || telling.size < scoring.terms.length)) {
    const order = isLong ? orderBy(scoreByPresence(scoring), orderOfTies(request)) : orderOfStanding(request, scoring);
    const best = await read(await havingAny(matches, telling), order);
    if (best.length === WINDOW) return best;
  }
  return read(matches.filter, orderOfStanding(request, scoring));
}

/** The names of the rarer terms, where no term is required. A boost or a tie-break could lift any match. */
function tellingTerms({ request }: Matches, { terms, weight }: Scoring): Set<string> | undefined {
  const isAnyWord = request.plans.length === 1 && terms.every(({ isRequired }) => !isRequired);
  if (!isAnyWord || request.boosts.length > 0 || hasClasses(request)) return undefined;
  const names = new Set<string>();
  let [weightLeft, documents] = [weight, 0];
  for (const term of terms) {
    if (weightLeft <= SPARED_WEIGHT * weight && documents >= ENOUGH_DOCUMENTS) break;
    names.add(term.name);
    weightLeft -= term.weight;
    documents += term.frequency;
  }
  return names;
}

/** Finds the documents that these terms make matches of, as they were meant and at the starts of words. */
async function havingAny({ request, scope, statistics }: Matches, names: ReadonlySet<string>): Promise<Filter> {
  const { model } = request.store;
  const condition = mapTests(request.plans[0]?.condition ?? NOTHING, (each): Condition => {
    const { term, test, isFallback } = each;
    if (term === undefined) return each;
    if (!names.has(term) || isFallback || test.kind === 'typo') return NOTHING;
    return test.kind === 'word' && test.match === 'fragment' ? { ...each, test: { ...test, match: 'prefix' } } : each;
  });
  const { isCurrent } = await statistics.corpus();
  const plan = anyWordPlan({ condition, typed: [] }, { ...profileOf(model), isCurrent });
  // Offered several ways in, the server would try each to its end before it sorts.
  return withClauses(scope, castClauses(model, { ...plan, accessPaths: plan.accessPaths.slice(0, 1) }));
}
