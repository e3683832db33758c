import { hasClasses } from '../execute/choose-path.js';
import type { Filter } from '../mongo/rows.js';
import type { Scoring, WeightedTerm } from '../rank/scoring.js';
import { type Candidate, WINDOW } from './candidates.js';
import type { Matches } from './matches.js';
import { matchStarts } from './rarity.js';
import { orderOfStanding, sortingStages } from './server-order.js';

/** A word is common if so many documents have it. */
const COMMON = 1000;
/** The share of a text's weight that its commonest words may have together, and still bring no candidate of their own. */
const SPARED_WEIGHT = 1 / 3;

/** The server scores the matches, and gives the best. */
export async function byFirstPhase(matches: Matches): Promise<Candidate[]> {
  const scoring = await matches.scoring();
  const stages = sortingStages(orderOfStanding(matches.request, scoring));
  const read = (filter: Filter) => matches.reader.read([{ $match: filter }, ...stages], WINDOW);
  const narrower = withoutCommonWords(matches, scoring);
  const best = narrower && (await read(narrower));
  return best?.length === WINDOW ? best : read(matches.filter);
}

/**
 * Where any word makes a hit, most matches have only the commonest. For `used rowing boat` in a large collection, the
 * best have `rowing` or `boat`, and the thousands that have only `used` need no score. A boost could lift any of them.
 */
function withoutCommonWords(matches: Matches, { terms, weight }: Scoring): Filter | undefined {
  const { request } = matches;
  const isAnyWord = request.plans.length === 1 && terms.every(({ isRequired }) => !isRequired);
  if (!isAnyWord || request.boosts.length > 0 || hasClasses(request)) return undefined;
  const kept: WeightedTerm[] = [...terms];
  let spared = 0;
  for (let last = kept.at(-1); last && last.frequency >= COMMON; last = kept.at(-1)) {
    spared += last.weight;
    if (spared > SPARED_WEIGHT * weight) break;
    kept.pop();
  }
  const ranges = kept.map(matchStarts);
  if (kept.length === terms.length || ranges.some(({ length }) => length === 0)) return undefined;
  return matches.through({ starts: ranges.flat() });
}
