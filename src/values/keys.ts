import { canHold, type Field, type MatchKind } from '../fields/field.js';
import { isKeystrokes } from '../text/forms/hangul.js';
import { firstCharacters, hasUnspacedScript, startsUnspaced } from '../text/words.js';
import { ALPHABET, shortHash } from './hash.js';
import { isOwnStem, stemmerOf } from './record.js';
import { DOCUMENT_BYTES, NoRoom } from './size.js';

/*
 * The index keys. Each starts with an id of its field, so that a term is a few ranges of the index for each field:
 *
 *   <id><word> <impact>    a word. With a language it has an impact only if it is its own stem, whose key it then is too
 *   <id> <stem> <impact>   a stem that no word of the field spells
 *   <suffix id><suffix>    the end of a word, so that any fragment is the start of some key
 *
 * In English, "red lamps" has `<id>red #`, `<id>lamps `, `<id> lamp #`, and suffixes such as `<suffix id>ps`.
 */

const WORD_LENGTH = 48;
/** In bytes, so that nearly every Latin word fits whole while unspaced scripts do not bloat the index. */
const SUFFIX_BYTES = 24;

/**
 * A suffix that follows one of these letters gets no key when the letter's own suffix has one. A search looks behind
 * each of them instead, which trades a few index seeks for a third fewer keys.
 */
const CARRIERS = ['a', 'e', 'i', 'o'];

/** What BSON and the field's id add to each of very many keys. */
const KEY_OVERHEAD = 15;

/** One for each two letters of `ALPHABET`. MongoDB bounds no pattern that has a `|`, and reads a first `$` as a path. */
const SIGNS = ' !"#%&\'()*+,-./:;<=>?@[\\]^_`{}~';
const WORD_KEY = /^[0-9A-Za-z]{2}([^ ]+) /;

const ids = new WeakMap<Field, { readonly words: string; readonly suffixes: string }>();

function idsFor(field: Field) {
  let known = ids.get(field);
  if (!known) {
    const words = shortHash(field.slot, 2);
    // The first letter becomes a sign, before the other or after it. So fields share both ids or neither.
    const [place, letter] = [ALPHABET.indexOf(words.charAt(0)), words.charAt(1)];
    const sign = SIGNS.charAt(place % SIGNS.length);
    known = { words, suffixes: place < SIGNS.length ? sign + letter : letter + sign };
    ids.set(field, known);
  }
  return known;
}

/** Comes from the field's own name, so that it stays put when the declaration changes. Two fields may share one. */
export function keyId(field: Field): string {
  return idsFor(field).words;
}

/** The keys that start with any of `starts`. Unless it is `exact`, they may belong to documents that do not match. */
export interface KeyRanges {
  readonly starts: readonly string[];
  readonly exact: boolean;
}

/** The start of a whole word's keys, in every format. */
export function wordStart(field: Field, word: string): string {
  return `${keyId(field)}${firstCharacters(word, WORD_LENGTH)} `;
}

/** The start of a stem's keys where no word of the field spells it. */
export function stemStart(field: Field, stem: string): string {
  return `${keyId(field)} ${firstCharacters(stem, WORD_LENGTH)} `;
}

/** The word that a key is for, up to its first 48 characters. The key of a suffix or of a bare stem has none. */
export function wordOfKey(key: string): string | undefined {
  return WORD_KEY.exec(key)?.[1];
}

export function wordRanges(field: Field, word: string): KeyRanges {
  return { starts: [wordStart(field, word)], exact: word.length < WORD_LENGTH };
}

export function stemRanges(field: Field, stem: string): KeyRanges {
  const asWord = isOwnStem(field, stem) ? [wordStart(field, stem)] : [];
  return { starts: [...asWord, stemStart(field, stem)], exact: stem.length < WORD_LENGTH };
}

/**
 * The one or two ranges that hold a whole word, or with a language its stem. In format 3 each is in the order of its
 * impacts, which compare between the two, and no document is in both: `lamp` is in the first if the field has that very
 * word, and in the second if it has only `lamps`. One range would put bare stems among the words, and the prefix `di`
 * would then find `dying`.
 */
export function rankedStarts(field: Field, word: string): readonly string[] {
  const stem = stemmerOf(field)?.(word);
  return (stem === undefined ? wordRanges(field, word) : stemRanges(field, stem)).starts;
}

/** How a field matches a word. Where a script shows no word starts, a prefix may start anywhere. */
export function matchOf({ match }: Field, word: string): MatchKind {
  return match === 'prefix' && startsUnspaced(word) ? 'fragment' : match;
}

/** In format 3 it holds only the starts of words. In a field with fragments, older formats add ends of words. */
export function prefixRanges(field: Field, prefix: string, isCurrent = false): KeyRanges {
  const exact = (isCurrent || matchOf(field, prefix) !== 'fragment') && prefix.length <= WORD_LENGTH;
  return { starts: [keyId(field) + firstCharacters(prefix, WORD_LENGTH)], exact };
}

/** Only where `matchOf` gives fragments. */
export function fragmentRanges(field: Field, fragment: string): KeyRanges {
  const cut = cutAt(fragment, 0, SUFFIX_BYTES - 1);
  const carriers = canHold(field, 'string') ? ['', ...CARRIERS] : [''];
  const { words, suffixes } = idsFor(field);
  const starts = [words, suffixes].flatMap((id) => carriers.map((carrier) => id + carrier + cut));
  return { starts, exact: cut === fragment };
}

/** Adds the keys for the inner fragments of a field's distinct words. */
export function addSuffixKeys(keys: string[], field: Field, words: Iterable<string>): void {
  const hasCarriers = canHold(field, 'string');
  const isInPrefixField = field.match === 'prefix';
  let suffixes: string[] = [];
  let countAt = DOCUMENT_BYTES / (SUFFIX_BYTES + KEY_OVERHEAD);
  const wholeWords: string[] = [];
  for (const word of words) {
    if (isInPrefixField && !hasUnspacedScript(word)) continue;
    wholeWords.push(word);
    // Keystrokes are only sought from their start.
    if (isKeystrokes(word)) continue;
    let hasKey = true;
    for (let at = 1; at < word.length; at++) {
      if (isLowSurrogate(word.charCodeAt(at))) continue;
      hasKey = isInPrefixField
        ? startsUnspaced(word.slice(at, at + 2))
        : !(hasKey && hasCarriers && isCarrier(word.charCodeAt(at - 1)));
      if (hasKey) suffixes.push(cutAt(word, at, SUFFIX_BYTES));
    }
    if (suffixes.length < countAt) continue;
    suffixes = withinDocument(suffixes);
    countAt = suffixes.length * 1.5 + 100_000;
  }
  suffixes.sort();
  wholeWords.sort();
  const id = idsFor(field).suffixes;
  let next = 0;
  for (let index = 0; index < suffixes.length; index++) {
    const suffix = suffixes[index] as string;
    while (next < wholeWords.length && (wholeWords[next] as string) < suffix) next++;
    // Whatever finds a suffix also finds any key that starts with it.
    if (!suffixes[index + 1]?.startsWith(suffix) && !wholeWords[next]?.startsWith(suffix)) keys.push(id + suffix);
  }
}

/** The distinct suffixes, unless their keys alone would fill a document. Sorting them would then be time lost. */
function withinDocument(suffixes: readonly string[]): string[] {
  const distinct = [...new Set(suffixes)];
  if (distinct.reduce((bytes, { length }) => bytes + length + KEY_OVERHEAD, 0) > DOCUMENT_BYTES) throw new NoRoom();
  return distinct;
}

const CARRIER_CODES = new Uint8Array(128).map((_, code) => Number(CARRIERS.includes(String.fromCharCode(code))));

function isCarrier(code: number): boolean {
  return code < CARRIER_CODES.length && CARRIER_CODES[code] === 1;
}

/** The characters from `start` on that fit in so many bytes of UTF-8. */
function cutAt(text: string, start: number, bytes: number): string {
  if ((text.length - start) * 3 <= bytes) return text.slice(start);
  let end = start;
  for (let left = bytes; end < text.length; ) {
    const code = text.codePointAt(end) as number;
    left -= code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    if (left < 0) break;
    end += code < 0x10000 ? 1 : 2;
  }
  return text.slice(start, end);
}

function isLowSurrogate(code: number): boolean {
  return code >= 0xdc00 && code <= 0xdfff;
}
