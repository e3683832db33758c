import { SearchQueryError } from '../errors.js';
import { toTree } from '../query/input.js';
import { enforceLimit } from '../query/syntax.js';
import { type Address, isBlank, isQueryNode, type QueryNode, type ScopeNode, type TermNode } from '../query/tree.js';
import { fold } from '../text/fold.js';
import { adjacent, type Piece } from './adjacency.js';
import { Budget } from './budget.js';
import { all, any, type Condition, not, type PlainWord, type Reworded, type Typed } from './condition.js';
import type { Context } from './context.js';
import { handle } from './handlers.js';
import { lastMode, type Mode, modeOf } from './mode.js';
import { disown, locate, readingOf } from './readings.js';
import { joinRuns } from './runs/join.js';
import { withBareFlag } from './runs/operator-words.js';
import { termCondition } from './term.js';
import { typoAllowance } from './typos.js';
import { withoutSelector } from './unknown.js';

export interface Resolved {
  /** Absent when no term was left. */
  readonly condition: Condition | undefined;
  readonly typed: readonly Typed[];
  /** Whether it held nothing but `mode:` terms, and terms that a handler made blank. */
  readonly isOnlyMode: boolean;
}

export function resolve(tree: QueryNode, context: Context): Resolved {
  const resolver = new Resolver(context, lastMode(tree) ?? context.mode);
  const condition = resolver.whole(tree, undefined);
  if (condition) resolver.budget.checkAlternatives(condition);
  return {
    condition,
    typed: resolver.typed,
    isOnlyMode: resolver.terms > 0 && resolver.terms === resolver.idleTerms,
  };
}

class Resolver {
  readonly typed: Typed[] = [];
  terms = 0;
  idleTerms = 0;
  /** The terms whose handlers' text is being compiled. They are not handed over again, so expansions end. */
  private readonly expanding: string[] = [];
  private expansions = 0;
  /** How many negations, and how many `OR`s, stand around the current node. */
  private readonly within = { not: 0, or: 0 };
  private readonly editsFor: (word: string) => number;
  readonly budget: Budget;

  constructor(
    private readonly context: Context,
    private mode: Mode,
  ) {
    this.editsFor = typoAllowance(context.catalog.implicit.length);
    this.budget = new Budget(context.syntax, context.catalog.implicit.length);
  }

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
        const before = this.typed.length;
        // Of `-bike >= 9`, only `bike` is negated.
        const isSpaced = node.child.kind === 'term' && node.child.spacing !== 'none';
        this.within.not++;
        const [first, ...others] = isSpaced ? this.pieces(node.child, scope) : single(this.whole(node.child, scope));
        this.within.not--;
        this.typed.length = before;
        return first ? [{ condition: not(first.condition), isNegated: true }, ...others] : [];
      }
      case 'sequence': {
        const pieces = joinRuns(node.children, scope, this.context).flatMap((child) => this.pieces(child, scope));
        const condition = adjacent(pieces, this.mode, this.context);
        // A word in brackets is still a word, as the area code in `(415) 555-0199`.
        return condition ? [{ condition, word: pieces.length === 1 ? pieces[0]?.word : undefined }] : [];
      }
      case 'and':
      case 'or': {
        if (node.kind === 'or') this.within.or++;
        const operands = node.children.flatMap((child) => this.whole(child, scope) ?? []);
        if (node.kind === 'or') this.within.or--;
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
    this.terms++;
    if (given.operator === ':' && modeOf(given)) {
      this.idleTerms++;
      return [];
    }
    const inherits = scope !== undefined && given.selector === undefined;
    const term = inherits ? { ...given, ...scope } : given;
    const handled = offered ? this.handled(term) : undefined;
    if (handled) return handled;
    const flag = offered ? withBareFlag(term, context) : term;
    if (flag !== term) return this.term(flag, scope, false);

    const around = inherits ? undefined : scope;
    const target = locate(term, context);
    const isSplitMode = modeOf(term) !== undefined;
    if (term.selector !== undefined && !target && !isSplitMode) return this.unknown(term, around);
    const reading = isSplitMode ? undefined : readingOf(term, target, context.syntax);
    if (!reading) return disown(term, context.syntax).flatMap((each) => this.term(each, around, false));

    const [value] = reading.values;
    if (value && value.quote !== 'double' && !target && reading.meaning === 'default') {
      this.budget.checkText(value.text, context.catalog.implicit, term.start);
    }
    const condition = termCondition(reading, term, context, term.typo || context.typos ? this.editsFor : undefined);
    if (!condition) return [];
    this.budget.spend(condition, term.start, reading.values.length === 1);
    if (!value || reading.meaning !== 'default') return [{ condition, isNegated: value && reading.negated }];
    const { start, end } = term;
    const place = { start, end, isAlternative: this.within.or > 0, isOptional: this.mode === 'any' };
    const word: PlainWord = { condition, text: value.text, field: target?.field, ...place };
    const isPlain = value.quote === 'none' && !value.text.includes('*') && this.expanding.length === 0;
    const sought = isPlain ? this.reworded(word) : word;
    this.typed.push({ field: word.field, text: sought.text, meant: sought.meant });
    const isWord = !target && value.quote === 'none';
    return [{ condition: sought.condition, word: isWord ? fold(sought.meant ?? value.text) : undefined }];
  }

  private reworded(word: PlainWord): Reworded {
    const { reword, negated } = this.context;
    if (this.within.not === 0) return reword?.(word) ?? word;
    return negated && this.within.not % 2 === 1 ? { ...word, condition: negated(word.condition) } : word;
  }

  private unknown(term: TermNode, scope: Address | undefined): Piece[] {
    return withoutSelector(term, this.context).flatMap((each) => this.term(each, scope, false));
  }

  private handled(term: TermNode): Piece[] | undefined {
    const { context, expanding } = this;
    if (context.keywords.size === 0 && context.settings.parsers.length === 0) return undefined;
    const identity = JSON.stringify([term.selector, term.qualifiers, term.operator, term.values]);
    const result = expanding.includes(identity) ? undefined : handle(term, context);
    if (result === undefined) return undefined;
    if (typeof result !== 'string' && !isQueryNode(result)) {
      return [{ condition: { kind: 'filter', filter: result, raw: term.raw } }];
    }
    enforceLimit(context.syntax, 'levels', expanding.push(identity), term.start);
    enforceLimit(context.syntax, 'terms', ++this.expansions, term.start);
    const condition = this.expanded(result, term);
    expanding.pop();
    return condition ? [{ condition }] : [];
  }

  /** A handler's query means the same whatever mode was typed around it, and its faults point at the typed term. */
  private expanded(query: string | QueryNode, term: TermNode): Condition | undefined {
    const { mode } = this;
    try {
      const tree = toTree(query, this.context.syntax);
      if (isBlank(tree)) this.idleTerms++;
      this.mode = lastMode(tree) ?? 'all';
      return this.whole(tree, undefined);
    } catch (error) {
      throw error instanceof SearchQueryError ? new SearchQueryError(error.code, error.message, term.start) : error;
    } finally {
      this.mode = mode;
    }
  }
}
