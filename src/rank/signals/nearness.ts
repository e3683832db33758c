import { fold } from '../../text/fold.js';
import { splitWords } from '../../text/words.js';
import type { Mention, ValueMatch } from '../evidence.js';
import type { Pair } from '../scoring.js';

/** A shorter word before a full stop is taken for an abbreviation, as in "St. Louis". */
const SENTENCE_END = /(?<=[\p{L}\p{M}]{3}|\d)\.["'’”)]?\s|[!?]["'’”)]?\s|[。！？]|\n\s*\n/u;

/**
 * How near two typed neighbours stand in one value, from 0 to 1. For `sea salt`:
 *
 *   fine sea salt       1
 *   sea and rock salt   1/3, for the two words between
 *   salt sea            1/3: the reverse order costs as much as two words
 *   by sea. Salt is     0, since a sentence ends between them
 */
export function nearness(pair: Pair, value: ValueMatch): number {
  if (value.adjacent) return Number(value.adjacent.has(pair));
  let nearest = 0;
  for (const first of value.mentions) {
    if (first.term !== pair.first) continue;
    for (const second of value.mentions) {
      if (second.term !== pair.second || second.token === first.token) continue;
      const found = 1 / distance(first, second, pair, value);
      if (found > nearest && isOneSentence(first, second, value)) nearest = found;
    }
  }
  return nearest;
}

/** Stop words stand in nobody's way where they were typed: "King of Spain" is at 1 for `king of spain`. */
function distance(first: Mention, second: Mention, { between }: Pair, { words }: ValueMatch): number {
  if (second.start < first.start) return Math.max(1, Math.ceil(first.start - second.end)) + 2;
  // A form without a place is near nothing.
  if (!(second.start > first.end)) return Infinity;
  const stored = words.slice(Math.floor(first.end) + 1, Math.floor(second.start));
  const strangers = stored.filter((word) => !between.includes(word)).length;
  const lacksStopWords = strangers === 0 && stored.length < between.length;
  return 1 + (lacksStopWords ? 0.5 : strangers);
}

const sentenceEnds = new WeakMap<readonly string[], number[]>();

function isOneSentence(first: Mention, second: Mention, value: ValueMatch): boolean {
  const [from, to] = [Math.min(first.start, second.start), Math.max(first.start, second.start)];
  const ends = sentenceEnds.get(value.words) ?? findSentenceEnds(value);
  sentenceEnds.set(value.words, ends);
  return !ends.some((end) => from < end && end <= to);
}

/** For each sentence but the last, the number of words up to its end. */
function findSentenceEnds({ text, field }: ValueMatch): number[] {
  const sentences = text?.split(SENTENCE_END).slice(0, -1) ?? [];
  let words = 0;
  return sentences.map((sentence) => {
    words += splitWords(fold(sentence), field.keepPunctuation).length;
    return words;
  });
}
