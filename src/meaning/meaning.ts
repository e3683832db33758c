import { createHash } from 'node:crypto';
import type { Field } from '../fields/field.js';
import type { Embedder } from '../fields/meaning.js';
import { visibleText } from '../markup/visible-text.js';
import { isHash } from '../values/atoms.js';
import type { Values } from '../values/stored.js';

/** A collection's `meaning` option, checked and with its defaults filled in. */
export interface Meaning {
  readonly embedder: Embedder;
  readonly name: string;
  /** The fields whose text is embedded. */
  readonly fields: readonly Field[];
  /** Stands for `name` and `from`. Only a vector that is stored with it is used. */
  readonly signature: string;
  readonly weight: number;
  readonly minSimilarity: number;
}

/** What the embedder gets of one document. */
export interface Passage {
  /** Empty if the document has no text. */
  readonly text: string;
  /** Of the text and the model's name. Equal digests have equal vectors. */
  readonly digest: string;
}

/** About 2,000 tokens of English. Small models read less than that, and hosted ones refuse a few times as much. */
const MOST_CHARACTERS = 8000;

/**
 * A document's texts as a reader sees them, one to a line.
 * @example title `Refunds` and the Markdown body `**Within** 30 days` give `Refunds\nWithin 30 days`
 */
export function passageFor({ fields, name }: Meaning, values: Values): Passage {
  const text = cut(linesOf(fields, values).join('\n'), MOST_CHARACTERS);
  const digest = createHash('sha256').update(`${name}\0${text}`).digest().toString('base64url', 0, 15);
  return { text, digest };
}

function linesOf(fields: readonly Field[], values: Values): string[] {
  const lines: string[] = [];
  let length = 0;
  for (const field of fields) {
    for (const text of stringsIn(values.get(field.slot))) {
      const line = visibleText(text, field.markup).trim();
      if (line !== '') lines.push(line);
      length += line.length;
      if (length >= MOST_CHARACTERS) return lines;
    }
  }
  return lines;
}

function* stringsIn(value: unknown): Generator<string> {
  if (typeof value === 'string') yield value;
  else if (Array.isArray(value) || isHash(value)) for (const inner of Object.values(value)) yield* stringsIn(inner);
}

/** A lone surrogate is replaced, as BSON would replace it. Hosted models refuse a text that has one. */
function cut(text: string, length: number): string {
  return Buffer.from(text.slice(0, length)).toString();
}
