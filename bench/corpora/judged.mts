import { join } from 'node:path';
import { type Corpus, corpusFromFiles, readJsonLines } from './corpus.mjs';

type Id = number | string;

export interface Question {
  readonly text: string;
  /** The `key` of each document that answers it. */
  readonly relevant: readonly string[];
}

/** Documents, and questions with the documents that people judged to answer them. */
export function judged(folder: string): { corpus: Corpus; questions: Question[] } {
  const documents = readJsonLines<{ id: Id; title: string; body: string }>(join(folder, 'documents.jsonl'));
  const entries = documents.map(({ id, title, body }) => ({ key: String(id), title, body }));
  const questions = readJsonLines<{ text: string; relevant: Id[] }>(join(folder, 'queries.jsonl'))
    .filter(({ relevant }) => relevant.length > 0)
    .map(({ text, relevant }) => ({ text, relevant: relevant.map(String) }));
  return { corpus: { ...corpusFromFiles('judged', ['title', 'body'], entries), paths: { key: String } }, questions };
}
