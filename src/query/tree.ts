import type { Operator } from './operators.js';

/** Where a node stands in the text it was parsed from. Nodes made by the builders have an empty span. */
interface Span {
  /** The 0-based offset of its first character. */
  readonly start: number;
  /** The offset after its last character. */
  readonly end: number;
  /** The text between the two, as typed. */
  readonly raw: string;
}

/**
 * A value as typed, without its quotes and escapes. Only with `quote: 'none'` can it be `null`, a range or a word
 * pattern. After `~=` and `LIKE`, a literal `%`, `*` or backslash keeps the backslash before it.
 */
export interface QueryValue {
  /** Typographic quotes, dashes and full-width forms have their ASCII spelling here. */
  readonly text: string;
  /** How it was made literal, if it was. */
  readonly quote: 'none' | 'escaped' | 'single' | 'double';
}

/** What stands before an operator. Whether it names a field is decided when the query meets a model. */
export interface Address {
  /** Absent in a term about every field. */
  readonly selector?: string;
  /** The key in `extra["os"]`. */
  readonly key?: string;
  /** What stands between separators: `['year', 'below']` in `extra:year:below:2000`. */
  readonly qualifiers: readonly string[];
}

/** One condition: `bike`, `title:bike`, `price >= 20`, `tag ^ (a, b)`, `price?`. */
export interface TermNode extends Span, Address {
  /** Tells the nodes apart. */
  readonly kind: 'term';
  /** `':'` stands for the separator, or for no operator at all. */
  readonly operator: Operator;
  /** None for a presence test, several for a list. */
  readonly values: readonly QueryValue[];
  /** The value ends in `~`. */
  readonly typo: boolean;
  /** White space by the operator, which decides how the term reads when its selector is unknown. */
  readonly spacing: 'none' | 'after' | 'around';
}

/** A selector spread over a group: `tag:(a OR b)`. */
export interface ScopeNode extends Span, Address {
  /** Tells the nodes apart. */
  readonly kind: 'scope';
  /** What the group's terms search, unless they name a field of their own. */
  readonly selector: string;
  /** The group. */
  readonly child: QueryNode;
}

/** The exact complement of its child. */
export interface NotNode extends Span {
  /** Tells the nodes apart. */
  readonly kind: 'not';
  /** What must not hold. */
  readonly child: QueryNode;
}

/** Children joined by a written operator, or, in a `sequence`, by adjacency, whose meaning follows the mode. */
export interface GroupNode extends Span {
  /** What joins the children. */
  readonly kind: 'and' | 'or' | 'sequence';
  /** In the order written. Empty when the text held no term. */
  readonly children: readonly QueryNode[];
}

/** A query as a frozen tree, from `parseQuery` or the builders. */
export type QueryNode = TermNode | ScopeNode | NotNode | GroupNode;

// Membership, unlike a property, cannot be forged by JSON from a request.
const genuine = new WeakSet<object>();

export function seal<Node extends QueryNode>(node: Node): Node {
  const sealed: QueryNode = node;
  if (sealed.kind === 'term') for (const value of Object.freeze(sealed.values)) Object.freeze(value);
  if ('qualifiers' in sealed) Object.freeze(sealed.qualifiers);
  if ('children' in sealed) Object.freeze(sealed.children);
  genuine.add(Object.freeze(node));
  return node;
}

export function isQueryNode(value: unknown): value is QueryNode {
  return typeof value === 'object' && value !== null && genuine.has(value);
}

export function isQuoted(value: QueryValue | undefined): boolean {
  return value?.quote === 'single' || value?.quote === 'double';
}

const TIGHTNESS = { or: 0, and: 1, sequence: 2, not: 3, scope: 4, term: 4 } as const;

/** Whether the child stands in brackets when the tree is written out. */
export function isBracketed(child: QueryNode, parent: QueryNode): boolean {
  return TIGHTNESS[child.kind] <= TIGHTNESS[parent.kind];
}

/** Blank text, as opposed to text of which nothing was left. */
export function isBlank(node: QueryNode): boolean {
  return node.kind === 'sequence' && node.children.length === 0 && /^[\s\p{Cc}\p{Cf}]*$/u.test(node.raw);
}
