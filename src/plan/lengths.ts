import type { Field } from '../fields/field.js';
import { recordPath } from '../values/format.js';

/** An aggregation expression for a field's length in words. */
export function fieldLength(field: Field): unknown {
  return { $ifNull: [`$${recordPath(field)}.l`, 1] };
}

/** The same for one of its values: of an array, the average element. */
export function valueLength(field: Field): unknown {
  if (!field.many) return fieldLength(field);
  const values = `$${recordPath(field)}.${field.type === 'mixed' ? 'c' : 'v'}`;
  const count = { $cond: [{ $isArray: values }, { $max: [1, { $size: values }] }, 1] };
  return { $divide: [fieldLength(field), count] };
}
