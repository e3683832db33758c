import { fromBson, toBson } from '../../mongo/bson.js';
import { untilConnected } from '../../mongo/collection.js';
import { BATCH_SIZE } from '../../mongo/commands.js';
import type { Row } from '../../mongo/rows.js';
import { chunksOf } from '../../mongo/rows.js';
import type { AnyModel } from '../../schema/models.js';
import type { Embedding } from '../../values/format.js';
import { DOCUMENT_BYTES } from '../../values/size.js';
import { type Collected, collect } from '../collect.js';
import { compute } from '../compute.js';
import { wholeEmbeddings } from '../vectors/embedding.js';
import type { TrackedWrite } from './tracked-write.js';

type Plain = Record<string, unknown>;

const SLICE_SIZE = 50;

/** A document that Mongoose hands to the driver, as a plain object without stored values of its own. */
function withoutStoredValues(document: Plain): Plain {
  const plain = typeof document.toBSON === 'function' ? document.toBSON() : document;
  const { searchable_values, arrangeable_values, _search, ...own } = plain;
  return own;
}

/** The mark, if any, for a document that is written whole. */
type MarkFor = (collected: Collected, hasValues: boolean, index: number) => string | undefined;

/** Whole documents on their way to the server, to be given their search values. */
export class Draft {
  private readonly own: Plain[];
  private readonly packed: Uint8Array[];

  /** Like the driver, it throws for a document that cannot be serialised before any document is written. */
  constructor(
    private readonly tracked: TrackedWrite,
    documents: readonly Plain[],
    ids: readonly unknown[],
    private readonly markFor: MarkFor,
    private readonly areReplacements = false,
  ) {
    this.own = documents.map(withoutStoredValues);
    this.packed = this.own.map((document, at) => toBson(tracked.store.model, { _id: ids[at], ...document }));
  }

  get hasHugeDocument(): boolean {
    return this.packed.some(({ length }) => length > DOCUMENT_BYTES / 2);
  }

  /** Copies of the documents with their values and marks, a few at a time. */
  async *slices(): AsyncGenerator<Plain[]> {
    const { store, job } = this.tracked;
    let index = 0;
    for (const batch of chunksOf(this.packed, BATCH_SIZE)) {
      const rows = batch.map((bson) => fromBson<Row>(store.model, bson));
      const all = await collect(store, rows, job);
      const embeddings = await wholeEmbeddings(store, all, job, this.areReplacements);
      for (const slice of chunksOf(all, SLICE_SIZE)) {
        store.changes += slice.length;
        yield slice.map((collected) => this.complete(collected, index++, embeddings?.get(collected)));
      }
    }
  }

  async all(): Promise<Plain[]> {
    const prepared: Plain[] = [];
    for await (const slice of this.slices()) prepared.push(...slice);
    return prepared;
  }

  private complete(collected: Collected, index: number, embedding: Embedding | undefined): Plain {
    const { store, job } = this.tracked;
    const stored = compute(store, collected, this.packed[index]?.length);
    // Without values the document gets a mark. Its refresh after the write meets the same failure, and reports it.
    const values = stored instanceof Error ? undefined : stored;
    const mark = this.markFor(collected, values !== undefined, index);
    // Assigned, not spread: on Node 20 spreading here took a tenth of an `insertMany`'s own time.
    const _search = Object.assign(values?._search ?? {}, mark && { p: [mark] }, { r: job.newMark('own') });
    if (embedding) Object.assign(_search, { e: embedding });
    // A copy: `own` lives as long as the whole insert, and the values can be freed once they are sent.
    return Object.assign({}, this.own[index], values, { _search });
  }
}

/** New documents get their search values in the insert itself. */
export async function draftInserts(tracked: TrackedWrite, documents: readonly Plain[]): Promise<Draft> {
  await addMissingIds(tracked.store.model, documents);
  const reaches = documents.length > 0 && tracked.reaches(undefined);
  const ids = documents.map(({ _id }) => _id);
  return new Draft(tracked, documents, ids, (collected, hasValues) =>
    hasValues
      ? tracked.markPrecomputed(reaches, { collected, hasNewLinks: collected.links.size > 0 })
      : tracked.mark(reaches, collected.row._id),
  );
}

/** The driver would do this on the copies that it is sent, but the caller expects the ids on its own objects. */
async function addMissingIds(model: AnyModel, documents: readonly Plain[]): Promise<void> {
  if (documents.every(({ _id }) => _id !== undefined && _id !== null)) return;
  await untilConnected(model);
  const { pkFactory, forceServerObjectId } = model.db.getClient()?.options ?? {};
  const newId = () => (pkFactory && !forceServerObjectId ? pkFactory.createPk() : new model.base.Types.ObjectId());
  for (const document of documents) document._id ??= newId();
}

/**
 * Replacements carry their search values too, or the document would drop out of every search until its refresh.
 * An id is `undefined` where the filter names none.
 */
export function prepareReplacements(
  tracked: TrackedWrite,
  documents: readonly Plain[],
  ids: readonly unknown[],
): Promise<Plain[]> {
  const reaches = documents.length > 0 && tracked.reaches(undefined);
  const markFor: MarkFor = ({ links }, hasValues, index) => {
    const isFinal = hasValues && !reaches && links.size === 0 && ids[index] !== undefined;
    return isFinal ? undefined : tracked.mark(reaches, ids[index]);
  };
  return new Draft(tracked, documents, ids, markFor, true).all();
}
