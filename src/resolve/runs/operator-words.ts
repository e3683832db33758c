import type { Operator } from '../../query/operators.js';
import type { QueryNode, QueryValue, TermNode } from '../../query/tree.js';
import type { Context } from '../context.js';
import type { Run } from './join.js';
import { asWord } from './word.js';

const COMPARISONS: ReadonlyMap<string, Operator> = new Map([
  ['before', '<'],
  ['after', '>'],
  ['at', '='],
]);

/**
 * Under `operators: 'any-case'`, scoped_search's `has price`, `due before friday` and `after 2020`. Where no field or
 * date goes with them they stay words, as in `life after death`, unless syntax is strict.
 */
export function withOperatorWord(
  first: TermNode,
  [second, third]: readonly QueryNode[],
  context: Context,
): Run | undefined {
  const word = context.syntax.operators === 'any-case' ? plainWord(first) : undefined;
  if (word === undefined || !second) return undefined;
  const next = plainWord(second);
  const isField = (name: string) => context.catalog.locate(name) !== undefined;
  const run = (nodes: readonly QueryNode[], parts: Partial<TermNode>): Run => {
    const raw = [first, ...nodes].map((node) => node.raw).join(' ');
    return { term: { ...first, ...parts, end: nodes.at(-1)?.end ?? first.end, raw }, taken: nodes.length };
  };
  const has = (selector: string) => run([second], { selector, operator: '?', values: [] });
  const { strictSyntax } = context.syntax;

  if (word.toLowerCase() === 'has' && next !== undefined && isField(next)) return has(next);
  const infix = COMPARISONS.get(next?.toLowerCase() ?? '');
  const operand = third && valueIn(third, context);
  if (infix && third && operand && (isField(word) || strictSyntax)) {
    return run([second, third], { selector: word, operator: infix, values: [operand], spacing: 'around' });
  }
  if (word.toLowerCase() === 'has' && next !== undefined && strictSyntax) return has(next);

  const prefix = COMPARISONS.get(word.toLowerCase());
  const value = prefix && valueIn(second, context);
  const hasDates = context.catalog.implicit.some((field) => field.type === 'date');
  const isDate = value && hasDates && context.period(value.text);
  return isDate ? run([second], { operator: prefix, values: [value], spacing: 'after' }) : undefined;
}

/** Under `operators: 'any-case'`, the bare selector of a Boolean field asks for true: `active` is `active = true`. */
export function withBareFlag(term: TermNode, context: Context): TermNode {
  const selector = context.syntax.operators === 'any-case' ? plainWord(term) : undefined;
  if (selector === undefined || context.catalog.locate(selector)?.field.type !== 'boolean') return term;
  return { ...term, selector, operator: '=', values: [{ text: 'true', quote: 'none' }] };
}

function plainWord(node: QueryNode): string | undefined {
  if (node.kind !== 'term' || node.selector !== undefined || node.operator !== ':' || node.typo) return undefined;
  return node.values[0]?.quote === 'none' ? node.values[0].text : undefined;
}

/** A plain value, or a figure such as `-5` or `10:30`. */
function valueIn(node: QueryNode, { syntax }: Context): QueryValue | undefined {
  if (node.kind === 'term' && node.selector === undefined && node.operator === ':') return node.values[0];
  const text = asWord(node, syntax) ?? '';
  return /^-?\.?\d/.test(text) ? { text, quote: 'none' } : undefined;
}
