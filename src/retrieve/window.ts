import { hasClasses } from '../execute/choose-path.js';
import { type ValueMatch, valuesMatching } from '../rank/evidence.js';
import { type Assessment, assess, byStanding, type Standing } from '../rank/standing.js';
import type { Condition } from '../resolve/condition.js';
import { type Candidate, WINDOW } from './candidates.js';
import { measureLongValues } from './long-values.js';
import type { Matches } from './matches.js';
import { byBestClass } from './retrievers/by-best-class.js';
import { byFirstPhase } from './retrievers/by-first-phase.js';
import { byKeyOrder } from './retrievers/by-key-order.js';

/*
 * Retrieve, then rank. A retriever chooses a window of candidates by something cheap, and Node ranks them by every signal.
 * The window depends on the text and the filter alone, and all other matches follow it in the server's order. So pages
 * neither overlap nor skip, and a refinement only takes hits away.
 */

/** A document's place among the hits. */
export interface Ranked {
  readonly id: unknown;
  /** Absent under an `order`. */
  readonly standing?: Standing | undefined;
  /** The value of each tie-break. */
  readonly ties?: readonly unknown[];
  /** Only within the window. */
  readonly candidate?: Candidate;
}

export interface Assessed extends Ranked, Assessment {
  readonly standing: Standing;
  readonly candidate: Candidate;
  /** Under `meaning`: the cosine of its vector and the text's. */
  readonly similarity?: number | undefined;
}

/** Gives at least the best `WINDOW` matches, or `undefined` where it is not fit for the search. */
type Retriever = (matches: Matches) => Promise<readonly Candidate[] | undefined>;

const everyMatch: Retriever = async ({ tally, reader, filter }) =>
  tally.candidates ?? reader.readFew(filter, tally.count ?? 0);

/** The retriever to try before the first phase, which costs the most and is fit for any search. */
function quickRetriever(matches: Matches): Retriever | undefined {
  if (matches.areFew) return everyMatch;
  if (matches.tally.isSparse) return undefined;
  return hasClasses(matches.request) ? byBestClass : byKeyOrder;
}

const retrieved = new WeakMap<Matches, ReturnType<Retriever> | undefined>();
const windows = new WeakMap<Matches, Promise<Assessed[]>>();

function retrieveQuickly(matches: Matches): ReturnType<Retriever> | undefined {
  if (!retrieved.has(matches)) retrieved.set(matches, quickRetriever(matches)?.(matches));
  return retrieved.get(matches);
}

/** The best matches, in their final order. A search without words has none. */
export function windowOf(matches: Matches): Promise<Assessed[]> {
  const window = windows.get(matches) ?? rankWindow(matches);
  windows.set(matches, window);
  return window;
}

/** Whether a match meets a condition, if the candidates that are read anyway can tell. */
export async function candidatesMeet(matches: Matches, condition: Condition): Promise<boolean | undefined> {
  // Finding the best class takes as long as counting the facets, which would have to wait for it.
  const isQuick = matches.terms.length > 0 && quickRetriever(matches) !== byBestClass;
  const candidates = matches.tally.candidates ?? (isQuick && (await retrieveQuickly(matches)));
  if (!candidates) return undefined;
  let isSure = matches.areFew;
  for (const candidate of candidates) {
    const verdict = matches.reader.verdict(condition, candidate);
    if (verdict === true) return true;
    isSure &&= verdict === false;
  }
  return isSure ? false : undefined;
}

/** For a later phase, which has ranked the window again. */
export function replaceWindow(matches: Matches, window: Assessed[]): void {
  windows.set(matches, Promise.resolve(window));
}

async function rankWindow(matches: Matches): Promise<Assessed[]> {
  if (matches.areNone || matches.terms.length === 0) return [];
  // The words' counts are read while the candidates are, unless a retriever needs them first.
  matches.scoring().catch(() => {});
  const candidates = (await retrieveQuickly(matches)) ?? (await byFirstPhase(matches));
  const assessed = await assessEach(matches, candidates);
  assessed.sort((a, b) => byStanding(a.standing, b.standing));
  return matches.areFew ? assessed : assessed.slice(0, WINDOW);
}

export async function assessEach(matches: Matches, candidates: readonly Candidate[]): Promise<Assessed[]> {
  const { request } = matches;
  const scoring = await matches.scoring();
  const longValues = await measureLongValues(request, candidates, scoring);
  return candidates.map((candidate, at) => {
    const { id, short, accents, boost, ties } = candidate;
    const values: ValueMatch[] = longValues[at] ?? [];
    for (const [field, record] of short) values.push(...valuesMatching(field, record, scoring));
    return { id, ties, candidate, ...assess({ values, accents, boost }, scoring, hasClasses(request)) };
  });
}
