import { quoteForMessage } from '../text/escape.js';
import type { Scoring, WeightedTerm } from './scoring.js';
import type { WordScore } from './signals/words.js';
import type { Spelling } from './spellings.js';
import type { Assessment } from './standing.js';

const KINDS: Readonly<Record<Spelling['kind'], string>> = {
  word: 'a whole word',
  stem: 'another form of the word',
  phrase: 'several words',
  start: 'the start of a word',
  inside: 'a part of a word',
  pattern: 'a word of that pattern',
};

const SIGNALS: Readonly<Record<keyof Assessment['bonuses'], string>> = {
  nearness: 'The words stand near each other',
  together: 'A short value has several of the words',
  position: 'A short value starts with the text',
  wholeValue: 'A value says just what was typed',
};

/**
 * What a hit matched and what that earned, for people. It quotes only typed words, so it reveals no stored text:
 *
 *   "oak" is in title, as a whole word: +4.1
 *   The words stand near each other: +2.3
 */
export function explain({ words, bonuses, standing }: Assessment, scoring: Scoring, hasClasses: boolean): string[] {
  const earning = (amount: number) => (hasClasses ? '' : `: +${Number(amount.toPrecision(3))}`);
  const ofTerm = (term: WeightedTerm) => {
    const found = words.get(term);
    const name = quoteForMessage(term.name);
    return found ? `${name} ${whereAndHow(found)}${earning(term.weight * found.score)}` : `${name} earns nothing`;
  };
  const inTypedOrder = (a: WeightedTerm, b: WeightedTerm) =>
    scoring.words.indexOf(a.name) - scoring.words.indexOf(b.name);
  const lines = scoring.terms.toSorted(inTypedOrder).map(ofTerm);

  for (const [signal, amount] of Object.entries(bonuses) as [keyof typeof SIGNALS, number][]) {
    const isHeeded = !hasClasses || signal === 'nearness' || signal === 'wholeValue';
    if (amount > 0 && isHeeded) lines.push(SIGNALS[signal] + earning(amount));
  }
  if (standing.tier > 0) lines.push('It follows the hits that have the words as typed, at the starts of their own');
  return lines;
}

function whereAndHow({ field, spelling }: WordScore): string {
  const place = `is in ${field.selector || field.path}`;
  if (spelling.typos > 0) return `${place}, in another spelling`;
  return `${place}, as ${spelling.isSynonym ? 'a synonym' : KINDS[spelling.kind]}`;
}
