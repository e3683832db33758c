import { OPERATORS, type Operator } from './operators.js';
import { addressOf, type Head, readHead, wholeAddress } from './parse-head.js';
import type { Scanner } from './scanner.js';
import type { Address, QueryValue, TermNode } from './tree.js';

export type TermParts = Omit<TermNode, 'kind' | 'start' | 'end' | 'raw'>;

/** A selector followed by a group, which the caller reads. */
export interface OpenScope {
  readonly scope: Address & { readonly selector: string };
  /** What stands between the two, unless it is the separator. */
  readonly operator?: Operator;
}

const NO_ADDRESS: Address = { qualifiers: [] };

export function readTerm(scanner: Scanner): TermParts | OpenScope {
  if (scanner.seesQuote()) return withValue(scanner, NO_ADDRESS, ':', 'none');
  const leading = scanner.operator();
  if (leading && !seesMarkup(scanner)) return afterOperator(scanner, NO_ADDRESS, leading, false);
  if (leading) return withValue(scanner, NO_ADDRESS, ':', 'none');
  return prefixedPresence(scanner) ?? afterHead(scanner, readHead(scanner));
}

/** `<b>` is text, not "less than b>". */
function seesMarkup(scanner: Scanner): boolean {
  return scanner.sees('<') && scanner.peek(() => /^<[^>=].*>/.test(scanner.bare(() => false).text));
}

function prefixedPresence(scanner: Scanner): TermParts | undefined {
  const start = scanner.position;
  const word = scanner.match(/(?:set|null)\? /iy);
  if (word) {
    const operator = /^s/i.test(word) ? 'set?' : 'null?';
    scanner.position += word.length;
    scanner.skipSpaces();
    const head = canBeValue(scanner) && !scanner.seesNegation() && !scanner.seesQuote() ? readHead(scanner) : undefined;
    if (head && (head.last.text || head.key !== undefined) && scanner.endsTerm()) {
      return { ...wholeAddress(head), operator, values: [], typo: false, spacing: 'after' };
    }
  }
  scanner.position = start;
  return undefined;
}

function afterHead(scanner: Scanner, head: Head): TermParts | OpenScope {
  const { segments, key, last } = head;
  const address = addressOf(segments, key);
  const isLoneKey = key !== undefined && segments.length === 0;
  const word = (typo: boolean): TermParts => ({ operator: ':', values: [last], typo, spacing: 'none', ...address });

  if (last.text && !isLoneKey && scanner.seesFinal('~')) {
    scanner.take('~');
    const isSelector = segments.length === 0 && seesSpacedValue(scanner);
    return isSelector ? withValue(scanner, wholeAddress(head), '~', 'after') : word(true);
  }
  const symbol = scanner.symbol();
  if (symbol) return afterOperator(scanner, wholeAddress(head), symbol, false);
  if (scanner.seesFinal(scanner.syntax.presenceDetector) && scanner.take(scanner.syntax.presenceDetector)) {
    return withoutValue(wholeAddress(head), '?', 'none');
  }
  const spaced = scanner.peek(() => (scanner.skipSpaces() && !seesMarkup(scanner) ? scanner.operator() : undefined));
  if (spaced) {
    scanner.skipSpaces();
    return afterOperator(scanner, wholeAddress(head), spaced, true);
  }
  if (isLoneKey) return withoutValue(wholeAddress(head), ':', 'none');
  if (last.text || address.selector === undefined) return word(false);
  return afterSeparator(scanner, { ...address, selector: address.selector });
}

function afterSeparator(scanner: Scanner, address: OpenScope['scope']): TermParts | OpenScope {
  if (scanner.seesQuote()) return withValue(scanner, address, ':', 'none');
  if (seesSpacedValue(scanner)) return withValue(scanner, address, ':', 'after');
  const seesGroup = scanner.peek(() => {
    scanner.skipSpaces();
    return scanner.sees('(');
  });
  return seesGroup ? { scope: address } : withoutValue(address, ':', 'none');
}

function afterOperator(
  scanner: Scanner,
  address: Address,
  operator: Operator,
  spaceBefore: boolean,
): TermParts | OpenScope {
  scanner.skipOperator();
  const end = scanner.position;
  const spaceAfter = scanner.skipSpaces();
  const spacing = spaceBefore || operator.endsWith('LIKE') ? 'around' : spaceAfter ? 'after' : 'none';
  if (OPERATORS[operator].takesList && scanner.sees('(')) {
    return { ...address, operator, values: readList(scanner), typo: false, spacing };
  }
  const { selector, qualifiers } = address;
  // In `title:bike < (9)` the operator is not about `title`.
  const isAboutSelector = selector !== undefined && (spacing === 'none' || !qualifiers.some(Boolean));
  if (scanner.sees('(') && isAboutSelector && OPERATORS[operator].meaning !== 'like') {
    return { scope: { ...address, selector }, operator };
  }
  if (spaceAfter ? canBeValue(scanner) : !scanner.endsTerm()) return withValue(scanner, address, operator, spacing);
  scanner.position = end;
  return withoutValue(address, operator, spaceBefore ? 'around' : 'none');
}

function canBeValue(scanner: Scanner): boolean {
  const symbol = scanner.symbol();
  return !scanner.endsTerm() && !scanner.connective() && !(symbol && scanner.seesFinal(symbol));
}

/** A selector followed by a space takes the next word, unless that is a negation, an operator or a selector. */
function seesSpacedValue(scanner: Scanner): boolean {
  return scanner.peek(() => {
    if (!scanner.skipSpaces() || !canBeValue(scanner) || scanner.seesNegation() || scanner.operator()) return false;
    if (scanner.seesQuote()) return true;
    const { segments, key, last } = readHead(scanner);
    const [first = last.text, second = last.text] = segments;
    const couldName = /^[\p{L}_]/u.test(first) && !second.startsWith('//');
    if (!couldName || scanner.seesFinal('~')) return true;
    if (segments.length > 0 || key !== undefined || !scanner.endsTerm()) return false;
    scanner.skipSpaces();
    return scanner.operator() === undefined;
  });
}

function withValue(scanner: Scanner, address: Address, operator: Operator, spacing: TermNode['spacing']): TermParts {
  scanner.skipSpaces();
  const isPattern = OPERATORS[operator].meaning === 'like';
  const endsInTypo = (hasText: boolean) => hasText && scanner.seesFinal('~');
  const value = scanner.seesQuote() ? scanner.quoted(isPattern) : scanner.bare(endsInTypo, isPattern);
  return { ...address, operator, values: [value], typo: scanner.seesFinal('~') && scanner.take('~'), spacing };
}

function withoutValue(address: Address, operator: Operator, spacing: TermNode['spacing']): TermParts {
  return { ...address, operator, values: [], typo: false, spacing };
}

function readList(scanner: Scanner): QueryValue[] {
  const start = scanner.position++;
  const values: QueryValue[] = [];
  while (!scanner.atEnd && !scanner.sees(')')) {
    if (scanner.seesQuote()) values.push(scanner.quoted());
    else if (scanner.endsTerm() || scanner.sees(',')) scanner.position++;
    else values.push(scanner.bare(() => scanner.sees(',')));
  }
  if (!scanner.take(')')) scanner.fault('unclosed_bracket', 'This bracket is never closed.', start);
  return values;
}
