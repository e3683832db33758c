import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { SchemaDefinition } from 'mongoose';
import { asTyped } from '../../fixtures/films/typing.mjs';

export type Entry = { title: string; tenant?: number } & Record<string, unknown>;

/** What every engine is told about a corpus. */
export interface Declaration {
  /** Part of the name of its collections and indexes. */
  readonly name: string;
  readonly size: number;
  /** The searched fields. The first is `title`, which weighs most. */
  readonly fields: readonly string[];
  /** Default 3. */
  readonly titleWeight?: number;
  readonly language?: 'english';
  /** The field that is written in Markdown. */
  readonly markdown?: string;
  /** A field that is counted. */
  readonly facet?: string;
  /** A number that is counted in ranges. */
  readonly ranged?: string;
  /** A number that breaks ties, greatest first. */
  readonly tieBreak?: string;
  /** The paths that are only stored, or are no plain strings. */
  readonly paths?: SchemaDefinition;
  /** How many values `tenant` has, from 0. Every search is within one. */
  readonly tenants?: number;
}

export interface Corpus extends Declaration {
  entries(): Iterable<Entry>;
}

export function corpusOf(name: string, fields: readonly string[], entries: readonly Entry[]): Corpus {
  return { name, size: entries.length, fields, entries: () => entries };
}

/** For data from outside: its name changes with its content, so that what is kept of other data is not taken for it. */
export function corpusFromFiles(kind: string, fields: readonly string[], entries: readonly Entry[]): Corpus {
  return { ...corpusOf(`${kind}_${digest(entries)}`, fields, entries), language: 'english' };
}

export const digest = (value: unknown) => createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 8);

export function readJsonLines<Row>(path: string): Row[] {
  const lines = readFileSync(path, 'utf8').split('\n');
  return lines.filter((line) => line.trim()).map((line) => JSON.parse(line));
}

/** At most `size` of the items, at even steps. */
export function sampled<Item>(items: readonly Item[], size = Infinity): Item[] {
  const length = Math.min(size, items.length);
  return Array.from({ length }, (_, at) => items[Math.floor((at * items.length) / length)] as Item);
}

export function* batchesOf(corpus: Corpus, size: number): Generator<Entry[]> {
  let batch: Entry[] = [];
  for (const entry of corpus.entries()) {
    if (batch.push(entry) < size) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

/** What a person would type for a title. A WordNet title lists synonyms, and each is a name of its own. */
export function namesOf(title: string): string[] {
  return title.split('; ').map(asTyped).filter(Boolean);
}

export function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** The number of documents that each word is in. */
export function frequenciesOf(corpus: Corpus): Map<string, number> {
  const frequencies = new Map<string, number>();
  for (const entry of corpus.entries()) {
    for (const word of new Set(corpus.fields.flatMap((field) => wordsOf(String(entry[field] ?? ''))))) {
      frequencies.set(word, (frequencies.get(word) ?? 0) + 1);
    }
  }
  return frequencies;
}
