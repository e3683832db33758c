import type { Correction } from '../spelling/correction.js';

/* Finds a correction in folded text. A pattern for each would be shorter, but compiling it takes longer than a search. */

const WORD = /[\p{L}\p{N}\p{M}]+/gu;
const REST_OF_WORD = /[\p{L}\p{N}\p{M}]*/uy;
const BETWEEN_WORDS = /[^\p{L}\p{N}]+/uy;
/** These may stand between two letters, since `wifi` is a form of `Wi-Fi`. */
const INNER_SIGN = /['.-]?/y;

export interface Span {
  readonly start: number;
  readonly end: number;
  /** How much longer the text's word is than an unfinished correction. */
  readonly rest: number;
}

export function wordStartsIn(folded: string): number[] {
  return Array.from(folded.matchAll(WORD), ({ index }) => index);
}

/** The first place where a correction stands in the text, from the start of one word to the end of another. */
export function spanOf(
  { words, isOpen }: Pick<Correction, 'words' | 'isOpen'>,
  folded: string,
  wordStarts: readonly number[],
): Span | undefined {
  for (const start of wordStarts) {
    if (folded[start] !== words[0]?.[0]) continue;
    const at = endOfWords(words, folded, start);
    const end = at === undefined ? undefined : after(REST_OF_WORD, folded, at);
    if (at !== undefined && end !== undefined && (isOpen || end === at)) return { start, end, rest: end - at };
  }
  return undefined;
}

function endOfWords(words: readonly string[], folded: string, start: number): number | undefined {
  let at: number | undefined = start;
  for (const word of words) {
    for (const [place, letter] of Array.from(word).entries()) {
      if (at > start) at = after(place === 0 ? BETWEEN_WORDS : INNER_SIGN, folded, at);
      if (at === undefined || !folded.startsWith(letter, at)) return undefined;
      at += letter.length;
    }
  }
  return at;
}

function after(pattern: RegExp, text: string, at: number): number | undefined {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}
