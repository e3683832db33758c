import { canListKeys, isOneRun, type KeyIndex, readKeys, unlessNoKeyIndex } from '../mongo/key-index.js';
import { allOf } from '../mongo/options.js';
import { chunksOf } from '../mongo/rows.js';
import { escapeRegExp } from '../text/escape.js';
import { KEYS } from '../values/format.js';
import { keyId, wordOfKey, wordStart } from '../values/keys.js';
import { anyOfTexts, textsMatching } from './stored-texts.js';

/*
 * The key index is the term dictionary: asking it which of many spellings exist costs one seek for each. Nothing else
 * is stored, so the answer is never stale and never leaves the filter.
 *
 * The server gives each document once, under the first of its keys that it meets, and stops at a limit. So a range that
 * looks empty may only be hidden: behind a common word, or behind another word of the same document. Each further
 * round leaves out the ranges already found, and those that the scan has passed.
 */

/** Reading a few hundred more keys costs less than asking for hundreds of ranges again. */
const ROUND_LIMITS = [300, 600, 1000, 2000];
/** For a few ranges, another round is the cheaper. */
const SMALL_ROUND_LIMITS = [100, 200, 500, 2000];
const FEW_RANGES = 150;
/** Seeks are the cost, so a long list is shared between commands that run side by side. */
const MOST_PARTS = 2;
const LEAST_PART = 300;
/** So many spellings keep a pattern well within the server's limit. */
const MOST_IN_PATTERN = 2000;
const KEY_ID_LENGTH = 2;

interface ReadKeys {
  readonly keys: readonly string[];
  /** They ascend, so the ranges before the last have been seen whole. */
  readonly isInOrder: boolean;
}

export interface Entries {
  /** For each range that has keys, its words with the number of documents seen. A range may hold only ends of words. */
  readonly found: ReadonlyMap<string, ReadonlyMap<string, number>>;
  /** The ranges that the last round left in doubt. */
  readonly unseen: readonly string[];
}

/** Enough of these key ranges, given by their starts, to hold every document that any of them holds. */
export function lookUp(index: KeyIndex, starts: readonly string[]): Promise<Entries> {
  return inRounds(index, starts, unreached);
}

/** The same for spellings, where one field that has a word is enough. */
export function lookUpWords(index: KeyIndex, starts: readonly string[]): Promise<Entries> {
  return inRounds(index, starts, (open, read, limit) => {
    const rest = unreached(open, read, limit);
    const words = new Set(rest.length > 0 ? read.keys.map(wordOfKey) : []);
    return rest.filter((start) => !words.has(wordOfKey(`${start} `)));
  });
}

function unreached(starts: string[], { keys, isInOrder }: ReadKeys, limit: number): string[] {
  if (keys.length < limit) return [];
  if (!isInOrder) return starts;
  const last = Buffer.from(keys.at(-1) ?? '');
  return starts.filter((start) => last.compare(Buffer.from(start)) < 0);
}

/** Of the ranges that have shown no key yet, those to ask for again after a round that gave `read`. */
type StillOpen = (open: string[], read: ReadKeys, limit: number) => string[];

async function inRounds(index: KeyIndex, given: readonly string[], stillOpen: StillOpen): Promise<Entries> {
  const starts = [...new Set(given)];
  const found = new Map<string, Map<string, number>>();
  const readPart = async (part: string[]): Promise<string[]> => {
    let open = part;
    for (const limit of part.length > FEW_RANGES ? ROUND_LIMITS : SMALL_ROUND_LIMITS) {
      const read = await readRanges(index, open, limit);
      if (read.keys.length > 0) tally(read.keys, new Set(open), found);
      open = open.filter((start) => !found.has(start));
      open = stillOpen(open, read, limit);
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

/** MongoDB calls listing keys an aid to debugging. Where that is refused, the documents' own words give the same keys. */
async function readRanges(index: KeyIndex, starts: readonly string[], limit: number): Promise<ReadKeys> {
  // Node would parse each of hundreds of `RegExp`s, which only the server needs.
  const { BSONRegExp } = index.model.base.mongo;
  const ranges = () => ({ [KEYS]: { $in: starts.map((start) => new BSONRegExp(`^${escapeRegExp(start)}`)) } });
  const keys = canListKeys(index) ? await unlessNoKeyIndex(readKeys(index, ranges(), limit)) : undefined;
  if (keys) return { keys, isInOrder: isOneRun(index) };
  const parts = Array.from(chunksOf(starts, MOST_IN_PATTERN), (part) => () => keysFromWords(index, part, limit));
  return { keys: (await allOf(index.options, parts)).flat(), isInOrder: false };
}

async function keysFromWords(index: KeyIndex, starts: readonly string[], limit: number): Promise<string[]> {
  const ids = new Set(starts.map((start) => start.slice(0, KEY_ID_LENGTH)));
  const spellings = [...new Set(starts.map((start) => start.slice(KEY_ID_LENGTH)))];
  const whole = spellings.filter((each) => each.endsWith(' ')).map((each) => each.trimEnd());
  const open = spellings.filter((each) => !each.endsWith(' '));
  const sources = [whole.length > 0 ? [anyOfTexts(whole)] : [], open.length > 0 ? [`${anyOfTexts(open)}[^ ]*`] : []];
  const fields = (index.fields ?? []).filter((field) => ids.has(keyId(field)));
  if (fields.length === 0) return [];
  const words = await textsMatching(index, { fields, starts, source: sources.flat().join('|'), limit });
  // The words do not tell their fields, and no caller asks.
  return [...words].flatMap(([word, documents]) => {
    const keys = fields.map((field) => wordStart(field, word));
    return Array<string>(documents).fill(keys.find((key) => starts.some((start) => key.startsWith(start))) ?? '');
  });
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
