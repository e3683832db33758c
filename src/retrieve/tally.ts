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

export async function takeTally(
  route: Route,
  reader: CandidateReader,
  statistics: Statistics,
  purpose: Purpose,
): Promise<Tally> {
  const { filter, paths } = route;
  const { store, options } = reader.request;
  const [rarest] = paths;
  const isCovered = Object.keys(withoutRanges(filter, paths)).every((path) =>
    store.settings.indexPrefix.includes(path),
  );
  const countPaths = () => statistics.counts(paths.map(({ starts }) => starts));
  if (!isCovered && paths.length === 1) await countPaths();
  if (rarest && statistics.areEmpty(rarest.starts)) return NONE;

  // A pipeline refuses `$where`.
  const mayRead = purpose.isRanked && reader.terms.length > 0 && !hasWhere(filter);
  const guess = mayRead ? await statistics.overlap(paths) : Infinity;
  const candidates = guess <= FEW ? await reader.readFew(filter, guess) : undefined;
  const read = candidates?.map(({ id }) => id);
  if (read && read.length <= FEW) return { count: read.length, isWhole: true, ids: read, candidates };

  // One more than a limit tells just that many from more.
  const limit = Math.max(FEW, purpose.countUpTo) + 1;
  const shared = sharedOptions(options);
  const countAll = () => countMatches(store.model, filter, { ...shared, ...(limit < Infinity && { limit }) });
  if (isCovered) {
    const count = await countAll();
    if (rarest && count < limit && !options.session) statistics.record(rarest.starts, count);
    return count === 0 ? NONE : { count, isWhole: count < limit, candidates };
  }

  // From here on counts decide, and no guess: the window depends on this, and every page must have the same one.
  const inRarest = Math.min(...(await countPaths()));
  const areVeryMany = hasWhere(filter) || (rarest !== undefined && (await statistics.overlap(paths)) >= MOST_LISTED);
  const most = areVeryMany ? FEW : MOST_LISTED;
  const listing = { ...shared, projection: { _id: 1 }, limit: most + 1, batchSize: most + 2 };
  const ids = (areVeryMany && read) || (await readRows(store.model, filter, listing)).map(({ _id }) => _id);
  const count = ids.length;
  if (count <= most) return { count, isWhole: true, ids, candidates, isSparse: count * SPARSE <= inRarest };

  // A session takes one command at a time.
  const further = count < limit && !options.session ? countAll() : undefined;
  further?.catch(() => {});
  return { count, isWhole: false, candidates, further };
}
