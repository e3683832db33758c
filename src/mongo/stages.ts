import type { mongo } from 'mongoose';

/** What Atlas's free and Flex tiers allow in a pipeline. To be safe, the stages within stages count too. */
export const MOST_STAGES = 50;

export function countStages(pipeline: readonly mongo.Document[]): number {
  let count = pipeline.length;
  for (const { $facet, $unionWith, $lookup } of pipeline) {
    if ($facet) count += countStages(Object.values<mongo.Document[]>($facet).flat());
    const inner = ($unionWith ?? $lookup)?.pipeline;
    if (inner) count += countStages(inner);
  }
  return count;
}

/**
 * Shares the branches of a closing `$facet` out among as many pipelines as the limit needs.
 * So `[$match, $facet: { a, b, c }]` may become `[$match, $facet: { a, b }]` and `[$match, $facet: { c }]`.
 */
export function splitFacets(pipeline: mongo.Document[]): mongo.Document[][] {
  const branches: Record<string, mongo.Document[]> | undefined = pipeline.at(-1)?.$facet;
  if (!branches || countStages(pipeline) < MOST_STAGES) return [pipeline];
  const opening = pipeline.slice(0, -1);
  // One stage is the `$facet`, and `withGeoNear` may add another.
  const room = MOST_STAGES - countStages(opening) - 2;
  const parts: mongo.Document[] = [];
  let part: mongo.Document = {};
  let used = Infinity;
  for (const [name, stages] of Object.entries(branches)) {
    const size = countStages(stages);
    if (used + size > room) {
      part = {};
      parts.push(part);
      used = 0;
    }
    part[name] = stages;
    used += size;
  }
  return parts.map(($facet) => [...opening, { $facet }]);
}
