import { SearchQueryError } from '../errors.js';
import { plainSyntax } from '../query/spelling.js';
import { enforceLimit } from '../query/syntax.js';
import type { Context } from '../resolve/context.js';
import { fault } from '../resolve/term.js';
import { quoteForMessage } from '../text/escape.js';
import { spellingHint } from '../text/nearest.js';
import { sortPath } from '../values/format.js';
import { keySortPath } from './key-sort.js';

export type Sort = Record<string, 1 | -1>;

/** The direction of a sort. Text is read in any case, so a URL parameter can be passed as it is. */
export type Direction = 'asc' | 'desc' | 1 | -1 | (string & {});

const DIRECTIONS: ReadonlyMap<string, 1 | -1> = new Map([
  ['', 1],
  ['1', 1],
  ['asc', 1],
  ['ascending', 1],
  ['-1', -1],
  ['desc', -1],
  ['descending', -1],
]);

/** MongoDB sorts by at most 32 keys; ranking and `_id` need theirs. */
const MOST_KEYS = 24;

/** A sign, a name, and a direction after spaces or a colon. */
const SORT_KEY = /([-+]?)([^ ,]+?)(?:(?: +| ?: ?)((?:asc|desc)(?:ending)?|-?1))?(?![^ ,])/gi;

/** Reads `'name desc, -price, year:asc'`. `direction` is for the names that give none. */
export function sortOf(order: unknown, direction: unknown, context: Context): Sort {
  const text = order ?? '';
  if (typeof text !== 'string' || (typeof direction === 'object' && direction !== null)) {
    throw new SearchQueryError('invalid_query', 'An order must be text, such as "name desc, -price".');
  }
  enforceLimit(context.syntax, 'characters', text.length, context.syntax.limits.characters);
  const directionOf = (word: string, position: number): 1 | -1 => {
    const found = DIRECTIONS.get(word.trim().toLowerCase());
    if (!found) fault(context, 'invalid_value', `${quoteForMessage(word)} is neither "asc" nor "desc".`, position);
    return found ?? 1;
  };
  const usual = directionOf(String(direction ?? ''), 0);
  const sort: Sort = {};
  for (const { 1: sign, 2: name = '', 3: word, index } of plainSyntax(text).matchAll(SORT_KEY)) {
    const way = word ? directionOf(word, index) : sign === '-' ? -1 : usual;
    const path = pathOf(name, way, context);
    if (!path) {
      const hint = context.syntax.strictSyntax ? spellingHint(name, context.catalog.selectors()) : '';
      fault(context, 'unknown_selector', `There is no field ${quoteForMessage(name)} to sort by.${hint}`, index);
      context.onIgnored?.(name, 'order');
    } else if (Object.keys(sort).length < MOST_KEYS) sort[path] ??= way;
  }
  return sort;
}

/** The stored path for a selector, or for a hash key as `extra.os` or `extra:os`. */
function pathOf(typed: string, way: 1 | -1, { catalog, syntax }: Context): string | undefined {
  const field = catalog.find(typed);
  if (field) return sortPath(field, way);
  const name = typed.replace(syntax.separator, '.');
  const { field: hash, key } = catalog.locate(name) ?? {};
  // The key as it was typed, since the folded one may not be how it was saved.
  return hash?.selector && key ? keySortPath(hash, name.split('.').slice(-key.split('.').length).join('.')) : undefined;
}

/** Puts `_id` last, so that equal values always come in one order and pages never overlap. */
export function endingInId({ _id, ...keys }: Readonly<Record<string, unknown>>): Record<string, unknown> {
  return { ...keys, _id: _id ?? 1 };
}
