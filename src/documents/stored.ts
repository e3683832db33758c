import type { Document } from 'mongoose';
import type { Field } from '../fields/field.js';
import { type Atom, atomsOf, entryOf, isHash } from '../values/atoms.js';
import { heldAt } from '../values/gather.js';
import { isLoaded } from './loaded.js';

/** A field's values in one document. */
export interface Known {
  readonly atoms: readonly Atom[];
  /** They come from `searchable_values`, which has only words, in no order. */
  readonly isWordsOnly?: boolean;
}

/** A field's values from the stored fields that the document was loaded with, if they tell. */
export function storedIn(document: Document, field: Field, separator: string): Known | undefined {
  const { selector, slot, type } = field;
  if (!selector) return undefined;
  const values = heldAt(document, 'arrangeable_values');
  if (isHash(values) && isLoaded(document, [`arrangeable_values.${slot}`])) {
    return { atoms: atomsOf(field, values[slot]) };
  }
  const entries = heldAt(document, 'searchable_values');
  // An entry does not say which type its word had.
  if (!Array.isArray(entries) || type === 'mixed' || !isLoaded(document, ['searchable_values'])) return undefined;
  const start = entryOf(field, '', '', separator);
  const words = Array.from(entries, String)
    .filter((entry) => entry.startsWith(start))
    .map((entry) => entry.slice(start.length));
  // The words have had their markup taken out already.
  return {
    atoms: atomsOf({ ...field, markup: undefined }, words),
    isWordsOnly: type !== 'number' && type !== 'boolean',
  };
}
