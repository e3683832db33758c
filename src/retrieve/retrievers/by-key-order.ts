import type { mongo } from 'mongoose';
import type { Field } from '../../fields/field.js';
import { isInKeyOrder, keyIndexOf, onKeyIndex, unlessNoKeyIndex } from '../../mongo/key-index.js';
import { allOf } from '../../mongo/options.js';
import { rangesOf } from '../../plan/access-paths.js';
import { filterOf } from '../../plan/filter.js';
import { hasLongValues, type Scoring, type WeightedTerm } from '../../rank/scoring.js';
import { isWhole } from '../../rank/spellings.js';
import { havingTerm } from '../../rank/terms.js';
import { all, any, type Condition, EVERYTHING } from '../../resolve/condition.js';
import { decimalOf } from '../../schema/store.js';
import { prefixRanges, rankedStarts, wordStart } from '../../values/keys.js';
import { idKey } from '../../values/links.js';
import { accentFactors } from '../accents.js';
import { type Candidate, WINDOW } from '../candidates.js';
import type { Matches } from '../matches.js';
import { mainTerms, narrowedTo } from './narrowing.js';

/*
 * A word's keys in one field are in the order of their impacts, the shortest values first, and the longer words that
 * it starts come after them. So its best hits are the first keys of the heaviest field, however many matches it has:
 *
 *   `tab`   title "Tab", "Tab key", "Browser tab bar", …, then "Table", "Table lamp", …, then the next field
 *
 * Of several words the rarest leads the way, to the documents that have them all in that field. If those fill a page but
 * not the window, the next best fill it up: for `oak desk`, those with "oak" in the title and "desk" anywhere.
 */

/** Each costs a command. */
const MOST_FIELDS = 4;
/** A key has only the start of a longer word. */
const LONGEST_WORD = 48;
/** A stem of so few letters starts all its words. */
const TINY_STEM = 2;
/** Keys cannot tell which of the next best are the better, so those stay off the first page. */
const FIRST_PAGE = 20;
/** With more words, testing for the next best would cost more than scoring does. */
const MOST_TERMS = 4;
/** A word may be far commoner than the rarest, so only its first keys are tried. */
const MOST_WHOLE = 500;

/** One command: ranges of a word's keys, and what the documents there must meet. */
interface Run {
  readonly starts: readonly string[];
  readonly check: Condition;
  /** The most documents that it tests. */
  readonly reach?: number;
}

/** Runs that are read side by side, if the rounds before have found as many candidates as it `needs`. */
interface Round {
  readonly runs: readonly Run[];
  readonly needs: number;
}

/** `undefined` where the keys do not tell the best matches, or give too few. */
export function byKeyOrder(matches: Matches): Promise<Candidate[] | undefined> {
  return unlessNoKeyIndex(readInKeyOrder(matches));
}

async function readInKeyOrder(matches: Matches): Promise<Candidate[] | undefined> {
  const { request, reader, statistics } = matches;
  const scoring = await matches.scoring();
  const terms = mainTerms(matches, scoring);
  const [rarest, ...others] = terms;
  if (!rarest || !isOrderedByKeys(matches, rarest, scoring)) return undefined;
  const hint = keyIndexOf(request.store.model, request.filter, request.options)?.options.hint;
  if (!hint || !(await statistics.corpus()).isCurrent) return undefined;

  const tiers = tiersOf([...rarest.spellings.keys()], scoring);
  const found = new Map<string, Candidate>();
  const read = (run: Run) => () => onKeyIndex(reader.read(stagesOf(run, matches, terms), WINDOW, hint));
  const add = async (runs: readonly Run[]) => {
    const lists = await allOf(request.options, runs.map(read));
    for (const candidate of lists.flat()) found.set(idKey(candidate.id), candidate);
  };
  for (const { runs, needs } of roundsFor(rarest, others, tiers)) {
    if (found.size < needs) break;
    await add(runs);
    if (found.size >= WINDOW) break;
  }
  if (found.size < WINDOW) return undefined;
  await add(runsForWholeWords(matches, [...found.values()], terms, tiers));
  return [...found.values()];
}

/**
 * The rarest word's keys say nothing of how the others stand. So `usb c` may have found only "USB cable", and "USB-C hub"
 * is then sought by the keys of the whole word `c`.
 */
function runsForWholeWords(
  { reader }: Matches,
  candidates: readonly Candidate[],
  terms: readonly WeightedTerm[],
  [heaviest = []]: readonly Field[][],
): Run[] {
  return terms.slice(1, 1 + MOST_TERMS).flatMap((term) => {
    const asWhole = havingTerm(term, (each, field) => isWhole(each) && !each.isLesser && heaviest.includes(field));
    const having = candidates.filter((each) => reader.verdict(asWhole, each) === true);
    const starts = having.length < FIRST_PAGE ? rangesOf(asWhole) : [];
    if (starts.length === 0) return [];
    const check = all(terms.map((each) => (each === term ? asWhole : wellSpelt(each, heaviest))));
    return { starts, check, reach: MOST_WHOLE };
  });
}

function wellSpelt(term: WeightedTerm, fields?: readonly Field[]): Condition {
  return havingTerm(term, ({ isLesser }, field) => !isLesser && (fields?.includes(field) ?? true));
}

function stagesOf({ starts, check, reach }: Run, matches: Matches, terms: readonly WeightedTerm[]): mongo.Document[] {
  const inRanges = (condition: Condition) => ({ $match: narrowedTo(matches, terms, { starts }, condition) });
  if (reach === undefined) return [inRanges(check)];
  return [inRanges(EVERYTHING), { $limit: reach }, { $match: filterOf(check, decimalOf(matches.request.store.model)) }];
}

function isOrderedByKeys({ request }: Matches, rarest: WeightedTerm, { fields }: Scoring): boolean {
  const { store, plans, boosts, options } = request;
  const hasOtherOrder = boosts.length + Object.keys(options.sort ?? {}).length > 0;
  const typed = plans.flatMap((plan) => plan.typed);
  const isPlain = [...rarest.spellings.values()]
    .flat()
    .every(
      ({ kind, words: [word = ''], isSynonym, isLesser }) =>
        isLesser || !(isSynonym || kind === 'pattern' || word.length >= LONGEST_WORD),
    );
  return isPlain && !hasOtherOrder && !options.hint && isInKeyOrder(store) && accentFactors(typed, fields).size === 0;
}

/** The best first. */
function roundsFor(rarest: WeightedTerm, others: readonly WeightedTerm[], tiers: readonly Field[][]): Round[] {
  const inOrder = (fields: readonly Field[], checkIn: (field: Field) => Condition, needs = 0): Round[] =>
    (['whole', 'open'] as const).map((kind) => {
      const runsIn = (field: Field) =>
        rangesIn(field, rarest)[kind].map((start) => ({ starts: [start], check: checkIn(field) }));
      return { runs: fields.flatMap(runsIn), needs };
    });
  if (others.length === 0) return tiers.flatMap((fields) => inOrder(fields, () => EVERYTHING));

  const [heaviest = []] = tiers;
  const allThere = (field: Field) => all(others.map((term) => wellSpelt(term, [field])));
  const allBut = (free: WeightedTerm) =>
    all(others.map((term) => wellSpelt(term, term === free ? undefined : heaviest)));
  const nextBest = others.length < MOST_TERMS ? inOrder(heaviest, () => any(others.map(allBut)), FIRST_PAGE) : [];
  return [...inOrder(heaviest, allThere), ...nextBest];
}

/** The fields of each weight, the heaviest first, as far as they are few. In long values, impacts tell too little. */
function tiersOf(fields: readonly Field[], scoring: Scoring): Field[][] {
  const weights = [...new Set(fields.map(({ weight }) => weight))].sort((a, b) => b - a);
  const isInReach = (least: number) => {
    const upToIt = fields.filter(({ weight }) => weight >= least);
    return upToIt.length <= MOST_FIELDS && !upToIt.some((field) => hasLongValues(field, scoring));
  };
  return weights.filter(isInReach).map((weight) => fields.filter((field) => field.weight === weight));
}

/** The ranges in which the keys of a term's best spelling are in order: as a word or a stem, and then as a start. */
function rangesIn(field: Field, term: WeightedTerm): Record<'whole' | 'open', readonly string[]> {
  const spellings = term.spellings.get(field)?.filter(({ isLesser }) => !isLesser) ?? [];
  const best = spellings.find(({ kind }) => kind === 'word')?.words[0];
  if (best === undefined) return { whole: [], open: [] };
  const own = wordStart(field, best);
  const isStart = spellings.some(({ kind, words }) => kind === 'start' && words[0] === best);
  const hasStem = spellings.some(({ kind }) => kind === 'stem') && !(isStart && best.length <= TINY_STEM);
  const whole = hasStem ? rankedStarts(field, best) : [own];
  const open = isStart ? prefixRanges(field, best).starts : [];
  // The range of starts begins with the word's own keys, so one read does for both.
  if (isStart && whole.includes(own)) return { whole: [...whole.filter((start) => start !== own), ...open], open: [] };
  return { whole, open };
}
