import { adjacent } from '../resolve/adjacency.js';
import type { Search } from '../resolve/compile.js';
import {
  all,
  any,
  type Condition,
  EVERYTHING,
  mapTests,
  NOTHING,
  type PlainWord,
  positiveTests,
  type Reworded,
} from '../resolve/condition.js';
import { foldValue } from '../text/fold.js';
import { type Respelling, respelt } from './respelling.js';
import { foldedWord, type TypedText } from './typed-text.js';
import {
  anyWordOfSentence,
  asWholeWords,
  atWordStarts,
  isTiny,
  type Looseness,
  withShortWords,
} from './word-starts.js';

/** One plain word, as it is read. */
export interface Word {
  readonly typed: PlainWord;
  /** No hit needs it, and it makes no hit. */
  readonly isStopWord: boolean;
  /** The other spellings that it finds, the likeliest first. */
  readonly respellings: readonly Respelling[];
  /** Its own spelling is known to add no hit, and is left out. */
  readonly isReplaced?: boolean;
}

/** One way to read a text. `searchFor` turns it into a search, with no look at the documents. */
export interface Draft {
  readonly text: TypedText;
  readonly words: readonly Word[];
  readonly looseness: Looseness;
  /** Any one word makes a hit. */
  readonly isPartial: boolean;
}

export function firstDraft(text: TypedText): Draft {
  const words = text.words.map((typed) => ({ typed, isStopWord: false, respellings: [] }));
  return { text, words, looseness: 'strict', isPartial: false };
}

export function withWords(draft: Draft, change: (word: Word, index: number) => Partial<Word>): Draft {
  return { ...draft, words: draft.words.map((word, index) => ({ ...word, ...change(word, index) })) };
}

export function withoutRespellings(draft: Draft): Draft {
  return withWords(draft, () => ({ respellings: [], isReplaced: false }));
}

/** It names no field and stands under no `OR`, so a hit may do without it. */
export function isLoose({ typed }: Word): boolean {
  return !typed.field && !typed.isAlternative;
}

/** The words that a partial hit has some of. */
export function tellingWords({ words }: Draft): Word[] {
  return words.filter((word) => isLoose(word) && !word.isStopWord);
}

/** What a document must meet to have a word. */
export function conditionFor({ text, looseness }: Draft, word: Word): Condition {
  const { typed } = word;
  const asTyped = withShortWords(typed.condition, looseness, foldedWord(typed), text.isUnfinished(typed));
  const found = respelt(asTyped, word, text.context);
  // Whether it is a stop word has been settled for the whole text, in place of each field's language.
  const isPlain = !foldedWord(typed).includes("'");
  return mapTests(found, (each) => (each.isStopWord && isPlain ? { ...each, isStopWord: false } : each));
}

/** `narrow` is applied to each word's condition, as `atWordStarts` is. */
export function searchFor(draft: Draft, narrow = (condition: Condition) => condition): Search {
  if (draft.isPartial) return partialSearch(draft);
  return withEachWord(draft, (word) => (word.isStopWord ? leftOut(word) : narrow(conditionFor(draft, word))));
}

/** That a document has all the words, with nothing of the text's comparisons, phrases and negations. */
export function allWords(draft: Draft, narrow = (condition: Condition) => condition): Condition {
  return all(tellingWords(draft).map((word) => narrow(conditionFor(draft, word))));
}

/** The opposite: what a hit must meet whatever words it has. */
export function beyondWords(draft: Draft): Condition {
  return withEachWord(draft, (word) => (isLoose(word) ? EVERYTHING : conditionFor(draft, word))).condition;
}

function leftOut({ typed }: Word): Condition {
  return typed.isOptional ? NOTHING : EVERYTHING;
}

function withEachWord(draft: Draft, sought: (word: Word) => Condition): Search {
  return draft.text.reworded((_, index): Reworded => {
    const word = draft.words[index] as Word;
    return { text: word.typed.text, meant: meantBy(word), condition: sought(word) };
  });
}

/** The word with its likeliest corrections, where those take its place. */
export function meantBy({ typed, respellings }: Word): string | undefined {
  const corrections = respellings.filter(({ isFallback }) => !isFallback);
  if (corrections.length === 0) return undefined;
  const likeliest = new Map(corrections.toReversed().map(({ part, words }) => [part, words.join(' ')]));
  return [...likeliest].reduce((text, [part, meant]) => text.replace(part, () => meant), foldValue(typed.text));
}

/**
 * The search for the documents with any of the words. All that is not a plain word holds as before, and a phrase makes
 * a hit by itself:
 *
 *   `cheap oak price < 50`   →   (cheap OR oak) AND price < 50
 */
function partialSearch(draft: Draft): Search {
  const telling = tellingWords(draft);
  const optional = any(telling.map((word) => conditionFor(draft, word)));
  const makingHit = (word: Word): Condition => {
    if (word.isStopWord) return NOTHING;
    const narrow = isTiny(foldedWord(word.typed)) ? asWholeWords : atWordStarts;
    const condition = narrow(conditionFor(draft, word));
    return anyWordOfSentence(word.typed.text, condition) ?? condition;
  };

  // Under `mode: 'any'` the text says so itself.
  const isOptional = telling.every(({ typed }) => typed.isOptional);
  const inPlace = (word: Word) => (isOptional ? makingHit(word) : EVERYTHING);
  const rest = withEachWord(draft, (word) => (isLoose(word) ? inPlace(word) : conditionFor(draft, word)));
  if (isOptional || hasPhrase(rest)) return { ...rest, optional };

  const pieces = draft.words
    .filter(isLoose)
    .map((word) => ({ condition: makingHit(word), word: meantBy(word) ?? foldValue(word.typed.text) }));
  const anyWord = adjacent(pieces, 'any', draft.text.context) ?? NOTHING;
  return { ...rest, condition: all([rest.condition, anyWord]), optional };
}

function hasPhrase({ condition }: Search): boolean {
  return positiveTests(condition).some(({ test, term, isSynonym }) => test.kind === 'phrase' && !isSynonym && !term);
}

/** Whether leaving words out could add a hit. */
export function canBePartial(draft: Draft): boolean {
  const [only, ...others] = tellingWords(draft);
  if (!only) return false;
  if (others.length > 0 || anyWordOfSentence(only.typed.text, only.typed.condition)) return true;
  return draft.text.hasSyntax && hasPhrase(withEachWord(draft, () => EVERYTHING));
}

export function hasOptionalWord({ words }: Draft): boolean {
  return words.some(({ typed }) => typed.isOptional);
}
