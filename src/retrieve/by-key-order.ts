import { hasClasses, throughRanges } from '../execute/choose-path.js';
import type { Field } from '../fields/field.js';
import { isInKeyOrder, keyIndexOf, onKeyIndex, unlessNoKeyIndex } from '../mongo/key-index.js';
import { allOf } from '../mongo/options.js';
import { withClauses } from '../mongo/rows.js';
import { filterOf } from '../plan/filter.js';
import type { Scoring, WeightedTerm } from '../rank/scoring.js';
import { all, type Condition } from '../resolve/condition.js';
import { decimalOf } from '../schema/store.js';
import { SHORT_VALUE } from '../values/impacts.js';
import { prefixRanges, rankedStarts, wordStart } from '../values/keys.js';
import { idKey } from '../values/links.js';
import { accentFactors } from './accents.js';
import { wellSpeltIn } from './by-first-phase.js';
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
/** In values longer than this, a word's mentions matter more than its impact tells. */
const LONGEST_AVERAGE = 2 * SHORT_VALUE;

/** `undefined` where the keys do not tell the best matches, or give too few. */
export async function byKeyOrder(matches: Matches): Promise<Candidate[] | undefined> {
  if (matches.areAtMost(MOST_LISTED)) return undefined;
  const scoring = await matches.scoring();
  const { request, statistics } = matches;
  if (!isOrderedByKeys(matches, scoring)) return undefined;
  const index = keyIndexOf(request.store.model, request.filter, request.options);
  if (!index?.options.hint || !(await statistics.corpus()).isCurrent) return undefined;

  const [rarest] = scoring.terms as [WeightedTerm];
  const read = (field: Field, start: string) => () => {
    const others = scoring.terms.filter((term) => term !== rarest).map((term) => wellSpeltIn([field], term));
    // The ranges of a lone word are a part of its search's, and hold nothing but matches.
    const isLone = request.plans.length === 1 && others.length === 0;
    const filter = throughRanges(request, { starts: [start] }, isLone);
    const choice = [{ $match: withClauses(filter, checksFor(matches, all(others))) }];
    return onKeyIndex(matches.reader.read(choice, WINDOW, { hint: index.options.hint }));
  };

  const found = new Map<string, Candidate>();
  let fieldsRead = 0;
  for (const fields of byWeight([...rarest.spellings.keys()])) {
    fieldsRead += fields.length;
    if (fieldsRead > MOST_FIELDS || fields.some((field) => scoring.averageLength(field) > LONGEST_AVERAGE)) break;
    const reads = fields.flatMap((field) => runsOf(rarest, field).map((start) => read(field, start)));
    const runs = await unlessNoKeyIndex(allOf(request.options, reads));
    for (const candidate of runs?.flat() ?? []) found.set(idKey(candidate.id), candidate);
    if (found.size >= WINDOW) return [...found.values()];
    // With several words, the next best hits have them in different fields.
    if (!runs || scoring.terms.length > 1) break;
  }
  return undefined;
}

function isOrderedByKeys({ request }: Matches, { terms, fields }: Scoring): boolean {
  const { store, plans, boosts, options } = request;
  const hasOtherOrder = hasClasses(request) || boosts.length + Object.keys(options.sort ?? {}).length > 0;
  const typed = plans.flatMap((plan) => plan.typed);
  const spellings = [...(terms[0]?.spellings.values() ?? [])].flat();
  const isPlain = spellings.every(({ kind, isSynonym, isLesser }) => isLesser || !(isSynonym || kind === 'pattern'));
  return (
    isPlain &&
    terms.every(({ isRequired }) => isRequired) &&
    !hasOtherOrder &&
    !options.hint &&
    isInKeyOrder(store) &&
    accentFactors(typed, fields).size === 0
  );
}

function checksFor({ request }: Matches, condition: Condition) {
  const check = filterOf(condition, decimalOf(request.store.model));
  return Object.keys(check).length > 0 ? [check] : [];
}

/** The fields of each weight, the heaviest first. */
function byWeight(fields: readonly Field[]): Field[][] {
  const weights = [...new Set(fields.map(({ weight }) => weight))].sort((a, b) => b - a);
  return weights.map((weight) => fields.filter((field) => field.weight === weight));
}

/** The ranges in which a term's keys are in order: those of its best spelling, as a word, a stem and a start. */
function runsOf(term: WeightedTerm, field: Field): string[] {
  const spellings = term.spellings.get(field) ?? [];
  const best = spellings.find(({ kind, isLesser }) => kind === 'word' && !isLesser)?.words[0];
  if (best === undefined) return [];
  const has = (wanted: string) => spellings.some(({ kind, isLesser }) => kind === wanted && !isLesser);
  const whole = has('stem') ? rankedStarts(field, best) : [wordStart(field, best)];
  if (!spellings.some(({ kind, words }) => kind === 'start' && words[0] === best)) return [...whole];
  // The range of starts begins with the word itself.
  return [...whole.filter((start) => start !== wordStart(field, best)), ...prefixRanges(field, best).starts];
}
