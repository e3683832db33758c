import { toJson } from './json.js';
import { printable } from './text.js';

const MAX_CELL_WIDTH = 40;
const GAP = '  ';
const DOUBLE_WIDTH = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/u;
const graphemes = new Intl.Segmenter();

/** Aligned lines, headings first. Columns that do not fit in `maxWidth` are left out, from the right. */
export function formatTable(headings: string[], rows: unknown[][], maxWidth = Number.POSITIVE_INFINITY): string[] {
  const cells = [headings, ...rows].map((row) => row.map((value) => shorten(printable(formatValue(value)))));
  const widths: number[] = [];
  let used = 0;
  for (const column of headings.keys()) {
    const width = Math.max(...cells.map((row) => widthOf(row[column] ?? '')));
    if (column > 0 && used + width > maxWidth) break;
    widths.push(width);
    used += width + GAP.length;
  }
  const pad = (text: string, width: number) => text + ' '.repeat(width - widthOf(text));
  return cells.map((row) =>
    widths
      .map((width, column) => pad(row[column] ?? '', width))
      .join(GAP)
      .trimEnd(),
  );
}

export function formatValue(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (Array.isArray(value)) return value.map(formatValue).join(', ');
  if (value instanceof Date) return value.toJSON()?.replace('T00:00:00.000Z', '') ?? String(value);
  // ObjectIds, UUIDs and decimals print themselves; a plain object does not.
  return typeof value === 'object' && !('_bsontype' in value) ? toJson(value) : String(value);
}

function widthOf(text: string): number {
  let width = 0;
  for (const { segment } of graphemes.segment(text)) width += DOUBLE_WIDTH.test(segment) ? 2 : 1;
  return width;
}

function shorten(text: string): string {
  let kept = '';
  for (const { segment } of graphemes.segment(text)) {
    if (widthOf(kept + segment) > MAX_CELL_WIDTH) return `${kept}…`;
    kept += segment;
  }
  return kept;
}
