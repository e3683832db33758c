import type { Filter } from '../../mongo/rows.js';
import { type StateEntry, stateOf } from '../../mongo/state.js';
import type { Store } from '../../schema/store.js';
import { SIGNATURE } from '../../values/format.js';
import { storedOtherwise } from '../../values/older-formats.js';
import { noteEntriesChanged, writing } from './entries.js';

/**
 * The declaration that a collection was last rebuilt with. Signatures have no order, so this is what decides between
 * two processes that disagree: only the one that matches it rewrites the other's documents.
 */
export interface RebuildRecord extends StateEntry {
  /** One for the base model and one for each discriminator. */
  readonly signatures: readonly string[];
  /** The paths that the declaration reads, or `null` when that may be any. */
  readonly paths: readonly string[] | null;
  /** A rebuild has been through every document. */
  readonly isFinished?: boolean;
  /** Until then, an older process may change the documents up to the id `last` without a trace. */
  readonly recheck?: { readonly last: unknown; readonly until: Date };
}

export function rebuildRecordId({ model }: Store): string {
  return `declaration ${model.collection.name}`;
}

export function isDeclarationOf(store: Store, { signatures }: RebuildRecord): boolean {
  return [store.signatures, store.formerSignatures].some((own) => own.join() === signatures.join());
}

/** From here on, no `sync` under another declaration undoes the rebuild. */
export async function recordRebuildStart(store: Store, present: RebuildRecord | undefined): Promise<void> {
  if (present?.signatures.join() !== store.signatures.join()) await save(store, false);
}

export function recordRebuildEnd(store: Store): Promise<void> {
  return save(store, true);
}

async function save(store: Store, isFinished: boolean): Promise<void> {
  const { model, paths = null } = store;
  const record = { signatures: store.signatures, paths, isFinished, at: new Date() };
  await stateOf(model.db).updateOne(
    { _id: rebuildRecordId(store) },
    { $set: record },
    { ...writing(model), upsert: true },
  );
  noteEntriesChanged(model.collection.name);
}

/**
 * The filter for the documents that another declaration or format has overwritten since the rebuild.
 * `undefined` unless this process has the declaration of a finished rebuild.
 */
export function overwrittenSince(store: Store, record: RebuildRecord | undefined): Filter | undefined {
  if (!record?.isFinished || !isDeclarationOf(store, record)) return undefined;
  const foreign = storedOtherwise([...new Set([...record.signatures, ...store.signatures])]);
  // A process that lacks a discriminator gives its documents the signature of the base model.
  const { variants, discriminatorKey } = store.graph.root;
  const { signature, formerSignature } = store.variantLayout(undefined);
  const extended = [...variants.keys()].filter((name) => store.variantLayout(name).signature !== signature);
  if (extended.length === 0) return foreign;
  const asBase = { [SIGNATURE]: { $in: [signature, formerSignature] }, [discriminatorKey]: { $in: extended } };
  return { $or: [foreign, asBase] };
}
