import { type Request, withRarestPath } from '../execute/choose-path.js';
import { type Fetch, fetchHits, type Hit } from '../execute/fetch.js';
import type { Statistics } from '../execute/statistics.js';
import type { ReadOptions } from '../mongo/options.js';
import { bestOf, readSmallResult, SMALL_RESULT } from './in-memory.js';
import { among, MOST_UNPOOLED, pooledHits, poolsOf } from './pool.js';
import { statisticsFor } from './rarity.js';
import { scoreExpression } from './score.js';
import { isLongQuestion, scoringOf } from './scoring.js';

/* The way into ranking. It chooses between scoring a few matches in Node and many on the server. */

/** Where every access path is known to hold more documents than this, the matches are unlikely to be few. */
const MOST_TO_TRY = 10 * SMALL_RESULT;
/** A box reads the documents of several words anyway, to count them. Only so many are worth reading twice. */
const MOST_TO_TRY_OF_SEVERAL = 1000;
/** Most pairs of letters start a word in a hundredth of the documents, or more. */
const LARGE_COLLECTION = 100 * MOST_UNPOOLED;
/** More words than this often match nothing together, and counting them all would then be wasted. */
const FEW_WORDS = 3;

/** The fetch that scores every match. */
export async function rankedFetch(request: Request, options: ReadOptions): Promise<Fetch> {
  const filter = await withRarestPath(request);
  return { filter, options, score: scoreExpression(await scoringOf(request)) };
}

export interface Matches {
  readonly found: number;
  /** Those counted, where that took reading them. */
  readonly ids?: readonly unknown[];
}

export interface Ranking {
  readonly withValues?: boolean;
  /** Without it, a lone match is not scored. */
  readonly needsScores?: boolean;
  /** Counts the matches at least up to a limit. A caller that gives it accepts that only a pool of them is ranked. */
  readonly count?: ((limit: number, areMany: boolean) => Promise<Matches>) | undefined;
  /** About how many matches there are at least, where the caller knows. It only steers what is read first. */
  readonly expected?: number;
}

/** The matches that `options` ask for, best first. */
export async function rank(request: Request, options: ReadOptions, ranking: Ranking): Promise<Hit[]> {
  const { withValues = false, needsScores = true, count } = ranking;
  const statistics = statisticsFor(request);
  const filter = await withRarestPath(request);
  const fetch = { filter, options, withValues };
  const accessPaths = request.plans.flatMap((plan) => plan.accessPaths.map(({ starts }) => starts));
  const { mayBeSmall, mustBeMany } = forecastOf(request, accessPaths, statistics, ranking);
  // A few words are weighed by their counts, which are read while the matches are.
  const hasFewWords = accessPaths.length > 1 && accessPaths.length <= FEW_WORDS;
  const [rows, early] = await Promise.all([
    mayBeSmall ? readSmallResult(request, fetch) : undefined,
    mustBeMany || (mayBeSmall && needsScores && hasFewWords) ? scoringOf(request, statistics) : undefined,
  ]);
  if (mayBeSmall && !rows) statistics.noteMany(accessPaths);
  if (rows && rows.length <= (needsScores ? 0 : 1)) return bestOf(rows, undefined, options);

  const [scoring, matches, earlyPools] = await Promise.all([
    early ?? scoringOf(request, statistics),
    !rows && accessPaths.length > 0 ? count?.(MOST_UNPOOLED + 1, mustBeMany) : undefined,
    early && mustBeMany ? poolsOf(request, fetch, early, statistics) : undefined,
  ]);
  if (rows) return bestOf(rows, scoring, options);
  if (!matches) return fetchHits(request.store.model, { ...fetch, score: scoreExpression(scoring) });
  if (matches.found === 0) return [];
  const { model } = request.store;
  const scored = { ...fetch, score: scoreExpression(scoring) };
  if (matches.found <= MOST_UNPOOLED) return fetchHits(model, matches.ids ? among(scored, matches.ids) : scored);
  const pools = earlyPools ?? (await poolsOf(request, fetch, scoring, statistics));
  return pools ? pooledHits(model, scored, pools) : fetchHits(model, scored);
}

/** How many matches to expect. A wrong forecast costs a command, and changes no result. */
function forecastOf(
  request: Request,
  accessPaths: readonly (readonly string[])[],
  statistics: Statistics,
  { count, expected = 0 }: Ranking,
): { mayBeSmall: boolean; mustBeMany: boolean } {
  const areMany =
    expected > MOST_UNPOOLED ||
    (count !== undefined && isFirstLetters(request) && statistics.leastSize >= LARGE_COLLECTION);
  // Then the pool is read while the matches are counted, which a session cannot do.
  const mustBeMany = areMany && count !== undefined && !request.options.session;
  const most = count && accessPaths.length > 1 ? MOST_TO_TRY_OF_SEVERAL : MOST_TO_TRY;
  const isWorthTrying = accessPaths.some((starts) => statistics.leastCount(starts) <= most);
  const areKnownMore = areMany || expected > SMALL_RESULT || statistics.hadMany(accessPaths);
  return { mayBeSmall: isWorthTrying && !areKnownMore && !request.plans.some(isLongQuestion), mustBeMany };
}

function isFirstLetters({ plans }: Request): boolean {
  const [only, another] = plans.flatMap(({ typed }) => typed);
  return !another && /^\p{LC}{1,2}$/u.test(only?.text ?? '');
}
