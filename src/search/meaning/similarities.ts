import { wrongSize } from '../../meaning/embedder.js';
import type { Meaning } from '../../meaning/meaning.js';
import { QUERY_TIME_MS, queryVectorsFor } from '../../meaning/query-vector.js';
import { cosine, fromBytes, type Vector } from '../../meaning/vectors.js';
import { aggregate, withTimeLeft } from '../../mongo/commands.js';
import type { Filter } from '../../mongo/rows.js';
import type { Scope } from '../../retrieve/scope.js';
import { EMBEDDED_UNDER, MARK_OF_CHANGE, PENDING, VECTOR } from '../../values/format.js';

/** How near one document is to the text. */
export interface Similarity {
  readonly id: unknown;
  readonly similarity: number;
}

/** A text with its vector. */
export interface Embedded {
  readonly meaning: Meaning;
  readonly text: string;
  readonly vector: Vector;
}

/** `undefined` if the embedder fails. It gets at most half of the call's time, so that the words' page is still in time. */
export async function embedded(
  { model, options }: Scope,
  meaning: Meaning,
  text: string,
): Promise<Embedded | undefined> {
  const timeLeft = withTimeLeft(model, options).maxTimeMS || Infinity;
  const vector = await queryVectorsFor(meaning).get(text, Math.min(QUERY_TIME_MS, timeLeft / 2));
  return vector && { meaning, text, vector };
}

/** Of the first `limit` documents that match, those with a vector of their present text. The nearest come first. */
export async function readSimilarities(
  { model, options }: Scope,
  { meaning, text, vector }: Embedded,
  filter: Filter,
  limit: number,
): Promise<Similarity[]> {
  const isUsable = { $eq: [`$${EMBEDDED_UNDER}`, meaning.signature] };
  const $project = { bytes: { $cond: [isUsable, `$${VECTOR}`, null] }, marks: `$${PENDING}` };
  const reading = await aggregate(model, [{ $match: filter }, { $limit: limit }, { $project }], { ...options, limit });

  const found: Similarity[] = [];
  for (const { _id: id, bytes, marks } of await reading.toArray()) {
    const stored = fromBytes(bytes);
    if (!stored || marks?.some((mark: string) => MARK_OF_CHANGE.test(mark))) continue;
    if (stored.length === vector.length) found.push({ id, similarity: cosine(vector, stored) });
    else queryVectorsFor(meaning).reject(text, wrongSize(meaning, vector.length, stored.length));
  }
  return found.sort((a, b) => b.similarity - a.similarity);
}
