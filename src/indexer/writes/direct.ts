import { touches } from '../../fields/paths.js';
import { asStored, toBson } from '../../mongo/bson.js';
import { collectionOf } from '../../mongo/collection.js';
import type { Filter, Row } from '../../mongo/rows.js';
import type { Store } from '../../schema/store.js';
import { LINKS, PENDING, REVISION, SIGNATURE, TEXT_DIGEST } from '../../values/format.js';
import { collect } from '../collect.js';
import { assigning, compute, hasNewLinks, partsOf } from '../compute.js';
import { marksOn, newRevision } from '../marks.js';
import { projectionFor, shardPaths, WITHOUT_VALUES } from '../projections.js';
import { embeddingParts } from '../vectors/embedding.js';
import { assign, assignmentsIn } from './apply-update.js';
import type { TrackedWrite, WriteOptions } from './tracked-write.js';
import { pathsUpdated } from './updated-paths.js';
import { idIn, type Operators, type Update, withoutStoredPaths } from './updates.js';

/*
 * A save usually sets a few paths of one document. Reading that document first lets the app's own update carry the
 * new search values: one write instead of two, and no moment without them. Like a refresh, the update applies only if
 * the document still has the revision that was read.
 */

export interface DirectUpdate {
  readonly filter: Filter;
  readonly update: Operators;
}

/**
 * Returns `undefined` where the update must be marked and refreshed in the usual way. With `keepsCount`, it adds
 * nothing to an update that changes no searched path, so that the server's `modifiedCount` is the app's own.
 */
export async function directUpdate(
  tracked: TrackedWrite,
  filter: Filter,
  given: Update,
  options: WriteOptions | undefined,
  keepsCount: boolean,
): Promise<DirectUpdate | undefined> {
  const { store, job, reach } = tracked;
  // The server may refuse the update because of the values in it. That would abort a transaction, with no second try.
  if (Array.isArray(given) || options?.upsert || job.inTransaction || !tracked.isAcknowledged) return undefined;
  const changed = pathsUpdated(given);
  if (!touches(changed, store.paths) || idIn(filter, options) === undefined) return undefined;
  const more = [...reach.foreignFields, ...shardPaths(store)];
  const update = withoutStoredPaths(given);
  const assignments = assignmentsIn(update, store.paths && [...store.paths, ...more]);
  if (!assignments) return undefined;

  const reading = { ...job.reading(store.model), projection: projectionOf(store, more) };
  const row = await collectionOf(store.model).findOne<Row>(filter, reading);
  if (!row) return undefined;
  const before = keepsCount && toBson(store.model, row);
  if (!assign(row, { ...assignments, set: asStored(store.model, assignments.set) })) return undefined;
  const guarded = { ...filter, [REVISION]: row._search?.r ?? null };
  if (before && Buffer.compare(before, toBson(store.model, row)) === 0) {
    const isCurrent = marksOn(row).length === 0 && row._search?.g === store.layoutFor(row).signature;
    return isCurrent ? { filter: guarded, update } : undefined;
  }

  const [collected] = await collect(store, [row], job);
  const stored = collected && compute(store, collected);
  if (!stored || stored instanceof Error) return undefined;

  const mark = tracked.markPrecomputed(tracked.reaches(changed), { collected, hasNewLinks: hasNewLinks(row, stored) });
  const parts = new Map([...partsOf(stored), ...embeddingParts(store, collected, true, job)]);
  const { $set, $unset } = assigning(parts, newRevision());
  return {
    filter: guarded,
    update: {
      ...update,
      $set: { ...update.$set, ...$set },
      ...($unset && { $unset: { ...update.$unset, ...$unset } }),
      ...(mark && { $push: { ...update.$push, [PENDING]: mark } }),
    },
  };
}

/** The old values are about to be overwritten, so they are not worth reading. */
function projectionOf({ graph }: Store, more: readonly string[]): Record<string, 0 | 1> {
  const sources = projectionFor(graph.root, more);
  if (!sources) return WITHOUT_VALUES;
  return { ...sources, [REVISION]: 1, [SIGNATURE]: 1, [LINKS]: 1, [PENDING]: 1, [TEXT_DIGEST]: 1 };
}
