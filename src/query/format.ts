import { SearchQueryError } from '../errors.js';
import { OPERATORS, SYMBOLS } from './operators.js';
import { ESCAPABLE } from './spelling.js';
import { type Syntax, type SyntaxOptions, syntaxOf } from './syntax.js';
import {
  type Address,
  isBlank,
  isBracketed,
  isQueryNode,
  type QueryNode,
  type QueryValue,
  type TermNode,
} from './tree.js';

const PUNCTUATION = new RegExp(ESCAPABLE, 'g');

/** Prints a tree as text that means the same. Pass the `separator` and `presenceDetector` it will be read with. */
export function formatQuery(tree: QueryNode, options?: SyntaxOptions): string {
  if (!isQueryNode(tree)) {
    throw new SearchQueryError('invalid_query', 'Only a tree from parseQuery or the query builders can be printed.');
  }
  return isBlank(tree) ? '' : format(tree, syntaxOf(options));
}

export function format(node: QueryNode, syntax: Syntax): string {
  const operand = (child: QueryNode) =>
    isBracketed(child, node) ? `(${format(child, syntax)})` : format(child, syntax);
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
    const isOpen = /(?:[=<>≠≤≥~^?]|like)$/i.test(joined) || joined.endsWith(separator);
    return `${joined}${isOpen || /^(?:[=!<>≠≤≥~^]|like\b)/i.test(text) ? ',' : ''} ${text}`;
  });
}

function formatTerm(term: TermNode, syntax: Syntax): string {
  const { operator, spacing, selector } = term;
  const address = formatAddress(term, syntax);
  if (operator === '?') return address + syntax.presenceDetector;
  if (OPERATORS[operator].meaning === 'present') return `${operator} ${address}`;
  const values = term.values.map((each) => formatValue(each, OPERATORS[operator].meaning === 'like'));
  // Brackets would split the one value of `price ^ 1,000`.
  const isList =
    OPERATORS[operator].takesList &&
    !term.typo &&
    !term.values.some(({ text, quote }) => quote === 'none' && text.includes(','));
  const value = isList ? `(${values.join(', ')})` : values.join('') + endingOf(term);
  const mark = operator !== ':' ? operator : selector === undefined ? '' : syntax.separator;
  const before = spacing === 'around' && selector !== undefined ? ' ' : '';
  // A space would cut off a value that looks like an operator, as in `a =OR`.
  const isGlued = spacing === 'none' || (spacing === 'around' && !operator.endsWith('LIKE') && isOperatorLike(value));
  const after = value && !isGlued ? ' ' : '';
  return address + before + mark + after + value;
}

/** A value that ends in a comma gets another, since the last is read as a gap. */
function endingOf({ typo, values: [value] }: TermNode): string {
  if (typo) return '~';
  return value?.quote === 'none' && value.text.endsWith(',') ? ',' : '';
}

function isOperatorLike(value: string): boolean {
  return SYMBOLS.some((symbol) => symbol === value) || /^(?:[&|]|and|or|not)(?:$|[",])/i.test(value);
}

function formatAddress({ selector, key, qualifiers }: Address, { separator }: Syntax): string {
  if (selector === undefined) return '';
  const name = (text: string) =>
    text.replace(PUNCTUATION, (mark) => (mark === '_' || mark === '.' ? mark : `\\${mark}`));
  const bracket = key === undefined ? '' : `[${formatValue({ text: key, quote: 'double' })}]`;
  return [name(selector) + bracket, ...qualifiers.map(name)].join(separator);
}

/** A pattern's text already has the escapes of its wildcards and backslashes. */
export function formatValue({ text, quote }: QueryValue, isPattern = false): string {
  const escaped = (marks: RegExp) =>
    text.replace(marks, (mark) => (isPattern && '\\%*'.includes(mark) ? mark : `\\${mark}`));
  if (quote === 'none') return escaped(/\\(?![a-z\d])/gi);
  if (quote === 'escaped') return escaped(PUNCTUATION);
  return quote === 'double' ? `"${escaped(/["\\]/g)}"` : `'${escaped(/['\\]/g)}'`;
}
