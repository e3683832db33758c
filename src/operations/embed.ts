import type { Job, RefreshReport } from '../indexer/job.js';
import { binaryOrder } from '../indexer/projections.js';
import { embedWhere } from '../indexer/vectors/embed.js';
import { unembedded } from '../indexer/vectors/embedding.js';
import { countMatches } from '../mongo/commands.js';
import { type Filter, withClauses } from '../mongo/rows.js';
import type { Store } from '../schema/store.js';

/** How far the embedding of a rebuild has come. */
export interface EmbeddingProgress {
  /** The documents dealt with so far. */
  readonly done: number;
  /** About how many needed a vector. */
  readonly total: number;
}

/**
 * Embeds what is left in collections with `meaning`, and returns what that adds to the job's report.
 * A failing embedder is reported on the job, and ends the work on its collection.
 */
export async function finishEmbedding(
  stores: Iterable<Store>,
  job: Job,
  filter: Filter = {},
  onProgress?: (progress: EmbeddingProgress) => void,
): Promise<Pick<RefreshReport, 'embedded' | 'unembedded'>> {
  let remaining: number | undefined;
  for (const store of new Set(stores)) {
    if (!store.meaning) continue;
    const left = withClauses(filter, [unembedded(store.meaning)]);
    // An app's filter needs the collection's collation, and the index of vectors has none.
    const order = Object.keys(filter).length === 0 ? binaryOrder(store) : {};
    const count = () => countMatches(store.model, left, { ...job.reading(store.model), ...order });
    const total = await count();
    remaining ??= 0;
    if (total === 0) continue;

    let done = 0;
    const onBatch = (documents: number) => {
      done += documents;
      onProgress?.({ done, total: Math.max(done, total) });
    };
    onBatch(0);
    await embedWhere(store, left, job, { onBatch, order });
    remaining += await count();
  }
  return remaining === undefined ? {} : { embedded: job.embedded, unembedded: remaining };
}
