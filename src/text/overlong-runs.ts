/** Longer than any word, and than any value that a query of the usual limits can hold. */
const LONGEST_RUN = 4096;
/** Letters, digits and the signs of base64, also as a URL or JSON escapes them. */
const LINE = /(?<![\w+/=%\\\u00c0-\u0dff-])[\w+/=%\\\u00c0-\u0dff-]{60,}/g;
/** XML and HTML escape those signs, and line ends, by their numbers. */
const CHARACTER_REFERENCE = /&#x?[\da-f]{1,4};/gi;
/** A line end, with any indentation and the marks of a quoted mail or a comment. */
const LINE_BREAK = /^[\s>#*]+$/;
const CHANGE_OF_KIND = /[a-z](?=[A-Z\d])|[A-Z](?=\d)|\d(?=[A-Za-z])/g;

/** Encoded data would make a key of nearly every character. Spaces take the place of all but its start. */
export function withoutOverlongRuns(text: string): string {
  if (text.length <= LONGEST_RUN) return text;
  const unescaped = text.replace(CHARACTER_REFERENCE, (reference) => '%'.repeat(reference.length));
  let [result, length, end] = ['', 0, 0];
  for (const { 0: line, index: start } of unescaped.matchAll(LINE)) {
    if (!LINE_BREAK.test(text.slice(end, start))) length = 0;
    const goesOn = looksEncoded(line);
    const kept = Math.min(line.length, Math.max(0, LONGEST_RUN - (goesOn ? length : 0)));
    end = start + line.length;
    if (kept < line.length) result += text.slice(result.length, start + kept) + ' '.repeat(line.length - kept);
    if (goesOn) length += line.length;
  }
  return result + text.slice(result.length);
}

/** Base64 and hexadecimal change case, or between letter and digit, at two places in five. Paths and names seldom do. */
function looksEncoded(line: string): boolean {
  const sample = line.slice(0, 200);
  return (sample.match(CHANGE_OF_KIND)?.length ?? 0) * 5 >= sample.length;
}
