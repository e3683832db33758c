import { type Route, withoutRanges } from '../execute/choose-path.js';
import { countMatches, readRows } from '../mongo/commands.js';
import { sharedOptions } from '../mongo/options.js';
import { hasWhere } from '../mongo/rows.js';
import type { Candidate } from './candidates.js';
import type { Matches } from './matches.js';

/*
 * The first command for a search's matches. It tells whether there are any, and usually how many:
 *
 *   `oak`        a count, which never leaves the index
 *   `oak tab`    a read, since the documents of one word must be tested for the other. A few matches are then all in hand
 */

/** Up to this many matches are all ranked in Node, which is quicker than letting the server choose among them. */
export const FEW = 150;
/** Up to this many are quicker to read whole than to fetch a page of them afterwards. */
const MOST_SHOWN = 50;

/** Up to this many are listed. That counts them, and they need not be found again among many more documents. */
const MOST_LISTED = 1000;
/** Matches are sparse if finding each took reading so many documents. */
const SPARSE = 4;

/** What the caller will want of the matches, so that their first command can serve it. */
export interface Purpose {
  /** How far to count, for a caller that wants the total. */
  readonly countUpTo: number;
  readonly isRanked: boolean;
  /** It will show the best of them, and needs nothing but their documents for that. */
  readonly showsBest?: boolean;
}

export interface Tally {
  /** Absent where nobody has counted. */
  readonly count?: number | undefined;
  /** Counting did not stop early. */
  readonly isWhole: boolean;
  /** The ids that were read on the way: all of them, if the count is whole. */
  readonly listed?: readonly unknown[] | undefined;
  /** The count up to one more than `countUpTo`, where that is still under way. */
  readonly further?: Promise<number> | undefined;
  /** They are few among the documents of their rarest word, so going by their ids is quicker than by its keys. */
  readonly isSparse?: boolean;
  /** The same as candidates, where few were expected. */
  readonly candidates?: readonly Candidate[] | undefined;
}

export const NONE: Tally = { count: 0, isWhole: true, listed: [], isSparse: true };

/** Reads about so many matches, or all of them if there are few. */
export function readFew({ reader, filter, purpose, request }: Matches, expected: number): Promise<Candidate[]> {
  // A hit that may lack words is shown with its records.
  const areShown = purpose.showsBest && expected <= MOST_SHOWN && request.plans.every(({ optional }) => !optional);
  return reader.read([{ $match: filter }], FEW + 1, { areShown });
}

export async function takeTally(matches: Matches, { starts, expected }: Route): Promise<Tally> {
  const { request, filter, statistics, purpose } = matches;
  const { store, options } = request;
  if (starts && statistics.areEmpty(starts)) return NONE;
  const isCovered = Object.keys(withoutRanges(filter)).every((path) => store.settings.indexPrefix.includes(path));
  const mayBeFew = isCovered ? Number(expected) <= MOST_SHOWN : !(Number(expected) > FEW);
  // A pipeline refuses `$where`.
  const areRead = mayBeFew && purpose.isRanked && !hasWhere(filter) && matches.terms.length > 0;

  // One more than a limit tells just that many from more.
  const limit = Math.max(FEW, purpose.countUpTo) + 1;
  const countAll = () => countMatches(store.model, filter, { ...sharedOptions(options), ...(limit < Infinity && { limit }) });
  if (isCovered && !areRead) {
    const count = await countAll();
    if (starts && count < limit && !options.session) statistics.record(starts, count);
    return count === 0 ? NONE : { count, isWhole: count < limit };
  }

  const candidates = areRead ? await readFew(matches, expected ?? FEW) : undefined;
  // Of very many, a short list tells as much as a long one.
  const most = candidates || Number(expected) >= MOST_LISTED ? FEW : MOST_LISTED;
  const listed = candidates?.map(({ id }) => id) ?? (await listIds(matches, most + 1));
  const [count, isWhole] = [listed.length, listed.length <= most];
  const documentsRead = (starts && statistics.known(starts)) ?? Infinity;
  const isSparse = isWhole && (count <= FEW || count * SPARSE <= documentsRead);
  // The rest are counted while the best are ranked. A session takes one command at a time.
  const further = !isWhole && count < limit && !options.session ? countAll() : undefined;
  further?.catch(() => {});
  return { count, isWhole, listed, isSparse, candidates, further };
}

async function listIds({ request: { store, options }, filter }: Matches, limit: number): Promise<unknown[]> {
  const listing = { ...sharedOptions(options), projection: { _id: 1 }, limit, batchSize: limit + 1 };
  return (await readRows(store.model, filter, listing)).map(({ _id }) => _id);
}
