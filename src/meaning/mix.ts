/** What is known of one hit. */
export interface Evidence {
  /** By its words; 0 for a hit that has none of them. */
  readonly score: number;
  /** The cosine of its vector and the query's; `undefined` without a vector. */
  readonly similarity: number | undefined;
}

/**
 * The hits' new scores, from 0 to 1 and in the order given. `weight` is the share of meaning.
 * Scores are divided by the best, and similarities are scaled from the least to the greatest. At a weight of 0.5:
 *
 *     score   similarity   words   meaning   mixed
 *       8        0.2        1        0        0.5
 *       6        0.6        0.75     1        0.875
 *       2        0.4        0.25     0.5      0.375
 *
 * A hit without a vector is neither favoured nor hidden: as many hits stay before it as its words put there.
 */
export function mixScores(hits: readonly Evidence[], weight: number): number[] {
  const best = Math.max(0, ...hits.map(({ score }) => score)) || 1;
  const similarities = hits.flatMap(({ similarity }) => similarity ?? []);
  const least = Math.min(...similarities);
  const spread = Math.max(...similarities) - least;
  const mixed = hits.map(({ score, similarity }) => {
    if (similarity === undefined) return undefined;
    const nearness = spread > 0 ? (similarity - least) / spread : 1;
    return ((1 - weight) * score) / best + weight * nearness;
  });
  if (similarities.length === 0) return hits.map(({ score }) => score / best);

  const descending = mixed.filter((score) => score !== undefined).sort((a, b) => b - a);
  return hits.map(({ score }, index) => mixed[index] ?? scoreAfter(descending, countBetter(hits, score), score / best));
}

function countBetter(hits: readonly Evidence[], than: number): number {
  return hits.filter(({ score, similarity }) => similarity !== undefined && score > than).length;
}

/** A score in the gap behind the first `count` of these. `share` orders the hits that fall into one gap. */
function scoreAfter(descending: readonly number[], count: number, share: number): number {
  const above = descending[count - 1] ?? 1;
  const below = descending[count] ?? 0;
  return below + ((above - below) * (1 + share)) / 3;
}
