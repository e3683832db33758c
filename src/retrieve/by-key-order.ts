import { hasClasses, throughRanges } from '../execute/choose-path.js';
import type { Field } from '../fields/field.js';
import { isInKeyOrder, keyIndexOf, onKeyIndex, unlessNoKeyIndex } from '../mongo/key-index.js';
import { allOf } from '../mongo/options.js';
import { withClauses } from '../mongo/rows.js';
import { rangesFilter } from '../plan/access-paths.js';
import { filterOf } from '../plan/filter.js';
import type { Plan } from '../plan/plan.js';
import type { Scoring, WeightedTerm } from '../rank/scoring.js';
import { any, type Condition, mapTests } from '../resolve/condition.js';
import { decimalOf } from '../schema/store.js';
import { SHORT_VALUE } from '../values/impacts.js';
import { prefixRanges, rankedStarts, wordStart } from '../values/keys.js';
import { idKey } from '../values/links.js';
import { accentFactors } from './accents.js';
import type { Candidate } from './candidates.js';
import { type Matches, MOST_LISTED, WINDOW } from './matches.js';

/*
 * A word's keys in one field are in the order of their impacts, the shortest values first, and the longer words that
 * it starts come after them. So its best hits are the first keys of the heaviest field, however many matches it has:
 *
 *   `tab`   title "Tab", "Tab key", "Browser tab bar", …, then "Table", "Table lamp", …   until the window is full
 *
 * Of several words the rarest leads the way, to the documents that have them all in that field.
 */

/** Each costs a command. */
const MOST_FIELDS = 4;
/** A key has only the start of a longer word. */
const LONGEST_WORD = 48;
/** In values longer than this, a word's mentions matter more than its impact tells. */
const LONGEST_AVERAGE = 2 * SHORT_VALUE;

/** `undefined` where the keys do not tell the best matches, or give too few. */
export async function byKeyOrder(matches: Matches): Promise<Candidate[] | undefined> {
  if (matches.areAtMost(MOST_LISTED)) return undefined;
  const scoring = await matches.scoring();
  const { request, statistics } = matches;
  if (!isOrderedByKeys(matches, scoring)) return undefined;
  const hint = keyIndexOf(request.store.model, request.filter, request.options)?.options.hint;
  if (!hint || !(await statistics.corpus()).isCurrent) return undefined;

  const [rarest, ...others] = scoring.terms as [WeightedTerm, ...WeightedTerm[]];
  const read = (field: Field, start: string) => () => {
    const ranges = { starts: [start] };
    const filter = isOnlyWords(request.plans)
      ? withClauses(matches.scope, [rangesFilter(ranges)])
      : throughRanges(request, ranges);
    const checks = others.map((term) => filterOf(wellSpeltIn(field, term), decimalOf(request.store.model)));
    return onKeyIndex(matches.reader.read([{ $match: withClauses(filter, checks) }], WINDOW, { hint }));
  };

  const found = new Map<string, Candidate>();
  let fieldsRead = 0;
  for (const fields of byWeight([...rarest.spellings.keys()])) {
    fieldsRead += fields.length;
    if (fieldsRead > MOST_FIELDS || fields.some((field) => scoring.averageLength(field) > LONGEST_AVERAGE)) break;
    for (const round of ['first', 'next'] as const) {
      const reads = fields.flatMap((field) => runsOf(rarest, field)[round].map((start) => read(field, start)));
      const runs = await unlessNoKeyIndex(allOf(request.options, reads));
      if (!runs) return undefined;
      for (const candidate of runs.flat()) found.set(idKey(candidate.id), candidate);
      if (found.size >= WINDOW) return [...found.values()];
    }
    // With several words, the next best hits have them in different fields.
    if (others.length > 0) break;
  }
  return undefined;
}

function isOrderedByKeys({ request }: Matches, { terms, fields }: Scoring): boolean {
  const { store, plans, boosts, options } = request;
  const hasOtherOrder = hasClasses(request) || boosts.length + Object.keys(options.sort ?? {}).length > 0;
  const typed = plans.flatMap((plan) => plan.typed);
  const spellings = [...(terms[0]?.spellings.values() ?? [])].flat();
  const isPlain = spellings.every(
    ({ kind, words: [word = ''], isSynonym, isLesser }) =>
      isLesser || !(isSynonym || kind === 'pattern' || word.length >= LONGEST_WORD),
  );
  return (
    isPlain &&
    terms.every(({ isRequired }) => isRequired) &&
    !hasOtherOrder &&
    !options.hint &&
    isInKeyOrder(store) &&
    accentFactors(typed, fields).size === 0
  );
}

/** Whether a document that has every term is a match, with nothing else to check. */
function isOnlyWords([plan, another]: readonly Plan[]): boolean {
  const isWords = (condition: Condition): boolean => {
    if (condition.kind === 'all' || condition.kind === 'any') return condition.of.every(isWords);
    if (condition.kind !== 'test' || condition.term === undefined || condition.byType) return false;
    return condition.test.kind !== 'phrase' || condition.isFallback === true;
  };
  return plan !== undefined && !another && plan.typed.every(({ field }) => !field) && isWords(plan.condition);
}

/** Where a field has a term as it was meant, at a word's start. */
function wellSpeltIn(field: Field, { tests }: WeightedTerm): Condition {
  const own = tests.filter((each) => each.field === field && !each.isFallback && each.test.kind !== 'typo');
  return mapTests(any(own), (each) => {
    const { test } = each;
    return test.kind === 'word' && test.match === 'fragment' ? { ...each, test: { ...test, match: 'prefix' } } : each;
  });
}

/** The fields of each weight, the heaviest first. */
function byWeight(fields: readonly Field[]): Field[][] {
  const weights = [...new Set(fields.map(({ weight }) => weight))].sort((a, b) => b - a);
  return weights.map((weight) => fields.filter((field) => field.weight === weight));
}

/** The ranges in which the keys of a term's best spelling are in order: as a word or a stem first, and then as a start. */
function runsOf(term: WeightedTerm, field: Field): Record<'first' | 'next', readonly string[]> {
  const spellings = term.spellings.get(field)?.filter(({ isLesser }) => !isLesser) ?? [];
  const best = spellings.find(({ kind }) => kind === 'word')?.words[0];
  if (best === undefined) return { first: [], next: [] };
  const own = wordStart(field, best);
  const whole = spellings.some(({ kind }) => kind === 'stem') ? rankedStarts(field, best) : [own];
  const isStart = spellings.some(({ kind, words }) => kind === 'start' && words[0] === best);
  const starts = isStart ? prefixRanges(field, best).starts : [];
  // The range of starts begins with the word's own keys, so one read does for both.
  if (isStart && whole.includes(own))
    return { first: [...whole.filter((start) => start !== own), ...starts], next: [] };
  return { first: whole, next: starts };
}
