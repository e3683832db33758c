import { isOneRun, type KeyIndex, readKeys } from '../mongo/key-index.js';
import { allOf } from '../mongo/options.js';
import { chunksOf } from '../mongo/rows.js';
import { escapeRegExp } from '../text/escape.js';
import { KEYS } from '../values/format.js';
import { wordOfKey } from '../values/keys.js';

/*
 * The key index is the term dictionary: asking it which of many spellings exist costs one seek for each. Nothing else
 * is stored, so the answer is never stale and never leaves the filter.
 *
 * The server gives each document once, under the first of its keys that it meets, and stops at a limit. So a range that
 * looks empty may only be hidden: behind a common word, or behind another word of the same document. Each further
 * round leaves out the ranges already found, and those that the scan has passed.
 */

/** Reading a few hundred more keys costs less than asking for hundreds of ranges again. */
const ROUND_LIMITS = [600, 600, 1000, 2000];
/** For a few ranges, another round is the cheaper. */
const SMALL_ROUND_LIMITS = [100, 200, 500, 2000];
const FEW_RANGES = 50;
/** Seeks are the cost, so a long list is shared between commands that run side by side. */
const MOST_PARTS = 2;
const LEAST_PART = 300;

export interface Entries {
  /** For each range that has keys, its words with the number of documents seen. A range may hold only ends of words. */
  readonly found: ReadonlyMap<string, ReadonlyMap<string, number>>;
  /** The ranges that the last round left in doubt. */
  readonly unseen: readonly string[];
}

/** Enough of these key ranges, given by their starts, to hold every document that any of them holds. */
export function lookUp(index: KeyIndex, starts: readonly string[]): Promise<Entries> {
  return inRounds(index, starts, (open, keys, limit) => unreached(index, open, keys, limit));
}

/** The same for spellings, where one field that has a word is enough. */
export function lookUpWords(index: KeyIndex, starts: readonly string[]): Promise<Entries> {
  return inRounds(index, starts, (open, keys, limit) => {
    const rest = unreached(index, open, keys, limit);
    const words = new Set(rest.length > 0 ? keys.map(wordOfKey) : []);
    return rest.filter((start) => !words.has(wordOfKey(`${start} `)));
  });
}

function unreached(index: KeyIndex, starts: string[], keys: readonly string[], limit: number): string[] {
  if (keys.length < limit) return [];
  if (!isOneRun(index)) return starts;
  const last = Buffer.from(keys.at(-1) ?? '');
  return starts.filter((start) => last.compare(Buffer.from(start)) < 0);
}

/** Every one of these key ranges that holds anything, at the price of one more round. */
export function lookUpAll(index: KeyIndex, starts: readonly string[]): Promise<Entries> {
  return inRounds(index, starts, (open, keys) => (keys.length === 0 ? [] : open));
}

/** Of the ranges that have shown no key yet, those to ask for again after a round that gave `keys`. */
type StillOpen = (open: string[], keys: readonly string[], limit: number) => string[];

async function inRounds(index: KeyIndex, given: readonly string[], stillOpen: StillOpen): Promise<Entries> {
  const starts = [...new Set(given)];
  const found = new Map<string, Map<string, number>>();
  const readPart = async (part: string[]): Promise<string[]> => {
    let open = part;
    for (const limit of part.length > FEW_RANGES ? ROUND_LIMITS : SMALL_ROUND_LIMITS) {
      const keys = await readRanges(index, open, limit);
      if (keys.length > 0) tally(keys, new Set(open), found);
      open = open.filter((start) => !found.has(start));
      open = stillOpen(open, keys, limit);
      if (open.length === 0) break;
    }
    return open;
  };
  const parts = [...chunksOf(starts, Math.max(LEAST_PART, Math.ceil(starts.length / MOST_PARTS)))];
  const unseen = await allOf(
    index.options,
    parts.map((part) => () => readPart(part)),
  );
  return { found, unseen: unseen.flat() };
}

function readRanges(index: KeyIndex, starts: readonly string[], limit: number): Promise<string[]> {
  // Node would parse each of hundreds of `RegExp`s, which only the server needs.
  const { BSONRegExp } = index.model.base.mongo;
  return readKeys(index, { [KEYS]: { $in: starts.map((start) => new BSONRegExp(`^${escapeRegExp(start)}`)) } }, limit);
}

function tally(keys: readonly string[], starts: ReadonlySet<string>, found: Map<string, Map<string, number>>): void {
  const counts = new Map<string, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  for (const [key, count] of counts) {
    const word = wordOfKey(key);
    for (let length = 1; length <= key.length; length++) {
      const start = key.slice(0, length);
      if (!starts.has(start)) continue;
      const words = found.get(start) ?? new Map<string, number>();
      found.set(start, word ? words.set(word, (words.get(word) ?? 0) + count) : words);
    }
  }
}
