import type { Mention, ValueMatch } from '../evidence.js';
import type { WeightedTerm } from '../scoring.js';
import { bySpelling, isWhole } from '../spellings.js';

/**
 * Two typed words earn their score from two stored words. The better spelling takes a word first:
 *
 *   `paper p`   Paper bag      `paper` takes "Paper", and nothing is left for `p`
 *               Paper plates   `p` has "plates"
 */
export function withOneWordEach(value: ValueMatch): ValueMatch {
  const { mentions } = value;
  if (new Set(mentions.map(({ token }) => token)).size === mentions.length) return value;

  const owners = new Map<number, WeightedTerm>();
  const served = new Set<WeightedTerm>();
  for (const { term, spelling, token } of mentions.toSorted(byClaim)) {
    // The start of a word needs only one, and leaves the others to other terms.
    if (owners.has(token) || (served.has(term) && !isWhole(spelling))) continue;
    owners.set(token, term);
    served.add(term);
  }
  return { ...value, mentions: mentions.filter(({ term, token }) => (owners.get(token) ?? term) === term) };
}

function byClaim(a: Mention, b: Mention): number {
  return bySpelling(a.spelling, b.spelling) || b.term.name.length - a.term.name.length;
}
