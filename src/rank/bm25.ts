/*
 * BM25, for one word in one value:
 *
 *   (K1 + 1) × mentions / (mentions + K1 × (1 − B + B × length / average length))
 *
 * One mention in a value of average length scores 1, in one half as long 1.26, and three mentions score 1.57.
 */

/** The textbook constants: how fast further mentions stop counting, and how much a value's length matters. */
export const K1 = 1.2;
export const B = 0.75;

export function bm25(mentions: number, length: number, averageLength: number): number {
  return ((K1 + 1) * mentions) / (mentions + K1 * (1 - B + (B * length) / averageLength));
}

/** The inverse document frequency of a word that `frequency` of the `documents` have. */
export function idf(documents: number, frequency: number): number {
  return Math.log(1 + (Math.max(0, documents - frequency) + 0.5) / (frequency + 0.5));
}
