import { hasClasses } from '../execute/choose-path.js';
import type { Field } from '../fields/field.js';
import { isInKeyOrder, keyIndexOf, onKeyIndex, unlessNoKeyIndex } from '../mongo/key-index.js';
import { allOf } from '../mongo/options.js';
import { mainTerms, type Scoring, type WeightedTerm } from '../rank/scoring.js';
import { havingTerm } from '../rank/terms.js';
import { all, any, type Condition, EVERYTHING } from '../resolve/condition.js';
import { SHORT_VALUE } from '../values/impacts.js';
import { prefixRanges, rankedStarts, wordStart } from '../values/keys.js';
import { idKey } from '../values/links.js';
import { accentFactors } from './accents.js';
import { type Candidate, WINDOW } from './candidates.js';
import type { Matches } from './matches.js';

/*
 * A word's keys in one field are in the order of their impacts, the shortest values first, and the longer words that
 * it starts come after them. So its best hits are the first keys of the heaviest field, however many matches it has:
 *
 *   `tab`   title "Tab", "Tab key", "Browser tab bar", …, then "Table", "Table lamp", …, then the next field
 *
 * Of several words the rarest leads the way, and the others are tested. Each step reads on until the window is full:
 *
 *   `oak desk`   1. "oak" in the title, with "desk" there too
 *                2. "oak" in the title, with "desk" anywhere
 *                3. "oak" in a lighter field, with "desk" in the title
 */

/** Each costs a command. */
const MOST_FIELDS = 4;
/** A key has only the start of a longer word. */
const LONGEST_WORD = 48;
/** In values longer than this, a word's mentions matter more than its impact tells. */
const LONGEST_AVERAGE = 2 * SHORT_VALUE;
/** A stem of so few letters starts all its words. */
const TINY_STEM = 2;
/** With more words, the tests of the second step would cost more than scoring does. */
const MOST_TERMS = 4;

/** The keys of the rarest word in some fields of one weight, with what the documents there must meet. */
interface Step {
  readonly fields: readonly Field[];
  readonly check: (field: Field) => Condition;
  /** It only fills up the window, so one read does for all its ranges. */
  readonly isLast?: boolean;
}

/** `undefined` where the keys do not tell the best matches, or give too few. */
export async function byKeyOrder(matches: Matches): Promise<Candidate[] | undefined> {
  const scoring = await matches.scoring();
  const { request, statistics } = matches;
  const [rarest, ...others] = mainTerms(scoring, request.plans) ?? [];
  if (!rarest || !isOrderedByKeys(matches, rarest, scoring)) return undefined;
  const hint = keyIndexOf(request.store.model, request.filter, request.options)?.options.hint;
  if (!hint || !(await statistics.corpus()).isCurrent) return undefined;

  const read = (starts: readonly string[], check: Condition) => () =>
    onKeyIndex(matches.reader.read([{ $match: matches.within({ starts }, check) }], WINDOW, { hint }));
  const roundsOf = ({ fields, check, isLast }: Step) => {
    const runs = fields.map((field) => ({ field, rounds: runsOf(rarest, field) }));
    if (isLast) return [[read(runs.flatMap(({ rounds }) => rounds.flat()), check(fields[0] as Field))]];
    return [0, 1].map((at) =>
      runs.flatMap(({ field, rounds }) => (rounds[at] ?? []).map((start) => read([start], check(field)))),
    );
  };

  const found = new Map<string, Candidate>();
  for (const step of stepsFor(rarest, others, scoring)) {
    for (const reads of roundsOf(step)) {
      const runs = await unlessNoKeyIndex(allOf(request.options, reads));
      if (!runs) return undefined;
      for (const candidate of runs.flat()) found.set(idKey(candidate.id), candidate);
      if (found.size >= WINDOW) return [...found.values()];
    }
  }
  return undefined;
}

function isOrderedByKeys({ request }: Matches, rarest: WeightedTerm, { fields }: Scoring): boolean {
  const { store, plans, boosts, options } = request;
  const hasOtherOrder = hasClasses(request) || boosts.length + Object.keys(options.sort ?? {}).length > 0;
  const typed = plans.flatMap((plan) => plan.typed);
  const spellings = [...rarest.spellings.values()].flat();
  const isPlain = spellings.every(
    ({ kind, words: [word = ''], isSynonym, isLesser }) =>
      isLesser || !(isSynonym || kind === 'pattern' || word.length >= LONGEST_WORD),
  );
  return (
    isPlain &&
    !hasOtherOrder &&
    !options.hint &&
    isInKeyOrder(store) &&
    accentFactors(typed, fields).size === 0
  );
}

function stepsFor(rarest: WeightedTerm, others: readonly WeightedTerm[], scoring: Scoring): Step[] {
  const tiers = byWeight([...rarest.spellings.keys()]);
  const fitting = (isFit: (field: Field) => boolean) => {
    const unfit = tiers.findIndex((fields, at) => !fields.every(isFit) || tiers.slice(0, at + 1).flat().length > MOST_FIELDS);
    return unfit < 0 ? tiers : tiers.slice(0, unfit);
  };
  const short = fitting((field) => scoring.averageLength(field) <= LONGEST_AVERAGE);
  if (others.length === 0) return short.map((fields) => ({ fields, check: () => EVERYTHING }));

  const [heaviest] = short;
  if (!heaviest) return [];
  const having = (term: WeightedTerm, fields?: readonly Field[]) =>
    havingTerm(term, ({ isLesser }, field) => !isLesser && (fields?.includes(field) ?? true));
  const allIn = (fields: readonly Field[], but?: WeightedTerm) =>
    all(others.map((term) => having(term, term === but ? undefined : fields)));
  const together = { fields: heaviest, check: (field: Field) => allIn([field]) };
  if (others.length >= MOST_TERMS) return [together];
  const lighter = fitting(() => true).slice(1, 2);
  return [
    together,
    { fields: heaviest, check: () => any(others.map((term) => allIn(heaviest, term))) },
    ...lighter.map((fields) => ({ fields, check: () => allIn(heaviest), isLast: true })),
  ];
}

/** The fields of each weight, the heaviest first. */
function byWeight(fields: readonly Field[]): Field[][] {
  const weights = [...new Set(fields.map(({ weight }) => weight))].sort((a, b) => b - a);
  return weights.map((weight) => fields.filter((field) => field.weight === weight));
}

/** The ranges in which the keys of the rarest word's best spelling are in order: as a word or a stem, and then as a start. */
function runsOf(rarest: WeightedTerm, field: Field): (readonly string[])[] {
  const spellings = rarest.spellings.get(field)?.filter(({ isLesser }) => !isLesser) ?? [];
  const best = spellings.find(({ kind }) => kind === 'word')?.words[0];
  if (best === undefined) return [];
  const own = wordStart(field, best);
  const isStart = spellings.some(({ kind, words }) => kind === 'start' && words[0] === best);
  const hasStem = spellings.some(({ kind }) => kind === 'stem') && !(isStart && best.length <= TINY_STEM);
  const whole = hasStem ? rankedStarts(field, best) : [own];
  const starts = isStart ? prefixRanges(field, best).starts : [];
  // The range of starts begins with the word's own keys, so one read does for both.
  if (isStart && whole.includes(own)) return [[...whole.filter((start) => start !== own), ...starts]];
  return [whole, starts];
}
