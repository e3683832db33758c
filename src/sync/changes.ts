import type { mongo } from 'mongoose';
import { outflowOf } from '../graph/feeds.js';
import type { Store } from '../graph/store.js';
import { idText } from '../values/links.js';
import { cascade, cascadeAll } from './cascade.js';
import type { Job } from './job.js';
import { settleDeletes } from './journal.js';
import { byIds } from './rows.js';
import { fullScope, settleWhere } from './settle.js';
import { isStoredPath, touches } from './writes/touches.js';

/** A change event, cut down by `CHANGE_STAGES`. */
export interface Change {
  readonly operationType: string;
  readonly ns?: { readonly coll?: string };
  readonly to?: { readonly coll?: string };
  readonly documentKey?: { readonly _id: unknown };
  /** For an update: the paths it changed. */
  readonly paths?: readonly string[] | null;
}

/** Only the names of changed paths leave the server: an event that held their values could pass 16 MB. */
export const CHANGE_STAGES: readonly mongo.Document[] = [
  {
    $project: {
      operationType: 1,
      ns: 1,
      to: 1,
      documentKey: 1,
      paths: {
        $concatArrays: [
          { $map: { input: { $objectToArray: '$updateDescription.updatedFields' }, in: '$$this.k' } },
          '$updateDescription.removedFields',
          { $ifNull: ['$updateDescription.truncatedArrays.field', []] },
        ],
      },
    },
  },
];

/** False for the plugin's own writes, and for changes to paths that nothing searches. */
export function matters(store: Store, { operationType, paths }: Change): boolean {
  if (operationType !== 'update') return true;
  const changed = paths?.filter((path) => !isStoredPath(path));
  return touches(changed, store.paths) || touches(changed, outflowOf(store).paths);
}

/** Brings search up to date with one collection's changes, whoever made them. */
export async function applyChanges(store: Store, changes: readonly Change[], job: Job): Promise<void> {
  const scope = fullScope(store);
  const idsOf = (some: readonly Change[]) => {
    const ids = some.flatMap(({ documentKey }) => (documentKey ? [documentKey._id] : []));
    return [...new Map(ids.map((id) => [idText(id), id])).values()];
  };
  const written = idsOf(changes.filter(({ operationType }) => operationType !== 'delete'));
  const deleted = idsOf(changes.filter(({ operationType }) => operationType === 'delete'));
  if (written.length > 0) await settleWhere(store, byIds(written), job, { ...scope, distrustsMarks: true });
  if (deleted.length > 0 && scope.feeds.length > 0) {
    await cascade(
      store,
      deleted.map((_id) => ({ _id })),
      scope.feeds,
      job,
    );
    await settleDeletes(store, job, scope, 'all');
  }
  // The collection was dropped, or renamed away, or another took its name as `$out` does.
  if (changes.some(({ documentKey }) => !documentKey)) {
    await settleWhere(store, {}, job, scope);
    await cascadeAll(store, scope.feeds, job);
  }
}
