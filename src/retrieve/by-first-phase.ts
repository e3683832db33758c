import type { Field } from '../fields/field.js';
import type { Term } from '../rank/terms.js';
import { any, type Condition } from '../resolve/condition.js';
import type { Candidate } from './candidates.js';
import { type Matches, WINDOW } from './matches.js';
import { orderOfStanding, sortingStages } from './server-order.js';

/** The server scores every match, and gives the best. */
export async function byFirstPhase(matches: Matches): Promise<Candidate[]> {
  const scoring = await matches.scoring();
  const stages = sortingStages(orderOfStanding(matches.request, scoring));
  return matches.reader.read([{ $match: matches.filter }, ...stages], WINDOW);
}

/** Where one of these fields has a term as it was meant, at a word's start. */
export function wellSpeltIn(fields: readonly Field[], { tests }: Term): Condition {
  const own = tests.filter(
    ({ field, isFallback, test }) => fields.includes(field) && !isFallback && test.kind !== 'typo',
  );
  return any(
    own.map((each) => {
      const { test } = each;
      return test.kind === 'word' && test.match === 'fragment' ? { ...each, test: { ...test, match: 'prefix' } } : each;
    }),
  );
}
