import { type Meaning, type Passage, passageFor } from '../../meaning/meaning.js';
import { aggregate } from '../../mongo/commands.js';
import type { Filter, Row } from '../../mongo/rows.js';
import type { Store } from '../../schema/store.js';
import { EMBEDDED_UNDER, EMBEDDING, type Embedding, TEXT_DIGEST, VECTOR } from '../../values/format.js';
import type { Collected } from '../collect.js';
import type { Parts } from '../compute.js';
import type { Job } from '../job.js';
import { binaryOrder } from '../projections.js';

/*
 * The write that stores a document's words also stores the digest of its text, in place of the vector of any other text.
 * The vector follows later, and applies only where the digest is still that of the text that was embedded.
 */

/** The filter for the documents that have yet to be embedded. */
export function unembedded({ signature }: Meaning): Filter {
  return { [EMBEDDED_UNDER]: { $ne: signature } };
}

/** The filter for the documents that were written with one of these texts, and still wait for its vector. */
export function waitingFor(digests: readonly string[]): Filter {
  return { [EMBEDDED_UNDER]: null, [TEXT_DIGEST]: { $in: digests } };
}

/** Whether a document has text, but no vector of that text. */
export function lacksVector({ meaning }: Store, { row, values, error }: Collected): boolean {
  if (!meaning || error) return false;
  const { text, digest } = passageFor(meaning, values);
  return text !== '' && (row._search?.e?.t !== digest || row._search.e.g !== meaning.signature);
}

/** What to write along with a document's values, so that it keeps no vector of an older text. */
export function embeddingParts(store: Store, { row, values }: Collected, changesValues: boolean, job: Job): Parts {
  const { meaning } = store;
  const stored = row._search?.e;
  // A process without `meaning` cannot tell which values were embedded.
  if (!meaning) return new Map(stored && changesValues ? [[EMBEDDING, undefined]] : []);
  const passage = passageFor(meaning, values);
  return new Map(stored?.t === passage.digest ? [] : [[EMBEDDING, newEmbedding(store, meaning, passage, job)]]);
}

/** For documents that are written whole. A replacement takes over the vector that its text has already. */
export async function wholeEmbeddings(
  store: Store,
  batch: readonly Collected[],
  job: Job,
  areReplacements: boolean,
): Promise<Map<Collected, Embedding> | undefined> {
  const { meaning } = store;
  if (!meaning) return undefined;
  const passages = new Map(batch.map((collected) => [collected, passageFor(meaning, collected.values)]));
  const digests = areReplacements ? [...passages.values()].map(({ digest }) => digest) : [];
  const known = await knownVectors(store, meaning, digests, job);
  const embeddings = new Map<Collected, Embedding>();
  for (const [collected, passage] of passages) {
    const vector = known.get(passage.digest);
    if (collected.error) continue;
    if (vector) embeddings.set(collected, { t: passage.digest, g: meaning.signature, v: vector });
    else embeddings.set(collected, newEmbedding(store, meaning, passage, job));
  }
  return embeddings;
}

function newEmbedding(store: Store, { signature }: Meaning, { text, digest }: Passage, job: Job): Embedding {
  if (text === '') return { t: digest, g: signature };
  job.noteNewText(store, digest);
  return { t: digest };
}

/** The vectors that any documents of the collection have for these texts, by digest. */
export async function knownVectors(
  store: Store,
  { signature }: Meaning,
  digests: readonly string[],
  job: Job,
): Promise<Map<unknown, unknown>> {
  if (digests.length === 0) return new Map();
  const pipeline = [
    { $match: { [EMBEDDED_UNDER]: signature, [TEXT_DIGEST]: { $in: digests } } },
    { $group: { _id: `$${TEXT_DIGEST}`, vector: { $first: `$${VECTOR}` } } },
  ];
  const options = { ...job.reading(store.model), ...binaryOrder(store), limit: digests.length };
  const rows = await (await aggregate<Row>(store.model, pipeline, options)).toArray();
  return new Map(rows.map(({ _id, vector }) => [_id, vector]));
}
