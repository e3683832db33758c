import type { MatchKind } from '../fields/field.js';
import { any, type Condition, mapTests, positiveTests } from '../resolve/condition.js';
import { hasUnspacedScript, splitWords } from '../text/words.js';

/*
 * Short words stand inside too many others by chance, so the box lets them match there only as a last resort:
 *
 *              `c`, unless it is unfinished    `red`, `128`    `case`
 *   strict     C                               Red, Redmi      Case, Cases, Staircase
 *   starts     and Cable                       the same        the same
 *   inside     and Micro                       and Textured    the same
 */

export const LOOSENESS = ['strict', 'starts', 'inside'] as const;
export type Looseness = (typeof LOOSENESS)[number];

const SHORT_WORD = /^(?:(?:\p{L}\p{M}*){1,3}|[\p{L}\d]{1,3}|[\d.,-]+)$/u;
/** Of one or two characters. */
const TINY_WORD = /^(?:[\p{L}\p{N}]\p{M}*){1,2}$/u;
const KOREAN = /\p{sc=Hangul}/u;
const WIDTH: Readonly<Record<MatchKind, number>> = { word: 0, prefix: 1, fragment: 2 };

export function isTiny(word: string): boolean {
  return TINY_WORD.test(word) && isInAlphabet(word);
}

/** Korean joins its endings to words, and other scripts show no starts of words at all. */
function isInAlphabet(word: string): boolean {
  return !hasUnspacedScript(word) && !KOREAN.test(word);
}

/** Each word matches no more widely than `widestFor` allows it. */
function narrowed(condition: Condition, widestFor: (word: string) => MatchKind): Condition {
  return mapTests(condition, (each) => {
    const { test } = each;
    if (test.kind !== 'word' || !isInAlphabet(test.word)) return each;
    const match = widestFor(test.word);
    return WIDTH[match] < WIDTH[test.match] ? { ...each, test: { ...test, match } } : each;
  });
}

/** `typed` is the folded word. A tiny word or part, as the `c` of `usb-c`, must be whole unless it is still being typed. */
export function withShortWords(condition: Condition, looseness: Looseness, typed: string, isUnfinished: boolean) {
  if (looseness === 'inside') return condition;
  const openPart = isUnfinished ? splitWords(typed, false).at(-1) : undefined;
  const mustBeWhole = (word: string) => (isTiny(typed) ? !isUnfinished : isTiny(word) && word !== openPart);
  return narrowed(condition, (word) => {
    if (!SHORT_WORD.test(word)) return 'fragment';
    return looseness === 'strict' && mustBeWhole(word) ? 'word' : 'prefix';
  });
}

/** Without the matches inside other words. */
export function atWordStarts(condition: Condition): Condition {
  return narrowed(condition, () => 'prefix');
}

/** The word itself and its inflections: `-men` must not exclude "women" or "mentor". */
export function asWholeWords(condition: Condition): Condition {
  return mapTests(
    narrowed(condition, () => 'word'),
    (each) => {
      const { test } = each;
      const isOpen = test.kind === 'phrase' && test.isOpenAtEnd && test.words.every(isInAlphabet);
      return isOpen ? { ...each, test: { ...test, isOpenAtEnd: false } } : each;
    },
  );
}

/** Fewer telling words mostly name one thing. */
export const WORDS_OF_A_SENTENCE = 4;
/** Scripts without spaces have no list of stop words. Most are one character, or all hiragana. */
const SAYS_LITTLE = /^(?:.|\p{sc=Hiragana}+)$/u;

/**
 * Without spaces, a sentence is typed as one word. This finds any of its telling words, and is `undefined` for other texts:
 *
 *   `パスワードの変更方法は`   パスワード, 変更 or 方法
 */
export function anyWordOfSentence(text: string, condition: Condition): Condition | undefined {
  const tests = hasUnspacedScript(text) ? positiveTests(condition) : [];
  const terms = new Set(tests.flatMap(({ term }) => term ?? []));
  // One of the terms is the sentence as a whole.
  if (terms.size - 1 < WORDS_OF_A_SENTENCE) return undefined;
  const telling = tests.filter(({ term }) => term !== undefined && !SAYS_LITTLE.test(term));
  // Copies, since the parts of one term are marked only where a document has them all.
  return any([condition, ...telling.map((test) => ({ ...test }))]);
}
