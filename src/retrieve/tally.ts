import { type Route, withoutRanges } from '../execute/choose-path.js';
import type { Statistics } from '../execute/statistics.js';
import { countMatches, readRows } from '../mongo/commands.js';
import { sharedOptions } from '../mongo/options.js';
import { hasWhere } from '../mongo/rows.js';
import { type Candidate, type CandidateReader, FEW } from './candidates.js';

/*
 * Finds out whether a search has matches and how many, by the command that leaves the least to do afterwards:
 *
 *   `oak`           a count, which never leaves the index
 *   `oak tabouret`  few are expected: it reads them as candidates, and with them what a page shows
 *   `oak desk`      it lists their ids, so that they need not be found again among all the documents with "oak"
 *   `oak d`         very many are expected: it lists a few, and counts the rest while the best are ranked
 */

const MOST_LISTED = 1000;
/** Matches are sparse if finding each takes reading so many documents. */
const SPARSE = 4;

/** What the caller will want of the matches. */
export interface Purpose {
  /** How far to count, for a caller that wants the total. */
  readonly countUpTo: number;
  readonly isRanked: boolean;
  /** It will show the best of them, and needs nothing but their documents for that. */
  readonly showsBest: boolean;
}

export interface Tally {
  /** Absent where nobody has counted. */
  readonly count?: number | undefined;
  /** Counting did not stop early. */
  readonly isWhole: boolean;
  /** All their ids, where those were read. */
  readonly ids?: readonly unknown[] | undefined;
  /** Those that were read as candidates: all of them, if there are few. */
  readonly candidates?: readonly Candidate[] | undefined;
  /** Going by their ids is quicker than by the keys of their rarest word. */
  readonly isSparse?: boolean;
  /** The count up to one more than `countUpTo`, where that is still under way. */
  readonly further?: Promise<number> | undefined;
}

export const NONE: Tally = { count: 0, isWhole: true, ids: [] };

/** One search, on its way into the index. */
interface Tallied extends Route {
  readonly reader: CandidateReader;
  readonly statistics: Statistics;
  readonly purpose: Purpose;
}

export async function takeTally(search: Tallied): Promise<Tally> {
  const { filter, paths, reader, statistics } = search;
  const { indexPrefix } = reader.request.store.settings;
  const isCovered = Object.keys(withoutRanges(filter, paths)).every((path) => indexPrefix.includes(path));
  if (!isCovered && paths.length === 1) await countRarest(search);
  if (paths[0] && statistics.areEmpty(paths[0].starts)) return NONE;

  const candidates = await readIfFew(search);
  const ids = candidates?.map(({ id }) => id);
  if (ids && ids.length <= FEW) return { count: ids.length, isWhole: true, ids, candidates };
  return { ...(isCovered ? await countByKeys(search) : await list(search, ids)), candidates };
}

/** One more than a few of them show that the guess was wrong. */
async function readIfFew({ filter, paths, reader, statistics, purpose }: Tallied): Promise<Candidate[] | undefined> {
  // A pipeline refuses `$where`.
  if (!purpose.isRanked || reader.terms.length === 0 || hasWhere(filter)) return undefined;
  const guess = await statistics.overlap(paths);
  return guess <= FEW ? reader.readFew(filter, guess) : undefined;
}

async function countByKeys(search: Tallied): Promise<Tally> {
  const { paths, reader, statistics } = search;
  const count = await countOn(search);
  const isWhole = count < countLimit(search);
  // The next word that is typed can then do without counting this one.
  if (paths[0] && isWhole && !reader.request.options.session) statistics.record(paths[0].starts, count);
  return count === 0 ? NONE : { count, isWhole };
}

/** Counts decide here, and no guess does: the window depends on it, and every page must have the same one. */
async function list(search: Tallied, firstIds: readonly unknown[] | undefined): Promise<Tally> {
  const { filter, paths, reader, statistics } = search;
  const { store, options } = reader.request;
  const inRarest = await countRarest(search);
  const isShort = hasWhere(filter) || (paths.length > 0 && (await statistics.overlap(paths)) >= MOST_LISTED);
  const most = isShort ? FEW : MOST_LISTED;
  const listing = { ...sharedOptions(options), projection: { _id: 1 }, limit: most + 1, batchSize: most + 2 };
  const ids = (isShort && firstIds) || (await readRows(store.model, filter, listing)).map(({ _id }) => _id);
  const count = ids.length;
  if (count <= most) return { count, isWhole: true, ids, isSparse: count * SPARSE <= inRarest };

  // A session takes one command at a time.
  const further = count < countLimit(search) && !options.session ? countOn(search) : undefined;
  further?.catch(() => {});
  return { count, isWhole: false, further };
}

async function countRarest({ paths, statistics }: Tallied): Promise<number> {
  return Math.min(...(await statistics.counts(paths.map(({ starts }) => starts))));
}

function countOn(search: Tallied): Promise<number> {
  const { store, options } = search.reader.request;
  const limit = countLimit(search);
  return countMatches(store.model, search.filter, { ...sharedOptions(options), ...(limit < Infinity && { limit }) });
}

/** One more than is wanted tells just that many from more. */
function countLimit({ purpose }: Tallied): number {
  return Math.max(FEW, purpose.countUpTo) + 1;
}
