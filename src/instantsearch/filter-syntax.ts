import { all, any, type Condition, not } from '../resolve/condition.js';
import { quoteForMessage } from '../text/escape.js';
import { refuse } from './params.js';

/*
 * Algolia's `filters`, as in `(color:red OR color:"dark blue") AND NOT sale:true AND price:10 TO 50 AND stock > 0`.
 *
 *   filters = factor, { "AND", factor } | factor, { "OR", factor }
 *   factor  = "NOT", factor | "(", filters, ")" | name, ":", value, [ "TO", value ] | name, comparison, value
 */

/** One test of a field. `to` is the end of a range that starts at `value`. */
export interface FilterTerm {
  readonly name: string;
  /** A colon, or a comparison such as `>=`. */
  readonly operator: string;
  readonly value: string;
  readonly to?: string;
}

const LIMITS = { terms: 1000, levels: 16 } as const;

const QUOTED = /"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'/sy;
const NAME = /[^\s()"':<>=!]+/y;
/** It may hold colons, as a time does, and apostrophes. */
const VALUE = /[^\s()"'<>=][^\s()"<>]*/y;
const OPERATOR = /:|<=|>=|!=|<|>|=/y;
/** It steers Algolia's ranking, and takes no match away. */
const SCORE = /<score=\d+>/y;
const [AND, OR, NOT, TO] = ['AND', 'OR', 'NOT', 'TO'].map((word) => new RegExp(`${word}(?=[\\s("']|$)`, 'iy')) as [
  RegExp,
  RegExp,
  RegExp,
  RegExp,
];

export function parseFilters(text: string, conditionFor: (term: FilterTerm) => Condition): Condition {
  return new FilterParser(text, conditionFor).parse();
}

class FilterParser {
  private at = 0;
  private terms = 0;

  constructor(
    private readonly text: string,
    private readonly conditionFor: (term: FilterTerm) => Condition,
  ) {}

  parse(): Condition {
    const condition = this.filters(0);
    return this.take(/$/y) ? condition : this.expected('AND or OR');
  }

  private filters(level: number): Condition {
    const factors = [this.factor(level)];
    const isAny = this.isNext(OR);
    while (this.take(isAny ? OR : AND)) factors.push(this.factor(level));
    // People disagree on which of the two binds tighter, and a wrong guess would show the wrong hits.
    if (this.isNext(isAny ? AND : OR)) refuse('"filters" mixes AND with OR. Put one of them in brackets.');
    return isAny ? any(factors) : all(factors);
  }

  private factor(level: number): Condition {
    if (level > LIMITS.levels) refuse(`"filters" can have at most ${LIMITS.levels} levels.`);
    if (this.take(NOT)) return not(this.factor(level + 1));
    if (!this.take(/\(/y)) return this.conditionFor(this.term());
    const inner = this.filters(level + 1);
    return this.take(/\)/y) ? inner : this.expected('a closing bracket');
  }

  private term(): FilterTerm {
    if (++this.terms > LIMITS.terms) refuse('"filters" can have at most 1,000 terms.');
    const name = this.word(NAME) ?? this.expected('the name of a facet');
    const operator = this.take(OPERATOR)?.[0] ?? this.expected(`":" or a comparison after ${quoteForMessage(name)}`);
    const value = this.word(VALUE) ?? this.expected('a value');
    if (operator === ':' && this.take(TO)) {
      return { name, operator, value, to: this.word(VALUE) ?? this.expected('a number') };
    }
    this.take(SCORE);
    return { name, operator, value };
  }

  private word(bare: RegExp): string | undefined {
    const quoted = this.take(QUOTED);
    return quoted ? (quoted[1] ?? quoted[2])?.replace(/\\(["'\\])/g, '$1') : this.take(bare)?.[0];
  }

  private isNext(token: RegExp): RegExpExecArray | null {
    while (/\s/.test(this.text.charAt(this.at))) this.at++;
    token.lastIndex = this.at;
    return token.exec(this.text);
  }

  private take(token: RegExp): RegExpExecArray | null {
    const found = this.isNext(token);
    this.at += found?.[0].length ?? 0;
    return found;
  }

  private expected(what: string): never {
    const rest = this.text.slice(this.at);
    return refuse(`"filters" needs ${what} ${rest ? `at ${quoteForMessage(rest)}` : 'at its end'}.`);
  }
}
