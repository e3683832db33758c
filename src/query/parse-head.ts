import type { Scanner } from './scanner.js';
import type { Address, QueryValue } from './tree.js';

/** The text up to a term's last separator, and the piece after it. */
export interface Head {
  readonly segments: readonly string[];
  readonly key?: string;
  readonly last: QueryValue;
}

export function readHead(scanner: Scanner): Head {
  const { separator, presenceDetector } = scanner.syntax;
  const segments: string[] = [];
  let key: string | undefined;
  const seesKey = () => segments.length === 0 && (scanner.sees('["') || scanner.sees("['"));
  const stops = (hasText: boolean) =>
    ((hasText || segments.length > 0) && (scanner.symbol() !== undefined || scanner.sees(separator))) ||
    (hasText && (scanner.seesFinal(presenceDetector) || seesKey()));
  for (;;) {
    const last = segments.length > 0 && scanner.seesQuote() ? scanner.bare(() => true) : scanner.bare(stops);
    if (last.text && seesKey()) key = readKey(scanner);
    if (scanner.symbol() || !scanner.take(separator)) return { segments, last, ...(key !== undefined && { key }) };
    segments.push(last.text);
  }
}

function readKey(scanner: Scanner): string {
  const start = scanner.position++;
  const { text } = scanner.quoted();
  if (!scanner.take(']')) scanner.fault('unclosed_bracket', 'This bracket is never closed.', start);
  return text;
}

export function addressOf([selector, ...qualifiers]: readonly string[], key: string | undefined): Address {
  return { qualifiers, ...(selector !== undefined && { selector }), ...(key !== undefined && { key }) };
}

export function wholeAddress(head: Head): Address {
  return addressOf([...head.segments, head.last.text], head.key);
}
