import { SearchQueryError } from '../errors.js';
import { type Operator, SYMBOLS } from './operators.js';
import { plainSyntax } from './spelling.js';
import { isBlank, isQueryNode, type QueryNode, type QueryValue, seal } from './tree.js';

/** A value for a builder. It is always literal: no character of it is read as syntax. */
export type QueryLiteral = string | number | bigint | boolean | Date;

/** A selector, or a hash's selector and one of its keys. */
export type QueryField = string | readonly [selector: string, key: string];

/** Makes query trees from values, with no text to escape. */
export interface QueryBuilders {
  /** All the words of `value`, in `field` or anywhere. */
  term(value: QueryLiteral, field?: QueryField): QueryNode;
  /** The words of `text`, whole and adjacent, in `field` or anywhere. */
  phrase(text: string, field?: QueryField): QueryNode;
  /** `field` against `value`. With `~=`, `%` and `*` in the value are wildcards unless a backslash precedes them. */
  compare(
    field: QueryField,
    operator: '=' | '!=' | '<' | '<=' | '>' | '>=' | '~' | '!~' | '~=',
    value: QueryLiteral,
  ): QueryNode;
  /** `field` equals one of `values`. */
  oneOf(field: QueryField, values: readonly QueryLiteral[]): QueryNode;
  /** `field` has a value. */
  present(field: QueryField): QueryNode;
  /** Every one of `nodes` holds. */
  and(...nodes: QueryNode[]): QueryNode;
  /** At least one of `nodes` holds. */
  or(...nodes: QueryNode[]): QueryNode;
  /** `node` does not hold. */
  not(node: QueryNode): QueryNode;
}

const NO_SPAN = { start: 0, end: 0, raw: '' };

function demand(holds: boolean, problem: string): void {
  if (!holds) throw new SearchQueryError('invalid_query', problem);
}

function literal(value: QueryLiteral, quote: QueryValue['quote']): QueryValue {
  const isDate = value instanceof Date && !Number.isNaN(value.getTime());
  const isPrimitive = ['string', 'number', 'bigint', 'boolean'].includes(typeof value);
  demand(isDate || isPrimitive, 'A value must be text, a number, a boolean or a valid date.');
  return { text: isDate ? value.toISOString() : plainSyntax(String(value)), quote };
}

function term(field: QueryField | undefined, operator: Operator, values: QueryValue[]): QueryNode {
  const [selector, key]: readonly unknown[] = Array.isArray(field) ? field : [field];
  const isNamed = typeof selector === 'string' && selector !== '' && (key === undefined || typeof key === 'string');
  demand(isNamed || (field === undefined && operator === ':'), 'A field must be a selector, or a selector and a key.');
  const address = isNamed && { selector: plainSyntax(selector), ...(key !== undefined && { key: plainSyntax(key) }) };
  const spacing = SYMBOLS.includes(operator) ? 'around' : 'none';
  return seal({ kind: 'term', ...address, qualifiers: [], operator, values, typo: false, spacing, ...NO_SPAN });
}

function checked(nodes: QueryNode[]): QueryNode[] {
  demand(nodes.length > 0 && nodes.every(isQueryNode), 'and, or and not take trees from parseQuery or the builders.');
  return nodes;
}

function group(kind: 'and' | 'or', nodes: QueryNode[]): QueryNode {
  const children = checked(nodes).filter((node) => !isBlank(node));
  if (children.length > 1) return seal({ kind, children, ...NO_SPAN });
  return children[0] ?? seal({ kind: 'sequence', children, ...NO_SPAN });
}

/**
 * Builders for query trees, which every call that takes a query accepts.
 * @example Game.searchFor(q.and(q.term(typed, 'title'), q.compare('price', '<', 20)))
 */
export const q: QueryBuilders = {
  term: (value, field) => term(field, ':', [literal(value, 'single')]),
  phrase: (text, field) => term(field, ':', [literal(text, 'double')]),
  compare(field, operator, value) {
    demand(SYMBOLS.includes(operator), 'The operator must be one of = != < <= > >= ~ !~ ~=.');
    const { text, quote } = literal(value, 'single');
    const doubleLoneBackslash = (found: string) => (found === '\\' ? '\\\\' : found);
    return term(field, operator, [
      { text: operator === '~=' ? text.replace(/\\[\\%*]?/g, doubleLoneBackslash) : text, quote },
    ]);
  },
  oneOf(field, values) {
    demand(Array.isArray(values) && values.length > 0, 'oneOf needs an array of at least one value.');
    const literals = values.map((value) => literal(value, 'single'));
    return term(field, '^', literals);
  },
  present: (field) => term(field, '?', []),
  and: (...nodes) => group('and', nodes),
  or: (...nodes) => group('or', nodes),
  not(child) {
    checked([child]);
    // Without brackets, a negation stops at the first space when the selector proves to be only a word.
    const isSpaced = child.kind === 'term' && child.spacing !== 'none';
    return seal({
      kind: 'not',
      child: isSpaced ? seal({ kind: 'sequence', children: [child], ...NO_SPAN }) : child,
      ...NO_SPAN,
    });
  },
};
