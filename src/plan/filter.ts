import type { Field } from '../fields/field.js';
import type { SearchFilter } from '../fields/options.js';
import type { Bound, Condition, FieldTest } from '../resolve/condition.js';
import { escapeRegExp } from '../text/escape.js';
import { recordPath, sortPath } from '../values/format.js';
import { mayBeAbridged, savedPath } from '../values/long-text.js';
import { exemptFromCodeOrder } from '../values/older-formats.js';
import { type DecimalFactory, encodeScalar } from '../values/scalars.js';
import { withAbridged } from './abridged.js';
import { labelled } from './positional.js';
import { keyPattern, needlesOf, type Predicate, predicatesOf, regExp } from './predicates.js';

/** The whole condition as a filter on the stored records. It is right by itself; an access path only makes it fast. */
export function filterOf(condition: Condition, decimal: DecimalFactory): SearchFilter {
  const each = (conditions: readonly Condition[]) => conditions.map((inner) => filterOf(inner, decimal));
  switch (condition.kind) {
    case 'test': {
      const filters = predicatesOf(condition).map((predicate) =>
        withAbridged(condition.field, predicate, predicateFilter(condition, predicate, decimal)),
      );
      return either(condition.isCodeOrder ? [...filters, exemptFromCodeOrder()] : filters);
    }
    case 'all':
      return condition.of.length === 0 ? {} : { $and: each(condition.of) };
    case 'any':
      return either(alternatives(condition.of, decimal));
    case 'not':
      // One level fewer than `$nor` around `$or`, which keeps the deepest query within the server's limit.
      return { $nor: alternatives(condition.of.kind === 'any' ? condition.of.of : [condition.of], decimal) };
    case 'filter':
      return labelled(condition.filter);
  }
}

/** More or longer words would make a pattern too long for the server. */
const MOST_IN_PATTERN = 40;
const LONGEST_MERGED = 100;
/** Comparing the words of a pasted page with each other would take longer than it saves. */
const MOST_MERGED = 500;

/**
 * The filters of some alternatives. The server runs each pattern on each document, so the words sought in one part of
 * a record share one, less those that another finds anyway: ` lamps`, ` lamp ` and `lamp` become `lamp`.
 */
function alternatives(conditions: readonly Condition[], decimal: DecimalFactory): SearchFilter[] {
  const needles = new Map<string, string[]>();
  const others: SearchFilter[] = [];
  for (const condition of conditions) {
    const isPlain = condition.kind === 'test' && !condition.byType && conditions.length <= MOST_MERGED;
    const own = isPlain ? needlesOf(condition) : undefined;
    if (!own || condition.kind !== 'test') others.push(filterOf(condition, decimal));
    else {
      for (const { on, text } of own) {
        const path = `${recordPath(condition.field)}.${on}`;
        needles.set(path, [...(needles.get(path) ?? []), text]);
      }
    }
  }
  const merged = [...needles].flatMap(([path, texts]) => {
    const needed = [...new Set(texts)].filter((text) => !texts.some((other) => other !== text && text.includes(other)));
    const isShort = needed.length <= MOST_IN_PATTERN && needed.every(({ length }) => length <= LONGEST_MERGED);
    // Starting with a letter, a pattern is tried in far fewer places than if it started with the space.
    const sources = needed.map((text) => escapeRegExp(text).replace(/^ /, '(?<= )'));
    return (isShort ? [sources.join('|')] : sources).map((source) => ({ [path]: regExp(source) }));
  });
  return [...merged, ...others];
}

/** The stored paths that the filter of a test on this field reads. */
export function pathsTested(field: Field): string[] {
  return mayBeAbridged(field) ? [recordPath(field), savedPath(field)] : [recordPath(field)];
}

export function either(filters: readonly SearchFilter[]): SearchFilter {
  return filters.length > 1 ? { $or: filters } : (filters[0] ?? { _id: { $in: [] } });
}

/** Whether a predicate looks at a mixed field's values one by one. */
export function looksAtCells({ field, key, byType }: FieldTest, predicate: Predicate): boolean {
  if (field.type !== 'mixed') return false;
  if (predicate.kind === 'present') return key !== undefined;
  return byType === true || predicate.kind !== 'pattern' || predicate.on === 'v';
}

function predicateFilter(test: FieldTest, predicate: Predicate, decimal: DecimalFactory): SearchFilter {
  const { field, key } = test;
  const record = recordPath(field);
  const encode = ({ value }: Pick<Bound, 'value'>) => encodeScalar(value, decimal);
  const above = (from?: Bound) => from && { [from.inclusive ? '$gte' : '$gt']: encode(from) };
  const below = (to?: Bound) => to && { [to.inclusive ? '$lte' : '$lt']: encode(to) };
  const [part, condition]: [string, unknown] =
    predicate.kind === 'pattern'
      ? [predicate.on, predicate.pattern]
      : predicate.kind === 'present'
        ? ['w', { $exists: true }]
        : ['v', predicate.kind === 'equal' ? encode(predicate) : { ...above(predicate.from), ...below(predicate.to) }];

  const filter: SearchFilter = {};
  if (looksAtCells(test, predicate)) {
    // A hash key is only ever a value to match, never part of a path.
    const cell = {
      ...(key !== undefined && { k: keyPattern(key) }),
      ...(predicate.kind === 'pattern' && { v: { $type: 'string' } }),
    };
    filter[`${record}.c`] = { $elemMatch: { ...cell, [part]: condition } };
  } else {
    filter[`${record}.${part}`] = field.many && predicate.kind === 'range' ? { $elemMatch: condition } : condition;
  }
  if (field.sortIndex && field.many && field.type !== 'mixed' && predicate.kind === 'range') {
    // Implied by the above, and what the sort indexes can answer.
    if (predicate.to) filter[sortPath(field, 1)] = below(predicate.to);
    if (predicate.from) filter[sortPath(field, -1)] = above(predicate.from);
  }
  return filter;
}
