import { atomsOf } from '../values/atoms.js';
import { mentionScore, SCORE_STEP, type Scoring, textFor } from './bm25.js';
import { type Concept, fieldsOf } from './concepts.js';
import { type Bounding, isBounded } from './contenders.js';

/** The score that about `share` of a word's mentions reach. A word is likelier to stand in a long value. */
export function thresholdFor(concept: Concept, bounding: Bounding, share: number): number {
  const groups = [...fieldsOf(concept).keys()].flatMap((field) =>
    Array.from(bounding.lengths(field), ([length, documents]) => ({
      words: length * documents,
      score: mentionScore(field, length, bounding.averageLength(field)),
    })),
  );
  let left = share * groups.reduce((sum, { words }) => sum + words, 0);
  for (const { words, score } of groups.sort((a, b) => b.score - a.score)) {
    left -= words;
    if (left <= 0) return score;
  }
  return 0;
}

/** The concepts with their rarities, the rarest first. */
export function byRarity({ concepts, rarities }: Scoring): { concept: Concept; rarity: number }[] {
  const rated = concepts.map((concept, index) => ({ concept, rarity: rarities[index] ?? 1 }));
  return rated.sort((a, b) => b.rarity - a.rarity);
}

/** Whether every value that gets the bonus for saying just what was typed has this word in it. */
export function coversBonus(concept: Concept, scoring: Scoring): boolean {
  const own = fieldsOf(concept);
  const fields = new Set(scoring.concepts.flatMap(({ tests }) => tests.map(({ field }) => field)));
  return [...fields].every((field) => {
    const words = atomsOf(field, textFor(field, scoring))[0]?.words ?? [];
    const isSought = own.get(field)?.some(({ test }) => test.kind === 'word' && words.includes(test.word));
    return words.length === 0 || isSought;
  });
}

/**
 * Shares a threshold out among the commonest words, the rarest never among them. A document that reaches it has one of
 * the other words, or reaches its share in one of these. The shares are given with the words' rarities aside.
 */
export function sharesOf(scoring: Scoring, threshold: number): Map<Concept, number> {
  const shares = new Map<Concept, number>();
  const whole = threshold - 2 * SCORE_STEP;
  let spent = 0;
  for (const { concept, rarity } of byRarity(scoring).slice(1).reverse()) {
    // A mention in a value somewhat shorter than the average: a smaller share would rule few out.
    const share = Math.max(...concept.tests.map(({ field }) => mentionScore(field, 3, 4)));
    if (!isBounded(concept) || spent + rarity * share > whole) continue;
    spent += rarity * share;
    shares.set(concept, share);
  }
  return new Map(Array.from(shares, ([concept, share]) => [concept, (share * whole) / spent]));
}
