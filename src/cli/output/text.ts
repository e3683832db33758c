/** What a terminal would obey rather than show: control codes, line separators and changes of writing direction. */
export const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** One line that is safe to show, whatever a document holds. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => (/\s/.test(character) ? ' ' : '\ufffd'));
}

/** Masks the secrets of every connection string in a text, malformed ones included. */
export function withoutPasswords(text: string): string {
  return text.replace(/(:\/\/[^\s:/]*:).*@/g, '$1****@').replace(/(password=|AWS_SESSION_TOKEN:)[^\s&]+/gi, '$1****');
}

export function formatNumber(value: number): string {
  return value.toLocaleString('en-US');
}

/** Such as `1,200 scanned, 3 stale`. A count that is `undefined` is left out. */
export function formatCounts(counts: Readonly<Record<string, number | undefined>>): string {
  return Object.entries(counts)
    .flatMap(([label, count]) => (count === undefined ? [] : `${formatNumber(count)} ${label}`))
    .join(', ');
}

export function countOf(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}
