import type { mongo } from 'mongoose';
import { canHold, type Field } from '../fields/field.js';
import { visibleText } from '../markup/visible-text.js';
import type { Target } from '../resolve/condition.js';
import { foldValue } from '../text/fold.js';
import { scalarsOf } from '../values/atoms.js';
import { compareScalars, type Scalar, toScalar, typeRank } from '../values/scalars.js';
import { oncePerGroup } from './groups.js';
import { hasManyValues, valuesOf } from './targets.js';

/** One value of a facet, with the number of matching documents that have it. */
export interface FacetValue {
  /** As stored. Spellings that differ only in case or accents count as one. */
  readonly value: unknown;
  /** The matching documents that have it. */
  readonly count: number;
}

export interface Facet extends Target {
  readonly name: string;
  readonly size: number;
  /** Lists its first values, as from A to Z, and not its commonest. */
  readonly isInValueOrder?: boolean;
}

export interface ValueRow {
  readonly _id: unknown;
  readonly count: number;
  /** The field as one of the documents has it, which holds the value unfolded. */
  readonly sample?: unknown;
}

/** What counting a facet needs of each document. Only text has a spelling that its folded form has lost. */
export function facetInputs(facet: Facet, as: string): mongo.Document {
  const { field } = facet;
  const hasSpelling = field.selector && canHold(field, 'string');
  return { [as]: valuesOf(facet), ...(hasSpelling && { [`${as}s`]: `$arrangeable_values.${field.slot}` }) };
}

/** The stages that turn those inputs into one `ValueRow` for each value. */
export function groupingStages(facet: Facet, as: string, isGrouped: boolean): mongo.Document[] {
  const once = isGrouped ? [oncePerGroup(as, `${as}s`)] : [];
  const [value, sample] = [`$${as}`, `$${as}s`];
  const byValue = { $group: { _id: value, count: { $sum: 1 }, sample: { $min: sample } } };
  if (hasManyValues(facet)) return [{ $unwind: value }, ...once, byValue];
  // A lone text is counted by spelling first, so that the commonest is shown. An array cannot be taken apart so.
  const bySpelling = [
    { $group: { _id: { value, sample }, count: { $sum: 1 } } },
    { $sort: { count: -1, '_id.sample': 1 } },
    { $group: { _id: '$_id.value', count: { $sum: '$count' }, sample: { $first: '$_id.sample' } } },
  ];
  return [...once, ...(facet.field.type === 'string' ? bySpelling : [byValue]), { $match: { _id: { $ne: null } } }];
}

export function sortStage({ isInValueOrder }: Facet): mongo.Document {
  return { $sort: isInValueOrder ? { _id: 1 } : { count: -1, _id: 1 } };
}

/** The values to list. Where two passes have counted one, each gave a lower bound, so the greater stands. */
export function facetValuesOf({ field, size, isInValueOrder }: Facet, rows: readonly ValueRow[]): FacetValue[] {
  const byValue = new Map<string, ValueRow & { scalar: Scalar }>();
  for (const row of rows) {
    const scalar = toScalar(row._id) ?? String(row._id);
    const key = `${typeRank(scalar)} ${scalar instanceof Date ? scalar.getTime() : scalar}`;
    const known = byValue.get(key);
    byValue.set(key, { ...(known ?? row), scalar, count: Math.max(Number(row.count), known?.count ?? 0) });
  }
  const sorted = [...byValue.values()].sort((a, b) => compareScalars(a.scalar, b.scalar));
  if (!isInValueOrder) sorted.sort((a, b) => b.count - a.count);
  return sorted.slice(0, size).map(({ _id: value, scalar, count, sample }) => {
    // Fractions are stored as decimals. Only one that a number cannot hold stays so.
    if (typeof value !== 'string') return { value: typeof scalar === 'number' ? scalar : value, count };
    return { value: spellingIn(sample, field, value) ?? value, count };
  });
}

/** Folding alone finds it, which is far cheaper than analysing the sample's words. */
function spellingIn(sample: unknown, field: Field, folded: string): string | undefined {
  for (const { scalar } of scalarsOf(field, sample)) {
    const text = typeof scalar === 'string' ? visibleText(scalar, field.markup) : undefined;
    if (text !== undefined && foldValue(text) === folded) return text;
  }
  return undefined;
}
