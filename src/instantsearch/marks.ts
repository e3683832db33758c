import type { Highlight } from '../highlight/snippet.js';
import { escapeHtml } from '../text/escape.js';
import type { AnswerSize } from './answer-size.js';
import type { Params } from './params.js';

/** A text and its matches. */
export type Marked = Pick<Highlight, 'text' | 'ranges'>;

type Range = Marked['ranges'][number];
type Tags = Pick<Params, 'highlightPreTag' | 'highlightPostTag'>;

/**
 * The text with the tags around its matches. InstantSearch asks for placeholders, and escapes the text itself before it
 * turns them into `<mark>`. Only between tags that are HTML already is escaping left to the server.
 */
export function tagged(
  { text, ranges }: Marked,
  { highlightPreTag, highlightPostTag }: Tags,
  size: AnswerSize,
): string {
  size.requireRoom(text.length + ranges.length * (highlightPreTag.length + highlightPostTag.length));
  const escaped = highlightPreTag.includes('<') ? escapeHtml : (plain: string) => plain;
  let result = '';
  let at = 0;
  for (const [from, to] of ranges) {
    result += escaped(text.slice(at, from)) + highlightPreTag + escaped(text.slice(from, to)) + highlightPostTag;
    at = to;
  }
  return result + escaped(text.slice(at));
}

/** A date's highlight is of its day alone, and so cannot mark the text that JSON has for it. */
export function markedBy(text: string, highlight: Highlight | undefined): Marked {
  return highlight?.text === text ? highlight : { text, ranges: [] };
}

export function markedWords({ text, ranges }: Marked): string[] {
  return [...new Set(ranges.map((range) => text.slice(...range).toLowerCase()))];
}

const segmenter = new Intl.Segmenter(undefined, { granularity: 'word' });
/** A snippet's words are sought within this many characters each, which spares segmenting a whole article. */
const CHARACTERS_PER_WORD = 40;

/** So many words around the first match. */
export function snippetOf({ text, ranges }: Marked, count: number, ellipsis: string): Marked {
  const [first = 0] = ranges[0] ?? [];
  const reach = (count + 1) * CHARACTERS_PER_WORD;
  const offset = Math.max(0, first - reach);
  const words: Range[] = [];
  for (const { isWordLike, index, segment } of segmenter.segment(text.slice(offset, first + reach))) {
    if (isWordLike) words.push([offset + index, offset + index + segment.length]);
    // Segmenting is slow. One word more than fit after the match tells that the text goes on.
    if ((words.at(-count - 1)?.[1] ?? 0) > first) break;
  }
  const matched = Math.max(
    0,
    words.findIndex(([, to]) => to > first),
  );
  const skipped = Math.max(0, Math.min(matched - Math.floor((count - 1) / 2), words.length - count));
  const kept = words.slice(skipped, skipped + count);
  const start = skipped === 0 && offset === 0 ? 0 : (kept[0]?.[0] ?? first);
  const isLast = skipped + count >= words.length && first + reach >= text.length;
  const end = isLast ? text.length : (kept.at(-1)?.[1] ?? first);
  const opening = start > 0 ? ellipsis : '';
  const moved = (place: number) => Math.min(Math.max(place, start), end) - start + opening.length;
  return {
    text: opening + text.slice(start, end) + (end < text.length ? ellipsis : ''),
    ranges: ranges.map(([from, to]): Range => [moved(from), moved(to)]).filter(([from, to]) => from < to),
  };
}
