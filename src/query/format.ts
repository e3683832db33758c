import { SearchQueryError } from '../errors.js';
import { OPERATORS } from './operators.js';
import { type Syntax, type SyntaxOptions, syntaxOf } from './syntax.js';
import { type Address, isBlank, isQueryNode, type QueryNode, type QueryValue, type TermNode } from './tree.js';

const PUNCTUATION = /[ -/:-@[-`{-~]/g;
const TIGHTNESS = { or: 0, and: 1, sequence: 2, not: 3, scope: 4, term: 4 } as const;

/** Prints a tree as text that means the same. Pass the `separator` and `presenceDetector` it will be read with. */
export function formatQuery(tree: QueryNode, options?: SyntaxOptions): string {
  if (!isQueryNode(tree)) {
    throw new SearchQueryError('invalid_query', 'Only a tree from parseQuery or the query builders can be printed.');
  }
  return isBlank(tree) ? '' : format(tree, syntaxOf(options));
}

export function format(node: QueryNode, syntax: Syntax): string {
  const operand = (child: QueryNode) =>
    TIGHTNESS[child.kind] > TIGHTNESS[node.kind] ? format(child, syntax) : `(${format(child, syntax)})`;
  switch (node.kind) {
    case 'term':
      return formatTerm(node, syntax);
    case 'scope':
      return `${formatAddress(node, syntax)}${syntax.separator}(${format(node.child, syntax)})`;
    case 'not':
      return `-${operand(node.child)}`;
    case 'and':
    case 'or':
      return node.children.map(operand).join(` ${node.kind.toUpperCase()} `);
    case 'sequence':
      return node.children.length === 0 ? '()' : joinAdjacent(node.children.map(operand), syntax);
  }
}

/** A comma keeps neighbours apart that a space would let run together, such as `price` and `> 5`. */
function joinAdjacent(texts: readonly string[], { separator }: Syntax): string {
  return texts.reduce((joined, text) => {
    const isOpen = /(?:[=<>~^?]|like)$/i.test(joined) || joined.endsWith(separator);
    return `${joined}${isOpen || /^(?:[=!<>~^]|like\b)/i.test(text) ? ',' : ''} ${text}`;
  });
}

function formatTerm(term: TermNode, syntax: Syntax): string {
  const { operator, spacing, selector } = term;
  const address = formatAddress(term, syntax);
  if (operator === '?') return address + syntax.presenceDetector;
  if (OPERATORS[operator].meaning === 'present') return `${operator} ${address}`;
  const values = term.values.map(formatValue);
  const value = OPERATORS[operator].takesList ? `(${values.join(', ')})` : values.join('') + (term.typo ? '~' : '');
  const mark = operator !== ':' ? operator : selector === undefined ? '' : syntax.separator;
  const before = spacing === 'around' && selector !== undefined ? ' ' : '';
  // A space would cut off a value that looks like an operator, as in `a =OR`.
  const after = spacing !== 'none' && value && (operator === 'LIKE' || !isOperatorLike(value)) ? ' ' : '';
  return address + before + mark + after + value;
}

function isOperatorLike(value: string): boolean {
  return /^(?:[=!<>~^]{1,2}$|(?:[&|]|AND|OR|NOT)(?:$|"))/.test(value);
}

function formatAddress({ selector, key, qualifiers }: Address, { separator }: Syntax): string {
  if (selector === undefined) return '';
  const name = (text: string) =>
    text.replace(PUNCTUATION, (mark) => (mark === '_' || mark === '.' ? mark : `\\${mark}`));
  const bracket = key === undefined ? '' : `[${formatValue({ text: key, quote: 'double' })}]`;
  return [name(selector) + bracket, ...qualifiers.map(name)].join(separator);
}

export function formatValue({ text, quote }: QueryValue): string {
  if (quote === 'none') return text.replace(/\\$/, '\\\\');
  if (quote === 'escaped') return text.replace(PUNCTUATION, '\\$&');
  return quote === 'double' ? `"${text.replace(/["\\]/g, '\\$&')}"` : `'${text.replace(/['\\]/g, '\\$&')}'`;
}
