import { isDeepStrictEqual } from 'node:util';
import type { Store } from '../graph/store.js';
import { cascade } from './cascade.js';
import { type Collected, collect } from './collect.js';
import type { Job } from './job.js';
import { refresh } from './refresh.js';
import { BATCH_SIZE, byIds, chunksOf, readRows, rowOptions } from './rows.js';
import { release, type Scope } from './settle.js';

/** A document that was written together with its search values. */
export interface Carried {
  readonly collected: Collected;
  /** It stores links that no cascade could have followed yet, so what they lead to must be read once more. */
  readonly hasNewLinks: boolean;
}

/** Finishes documents that were written with their values and `mark`. It reads back only those that prove stale. */
export async function confirm(
  store: Store,
  all: readonly Carried[],
  mark: string,
  job: Job,
  scope: Scope,
): Promise<void> {
  const linked = all.flatMap(({ collected, hasNewLinks }) => (hasNewLinks ? collected : []));
  for (const batch of chunksOf(linked, BATCH_SIZE)) {
    const again = await collect(
      store,
      batch.map(({ row }) => row),
      job,
    );
    const stale = batch.filter((before, index) => !isDeepStrictEqual(before, again[index])).map(({ row }) => row._id);
    if (stale.length === 0) continue;
    await refresh(store, await readRows(store.model, byIds(stale), rowOptions(store, job)), job, {});
  }
  const rows = all.map(({ collected }) => collected.row);
  await cascade(store, rows, scope.feeds, job);
  for (const batch of chunksOf(rows, BATCH_SIZE)) await release(store, batch, () => [mark], job, scope);
}
