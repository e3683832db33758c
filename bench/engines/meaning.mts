import type { Connection } from 'mongoose';
import type { Corpus } from '../corpora/corpus.mjs';
import { note } from '../support/report.mjs';
import type { Engine, Query } from './engine.mjs';
import { boxEngine, loadedModel, type Match, modelOf } from './plugin.mjs';

export interface Embedder {
  /** The model's name. Kept vectors of another name are made again. */
  readonly name?: string;
  embedDocuments(texts: string[]): Promise<number[][]>;
  embedQuery(text: string): Promise<number[]>;
}

/** The search box with `meaning`. The queries are embedded beforehand, so that its times leave the embedder's out. */
export async function meaningEngine(
  connection: Connection,
  words: Corpus,
  match: Match,
  given: Embedder,
  queries: readonly Query[],
): Promise<Engine> {
  const vectors = new Map<string, number[]>();
  for (const { text } of queries) vectors.set(text, await given.embedQuery(text));
  const embedder: Embedder = {
    embedDocuments: (texts) => given.embedDocuments(texts),
    embedQuery: async (text) => vectors.get(text) ?? given.embedQuery(text),
  };

  const corpus = { ...words, name: `${words.name}_meaning` };
  await loadedModel(connection, corpus, match);
  const model = modelOf(connection, corpus, match, { meaning: { embedder, name: given.name ?? 'bench' } });
  note('Embedding the documents that have no vector');
  await model.rebuildSearch();
  return boxEngine('with `meaning`', model, corpus);
}
