import type { Field } from '../fields/field.js';
import type { KeyIndex } from '../mongo/key-index.js';
import { allOf } from '../mongo/options.js';
import { fragmentRanges, keyId, wordStart } from '../values/keys.js';
import { alphabetOf } from './alphabet.js';
import { COST, type Correction, correction, LETTERS, type Suspect } from './correction.js';
import { type Entries, lookUp, lookUpWords } from './dictionary.js';
import { ARBITRARY_EDIT, EACH_EDIT, isConfusable, slipsBetween } from './edit-cost.js';
import { type Places, placesOfSlip } from './places.js';
import { findRuns, findSplits, type IsStopWord } from './spacing.js';
import { textsMatching } from './stored-texts.js';
import {
  anyOf,
  type Choices,
  habitualSlips,
  likelyIn,
  shortestStarts,
  startsWithinTwoEdits,
  withinOneEdit,
  withoutInnerLetter,
} from './variants.js';

/* From a typed word to the stored words that it may have been meant as. */

/** How far from the typed word to look. */
export interface Reach {
  /** It is worth its cost only for a word that finds nothing at all. */
  readonly isWide: boolean;
  find(index: KeyIndex, suspect: Suspect, isStopWord: IsStopWord): Promise<Correction[]>;
}

/** The nearest first. Each costs several times as much as the one before. */
export const REACHES: readonly Reach[] = [
  { isWide: false, find: cheapestEdits },
  { isWide: false, find: together(likelierEdits, findSplits) },
  { isWide: true, find: together(otherEdits, findRuns) },
  { isWide: true, find: together(twoEditsByStart, twoEditsByEnd) },
];

/** A text that has hits, if only by a variant, is not worth a wide search. */
export const NEAR_REACHES = REACHES.filter(({ isWide }) => !isWide);

/** Two edits are found by the start of the word, where at most one lies in this many letters or both are likely ones. */
const HEAD = 6;
const SHORTEST_TAIL = 4;
/** A common ending leads to more documents than this, and then not all its words are seen. */
const MOST_WITH_TAIL = 200;
/** Every spelling costs a seek in each field. Lighter fields get only the likely ones at first. */
const FIELDS_AT_ONCE = 8;

function together(...finds: readonly Reach['find'][]): Reach['find'] {
  return async (index, suspect, isStopWord) => {
    const reads = finds.map((find) => () => find(index, suspect, isStopWord));
    return (await allOf(index.options, reads)).flat();
  };
}

/** The corrections among some known words, with no look-up. */
export function correctionsAmong(words: Iterable<string>, { word, isUnfinished }: Suspect): Correction[] {
  const letters = Array.from(word);
  const most = letters.length >= LETTERS.twoEdits ? 2 : 1;
  const found: Correction[] = [];
  for (const other of letters.length >= LETTERS.anyEdit ? words : []) {
    const isStart = isUnfinished && letters.length >= LETTERS.unfinished && other.length > word.length + most;
    if (!isStart && Math.abs(other.length - word.length) > most) continue;
    const { edits, cost } = slipsBetween(letters, Array.from(isStart ? other.slice(0, word.length) : other));
    if (edits === 0 || edits > (isStart ? 1 : most)) continue;
    found.push({
      ...correction([other], false, cost + (isStart ? COST.unfinished : 0), 1),
      isWord: true,
      isSynonym: true,
    });
  }
  return found;
}

/** Those that bring in no letter, and so are a range or two for each place. */
function cheapestEdits(index: KeyIndex, suspect: Suspect): Promise<Correction[]> {
  const letters = Array.from(suspect.word);
  const spellings = new Set([...habitualSlips(letters), ...withoutInnerLetter(letters)]);
  return lookUpSpellings(index, suspect.word, typosOf(suspect, spellings, suspect.fields));
}

/** Any one edit at the likely places in the heavier fields, and a likely edit elsewhere. */
async function likelierEdits(index: KeyIndex, suspect: Suspect): Promise<Correction[]> {
  const { word, fields } = suspect;
  const letters = Array.from(word);
  const places = await placesOfSlip(index, suspect);
  return lookUpSpellings(index, word, [
    ...typosOf(suspect, oneEditOf(letters, places), fields.slice(0, FIELDS_AT_ONCE)),
    ...typosOf(suspect, withinOneEdit(letters, likelyIn(letters), places.end), fields.slice(FIELDS_AT_ONCE)),
  ]);
}

/** The single edits that `likelierEdits` left out. */
async function otherEdits(index: KeyIndex, suspect: Suspect): Promise<Correction[]> {
  const { word, fields } = suspect;
  const { likelyFrom, end } = await placesOfSlip(index, suspect);
  const before = (place: number, sought: readonly Field[]) =>
    sought.length > 0 ? typosOf(suspect, oneEditOf(Array.from(word), { likelyFrom: 0, end: place }), sought) : [];
  return lookUpSpellings(index, word, [
    ...before(likelyFrom, fields.slice(0, FIELDS_AT_ONCE)),
    ...before(end, fields.slice(FIELDS_AT_ONCE)),
  ]);
}

async function twoEditsByStart(index: KeyIndex, suspect: Suspect): Promise<Correction[]> {
  const letters = Array.from(suspect.word);
  if (letters.length < LETTERS.twoLikelyEdits) return [];
  const { end } = await placesOfSlip(index, suspect);
  const fields = suspect.fields.slice(0, FIELDS_AT_ONCE);
  const among = (spellings: readonly string[]) => async () => {
    const starts = spellings.flatMap((start) => fields.map((field) => keyId(field) + start));
    return withinTwoEdits(letters, wordsIn(starts, (await lookUp(index, starts)).found));
  };
  const likely = (spelling: readonly string[], before: number) => [
    ...withinOneEdit(spelling, likelyIn(spelling), before),
  ];
  const twice = likely(letters, Math.min(end, HEAD)).flatMap((once) => likely(Array.from(once), HEAD));
  const alphabet = alphabetOf(letters);
  const isLong = letters.length >= LETTERS.twoEdits;
  const changed = (at: number) => alphabet.filter((letter) => isLong || isConfusable(letters[at] ?? '', letter));
  const reads = [
    among(startsWithinTwoEdits(letters, { ...anyOf(alphabet), changed }, HEAD, end)),
    among(shortestStarts(twice.map((variant) => `${variant} `))),
  ];
  return (await allOf(index.options, reads)).flat();
}

/** With both edits at its start, a long word is found by its ending, in the fields that have suffix keys. */
async function twoEditsByEnd(index: KeyIndex, suspect: Suspect): Promise<Correction[]> {
  const letters = Array.from(suspect.word);
  const fields = suspect.fields.slice(0, FIELDS_AT_ONCE).filter(({ match }) => match === 'fragment');
  if (letters.length < LETTERS.twoEdits || fields.length === 0) return [];
  const tail = letters.slice(Math.min(HEAD, letters.length - SHORTEST_TAIL)).join('');
  const starts = fields.flatMap((field) => fragmentRanges(field, tail).starts);
  const source = `(?=[^ ]{${letters.length - 2},${letters.length + 2}} )[^ ]*${tail}`;
  return withinTwoEdits(letters, await textsMatching(index, { fields, starts, source, limit: MOST_WITH_TAIL }));
}

function withinTwoEdits(letters: readonly string[], words: ReadonlyMap<string, number>): Correction[] {
  return [...words].flatMap(([word, documents]) => {
    const other = Array.from(word);
    if (Math.abs(other.length - letters.length) > 2) return [];
    const { edits, cost } = slipsBetween(letters, other);
    const isBelieved = letters.length >= LETTERS.twoEdits || cost < ARBITRARY_EDIT + EACH_EDIT;
    return edits > 0 && edits <= 2 && isBelieved ? { ...correction([word], false, cost, documents), isWord: true } : [];
  });
}

function oneEditOf(letters: readonly string[], { likelyFrom, end }: Places): Iterable<string> {
  const [likely, every] = [likelyIn(letters), anyOf(alphabetOf(letters))];
  const choicesAt = (at: number) => (at < likelyFrom ? likely : every);
  const choices: Choices = { added: (at) => choicesAt(at).added(at), changed: (at) => choicesAt(at).changed(at) };
  return withinOneEdit(letters, choices, end);
}

/** A spelling to ask for: as a whole word or, where it is open and the field allows that, as the start of one. */
interface Sought {
  readonly spelling: string;
  readonly fields: readonly Field[];
  readonly isOpen: boolean;
}

function typosOf({ word, isUnfinished }: Suspect, variants: Iterable<string>, fields: readonly Field[]): Sought[] {
  if (fields.length === 0) return [];
  const length = Array.from(word).length;
  const sorted = (text: string) => [...text].sort().join('');
  // In three letters only a swap or an omission is believed.
  const isBelieved = (spelling: string) =>
    length >= LETTERS.anyEdit || spelling.length > word.length || sorted(spelling) === sorted(word);
  // Left open, the word without its first or last letter would also find, and so hide, those that differ in that letter.
  const isOpen = (spelling: string) =>
    isUnfinished && length >= LETTERS.unfinished && !word.startsWith(spelling) && !word.endsWith(spelling);
  const spellings = [...variants].filter((spelling) => spelling !== word && isBelieved(spelling));
  return spellings.map((spelling) => ({ spelling, fields, isOpen: isOpen(spelling) }));
}

/** Those with another first letter go apart, since one key of a document hides its others: `atman` would hide `batman`. */
async function lookUpSpellings(index: KeyIndex, word: string, sought: readonly Sought[]): Promise<Correction[]> {
  const [first = ''] = word;
  const groups = [true, false].map((isSame) => sought.filter(({ spelling }) => spelling.startsWith(first) === isSame));
  const isFew = (groups[1]?.length ?? 0) <= 2;
  const reads = (isFew ? [sought] : groups).map((group) => () => lookUpGroup(index, word, group));
  return (await allOf(index.options, reads)).flat();
}

async function lookUpGroup(index: KeyIndex, word: string, sought: readonly Sought[]): Promise<Correction[]> {
  const asked = sought.map((each) => ({ ...each, starts: each.fields.map((field) => startOf(field, each)) }));
  const { found } = await lookUpWords(
    index,
    asked.flatMap(({ starts }) => starts),
  );
  return asked.flatMap(({ spelling, isOpen, starts }) => {
    const words = starts.some((start) => found.has(start)) && wordsIn(starts, found);
    if (!words || words.size === 0) return [];
    const [[commonest, most]] = [...words].sort((a, b) => b[1] - a[1]) as [[string, number]];
    const isWord = words.has(spelling);
    const slips = slipsBetween(Array.from(word), Array.from(spelling)).cost + (isWord ? 0 : COST.unfinished);
    const example = isWord ? undefined : commonest;
    const documents = [...words.values()].reduce((sum, each) => sum + each);
    return { ...correction([spelling], isOpen, slips, words.get(spelling) ?? most), documents, isWord, example };
  });
}

function startOf(field: Field, { spelling, isOpen }: Sought): string {
  return isOpen && field.match !== 'word' ? keyId(field) + spelling : wordStart(field, spelling);
}

function wordsIn(starts: readonly string[], found: Entries['found']): Map<string, number> {
  const words = new Map<string, number>();
  for (const start of starts) {
    for (const [word, count] of found.get(start) ?? []) words.set(word, (words.get(word) ?? 0) + count);
  }
  return words;
}
