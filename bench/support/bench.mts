import { join } from 'node:path';
import type { Connection } from 'mongoose';
import type { Corpus } from '../corpora/corpus.mjs';
import type { Engine } from '../engines/engine.mjs';
import { loadMeilisearch, meilisearchEngine, send } from '../engines/meilisearch.mjs';
import { startMeilisearch } from '../engines/meilisearch-server.mjs';
import { boxEngine, labelOf, loadedModel, MATCHES, type Match } from '../engines/plugin.mjs';
import type { Settings } from './arguments.mjs';
import { checkpoint, withServer } from './server.mjs';

/** What every part of the benchmark works with. */
export interface Bench extends Settings {
  readonly connection: Connection;
  readonly uri: string;
  readonly matches: readonly Match[];
  /** Meilisearch's URL, unless it is left out. */
  readonly meilisearch?: string;
}

export async function withBench(settings: Settings, work: (bench: Bench) => Promise<void>): Promise<void> {
  const hasPeer = settings.engines.includes('meilisearch');
  const server = hasPeer ? await startMeilisearch(join(settings.keep, 'meilisearch')) : undefined;
  try {
    if (server) {
      const { pkgVersion } = await send<{ pkgVersion: string }>(server.url, 'GET', '/version');
      console.log(`Meilisearch ${pkgVersion}`);
    }
    const matches = MATCHES.filter((match) => settings.engines.includes(match));
    await withServer(
      (connection, uri) => work({ ...settings, connection, uri, matches, meilisearch: server?.url }),
      join(settings.keep, 'mongodb'),
    );
  } finally {
    await server?.stop();
  }
}

/** The chosen engines, each holding the corpus. Meilisearch comes last. */
export async function enginesFor({ connection, matches, meilisearch }: Bench, corpus: Corpus): Promise<Engine[]> {
  const engines: Engine[] = [];
  for (const match of matches) {
    engines.push(boxEngine(labelOf(match), await loadedModel(connection, corpus, match), corpus));
  }
  if (meilisearch) await loadMeilisearch(meilisearch, corpus);
  // Otherwise the server would write out what was loaded while searches are timed.
  await checkpoint(connection);
  return meilisearch ? [...engines, meilisearchEngine(meilisearch, corpus)] : engines;
}
