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
  readonly ids?: readonly unknown[] | undefined;
  /** Those that were read on the way: all of them, if there are few. */
  readonly candidates?: readonly Candidate[] | undefined;
}

export const NONE: Tally = { count: 0, isWhole: true, ids: [] };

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
  const mayBeFew = isCovered ? Number(expected) <= MOST_SHOWN : !(Number(expected) > 2 * FEW);
  // A pipeline refuses `$where`.
  const areRead = mayBeFew && purpose.isRanked && !hasWhere(filter) && matches.terms.length > 0;

  if (isCovered && !areRead) {
    // One more than a limit tells just that many from more.
    const limit = Math.max(FEW, purpose.countUpTo) + 1;
    const count = await countMatches(store.model, filter, { ...sharedOptions(options), ...(limit < Infinity && { limit }) });
    if (starts && count < limit && !options.session) statistics.record(starts, count);
    return count === 0 ? NONE : { count, isWhole: count < limit };
  }

  const candidates = areRead ? await readFew(matches, expected ?? FEW) : undefined;
  const ids = candidates?.map(({ id }) => id) ?? (await listIds(matches));
  const isWhole = ids.length <= FEW;
  // Under the query's own hint, a read by ids would go through that index.
  return { count: ids.length, isWhole, ids: isWhole && !options.hint ? ids : undefined, candidates };
}

async function listIds({ request: { store, options }, filter }: Matches): Promise<unknown[]> {
  const listing = { ...sharedOptions(options), projection: { _id: 1 }, limit: FEW + 1, batchSize: FEW + 2 };
  return (await readRows(store.model, filter, listing)).map(({ _id }) => _id);
}
