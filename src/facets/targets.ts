import { SearchQueryError } from '../errors.js';
import { canHold } from '../fields/field.js';
import { keyPattern } from '../plan/predicates.js';
import type { Target } from '../resolve/condition.js';
import type { Context } from '../resolve/context.js';
import { quoteForMessage } from '../text/escape.js';
import { spellingHint } from '../text/nearest.js';
import { recordPath } from '../values/format.js';
import { mayBeAbridged, savedPath } from '../values/long-text.js';

/** The field of a selector, or the hash key that `extra.os` or `extra:os` names. */
export function findTarget(name: string, { catalog, syntax }: Context): Target | undefined {
  return catalog.locate(name) ?? catalog.locate(name.replace(syntax.separator, '.'));
}

/** A denied field gets the message of an unknown one, which does not reveal that it exists. */
export function requireTarget(name: string, purpose: string, context: Context): Target {
  const target = name.length <= context.syntax.limits.characters && findTarget(name, context);
  if (target) return target;
  const hint = spellingHint(name, context.catalog.selectors());
  throw new SearchQueryError('unknown_selector', `There is no field ${quoteForMessage(name)} ${purpose}.${hint}`);
}

export function isSameTarget(a: Target | undefined, b: Target | undefined): boolean {
  return a !== undefined && a.field === b?.field && a.key === b.key;
}

export function hasManyValues({ field }: Target): boolean {
  return field.many || field.type === 'mixed';
}

/** Expressions that test a value's type. A hash, or an old document, may hold values of any. */
export const TYPE_TESTS = {
  number: (value: unknown) => ({ $isNumber: value }),
  date: (value: unknown) => ({ $eq: [{ $type: value }, 'date'] }),
} as const;

/** Which of the types that have ranges a field can hold. Numbers come first, for a hash key that holds both. */
export function orderedTypes({ field }: Target): (keyof typeof TYPE_TESTS)[] {
  return (['number', 'date'] as const).filter((type) => canHold(field, type));
}

/** An aggregation expression for a document's folded value, or for the array of its distinct ones. */
export function valuesOf({ field, key }: Target): unknown {
  const record = `$${recordPath(field)}`;
  if (mayBeAbridged(field)) return { $cond: [`${record}.a`, { $toLower: `$${savedPath(field)}` }, `${record}.v`] };
  if (field.type !== 'mixed') return field.many ? { $setUnion: [{ $ifNull: [`${record}.v`, []] }] } : `${record}.v`;
  const isUnderKey = key === undefined || { $regexMatch: { input: '$$this.k', regex: keyPattern(key) } };
  const cells = { $filter: { input: { $ifNull: [`${record}.c`, []] }, cond: isUnderKey } };
  return { $setUnion: [{ $map: { input: cells, in: '$$this.v' } }] };
}
