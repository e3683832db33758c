import { SearchQueryError } from '../errors.js';
import { OPERATORS, type Operator } from './operators.js';
import { type OpenScope, readTerm } from './parse-term.js';
import { type Connective, Scanner } from './scanner.js';
import { enforceLimit, type Syntax, type SyntaxOptions, syntaxOf } from './syntax.js';
import { type GroupNode, isBlank, type QueryNode, seal } from './tree.js';

/**
 * Reads query text into a tree with offsets. It needs no model: selectors are resolved when the tree is searched for.
 * @throws SearchQueryError past a limit, and on any fault with `strictSyntax`.
 */
export function parseQuery(text: string, options?: SyntaxOptions): QueryNode {
  if (typeof text !== 'string') throw new SearchQueryError('invalid_query', 'A search must be text.');
  return parse(text, syntaxOf(options));
}

export function parse(text: string, syntax: Syntax): QueryNode {
  enforceLimit(syntax, 'characters', text.length, syntax.limits.characters);
  const scanner = new Scanner(text, syntax);
  const tree = new Parser(scanner).expression();
  if (tree) return tree;
  const empty = seal({ kind: 'sequence', children: [], ...scanner.span(0, text.length) });
  if (!isBlank(empty)) scanner.fault('empty_term', 'There is nothing to search for.', 0);
  return empty;
}

class Parser {
  private terms = 0;
  private depth = 0;
  /** Inside `price = (5 OR 6)`, the operator of the terms that have none. */
  private spread: Operator | undefined;

  constructor(private readonly scanner: Scanner) {}

  expression(): QueryNode | undefined {
    return this.joined('or', () => this.joined('and', () => this.sequence()));
  }

  private joined(kind: 'and' | 'or', operand: () => QueryNode | undefined): QueryNode | undefined {
    const { scanner } = this;
    let last = operand();
    const children = last ? [last] : [];
    for (let next = scanner.connective(); next?.kind === kind; next = scanner.connective()) {
      const position = scanner.position;
      if (!last) this.stray(next.text, position);
      scanner.position += next.text.length;
      last = operand();
      if (last) children.push(last);
      else this.stray(next.text, position);
    }
    return this.group(kind, children);
  }

  private sequence(): QueryNode | undefined {
    const { scanner } = this;
    const children: QueryNode[] = [];
    for (scanner.skipGaps(); !this.atSequenceEnd(); scanner.skipGaps()) {
      if (scanner.sees(')')) {
        scanner.fault('stray_operator', 'This bracket closes nothing.', scanner.position++);
        continue;
      }
      const child = this.negatable();
      if (child) children.push(child);
    }
    return this.group('sequence', children);
  }

  private atSequenceEnd(): boolean {
    const next: Connective | undefined = this.scanner.connective()?.kind;
    return this.scanner.atEnd || next === 'and' || next === 'or' || (this.depth > 0 && this.scanner.sees(')'));
  }

  private negatable(): QueryNode | undefined {
    const { scanner } = this;
    const start = scanner.position;
    let negations = 0;
    for (; ; negations++) {
      if (scanner.connective()?.kind === 'not') {
        scanner.position += 'NOT'.length;
        scanner.skipSpaces();
      } else if (scanner.seesNegation()) scanner.position++;
      else break;
    }
    if (scanner.connective() || (scanner.endsTerm() && !scanner.sees('('))) {
      this.stray(scanner.span(start).raw.trim().slice(0, 3), start);
      return undefined;
    }
    if (this.seesIdlePlus()) scanner.position++;
    const child = scanner.sees('(') ? this.brackets() : this.term();
    return child && negations % 2 === 1 ? seal({ kind: 'not', child, ...scanner.span(start) }) : child;
  }

  /** Other search boxes want a plus before what must match. Before a word it stays text, as in `+49`. */
  private seesIdlePlus(): boolean {
    const { scanner } = this;
    const name = scanner.match(/\+\p{L}[\p{L}\p{N}_.]*/uy);
    if (name) return scanner.sees(scanner.syntax.separator, scanner.position + name.length);
    return scanner.match(/\+["'(]/y) !== undefined;
  }

  private brackets(): QueryNode | undefined {
    const { scanner } = this;
    const start = scanner.position++;
    enforceLimit(scanner.syntax, 'levels', ++this.depth, start);
    const inner = this.expression();
    this.depth--;
    if (!scanner.take(')')) scanner.fault('unclosed_bracket', 'This bracket is never closed.', start);
    if (!inner) {
      scanner.fault('empty_term', 'There is nothing between these brackets.', start);
      return undefined;
    }
    // A lone term keeps its brackets, since it may turn out to be two terms.
    const { kind, children } = 'children' in inner ? inner : { kind: 'sequence' as const, children: [inner] };
    return seal({ kind, children, ...scanner.span(start) });
  }

  private term(): QueryNode | undefined {
    const { scanner } = this;
    const start = scanner.position;
    const parts = readTerm(scanner);
    this.terms += 'scope' in parts ? 0 : Math.max(1, parts.values.length);
    enforceLimit(scanner.syntax, 'terms', this.terms, start);
    if ('scope' in parts) return this.scope(parts, start);
    if (parts.selector === undefined && parts.values.length === 0) {
      this.stray(parts.operator, start);
      return undefined;
    }
    const operator = parts.selector === undefined && parts.operator === ':' ? this.spread : undefined;
    return seal({ kind: 'term', ...parts, ...(operator && { operator, spacing: 'after' }), ...scanner.span(start) });
  }

  /** `tag != (a OR b)` is the complement of `tag = (a OR b)`. */
  private scope({ scope, operator }: OpenScope, start: number): QueryNode | undefined {
    const { scanner, spread: outer } = this;
    const opposite = operator && OPERATORS[operator].negated && (operator === '!~' ? '~' : '=');
    this.spread = opposite ?? operator;
    scanner.skipSpaces();
    const child = this.brackets();
    this.spread = outer;
    const node = child && seal({ kind: 'scope', ...scope, child, ...scanner.span(start) });
    return node && opposite ? seal({ kind: 'not', child: node, ...scanner.span(start) }) : node;
  }

  private group(kind: GroupNode['kind'], children: QueryNode[]): QueryNode | undefined {
    const [first, last] = [children[0], children.at(-1)];
    if (!first || !last || first === last) return first;
    return seal({ kind, children, ...this.scanner.span(first.start, last.end) });
  }

  private stray(operator: string, position: number): void {
    this.scanner.fault('stray_operator', `"${operator}" is missing something to apply to.`, position);
  }
}
