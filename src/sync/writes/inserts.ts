import { collect } from '../collect.js';
import { compute } from '../compute.js';
import type { Row } from '../job.js';
import { asStored, BATCH_SIZE, chunksOf } from '../rows.js';
import type { Upkeep } from './upkeep.js';

type Plain = Record<string, unknown>;

/** A document that Mongoose hands to the driver, as a plain object without stored values of its own. */
export function withoutStoredValues(document: Plain): Plain {
  const plain = typeof document.toBSON === 'function' ? document.toBSON() : document;
  const { searchable_values, arrangeable_values, _search, ...own } = plain;
  return own;
}

/** Copies of new documents with their search values, so that they need no second write. */
export async function withValues(upkeep: Upkeep, documents: readonly Plain[]): Promise<Plain[]> {
  const { store, job } = upkeep;
  const { model } = store;
  const prepared: Plain[] = [];
  for (const batch of chunksOf(documents, BATCH_SIZE)) {
    // The driver would give the caller's own object its id.
    for (const document of batch) document._id ??= new model.base.Types.ObjectId();
    const own = batch.map(withoutStoredValues);
    const rows = own.map((document) => asStored(model, document as Row));
    for (const [index, collected] of (await collect(store, rows, job)).entries()) {
      const stored = compute(store, collected);
      const values = stored instanceof Error ? undefined : stored;
      // A related document may change before this one is there to be found. A failure is met again, and reported then.
      const hasWorkLeft = !values || collected.links.size > 0 || upkeep.hasDependents;
      const marks = hasWorkLeft && { p: [upkeep.mark(true, collected.row._id)] };
      prepared.push({ ...own[index], ...values, _search: { ...values?._search, ...marks, r: job.name } });
    }
  }
  store.changes += documents.length;
  return prepared;
}
