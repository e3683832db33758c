import type { Document } from 'mongoose';
import { isWithin, overlaps } from '../fields/paths.js';
import { isRecord } from '../fields/rules.js';
import { isHidden } from '../schema/inspect.js';
import { STORED_PATHS } from '../values/format.js';
import { heldAt } from '../values/gather.js';
import { placeOf, projectionOf } from './place.js';

/** A projection, sorted by what it does to each path. */
interface Selection {
  /** Whether it leaves out all that it does not name. */
  readonly isInclusive: boolean;
  readonly included: readonly string[];
  readonly excluded: readonly string[];
  /** Arrays of which it took some elements, and paths that it computed. */
  readonly cut: readonly string[];
}

/** Whether the query that loaded a document left these paths whole. `undefined` stands for all that it normally loads. */
export function isLoaded(document: Document, paths: readonly string[] | undefined): boolean {
  // Not `isNew`, which may be a path of the schema.
  if (Reflect.get(document, '$isNew')) return true;
  const { owner, prefix } = placeOf(document);
  const { isInclusive, included, excluded, cut } = selectionOf(owner);
  // An element of an array that was cut short is itself whole.
  const around = cut.filter((path) => isWithin(prefix, path));
  const lacking = [...excluded, ...cut.filter((path) => !around.includes(path))];
  const isIncluded = (path: string) => !isInclusive || [...included, ...around].some((outer) => isWithin(path, outer));

  if (!paths) {
    const own = prefix.slice(0, -1);
    return isIncluded(own) && lacking.every((path) => isUsuallyOut(owner, path) || (own && !overlaps(path, own)));
  }
  const isWhole = (path: string) =>
    (path === '_id' || isIncluded(path)) && !lacking.some((other) => overlaps(path, other));
  return paths.every((path) => isWhole(prefix + path) || isAssigned(document, path));
}

/** Whether every subdocument at a path was loaded, if perhaps only in part. */
export function hasAllElements(document: Document, path: string): boolean {
  const { owner, prefix } = placeOf(document);
  const { included, excluded, cut } = selectionOf(owner);
  const full = prefix + path;
  const isPicked = [...included, ...excluded].some((inner) => inner !== full && isWithin(inner, full));
  return (isPicked && !cut.includes(full)) || isLoaded(document, [path]);
}

function selectionOf(owner: Document): Selection {
  const [included, excluded, cut]: [string[], string[], string[]] = [[], [], []];
  let isInclusive = false;
  for (const [path, value] of Object.entries(projectionOf(owner))) {
    if (path.startsWith('+') || isStoredInSubdocument(path)) continue;
    if (!value) excluded.push(path);
    else if (typeof value !== 'object' && typeof value !== 'string' && !path.endsWith('.$')) included.push(path);
    else cut.push(path.replace(/\.\$$/, ''));
    isInclusive ||= Boolean(value) && path !== '_id' && !(isRecord(value) && ('$slice' in value || '$meta' in value));
  }
  // `_id` may be named in either kind of projection, so it decides only when it stands alone.
  isInclusive ||= included.includes('_id') && excluded.every((path) => isUsuallyOut(owner, path));
  return { isInclusive, included, excluded, cut };
}

/** A subdocument whose schema is also a model's has the stored paths, but never a value there. */
function isStoredInSubdocument(path: string): boolean {
  return STORED_PATHS.some((stored) => path.endsWith(`.${stored}`));
}

function isUsuallyOut(owner: Document, path: string): boolean {
  return isHidden(owner.schema, path) || owner.schema.path(path)?.options?.select === false;
}

/** An array that was not loaded counts as modified after a `push` too, and then holds only what was pushed. */
function isAssigned(document: Document, path: string): boolean {
  const value = heldAt(document, path);
  const changes = (value as { $atomics?(): object } | null | undefined)?.$atomics?.() ?? {};
  return document.isDirectModified(path) && Object.keys(changes).every((operator) => operator === '$set');
}
