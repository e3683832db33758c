import { escapeHtml } from '../text/escape.js';
import type { Work } from '../text/slices.js';
import { characterEnd, characterStart } from './graphemes.js';

/** One value of a field, with the places where a search matches it. */
export interface Highlight {
  /** The value as it was written. Of a long one, the part around the matches, with `…` where it was cut. */
  readonly text: string;
  /** The matches as `[start, end]` offsets into `text`, in order and apart. */
  readonly ranges: readonly (readonly [start: number, end: number])[];
  /** `text`, escaped, with each match in `<mark>`. */
  readonly html: string;
}

export type Range = readonly [start: number, end: number];

/** The characters of a snippet, and how many snippets a long value may give. */
export interface SnippetShape {
  readonly length: number;
  readonly count: number;
}

export const USUAL_SNIPPET: SnippetShape = { length: 200, count: 1 };

/** The share of a snippet that comes before its first match. */
const LEAD_IN = 0.2;
/** The share of a snippet by which a cut may move to fall between words. */
const CUT_SLACK = 0.1;
const ELLIPSIS = '…';
const MARKS_PER_STEP = 500;

/** A short value whole, and of a long one the best stretches, apart and in the order of the text. */
export function* cutSnippets(value: string, found: readonly Range[], shape: SnippetShape): Work<Highlight[]> {
  const ranges = merged(found);
  if (value.length <= shape.length) return [yield* markUp(value, ranges, [0, value.length])];
  const windows: Range[] = [];
  let unshown = ranges;
  while (windows.length < shape.count && unshown.length > 0) {
    const match = yield* bestStart(value, unshown, shape.length);
    const [start, end] = windowAround(value, match, shape.length, windows);
    windows.push([start, end]);
    unshown = unshown.filter(([from, to]) => to <= start || from >= end);
  }
  const snippets: Highlight[] = [];
  for (const window of windows.sort((a, b) => a[0] - b[0])) snippets.push(yield* markUp(value, ranges, window));
  return snippets;
}

function merged(ranges: readonly Range[]): Range[] {
  const result: [number, number][] = [];
  for (const [start, end] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const last = result.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else result.push([start, end]);
  }
  return result;
}

/**
 * The match that the most different matches follow within a snippet, and among those the first.
 * In `oak … oak oak … oak table` it is the last `oak`.
 */
function* bestStart(value: string, ranges: readonly Range[], length: number): Work<number> {
  const reach = Math.round(length * (1 - LEAD_IN - CUT_SLACK));
  const spelling = (at: number) => value.slice(...(ranges[at] as Range)).toLowerCase();
  /** The last match so far of each spelling within reach. */
  const latest = new Map<string, number>();
  let best = { start: 0, variety: -1 };
  let next = 0;
  for (let first = 0; first < ranges.length; first++) {
    const [start] = ranges[first] as Range;
    for (next = Math.max(next, first); next < ranges.length && (ranges[next] as Range)[1] <= start + reach; next++) {
      latest.set(spelling(next), next);
    }
    if (latest.size > best.variety) best = { start, variety: latest.size };
    const passed = spelling(first);
    if (latest.get(passed) === first) latest.delete(passed);
    if (first % MARKS_PER_STEP === MARKS_PER_STEP - 1) yield;
  }
  return best.start;
}

/** A stretch that shows the match which starts at `match`, in the room that the windows already taken leave. */
function windowAround(value: string, match: number, length: number, taken: readonly Range[]): Range {
  const least = Math.max(0, ...taken.map(([, end]) => end).filter((end) => end <= match));
  const most = Math.min(value.length, ...taken.map(([start]) => start).filter((start) => start > match));
  const slack = Math.floor(length * CUT_SLACK);
  const from = Math.max(least, Math.min(match - Math.floor(length * LEAD_IN), most - length));
  const to = Math.min(most, from + length);
  const start = from > least ? cutNear(value, from, 1, slack) : from;
  const end = to < most ? cutNear(value, to, -1, slack) : to;
  // The match's first character is shown even if it is longer than the snippet.
  return [Math.min(start, characterStart(value, match)), Math.max(end, characterEnd(value, match + 1))];
}

/** A place to cut, inwards from `at`: at a space if one is near, and never inside a character. */
function cutNear(text: string, at: number, inwards: 1 | -1, slack: number): number {
  for (let step = 0; step < slack; step++) {
    const place = at + step * inwards;
    if (/\s/.test(text.charAt(inwards > 0 ? place - 1 : place))) return place;
  }
  return inwards > 0 ? characterEnd(text, at) : characterStart(text, at);
}

/** The highlight for one stretch of a value. */
function* markUp(value: string, matches: readonly Range[], [start, end]: Range): Work<Highlight> {
  const opening = start > 0 ? ELLIPSIS : '';
  const text = opening + value.slice(start, end) + (end < value.length ? ELLIPSIS : '');
  const shift = opening.length - start;
  const whole: Range[] = [];
  for (const [from, to] of matches) {
    if (to <= start || from >= end) continue;
    whole.push([characterStart(text, Math.max(from, start) + shift), characterEnd(text, Math.min(to, end) + shift)]);
    if (whole.length % MARKS_PER_STEP === 0) yield;
  }
  const ranges = merged(whole);
  let html = '';
  let at = 0;
  for (const [count, [from, to]] of ranges.entries()) {
    html += `${escapeHtml(text.slice(at, from))}<mark>${escapeHtml(text.slice(from, to))}</mark>`;
    at = to;
    if (count % MARKS_PER_STEP === MARKS_PER_STEP - 1) yield;
  }
  return { text, ranges, html: html + escapeHtml(text.slice(at)) };
}
