import type { Store } from '../graph/store.js';
import { escapeRegExp } from '../text/escape.js';
import { idText } from '../values/links.js';
import { cascade, cascadeAll } from './cascade.js';
import type { Job } from './job.js';
import { type Note, notesOf, ON_PRIMARY } from './notes.js';
import { byIds, readRows } from './rows.js';
import type { Scope } from './settle.js';

/* A deleted document can carry no mark, so its id is noted before the delete and struck out after the cascade. */

interface Entry extends Note {
  /** Absent when it is not known which documents went. */
  readonly ids?: readonly unknown[];
  readonly at: Date;
  /** The delete is known to have run. */
  readonly isOver?: boolean;
}

/** An entry this old whose documents still exist belongs to a delete that never happened. */
const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;

function entryStart({ model }: Store): string {
  return `delete ${model.collection.name} `;
}

/** Written outside any transaction, which may be unable to create the collection. A spare entry does no harm. */
export async function noteDeletes(store: Store, ids: readonly unknown[] | undefined, job: Job): Promise<void> {
  const entry: Entry = { _id: entryStart(store) + job.newMark('cascade'), at: new Date(), ...(ids && { ids }) };
  await notesOf(store.model.db).insertOne(entry, { ...job.writing(store.model), session: undefined });
}

/** Cascades the noted deletes, of this job or of all. */
export async function settleDeletes(store: Store, job: Job, scope: Scope, whose: 'own' | 'all'): Promise<void> {
  const notes = notesOf(store.model.db);
  const start = entryStart(store) + (whose === 'own' ? job.name : '');
  const filter = { _id: new RegExp(`^${escapeRegExp(start)}`) };
  for await (const { _id, ids, at, isOver } of await notes.find<Entry>(filter, { ...ON_PRIMARY, batchSize: 10 })) {
    const gone = ids && (await missingOf(store, ids, job));
    if (gone)
      await cascade(
        store,
        gone.map((id) => ({ _id: id })),
        scope.feeds,
        job,
      );
    else await cascadeAll(store, scope.feeds, job);
    if (job.inTransaction) continue;

    const isAllGone = ids !== undefined && gone?.length === ids.length;
    if (scope.leavesDeferred && gone?.length !== 0) {
      await notes.updateOne({ _id }, { $set: { isOver: true, ...(gone && { ids: gone }) } });
    } else if (whose === 'own' || isOver || isAllGone || Date.now() - at.getTime() > ABANDONED_AFTER_MS) {
      await notes.deleteOne({ _id });
    }
  }
}

async function missingOf({ model }: Store, ids: readonly unknown[], job: Job): Promise<unknown[]> {
  const rows = await readRows(model, byIds(ids), { ...job.reading(model), projection: { _id: 1 } });
  const present = new Set(rows.map(({ _id }) => idText(_id)));
  return ids.filter((id) => !present.has(idText(id)));
}
