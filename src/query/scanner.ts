import { SearchQueryError, type SearchQueryErrorCode } from '../errors.js';
import { DOUBLE_QUOTES, SINGLE_QUOTES } from '../text/fold.js';
import { hasLetterOrDigit } from '../text/words.js';
import { type Operator, SYMBOLS } from './operators.js';
import type { Syntax } from './syntax.js';
import type { QueryValue } from './tree.js';

export type Connective = 'and' | 'or' | 'not';

const CONNECTIVE = /&&|\|\||(?:[&|]|and|or|not)(?=[ ()"]|,(?: |$)|$)/iy;
const CONNECTIVES: Readonly<Record<string, Connective>> = { '&': 'and', '|': 'or', a: 'and', o: 'or', n: 'not' };

/** Gives syntax its ASCII spelling, character for character, so that offsets hold for the original text. */
export function plainSyntax(text: string): string {
  return text
    .replace(/[\s\p{Cc}\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069]/gu, ' ')
    .replace(SINGLE_QUOTES, "'")
    .replace(DOUBLE_QUOTES, '"')
    .replace(/[\u2010\u2011\u2212]/g, '-')
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0));
}

/** Reads the pieces of a query: words, quotes and operators. It knows nothing of how they combine. */
export class Scanner {
  position = 0;
  private readonly text: string;

  constructor(
    private readonly original: string,
    readonly syntax: Syntax,
  ) {
    this.text = plainSyntax(original);
  }

  get atEnd(): boolean {
    return this.position >= this.text.length;
  }

  span(start: number, end = this.position): { start: number; end: number; raw: string } {
    return { start, end, raw: this.original.slice(start, end) };
  }

  /** Throws under strict syntax. Otherwise the caller goes on with its forgiving reading. */
  fault(code: SearchQueryErrorCode, message: string, position: number): void {
    if (this.syntax.strictSyntax) throw new SearchQueryError(code, message, position);
  }

  sees(text: string, at = this.position): boolean {
    return this.text.startsWith(text, at);
  }

  take(text: string): boolean {
    if (!this.sees(text)) return false;
    this.position += text.length;
    return true;
  }

  /** Runs `look` and goes back to where it began. */
  peek<Result>(look: () => Result): Result {
    const start = this.position;
    const result = look();
    this.position = start;
    return result;
  }

  skipSpaces(): boolean {
    const start = this.position;
    while (this.sees(' ')) this.position++;
    return this.position > start;
  }

  /** Skips spaces and the commas that are plain adjacency. */
  skipGaps(): void {
    while (this.sees(' ') || this.seesGapComma(this.position)) this.position++;
  }

  /** Whether a term cannot go on at this offset. */
  endsTerm(at = this.position): boolean {
    const character = this.text[at];
    if (character === undefined || character === ' ' || character === '(' || character === ')') return true;
    return this.seesGapComma(at) || this.sees('&&', at) || this.sees('||', at);
  }

  /** Whether `mark` is the last thing in the term. */
  seesFinal(mark: string): boolean {
    return this.sees(mark) && this.endsTerm(this.position + mark.length);
  }

  seesQuote(): boolean {
    return this.sees('"') || this.sees("'");
  }

  symbol(): Operator | undefined {
    return SYMBOLS.find((symbol) => this.sees(symbol));
  }

  /** A symbol, or the word `LIKE`. */
  operator(): Operator | undefined {
    const word = this.text.slice(this.position, this.position + 4);
    const isLike = (this.syntax.strictSyntax ? word.toUpperCase() : word) === 'LIKE';
    const isAlone = this.endsTerm(this.position + 4) || this.sees('"', this.position + 4);
    return isLike && isAlone ? 'LIKE' : this.symbol();
  }

  connective(): { kind: Connective; text: string } | undefined {
    CONNECTIVE.lastIndex = this.position;
    const text = CONNECTIVE.exec(this.text)?.[0];
    if (text === undefined || (!this.syntax.strictSyntax && text !== text.toUpperCase())) return undefined;
    const kind = CONNECTIVES[text.charAt(0).toLowerCase()];
    return kind && { kind, text };
  }

  seesNegation(): boolean {
    return (this.sees('-') || this.sees('!')) && this.symbol() === undefined;
  }

  /** Unquoted text up to the end of the term, or to where `stops` says. */
  bare(stops: (hasText: boolean) => boolean): QueryValue {
    let text = '';
    let quote: QueryValue['quote'] = 'none';
    while (!this.endsTerm() && !stops(text !== '')) {
      if (this.takeEscape()) quote = 'escaped';
      text += this.text.charAt(this.position++);
    }
    return { text, quote };
  }

  quoted(): QueryValue {
    const start = this.position;
    const mark = this.text.charAt(this.position++);
    let text = '';
    // An apostrophe inside a word closes nothing.
    const closes = () => this.sees(mark) && (mark === '"' || !hasLetterOrDigit(this.text.charAt(this.position + 1)));
    while (!this.atEnd && !closes()) {
      // A pattern needs to know which of its wildcards were escaped.
      if (!this.sees('\\%') && !this.sees('\\*')) this.takeEscape();
      text += this.text.charAt(this.position++);
    }
    if (!this.take(mark)) this.fault('unclosed_quote', 'This quote is never closed.', start);
    return { text, quote: mark === '"' ? 'double' : 'single' };
  }

  /** Before a letter a backslash is only a backslash, as in a Windows path. */
  private takeEscape(): boolean {
    return this.sees('\\') && /[ -/:-@[-`{-~]/.test(this.text.charAt(this.position + 1)) && this.take('\\');
  }

  private seesGapComma(at: number): boolean {
    return this.text[at] === ',' && (this.text[at + 1] ?? ' ') === ' ';
  }
}
