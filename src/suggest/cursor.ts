import { type Meaning, OPERATORS, SYMBOLS } from '../query/operators.js';
import { parse } from '../query/parse.js';
import { plainSyntax } from '../query/spelling.js';
import { isQuoted, type QueryNode, type TermNode } from '../query/tree.js';
import type { Target } from '../resolve/condition.js';
import type { Context } from '../resolve/context.js';
import { locate, readingOf } from '../resolve/readings.js';
import { fold } from '../text/fold.js';
import { BLANK, type LastTerm, lastTermOf } from './last-term.js';

/** A finished word right before the one being typed, which may be the start of the same value. */
export interface EarlierWord {
  readonly text: string;
  readonly target: Target | undefined;
  /** The text before its term, and before its value. */
  readonly beforeTerm: string;
  readonly beforeValue: string;
}

type Place =
  /** `earlier` has the nearest word first. */
  | {
      readonly at: 'word';
      readonly isQuoted: boolean;
      readonly earlier: readonly EarlierWord[];
      readonly followsHas: boolean;
    }
  /** After `set?` or `null?`. */
  | { readonly at: 'selector' }
  | { readonly at: 'operator'; readonly target: Target }
  | { readonly at: 'keyword'; readonly name: string }
  /** In `extra.o` or `extra["o`. `before` ends with the selector. */
  | { readonly at: 'key'; readonly target: Target; readonly form: 'dot' | 'bracket' }
  /** `isOpen`: right after the separator, where a hash key or a comparison word can stand too. */
  | { readonly at: 'value'; readonly target: Target; readonly meaning: Meaning; readonly isOpen: boolean };

/** Where half-typed text ends, and so what can come next. */
export type Cursor = Place & {
  /** The text that a completion follows. */
  readonly before: string;
  /** What has been typed of the piece to complete, without quotes. */
  readonly typed: string;
  /** The text before the term being typed. */
  readonly finished: string;
};

/** Gives `undefined` where nothing can be completed, as right after a closing quote. */
export function cursorOf(text: string, context: Context): Cursor | undefined {
  // Only for the limits, which the text must meet as it is.
  parse(text, context.syntax);
  const last = lastTermOf(text, context);
  if (!last) return undefined;
  return inOperator(text, context) ?? inAddress(text, last.term, context) ?? inValue(text, last, context);
}

/** `price >` and `tag !`, which a longer operator may follow from. */
function inOperator(text: string, context: Context): Cursor | undefined {
  const typed = text.slice(-1);
  const isStart = typed !== '' && SYMBOLS.some((symbol) => symbol.length > 1 && symbol.startsWith(typed));
  if (!isStart || typed === '=' || (typed === context.syntax.separator && !/\s.$/.test(text))) return undefined;
  const before = text.slice(0, -1);
  const target = namedBefore(lastTermOf(`${before} `, context), context);
  return target && { at: 'operator', target, before, typed, finished: before };
}

/** The field that the word before the last term names. */
function namedBefore(last: LastTerm | undefined, context: Context): Target | undefined {
  const word = wordBefore(last);
  return word === undefined ? undefined : context.catalog.locate(word);
}

function wordBefore(last: LastTerm | undefined): string | undefined {
  const previous = last?.scope ? undefined : last?.neighbours.at(-1);
  const word = previous?.kind === 'not' ? previous.child : previous;
  return word && isPlainWord(word) && word.selector === undefined ? word.raw : undefined;
}

function inAddress(text: string, term: TermNode, context: Context): Cursor | undefined {
  const finished = text.slice(0, term.start);
  if (OPERATORS[term.operator].meaning === 'present' && term.selector?.endsWith(BLANK)) {
    const typed = term.selector.slice(0, -BLANK.length);
    return { at: 'selector', before: text.slice(0, text.length - typed.length), typed, finished };
  }
  const [, name, dotted, bracketed] =
    /^([^ .[]+)(?:\.([\p{L}\p{N}\p{M}_.]*)|\[(?:["']([^"']*))?)$/u.exec(plainSyntax(text.slice(term.start))) ?? [];
  const field = name === undefined ? undefined : context.catalog.find(name);
  if (!field?.hash) return undefined;
  const form = dotted === undefined ? 'bracket' : 'dot';
  return { at: 'key', target: { field }, form, before: finished + name, typed: dotted ?? bracketed ?? '', finished };
}

function inValue(text: string, last: LastTerm, context: Context): Cursor | undefined {
  const { term, scope, neighbours } = last;
  const scoped = term.selector === undefined && scope ? { ...term, ...scope } : term;
  const located = locate(scoped, context);
  const reading = readingOf(scoped, located, context.syntax);
  const value = reading?.values.at(-1);
  if (!reading || !value?.text.endsWith(BLANK)) return undefined;
  const finished = text.slice(0, term.start);
  // Straight after a closing quote or bracket.
  if (/[^\s(!|&-]$/.test(plainSyntax(finished))) return undefined;

  const typed = value.text.slice(0, -BLANK.length);
  const start = Math.max(term.start, startOfValue(text, typed) - (isQuoted(value) ? 1 : 0));
  const piece = { before: text.slice(0, start), typed, finished };
  const name = keywordOf(scoped, located, context);
  if (name) return { ...piece, at: 'keyword', name };
  if (reading.target) {
    const isOpen = term.operator === ':' && reading.meaning === 'default' && !isQuoted(value) && scoped === term;
    return { ...piece, at: 'value', target: reading.target, meaning: reading.meaning, isOpen };
  }
  if (term.operator !== ':') return undefined;
  // An unknown selector is text, as in `10:30` and `mission: impossible`.
  const word = term.selector === undefined ? piece : { before: finished, typed: text.slice(term.start), finished };
  const target = term.raw === BLANK ? namedBefore(last, context) : undefined;
  if (target) return { ...word, at: 'operator', target };
  const earlier = earlierWords(text, neighbours, context);
  const followsHas = context.syntax.operators === 'any-case' && wordBefore(last)?.toLowerCase() === 'has';
  return { ...word, at: 'word', isQuoted: isQuoted(value), earlier, followsHas };
}

function keywordOf({ selector = '' }: TermNode, target: Target | undefined, context: Context): string | undefined {
  const name = fold(selector);
  return context.keywords.has(name) || (name === 'mode' && !target) ? name : undefined;
}

function isPlainWord(node: QueryNode): node is TermNode {
  return node.kind === 'term' && node.operator === ':' && !node.typo && node.values[0]?.quote === 'none';
}

function earlierWords(text: string, neighbours: readonly QueryNode[], context: Context): EarlierWord[] {
  const words: EarlierWord[] = [];
  for (const node of neighbours.toReversed()) {
    if (!isPlainWord(node) || node.qualifiers.length > 0) break;
    const target = locate(node, context);
    if (keywordOf(node, target, context)) break;
    const word = target ? (node.values[0]?.text ?? '') : node.raw;
    const [beforeTerm, beforeValue] = [text.slice(0, node.start), text.slice(0, node.end - word.length)];
    words.push({ text: word, target, beforeTerm, beforeValue });
    if (target) break;
  }
  return words;
}

/** Walks back over the value, which takes more room in the text where it has escapes. */
function startOfValue(text: string, typed: string): number {
  const plain = plainSyntax(text);
  let at = text.length;
  for (let left = typed.length; left > 0; left--) {
    at--;
    if (plain[at - 1] === '\\' && typed[left - 2] !== '\\') at--;
  }
  return at;
}
