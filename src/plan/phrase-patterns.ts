import type { Phrase } from '../resolve/condition.js';
import { escapeRegExp } from '../text/escape.js';
import { CONJUNCTIONS } from '../text/language-rules.js';
import { GAP, JOINED_START, VALUE_END } from '../values/format.js';

/*
 * A value's forms follow its words, out of place: ` wi  fi  router \t wifi `. So a phrase steps over a gap, or does
 * without one, wherever a look ahead finds the form that allows it. That is how `"wifi router"` matches there, while
 * `"therapist"` does not match `the rapist`.
 */

/** The pattern takes ten bytes for each letter. A longer phrase was pasted, and is sought as it stands. */
const MOST_LETTERS = 200;

function later(source: string): string {
  return `(?=[^${VALUE_END}]*${source})`;
}

export function isLongPhrase({ words }: Phrase): boolean {
  return words.join('').length > MOST_LETTERS;
}

/** The phrase among the words of a record. */
export function phrasePattern(phrase: Phrase): string {
  const [start, end] = [phrase.isOpenAtStart ? '' : ' ', phrase.isOpenAtEnd ? '' : ' '];
  const words = phrase.words.map(escapeRegExp);
  if (words.length === 1 || isLongPhrase(phrase)) return start + words.join(GAP) + end;

  const last = words.length - 1;
  const pieces = words.map((word, at) => {
    const ending = (index: number) => (index === last ? end : ' ');
    const letters = Array.from(phrase.words[at] as string, escapeRegExp);
    // Each look ahead reads the rest of the value, so a cheap test comes before it.
    const split = `(?!${word})${letters.join(`(?:${GAP})?`)}${later(`${JOINED_START} ${word}${ending(at)}`)}`;
    const either = letters.length > 1 ? `(?:${word}|${split})` : word;
    if (at === last) return either;
    const next = words[at + 1];
    const piece = `${either}(?:${GAP}|(?=${next})${later(` ${word}${GAP}${next}${ending(at + 1)}`)})`;
    return at > 0 && CONJUNCTIONS.has(word) ? `(?:${piece}|(?=${next})${later(`${JOINED_START} ${word} `)})` : piece;
  });
  return start + pieces.join('') + end;
}

/** The phrase in a folded value, signs and all, and not as part of a longer number. A decimal has a point or a comma. */
export function writtenPattern(written: string, isOpenAtEnd = false): string {
  const source = escapeRegExp(written).replace(/(?<=\d)(?:\\\.|,)(?=\d)/g, '[.,]');
  return `${startOfNumber(written)}${source}${!isOpenAtEnd && /\d$/.test(written) ? '(?![0-9])' : ''}`;
}

/** Not at the `299.99` of `1,299.99`, though at that of the list `199.99,299.99`. A look behind has a fixed length. */
const NOT_AFTER_THOUSANDS = [',', '\\.', "'"]
  .map((sign) => {
    const groups = [1, 2, 3].map((digits) => `(?<![0-9.,])[0-9]{${digits}}${sign}`);
    const before = [...groups, `${sign}[0-9]{2}${sign}`, `${sign}[0-9]{3}${sign}`].join('|');
    return `(?!(?<=${before})[0-9]{3}(?:${sign}[0-9]{3}){0,4}(?!${sign})[.,][0-9])`;
  })
  .join('');

function startOfNumber(written: string): string {
  if (/^\.\d/.test(written)) return '(?<![0-9a-z.])';
  if (!/^\d/.test(written)) return '';
  return /^\d{3}[.,' ]\d/.test(written) ? `(?<![0-9])(?=${written.slice(0, 3)})${NOT_AFTER_THOUSANDS}` : '(?<![0-9])';
}
