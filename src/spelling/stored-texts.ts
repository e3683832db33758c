import type { Field } from '../fields/field.js';
import { readRows } from '../mongo/commands.js';
import { type KeyIndex, onKeyIndex, unlessNoKeyIndex } from '../mongo/key-index.js';
import { type Filter, withClauses } from '../mongo/rows.js';
import { rangesFilter } from '../plan/access-paths.js';
import { escapeRegExp } from '../text/escape.js';
import { recordPath, VALUE_END } from '../values/format.js';

/** A look at the stored words themselves, for what keys cannot tell: neighbours, and the word that a suffix ends. */
export interface TextSearch {
  readonly fields: readonly Field[];
  /** Key ranges that hold every document worth a look. */
  readonly starts: readonly string[];
  /** A pattern for whole words of a record, without the spaces around them. Two spaces part neighbours. */
  readonly source: string;
  /** The most documents to take texts from. */
  readonly limit: number;
}

/** The texts that match, each with the documents seen for it. Without the key index it reads all within the filter. */
export async function textsMatching(index: KeyIndex, search: TextSearch): Promise<Map<string, number>> {
  const { model, filter, options } = index;
  const { fields, starts, source, limit } = search;
  // Starting with a letter, the pattern is tried in far fewer places than if it started with the space.
  const regex = new RegExp(`(?<= )(?:${source})(?= )`);
  const input = { $concat: fields.flatMap((field) => [{ $ifNull: [`$${recordPath(field)}.w`, ''] }, VALUE_END]) };
  const isInRecord = { $or: fields.map((field) => ({ [`${recordPath(field)}.w`]: regex })) };
  const texts = { $setUnion: { $map: { input: { $regexFindAll: { input, regex } }, in: '$$this.match' } } };
  const reading = { ...options, projection: { _id: 0, texts }, limit, batchSize: limit + 1 };
  const read = (clauses: Filter[], hint: typeof options.hint) =>
    readRows(model, withClauses(filter, [...clauses, isInRecord]), { ...reading, hint });
  const byKeys = index.isOutOfReach
    ? undefined
    : await unlessNoKeyIndex(onKeyIndex(read([rangesFilter({ starts: [...new Set(starts)] })], options.hint)));

  const found = new Map<string, number>();
  for (const text of (byKeys ?? (await read([], undefined))).flatMap((row) => row.texts as string[])) {
    found.set(text, (found.get(text) ?? 0) + 1);
  }
  return found;
}

/** A pattern for any of some texts, which shares their starts: `table|tabs|to` becomes `t(?:ab(?:le|s)|o)`. */
export function anyOfTexts(texts: readonly string[]): string {
  const [first = '', second] = texts;
  if (second === undefined) return escapeRegExp(first);
  const rests = new Map<string, string[]>();
  for (const text of texts) {
    const [letter = ''] = text;
    const own = rests.get(letter) ?? [];
    own.push(text.slice(letter.length));
    rests.set(letter, own);
  }
  const mayEnd = rests.delete('');
  const branches = Array.from(rests, ([letter, own]) => escapeRegExp(letter) + anyOfTexts(own));
  if (branches.length === 0 || (branches.length === 1 && !mayEnd)) return branches.join('');
  return `(?:${branches.join('|')})${mayEnd ? '?' : ''}`;
}
