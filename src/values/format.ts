import type { Field } from '../fields/field.js';
import { STEMMER_VERSIONS } from '../text/language-sources.js';
import { shortHash } from './hash.js';

/** Raise it whenever the same document and declaration would be stored differently, and see `older-formats.ts`. */
export const FORMAT_VERSION = 3;

export const STORED_PATHS = ['searchable_values', 'arrangeable_values', '_search'] as const;

export const VERSION = '_search.v';
export const KEYS = '_search.k';
export const RECORDS = '_search.f';
export const SIGNATURE = '_search.g';
export const LINKS = '_search.d';
export const PENDING = '_search.p';
export const REVISION = '_search.r';
export const EMBEDDING = '_search.e';
export const TEXT_DIGEST = '_search.e.t';
export const EMBEDDED_UNDER = '_search.e.g';
export const VECTOR = '_search.e.v';

/** A mark that says that the values may be older than the document: any but that of a deferred cascade. */
export const MARK_OF_CHANGE = /^[^~]|o$/;

/** What is stored for `meaning`. It is no part of the signature, so turning that on leaves the words current. */
export interface Embedding {
  /** The digest of the text to embed. */
  t: string;
  /** Once the text is embedded: the signature of the `meaning` option. */
  g?: string;
  /** Its vector, as binary data. A document without text has none. */
  v?: unknown;
}

/** The text that terms are tested on. Each word has a space on both sides, and a newline ends each value. */
export interface TextRecord {
  /** The words. Their other forms follow each value, each after a tab: ` wi  fi  500ml \t wifi \t 500  ml `. */
  w: string;
  /** Only for short values in which punctuation holds words together: the words with those joined in place. */
  j?: string;
  /** Only with a language: the stems of those words of `w` that are not their own. */
  s?: string;
  /** The value to compare and sort by, folded if it is text. An array in a field that can have many. */
  v?: unknown;
}

/** One value of a mixed field, under its hash key. */
export interface Cell extends TextRecord {
  k: string;
}

/** All that is stored about one field. A field without a value has no record. */
export interface FieldRecord extends TextRecord {
  /** The number of words, unless it is one. */
  l?: number;
  /** Where there can be many values: the least and the greatest, since no sort can span two arrays. */
  lo?: unknown;
  hi?: unknown;
  /** Only for text that another version of ICU may read differently: the version that read it. */
  u?: number;
  /** `v` is abridged: see `long-text.ts`. */
  a?: true;
  /** Only in a mixed field, in place of `v`. */
  c?: Cell[];
}

export interface SearchState {
  /** The format version. */
  v: number;
  /** The signature of the declaration it was computed under. */
  g: string;
  /** The index keys. */
  k: string[];
  f: Record<string, FieldRecord>;
  /** What it was computed from in other documents. */
  d?: string[];
  /** Marks of unfinished work. */
  p?: string[];
  /** Changes with every write that matters and never repeats. */
  r?: string;
  e?: Embedding;
}

export interface StoredValues {
  searchable_values?: string[];
  arrangeable_values: Record<string, unknown>;
  _search: SearchState;
}

/** The release of Node's Unicode data and of its dictionaries for unspaced scripts. */
export const ICU_VERSION = Number.parseInt(process.versions.icu ?? '0', 10);

export const VALUE_END = '\n';
/** Between neighbours in a record, where each word has a space on either side. */
export const GAP = '  ';
export const JOINED_START = '\t';

export function spaced(words: readonly string[]): string {
  return words.length === 0 ? '' : ` ${words.join('  ')} `;
}

export function recordPath(field: Field): string {
  return `${RECORDS}.${field.slot}`;
}

export function sortPath(field: Field, direction: 1 | -1): string {
  return `${recordPath(field)}.${field.many ? (direction === 1 ? 'lo' : 'hi') : 'v'}`;
}

/** Covers what shapes the values that searches read. Weights and synonyms do not, and `searchable_values` is not read. */
export function signatureOf(fields: readonly Field[], separator: string, version = FORMAT_VERSION): string {
  const layouts = fields.map(({ slot, path, type, hash, many, match, keepPunctuation, language, markup }) =>
    [slot, path, type, hash, many, match, keepPunctuation, language, ...(markup ? [markup] : [])].join(),
  );
  const stemmers = fields.some(({ language }) => language) ? Object.values(STEMMER_VERSIONS) : [];
  return shortHash([version, separator, ...stemmers, ...layouts.sort()].join('\n'), 6);
}
