import { throughRanges } from '../../execute/choose-path.js';
import { type Filter, withClauses } from '../../mongo/rows.js';
import { type IndexRanges, rangesFilter } from '../../plan/access-paths.js';
import { filterOf } from '../../plan/filter.js';
import type { Scoring, WeightedTerm } from '../../rank/scoring.js';
import { type Condition, positiveTests } from '../../resolve/condition.js';
import { decimalOf } from '../../schema/store.js';
import type { Matches } from '../matches.js';

/* What the retrievers share that look only at the matches with every word in a good place. */

/**
 * The terms that the best hits have all of, the weightiest first, or none where there is a choice, as in `oak OR pine`.
 * A word that is also found by its parts is one of them: `4g lte` gives `4g` and `lte`, without `4` and `g`.
 */
export function mainTerms({ request: { plans } }: Matches, { terms, words }: Scoring): WeightedTerm[] {
  const main = terms.filter(({ name, isRequired }) => isRequired || words.includes(name));
  const offersChoice = (part: Condition) => {
    const named = new Set(positiveTests(part).map(({ term }) => term));
    return main.filter(({ name, isRequired }) => !isRequired && named.has(name)).length > 1;
  };
  return plans.some(({ condition, optional }) => optional || partsOf(condition).some(offersChoice)) ? [] : main;
}

/**
 * Finds the matches that have a key in `ranges` and meet `check`, which between them show that a document has all
 * of `terms`. Where that is all a match needs, the search's own filter is left out.
 */
export function narrowedTo(matches: Matches, terms: readonly WeightedTerm[], ranges: IndexRanges, check: Condition) {
  const { request, scope } = matches;
  const parts = request.plans.flatMap(({ condition }) => partsOf(condition));
  const isEnough = parts.every((part) => terms.some((term) => isMetBy(term, part)));
  const filter: Filter = isEnough ? withClauses(scope, [rangesFilter(ranges)]) : throughRanges(request, ranges);
  const checks = partsOf(check).map((part) => filterOf(part, decimalOf(request.store.model)));
  return withClauses(filter, checks);
}

/** Whether each way to have the term meets the condition by itself. */
function isMetBy({ tests }: WeightedTerm, condition: Condition): boolean {
  const choices = condition.kind === 'any' ? condition.of : [condition];
  return tests.every((test) => !test.byType && choices.includes(test));
}

function partsOf(condition: Condition): readonly Condition[] {
  return condition.kind === 'all' ? condition.of : [condition];
}
