import { parse } from '../query/parse.js';
import { enforceLimit } from '../query/syntax.js';
import type { Address, QueryNode, ScopeNode, TermNode } from '../query/tree.js';
import { quoteForMessage } from '../text/escape.js';
import { fold } from '../text/fold.js';
import { didYouMean } from '../text/nearest.js';
import { adjacent, type Piece } from './adjacency.js';
import { all, any, type Condition, not } from './condition.js';
import type { Context } from './context.js';
import { handle } from './handlers.js';
import { disown, locate, readingOf } from './readings.js';
import { fault, termCondition } from './term.js';

export interface Resolved {
  /** Absent when no term was left. */
  readonly condition: Condition | undefined;
  /** The text of the positive terms, in order: a value that says just this is the best possible hit. */
  readonly text: string;
  /** Whether it held nothing but `mode:` terms. */
  readonly isOnlyMode: boolean;
}

export function resolve(tree: QueryNode, context: Context): Resolved {
  const resolver = new Resolver(context, lastMode(tree) ?? context.mode);
  const condition = resolver.whole(tree, undefined);
  return { condition, text: resolver.texts.join(' '), isOnlyMode: resolver.sawMode && !resolver.sawTerm };
}

function modeOf({ selector, qualifiers, operator, values }: TermNode): 'all' | 'any' | undefined {
  if (selector?.toLowerCase() !== 'mode' || qualifiers.length !== (operator === ':' ? 0 : 1)) return undefined;
  const mode = (qualifiers[0] ?? values[0]?.text)?.toLowerCase();
  return mode === 'all' || mode === 'any' ? mode : undefined;
}

function lastMode(node: QueryNode): 'all' | 'any' | undefined {
  if (node.kind === 'term') return modeOf(node);
  return 'child' in node ? lastMode(node.child) : node.children.map(lastMode).findLast(Boolean);
}

class Resolver {
  readonly texts: string[] = [];
  sawMode = false;
  sawTerm = false;
  /** The terms whose handlers' text is being compiled. They are not handed over again, so expansions end. */
  private readonly expanding: string[] = [];
  private expansions = 0;

  constructor(
    private readonly context: Context,
    private readonly mode: 'all' | 'any',
  ) {}

  whole(node: QueryNode, scope: Address | undefined): Condition | undefined {
    return adjacent(this.pieces(node, scope), this.mode, this.context);
  }

  /** A node is one piece of its sequence, or none when dropped, or two when its selector was only a word. */
  private pieces(node: QueryNode, scope: Address | undefined): Piece[] {
    const single = (condition: Condition | undefined) => (condition ? [{ condition }] : []);
    switch (node.kind) {
      case 'term':
        return this.term(node, scope, true);
      case 'scope':
        return this.scope(node, scope);
      case 'not': {
        const before = this.texts.length;
        const [first, ...others] = this.pieces(node.child, scope);
        this.texts.length = before;
        return first ? [{ condition: not(first.condition), isNegated: true }, ...others] : [];
      }
      case 'sequence':
        return single(
          adjacent(
            node.children.flatMap((child) => this.pieces(child, scope)),
            this.mode,
            this.context,
          ),
        );
      case 'and':
      case 'or': {
        const operands = node.children.flatMap((child) => this.whole(child, scope) ?? []);
        return operands.length === 0 ? [] : single(node.kind === 'and' ? all(operands) : any(operands));
      }
    }
  }

  private scope(node: ScopeNode, outer: Address | undefined): Piece[] {
    const { selector, key, qualifiers, start, end, raw } = node;
    const isKnown = locate(node, this.context) || this.context.keywords.has(fold(selector));
    const asTerm = { selector, key, qualifiers, start, end, raw, typo: false, values: [] };
    const word = isKnown ? [] : this.unknown({ ...asTerm, kind: 'term', operator: ':', spacing: 'none' }, outer);
    const condition = this.whole(node.child, isKnown ? { selector, key, qualifiers } : outer);
    return condition ? [...word, { condition }] : word;
  }

  private term(given: TermNode, scope: Address | undefined, offered: boolean): Piece[] {
    const { context } = this;
    if (given.operator === ':' && modeOf(given)) {
      this.sawMode = true;
      return [];
    }
    this.sawTerm = true;
    const inherits = scope !== undefined && given.selector === undefined;
    const term = inherits ? { ...given, ...scope } : given;
    const handled = offered ? this.handled(term) : undefined;
    if (handled) return handled;

    const around = inherits ? undefined : scope;
    const target = locate(term, context);
    const isSplitMode = modeOf(term) !== undefined;
    if (term.selector !== undefined && !target && !isSplitMode) return this.unknown(term, around);
    const reading = isSplitMode ? undefined : readingOf(term, target, context.syntax);
    if (!reading) return disown(term, context.syntax).flatMap((each) => this.term(each, around, false));

    const condition = termCondition(reading, term, context);
    const [value] = reading.values;
    if (!condition) return [];
    if (!value || reading.meaning !== 'default') return [{ condition }];
    this.texts.push(value.text);
    return [{ condition, word: !target && value.quote === 'none' ? fold(value.text) : undefined }];
  }

  private unknown(term: TermNode, scope: Address | undefined): Piece[] {
    const { context } = this;
    const { selector = '', operator, spacing, values, start } = term;
    const isKeyword = context.keywords.has(fold(selector));
    if (isKeyword && operator === ':' && values.length === 0) {
      fault(context, 'missing_value', `${quoteForMessage(term.raw)} needs a value.`, term.end);
      return [];
    }
    if (isKeyword) fault(context, 'invalid_value', `${quoteForMessage(term.raw)} is not understood.`, start);
    if (context.syntax.strictSyntax && !(operator === '~' && spacing === 'after')) {
      const hint = didYouMean(selector, [...context.catalog.selectors(), ...context.keywords.keys()]);
      const position =
        start + Math.max(0, term.raw.indexOf(selector, operator.endsWith('?') ? operator.length - 1 : 0));
      fault(context, 'unknown_selector', `There is no field ${quoteForMessage(selector)}.${hint}`, position);
    }
    return disown(term, context.syntax).flatMap((each) => this.term(each, scope, false));
  }

  private handled(term: TermNode): Piece[] | undefined {
    const { context, expanding } = this;
    const identity = JSON.stringify([term.selector, term.qualifiers, term.operator, term.values]);
    const result = expanding.includes(identity) ? undefined : handle(term, context);
    if (result === undefined) return undefined;
    if (typeof result !== 'string') return [{ condition: { kind: 'filter', filter: result, raw: term.raw } }];
    enforceLimit(context.syntax, 'levels', expanding.push(identity), term.start);
    enforceLimit(context.syntax, 'terms', ++this.expansions, term.start);
    const condition = this.whole(parse(result, context.syntax), undefined);
    expanding.pop();
    return condition ? [{ condition }] : [];
  }
}
