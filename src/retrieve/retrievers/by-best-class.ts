import { throughRanges } from '../../execute/choose-path.js';
import { bothOf } from '../../mongo/options.js';
import { withClauses } from '../../mongo/rows.js';
import { rangesOf } from '../../plan/access-paths.js';
import { creditFor, creditForWholeValue } from '../../rank/classes.js';
import type { Scoring, WeightedTerm } from '../../rank/scoring.js';
import { havingTerm } from '../../rank/terms.js';
import { all, type Condition, NOTHING } from '../../resolve/condition.js';
import { recordPath } from '../../values/format.js';
import { impactFor, SHORT_VALUE } from '../../values/impacts.js';
import { rankedStarts } from '../../values/keys.js';
import { idKey } from '../../values/links.js';
import { type Candidate, WINDOW } from '../candidates.js';
import { wholeValuePatterns } from '../first-phase.js';
import type { Matches } from '../matches.js';
import { orderOfNearness, sortingStages } from '../server-order.js';
import { mainTerms, narrowedTo } from './narrowing.js';

/*
 * Under `tieBreak`, the best class usually fills the window, and a filter finds it. The server then only sorts, which
 * takes half the time of working out each match's class. Only a whole value can stand above it, and those are few:
 *
 *   `nova arc`   the nearest and most popular with both words in the name, and all that are just "Nova Arc"
 */

/** `undefined` where those are too few, or the whole values too many. */
export async function byBestClass(matches: Matches): Promise<Candidate[] | undefined> {
  const { request, reader, statistics } = matches;
  if (request.options.hint) return undefined;
  const scoring = await matches.scoring();
  const terms = mainTerms(matches, scoring);
  const best = terms.map((term) => atItsBest(term, scoring));
  const starts = rangesOf(best[0] ?? NOTHING);
  if (starts.length === 0 || scoring.words.length > SHORT_VALUE || !(await statistics.corpus()).isCurrent)
    return undefined;

  const filter = narrowedTo(matches, terms, { starts }, all(best));
  const [leading, whole] = await bothOf(
    request.options,
    () => reader.read([{ $match: filter }, ...sortingStages(orderOfNearness(request, scoring))], WINDOW),
    () => wholeValues(matches, scoring),
  );
  if (leading.length < WINDOW || whole.length === WINDOW) return undefined;
  // Within a class they stay in the order of ties, since those of the best class that are not leading come later in it.
  const isLeading = new Set(leading.map(({ id }) => idKey(id)));
  return [...leading, ...whole.filter(({ id }) => !isLeading.has(idKey(id)))];
}

/** That a document has a term where and how it earns the most. */
function atItsBest(term: WeightedTerm, scoring: Scoring): Condition {
  const credits = [...term.spellings].flatMap(([field, own]) => own.map((each) => creditFor(each, field, scoring)));
  const most = Math.max(...credits);
  return havingTerm(term, (spelling, field) => creditFor(spelling, field, scoring) === most);
}

/** A value of n words has impacts of at most n, so its keys are known. */
async function wholeValues(matches: Matches, scoring: Scoring): Promise<Candidate[]> {
  const patterns = wholeValuePatterns(scoring).filter(({ field }) => creditForWholeValue(field, scoring) > 0);
  if (patterns.length === 0) return [];
  const keys = patterns.flatMap(({ field, words }) => {
    const longest = words.reduce((a, b) => (b.length > a.length ? b : a));
    const impacts = Array.from({ length: words.length + 1 }, (_, spacing) => impactFor(spacing));
    return rankedStarts(field, longest).flatMap((start) => impacts.map((impact) => start + impact));
  });
  const isWhole = { $or: patterns.map(({ field, regex }) => ({ [`${recordPath(field)}.w`]: regex })) };
  return matches.reader.read(
    [{ $match: withClauses(throughRanges(matches.request, { starts: [], keys }), [isWhole]) }],
    WINDOW,
  );
}
