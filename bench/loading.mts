import { batchesOf } from './corpora/corpus.mjs';
import { wordnet } from './corpora/wordnet.mjs';
import { dropMeilisearch, loadMeilisearch, MEILISEARCH, send } from './engines/meilisearch.mjs';
import { BATCH, labelOf, modelOf } from './engines/plugin.mjs';
import { TEXT, textModelOf } from './engines/text-index.mjs';
import type { Bench } from './support/bench.mjs';
import { printTable, whole } from './support/report.mjs';
import { sizeOf } from './support/server.mjs';
import { interleaved, sum, timed } from './support/timing.mjs';

/** The time to load the corpus with the indexes in place, and its size. */
export async function measureLoading({ connection, matches, meilisearch, size }: Bench): Promise<void> {
  const corpus = { ...wordnet(size), name: 'loading' };
  const batches = [...batchesOf(corpus, BATCH)];
  const models = [
    ...matches.map((match) => [labelOf(match), modelOf(connection, corpus, match)] as const),
    [TEXT, textModelOf(connection, corpus)] as const,
  ];
  for (const [, model] of models) {
    await model.init();
    await model.collection.drop().catch(() => {});
    await model.createIndexes();
  }
  const inserts = models.map(([name, model]) => [name, (round: number) => model.insertMany(batches[round] ?? [])]);
  const times = await interleaved<string>(Object.fromEntries(inserts), batches.length);

  const rows: (string | number | undefined)[][] = [];
  for (const [name, model] of models) {
    const { data, disk, index } = await sizeOf(model);
    rows.push([name, sum(times[name] ?? []) / 1000, data, index, disk + index]);
  }
  if (meilisearch) {
    const megabytes = async () =>
      (await send<{ databaseSize: number }>(meilisearch, 'GET', '/stats')).databaseSize / 1e6;
    await dropMeilisearch(meilisearch, corpus);
    const before = await megabytes();
    const time = await timed(() => loadMeilisearch(meilisearch, corpus));
    rows.push([MEILISEARCH, time / 1000, undefined, undefined, (await megabytes()) - before]);
  }
  const head = ['', 'loading, s', 'documents as BSON, MB', 'indexes, MB', 'all on disk, MB'];
  printTable(`Loading ${whole(corpus.size)} documents`, head, rows);
}
