const WORD = /[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu;
const WORD_WITH_WILDCARDS = /[\p{L}\p{N}*][\p{L}\p{N}\p{M}*]*/gu;
const WORD_WITH_APOSTROPHES = /[\p{L}\p{N}][\p{L}\p{N}\p{M}]*(?:'[\p{L}\p{N}][\p{L}\p{N}\p{M}]*)*/gu;
const UNSPACED = /[^ ]+/g;

/** The words of folded text, in order. `o'brien` is two words unless punctuation is kept. */
export function splitWords(folded: string, keepPunctuation: boolean): string[] {
  return folded.match(keepPunctuation ? UNSPACED : WORD) ?? [];
}

/** Like `splitWords`, with `*` counted as a letter. */
export function splitPatterns(folded: string, keepPunctuation: boolean): string[] {
  return folded.match(keepPunctuation ? UNSPACED : WORD_WITH_WILDCARDS) ?? [];
}

/** The words of folded text when apostrophes split nothing: `["conan", "o'brien"]`. */
export function splitAroundApostrophes(folded: string): string[] {
  return folded.match(WORD_WITH_APOSTROPHES) ?? [];
}

export function dropApostrophes(word: string): string {
  return word.replaceAll("'", '');
}

export function hasLetterOrDigit(text: string): boolean {
  return /[\p{L}\p{N}]/u.test(text);
}

const SENTENCE_PUNCTUATION = '.,;:!?。、،؛؟।';

/** Empty if the text is nothing else. */
export function withoutSentencePunctuation(text: string): string {
  let end = text.length;
  while (end > 0 && SENTENCE_PUNCTUATION.includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

/** A word where it stands. `text` is the folded text there, and differs from `word` by its apostrophes. */
export interface Token {
  readonly word: string;
  readonly text: string;
  readonly start: number;
}

/** Both readings of folded text: split at apostrophes, and joined over them. */
export function tokenize(folded: string, keepPunctuation: boolean): { split: Token[]; joined: Token[] } {
  const find = (pattern: RegExp, spell: (text: string) => string): Token[] =>
    Array.from(folded.matchAll(pattern), ({ 0: text, index }) => ({ word: spell(text), text, start: index }));
  const split = find(keepPunctuation ? UNSPACED : WORD, (text) => text);
  const hasJoins = !keepPunctuation && folded.includes("'");
  return { split, joined: hasJoins ? find(WORD_WITH_APOSTROPHES, dropApostrophes) : split };
}

/** The first `count` code points, so that a cut never splits a surrogate pair. */
export function firstCharacters(text: string, count: number): string {
  return text.length <= count
    ? text
    : Array.from(text.slice(0, count * 2))
        .slice(0, count)
        .join('');
}
