import type { Corpus } from '../corpora/corpus.mjs';
import type { Query } from '../engines/engine.mjs';
import { type Random, shuffled } from '../support/random.mjs';
import { ALL_TYPOS, withOneMisspelt } from './mistakes.mjs';

const OPENINGS = ['how do I', 'how to', 'can I', "why can't I", 'is there a way to', 'what happens when I'];
const QUESTIONS_PER_TYPO = 4;
/** Four to eight words after `to` or `can`, which mostly start with a verb. */
const ACTION = /(?<= (?:to|can) )(?!the |an? |be )[a-z]+(?: [a-z]+){3,7}\b/g;

/** Up to `count` questions about what the bodies say, such as `how do I pass options to the parser`. For timing only. */
export function questionsAbout(corpus: Corpus, count: number, random: Random): Query[] {
  const actions = new Set([...corpus.entries()].flatMap(({ body }) => String(body).match(ACTION) ?? []));
  return shuffled([...actions], random)
    .slice(0, count)
    .map((action) => {
      const hasTypo = random.below(QUESTIONS_PER_TYPO) === 0;
      const mistyped = hasTypo ? withOneMisspelt(action.split(' '), random, ALL_TYPOS) : undefined;
      return { text: `${random.pick(OPENINGS)} ${mistyped?.text ?? action}` };
    });
}
