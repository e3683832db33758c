import { SHORT_VALUE } from '../../values/impacts.js';
import type { ValueMatch } from '../evidence.js';
import type { Scoring } from '../scoring.js';

/**
 * How much of the text one short value has beyond a single word, in any order. All the stop words count as one word.
 * It is given in the mean weight of the words found. For `new launch of pad`:
 *
 *   Launch                 0
 *   Launch pad             1
 *   Pad of the launch      2
 */
export function together({ length, words, mentions }: ValueMatch, { terms, words: typed }: Scoring): number {
  if (length > SHORT_VALUE) return 0;
  const found = terms.filter((term) => mentions.some((each) => each.term === term && !each.spelling.isLesser));
  if (found.length === 0) return 0;
  const stopWords = typed.filter((word) => !terms.some(({ name }) => name === word));
  const share = stopWords.length > 0 ? stopWords.filter((word) => words.includes(word)).length / stopWords.length : 0;
  const meanWeight = found.reduce((sum, { weight }) => sum + weight, 0) / found.length;
  return meanWeight * (found.length - 1 + share);
}
