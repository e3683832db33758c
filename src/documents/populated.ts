import type { Document } from 'mongoose';
import type { AnyModel } from '../graph/models.js';
import { isHash } from '../values/atoms.js';
import { type Holder, isLive, listOf, ownTargets, readPath, type Visit } from '../values/gather.js';
import type { RelationStep } from '../values/steps.js';
import { populationOf } from './place.js';

/** The documents on the other side of a relation, or `undefined` unless all of them are populated. */
export function populatedOf(step: RelationStep<AnyModel>, visit: Visit): Holder[] | undefined {
  const held = readPath(visit.holder, step.path);
  if (step.path !== step.localField) {
    if (listOf(readPath(visit.holder, step.localField)).length === 0) return [];
    if (held === undefined) return undefined;
  }
  if (isPartlyPopulated(step, visit.holder)) return undefined;
  const related = ownTargets(step, visit, held);
  return related.every(isDocument) ? related : undefined;
}

function isDocument(value: unknown): value is Holder {
  return isLive(value) || (isHash(value) && '_id' in value);
}

/** Whether `populate` was told to leave out documents, or parts of them that cannot be told afterwards. */
function isPartlyPopulated(step: RelationStep<AnyModel>, holder: Holder): boolean {
  const population = isLive(holder) ? populationOf(holder as unknown as Document, step.path) : undefined;
  const { match, perDocumentLimit, select, transform, options } = population ?? {};
  const picks = (match && match !== step.match) || perDocumentLimit || options?.limit || options?.skip;
  return Boolean(picks || transform || (select && options?.lean));
}
