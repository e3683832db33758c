import { OPERATORS } from '../query/operators.js';
import { parse } from '../query/parse.js';
import { plainSyntax } from '../query/scanner.js';
import { type Address, isQuoted, type QueryNode, type TermNode } from '../query/tree.js';
import type { Target } from './condition.js';
import type { Context } from './context.js';
import { locate, readingOf } from './readings.js';

/** Where half-typed text ends, and so what can come next. */
export type Cursor = {
  /** The text that a completion follows. */
  readonly before: string;
  /** What has been typed of the piece to complete, without quotes. */
  readonly typed: string;
  /** The finished terms that the result must also match, as text. */
  readonly rest: string;
} & (
  | { readonly at: 'word' }
  /** After a selector and a space. */
  | { readonly at: 'operator'; readonly target: Target }
  | { readonly at: 'keyword'; readonly name: string }
  /** `isOpen`: right after the separator, where a hash key or a comparison word can stand too. */
  | { readonly at: 'value'; readonly target: Target; readonly isOpen: boolean }
  | { readonly at: 'nothing' }
);

/** A private-use letter that stands for what is not typed yet, so that the parser sees a whole term. */
const BLANK = '\u{f0000}';

export function cursorOf(text: string, context: Context): Cursor {
  const syntax = { ...context.syntax, strictSyntax: false };
  parse(text, syntax);
  const limits = { ...syntax.limits, characters: text.length + BLANK.length, terms: syntax.limits.terms + 1 };
  const tree = parse(text + BLANK, { ...syntax, limits });
  const { term, scope, previous } = lastTerm(tree, undefined);
  const value = term?.values.at(-1);
  if (!term || !value?.text.endsWith(BLANK)) return { at: 'nothing', before: text, typed: '', rest: '' };

  const typed = value.text.slice(0, -BLANK.length);
  const before = text.slice(0, startOfValue(text, term, typed, isQuoted(value)));
  const isPlainTerm = tree.kind === 'sequence' && tree.children.at(-1) === term;
  const place = { before, typed, rest: isPlainTerm ? text.slice(0, term.start) : '' };
  const scoped = term.selector === undefined && scope ? { ...term, ...scope } : term;
  const located = locate(scoped, context);
  if (located) {
    const reading = readingOf(scoped, located, syntax);
    const isOpen = scoped.operator === ':' && reading?.meaning === 'default' && !isQuoted(value) && scoped === term;
    return reading?.target ? { ...place, at: 'value', target: reading.target, isOpen } : { ...place, at: 'nothing' };
  }
  if (scoped.selector !== undefined) return { ...place, at: 'keyword', name: scoped.selector };
  if (OPERATORS[term.operator].meaning !== 'default') return { ...place, at: 'nothing' };

  const word =
    typed === '' && previous?.kind === 'term' && previous.selector === undefined ? previous.values[0] : undefined;
  const target = word?.quote === 'none' ? context.catalog.locate(word.text) : undefined;
  return target ? { ...place, at: 'operator', target } : { ...place, at: 'word' };
}

function lastTerm(
  node: QueryNode,
  scope: Address | undefined,
  previous?: QueryNode,
): { term?: TermNode; scope?: Address; previous?: QueryNode } {
  if (node.kind === 'term') return { term: node, scope, previous };
  if (node.kind === 'scope')
    return lastTerm(node.child, { selector: node.selector, key: node.key, qualifiers: node.qualifiers });
  if (node.kind === 'not') return lastTerm(node.child, scope);
  const last = node.children.at(-1);
  return last ? lastTerm(last, scope, node.kind === 'sequence' ? node.children.at(-2) : undefined) : {};
}

/** Walks back over the value, which takes more room in the text where it has escapes. */
function startOfValue(text: string, term: TermNode, typed: string, isInQuotes: boolean): number {
  const plain = plainSyntax(text);
  let at = text.length;
  for (let left = typed.length; left > 0; left--) {
    at--;
    if (plain[at - 1] === '\\' && typed[left - 2] !== '\\') at--;
  }
  return Math.max(term.start, at - (isInQuotes ? 1 : 0));
}
