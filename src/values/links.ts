import { shortHash } from './hash.js';
import { bsonTypeOf } from './scalars.js';

/*
 * A link records one look-up that a document's values came from: a collection, a path and the value sought there.
 * It is recorded even when nothing was found, so that the document follows when something appears.
 */

const LONGEST_VALUE = 48;

/** An id, or any value that a join compares, as text. */
export function idText(value: unknown): string {
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Date) return String(value.getTime());
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  const bsonType = bsonTypeOf(value);
  if (bsonType === 'Binary') return (value as Buffer).toString('hex');
  return bsonType ? String(value) : JSON.stringify(Object.entries(value).map(([key, inner]) => [key, idText(inner)]));
}

/** Tells apart the ids that `idText` lets meet, such as `1` and `'1'`: a collection can hold both. */
export function idKey(id: unknown): string {
  return `${idText(id)} ${id instanceof Date ? 'date' : typeof id}`;
}

/** What every link into a collection starts with. */
export function linkStart(collection: string): string {
  return shortHash(collection, 3);
}

export function linker(collection: string, path: string): (value: unknown) => string {
  const start = linkStart(collection) + shortHash(path, 2);
  return (value) => {
    const text = idText(value);
    return start + (text.length > LONGEST_VALUE ? shortHash(text, 16) : text);
  };
}
