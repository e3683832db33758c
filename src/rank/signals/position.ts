import { SHORT_VALUE } from '../../values/impacts.js';
import type { ValueMatch } from '../evidence.js';
import type { Scoring } from '../scoring.js';

/**
 * How well a short value starts with the text: by the worth of its weakest word there, or 0. For `gar`:
 *
 *   Garden hose reel   0.25, for the start of a word
 *   Blue garden hose   0
 */
export function startOfValue({ length, words, mentions }: ValueMatch, scoring: Scoring): number {
  if (length > SHORT_VALUE) return 0;
  let worth = 1;
  for (const [place, typed] of scoring.words.entries()) {
    if (words[place] === typed) continue;
    const mention = mentions.find(({ term, start }) => start === place && term.name === typed);
    if (!mention || mention.spelling.kind === 'inside') return 0;
    worth = Math.min(worth, mention.spelling.worth);
  }
  // Squared, so that a value which a longer word starts does not pass one that has the very word.
  return worth ** 2;
}
