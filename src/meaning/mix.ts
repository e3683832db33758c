/** What is known of one hit. */
export interface Evidence {
  /** By its words; 0 for a hit that has none of them. */
  readonly score: number;
  /** The share of the typed words that it has, by their weights. */
  readonly coverage: number;
  /** The cosine of its vector and the query's; `undefined` without a vector. */
  readonly similarity: number | undefined;
  /** The share of meaning in its new score. */
  readonly weight: number;
}

/**
 * The hits' new scores, in the order given. Similarities are scaled so that the least is worth nothing, and the greatest
 * as much as the best score by words. At a weight of 0.5:
 *
 *     score   similarity   worth   mixed
 *       8        0.2         0       4
 *       6        0.6         8       7
 *       2        0.4         4       3
 *
 * Where the best hit lacks words, the greatest is worth more: twice its score if it has a quarter of them. Otherwise a hit
 * with one chance word could never be passed by the answer that has none.
 *
 * A hit without a vector is neither favoured nor hidden: as many hits stay before it as its words put there.
 */
export function mixScores(hits: readonly Evidence[]): number[] {
  const similarities = hits.flatMap(({ similarity }) => similarity ?? []);
  if (similarities.length === 0) return hits.map(({ score }) => score);
  const leader = hits.reduce((a, b) => (b.score > a.score ? b : a));
  const best = leader.score || 1;
  const most = best / Math.sqrt(leader.coverage || 1);
  const least = Math.min(...similarities);
  const spread = Math.max(...similarities) - least;
  const mixed = hits.map(({ score, similarity, weight }) => {
    if (similarity === undefined) return undefined;
    const worth = spread > 0 ? (most * (similarity - least)) / spread : most;
    return (1 - weight) * score + weight * worth;
  });

  const descending = mixed.filter((score) => score !== undefined).sort((a, b) => b - a);
  const inItsPlace = (score: number) => {
    const before = hits.filter((hit) => hit.similarity !== undefined && hit.score > score).length;
    const below = descending[before] ?? 0;
    const above = descending[before - 1] ?? 2 * most - below;
    // Within the gap, the words order those that share it.
    return below + ((above - below) * (1 + score / best)) / 4;
  };
  return hits.map(({ score }, at) => mixed[at] ?? inItsPlace(score));
}
