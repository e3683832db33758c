import { hasClasses } from '../execute/choose-path.js';
import { evaluate } from '../plan/evaluate.js';
import { type ValueMatch, valuesMatching } from '../rank/evidence.js';
import { type Assessment, assess, byStanding, type Standing } from '../rank/standing.js';
import type { Condition } from '../resolve/condition.js';
import { byFirstPhase } from './by-first-phase.js';
import { byKeyOrder } from './by-key-order.js';
import type { Candidate } from './candidates.js';
import { measureLongValues } from './long-values.js';
import { type Matches, WINDOW } from './matches.js';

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
}

export interface Assessed extends Ranked, Assessment {
  readonly standing: Standing;
  readonly candidate: Candidate;
  /** Under `meaning`: the cosine of its vector and the text's. */
  readonly similarity?: number | undefined;
}

/** Gives at least the best `WINDOW` matches, or `undefined` where it is not fit for the search. */
type Retriever = (matches: Matches) => Promise<readonly Candidate[] | undefined>;

const everyMatch: Retriever = async (matches) =>
  matches.areAtMost(WINDOW) ? matches.reader.read([{ $match: matches.filter }], WINDOW) : undefined;

/** The cheapest first. */
const RETRIEVERS: readonly Retriever[] = [everyMatch, byKeyOrder, byFirstPhase];

const windows = new WeakMap<Matches, Promise<Assessed[]>>();

/** The best matches, in their final order. A search without words has none. */
export function windowOf(matches: Matches): Promise<Assessed[]> {
  const window = windows.get(matches) ?? rankWindow(matches);
  windows.set(matches, window);
  return window;
}

/** Whether the window shows a match that meets a condition on its words. If not, one may still exist. */
export async function showsAny(matches: Matches, condition: Condition): Promise<boolean> {
  return (await windowOf(matches)).some(({ candidate: { short } }) => {
    return evaluate(condition, ({ field, byType }) => (!byType && short.get(field)) || 'unknown') === true;
  });
}

/** For a later phase, which has ranked the window again. */
export function replaceWindow(matches: Matches, window: Assessed[]): void {
  windows.set(matches, Promise.resolve(window));
}

async function rankWindow(matches: Matches): Promise<Assessed[]> {
  if (matches.areNone || matches.terms.length === 0) return [];
  // The words' counts are read while the candidates are, unless a retriever needs them first.
  matches.scoring().catch(() => {});
  let candidates: readonly Candidate[] | undefined;
  for (const retriever of RETRIEVERS) candidates ??= await retriever(matches);
  const assessed = await assessEach(matches, candidates ?? []);
  return assessed.sort((a, b) => byStanding(a.standing, b.standing)).slice(0, WINDOW);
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
