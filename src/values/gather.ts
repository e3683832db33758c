import { isHash } from './atoms.js';
import { bsonTypeOf } from './scalars.js';
import type { Branch, RelationStep, Step, ValueStep } from './steps.js';
import type { Values } from './stored.js';

/** The part of a Mongoose document that gathering uses. */
export interface LiveDocument {
  /** Mongoose's other name for `get`, which a schema may have as a path. */
  $get(path: string, type: null, options: { getters: boolean }): unknown;
  toObject(options: object): unknown;
}

/** The value that a Mongoose document holds at a path, without its getters. */
export function heldAt(document: object, path: string): unknown {
  return (document as LiveDocument).$get(path, null, { getters: false });
}

/** A document as stored, or as Mongoose holds it. */
export type Holder = Record<string, unknown> | LiveDocument;

export function isLive(value: unknown): value is LiveDocument {
  return typeof value === 'object' && value !== null && '$__' in value && !isHash(value);
}

function isHolder(value: unknown): value is Holder {
  return isHash(value) || isLive(value);
}

/** The value at a dotted path. Through an array, it is the array of what each element has there. */
export function readPath(holder: unknown, path: string): unknown {
  if (isLive(holder)) return readLive(holder, path);
  if (Array.isArray(holder)) return holder.flatMap((element) => readPath(element, path) ?? []);
  if (!isHash(holder)) return undefined;
  const dot = path.indexOf('.');
  const name = dot < 0 ? path : path.slice(0, dot);
  const value = Object.hasOwn(holder, name) ? holder[name] : undefined;
  return dot < 0 ? value : readPath(value, path.slice(dot + 1));
}

function readLive(document: LiveDocument, path: string): unknown {
  const value = heldAt(document, path);
  const dot = value === undefined ? path.lastIndexOf('.') : -1;
  // Inside a hash, Mongoose does not look through arrays.
  return dot < 0 ? value : readPath(readLive(document, path.slice(0, dot)), path.slice(dot + 1));
}

/** The values that are there, out of any nesting of arrays. */
export function listOf(value: unknown): unknown[] {
  if (value === undefined || value === null) return [];
  return Array.isArray(value) ? Array.from(value).flatMap(listOf) : [value];
}

const AS_STORED = { depopulate: true, flattenMaps: true, getters: false, virtuals: false, transform: false };

/** A value that Mongoose holds or an app computed, as the database would return it. */
function toPlain(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return typeof value === 'function' ? undefined : value;
  if (isLive(value)) return toPlain(value.toObject(AS_STORED));
  if (Array.isArray(value) || value instanceof Set) return Array.from(value, (element) => toPlain(element) ?? null);
  if (value instanceof Map) return plainHash([...value]);
  if (value instanceof Date || value instanceof RegExp || bsonTypeOf(value)) return value;
  if ('toBSON' in value && typeof value.toBSON === 'function') return toPlain(value.toBSON());
  return ArrayBuffer.isView(value) ? value : plainHash(Object.entries(value));
}

function plainHash(entries: readonly (readonly [unknown, unknown])[]): Record<string, unknown> {
  return Object.fromEntries(entries.map(([key, inner]) => [key, toPlain(inner)]).filter(([, v]) => v !== undefined));
}

export function readValue(holder: Holder, { from, path }: ValueStep): unknown {
  if (from === 'path') return toPlain(readPath(holder, path));
  const document = holder as LiveDocument & Record<string, () => unknown>;
  const value = from === 'method' ? document[path]?.() : document.$get(path, null, { getters: true });
  if (!(value instanceof Promise)) return toPlain(value);
  value.catch(() => {});
  throw new Error(`"${path}" returned a promise. A searchable virtual or method must return its value.`);
}

/** Adds a value found under a slot. With `inList`, or on a second find, the slot holds an array. */
export function addValue(values: Values, slot: string, value: unknown, inList: boolean): void {
  if (value === undefined) return;
  const earlier = values.get(slot);
  if (!inList && earlier === undefined) {
    values.set(slot, value);
    return;
  }
  const list = Array.isArray(earlier) ? earlier : listOf(earlier);
  for (const element of listOf(value)) list.push(element);
  values.set(slot, list);
}

/** Where a step was reached. */
export interface Visit {
  readonly holder: Holder;
  readonly top: Holder;
  /** The path from `top` to `holder`, with a final dot. */
  readonly prefix: string;
  /** Whether the way here led through an array. */
  readonly inList: boolean;
}

export interface Visitor<Source> {
  value(step: ValueStep, visit: Visit): void;
  relation(step: RelationStep<Source>, visit: Visit): void;
  /** Return `false` to stay out of a subdocument. */
  enter?(step: Step<Source>, visit: Visit): boolean;
}

/** Visits the steps of one document, through its subdocuments and up to its relations. */
export function walk<Source>(branch: Branch<Source>, visit: Visit, visitor: Visitor<Source>): void {
  const { holder } = visit;
  const variant = branch.variants.size > 0 && branch.variants.get(String(readPath(holder, branch.discriminatorKey)));
  for (const step of variant ? [...branch.steps, ...variant] : branch.steps) {
    if (visitor.enter?.(step, visit) === false) continue;
    if (step.kind === 'value') visitor.value(step, visit);
    else if (step.kind === 'relation') visitor.relation(step, visit);
    else {
      const inside = readPath(holder, step.path);
      const inList = visit.inList || Array.isArray(inside);
      const below = { top: visit.top, prefix: `${visit.prefix}${step.path}.`, inList };
      for (const each of listOf(inside)) if (isHolder(each)) walk(step.branch, { ...below, holder: each }, visitor);
    }
  }
}

export function visitOf(document: Holder, inList = false): Visit {
  return { holder: document, top: document, prefix: '', inList };
}

/** Of what a relation's local field holds, the part that this step is for: under a `refPath`, that of its model. */
export function ownTargets<Source>({ when }: RelationStep<Source>, { holder, top, prefix }: Visit, local: unknown) {
  if (!when) return listOf(local);
  const isInside = prefix !== '' && when.path.startsWith(prefix);
  const names = isInside ? readPath(holder, when.path.slice(prefix.length)) : readPath(top, when.path);
  const targets = Array.isArray(local) ? Array.from(local) : [local];
  return listOf(targets.filter((_, index) => (Array.isArray(names) ? names[index] : names) === when.modelName));
}
