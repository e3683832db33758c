import { type Collected, collect } from '../collect.js';
import { compute } from '../compute.js';
import type { Row } from '../job.js';
import { BATCH_SIZE, chunksOf, fromBson, toBson } from '../rows.js';
import type { Upkeep } from './upkeep.js';

type Plain = Record<string, unknown>;

/** A document that Mongoose hands to the driver, as a plain object without stored values of its own. */
function withoutStoredValues(document: Plain): Plain {
  const plain = typeof document.toBSON === 'function' ? document.toBSON() : document;
  const { searchable_values, arrangeable_values, _search, ...own } = plain;
  return own;
}

/** Copies of whole documents with their search values, and with the mark that `markFor` gives each, if any. */
async function withValues(
  { store, job }: Upkeep,
  documents: readonly Plain[],
  idOf: (index: number) => unknown,
  markFor: (collected: Collected, hasValues: boolean, index: number) => string | undefined,
): Promise<Plain[]> {
  const prepared: Plain[] = [];
  for (const batch of chunksOf(documents, BATCH_SIZE)) {
    const own = batch.map(withoutStoredValues);
    const packed = own.map((document, at) => toBson(store.model, { _id: idOf(prepared.length + at), ...document }));
    const rows = packed.map((bson) => fromBson<Row>(store.model, bson));
    for (const [at, collected] of (await collect(store, rows, job)).entries()) {
      const stored = compute(store, collected, packed[at]?.length);
      // A failure is met again after the write, and reported then.
      const values = stored instanceof Error ? undefined : stored;
      const mark = markFor(collected, values !== undefined, prepared.length);
      // Assigned, not spread: on Node 20 spreading here took a tenth of an `insertMany`'s own time.
      const _search = Object.assign(values?._search ?? {}, mark && { p: [mark] }, { r: job.newMark('own') });
      prepared.push(Object.assign(own[at] as Plain, values, { _search }));
    }
  }
  store.changes += documents.length;
  return prepared;
}

/** New documents get their search values in the insert itself. */
export function prepareInserts(upkeep: Upkeep, documents: readonly Plain[]): Promise<Plain[]> {
  // The driver would give the caller's own object its id.
  for (const document of documents) document._id ??= new upkeep.store.model.base.Types.ObjectId();
  const reaches = documents.length > 0 && upkeep.reaches(undefined);
  return withValues(
    upkeep,
    documents,
    (index) => documents[index]?._id,
    (collected, hasValues) =>
      hasValues
        ? upkeep.carry(reaches, { collected, hasNewLinks: collected.links.size > 0 })
        : upkeep.mark(reaches, collected.row._id),
  );
}

/** So do replacements, or a document would drop out of every search until its refresh. `ids` may have gaps. */
export function prepareReplacements(
  upkeep: Upkeep,
  documents: readonly Plain[],
  ids: readonly unknown[],
): Promise<Plain[]> {
  const reaches = documents.length > 0 && upkeep.reaches(undefined);
  return withValues(
    upkeep,
    documents,
    (index) => ids[index],
    ({ links }, hasValues, index) => {
      const isFinal = hasValues && !reaches && links.size === 0 && ids[index] !== undefined;
      return isFinal ? undefined : upkeep.mark(reaches, ids[index]);
    },
  );
}
