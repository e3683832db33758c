import type { Field } from '../fields/field.js';
import { isWithin } from '../fields/paths.js';
import { type Condition, type FieldTest, type Target, withoutStopWords } from '../resolve/condition.js';
import { atOnce, inSlices, type Work } from '../text/slices.js';
import { scalarsOf } from '../values/atoms.js';
import { SearchedDocument, soughtBy } from './document.js';
import type { Shown } from './matches.js';
import type { Match } from './pieces.js';
import { cutSnippets, type Highlight, type Range, type SnippetShape, USUAL_SNIPPET } from './snippet.js';
import { readText } from './value-text.js';

/** A field, or one key of a hash, and the name to list its highlights under. */
export interface Highlighted extends Target {
  readonly name: string;
}

/** What to highlight, and how. */
export interface Highlighting {
  readonly highlighted: readonly Highlighted[];
  readonly snippet?: SnippetShape;
}

/** A document's `arrangeable_values`. */
type Values = Readonly<Record<string, unknown>>;
type Highlights = Record<string, Highlight[]>;

const MOST_VALUES_PER_FIELD = 20;
/** Snippets are chosen among a word's first matches, of which a huge value could have millions. */
const ENOUGH_FOR_SNIPPETS = 2000;
const WHOLE: SnippetShape = { length: Number.POSITIVE_INFINITY, count: 1 };

/**
 * Where a condition matches in each hit of a page. It lets the event loop run while it works, and after each such pause
 * calls `checkBounds`, which may throw.
 */
export function highlightPage(
  condition: Condition,
  hits: readonly Values[],
  highlighting: Highlighting,
  checkBounds?: () => unknown,
): Promise<Highlights[]> {
  function* highlightEach(): Work<Highlights[]> {
    const page: Highlights[] = [];
    for (const values of hits) page.push(yield* highlightHit(condition, values, highlighting));
    return page;
  }
  return inSlices(highlightEach(), checkBounds);
}

/** Where a condition matches in one plain value, which is not cut to a snippet. */
export function* highlightWhole(condition: Condition, target: Target, value: unknown): Work<Highlight | undefined> {
  const { field, key } = target;
  const values = { [field.slot]: key === undefined ? value : { [key]: value } };
  const { whole } = yield* highlightHit(condition, values, { highlighted: [{ field, name: 'whole' }], snippet: WHOLE });
  return whole?.[0];
}

/** `highlightWhole` without a pause, for a short value. */
export function wholeHighlightOf(condition: Condition, target: Target, value: unknown): Highlight | undefined {
  return atOnce(highlightWhole(condition, target, value));
}

function* highlightHit(condition: Condition, values: Values, highlighting: Highlighting): Work<Highlights> {
  const { highlighted, snippet = USUAL_SNIPPET } = highlighting;
  const highlights: Highlights = {};
  if (highlighted.length === 0) return highlights;
  const enough = snippet === WHOLE ? undefined : ENOUGH_FOR_SNIPPETS;
  const document = new SearchedDocument(soughtBy(condition), (field) => readValues(field, values), enough);
  const tests = withoutStopWords(yield* document.tests()).filter(wasTyped);
  for (const target of highlighted) {
    const own = tests.filter(({ field }) => field === target.field);
    const found = own.length > 0 ? yield* highlightField(document, target, own, snippet) : [];
    if (found.length > 0) highlights[target.name] = found;
  }
  return highlights;
}

/** A value that is merely present, or within a range, says nothing that was typed. */
function wasTyped({ test }: FieldTest): boolean {
  return test.kind !== 'present' && test.kind !== 'range';
}

function* readValues(field: Field, values: Values): Work<Shown[]> {
  const shown: Shown[] = [];
  if (!Object.hasOwn(values, field.slot)) return shown;
  for (const { key, scalar } of scalarsOf(field, values[field.slot])) {
    shown.push({ key, scalar, content: yield* readText(field, scalar) });
  }
  return shown;
}

function* highlightField(
  document: SearchedDocument,
  { field, key }: Target,
  tests: readonly FieldTest[],
  snippet: SnippetShape,
): Work<Highlight[]> {
  const highlights: Highlight[] = [];
  const marked = new Set<string>();
  for (const value of yield* document.valuesIn(field)) {
    if (key !== undefined && !isWithin(value.key, key)) continue;
    const matches = yield* document.matchesIn(field, value);
    const ranges: Range[] = [];
    for (const test of matches.size > 0 ? tests : []) {
      for (const { start, end } of telling(test, matches.get(test) ?? [])) ranges.push([start, end]);
    }
    const { text } = value.content;
    if (ranges.length === 0 || marked.has(text)) continue;
    highlights.push(...(yield* cutSnippets(text, ranges, snippet)));
    if (marked.add(text).size === MOST_VALUES_PER_FIELD) break;
  }
  return highlights;
}

/** Beside the word itself its fragments are noise: `the` in `The Godfather` is marked once. */
function telling({ test }: FieldTest, matches: readonly Match[]): readonly Match[] {
  const hasWord = test.kind === 'word' && matches.some(({ word }) => word === test.word);
  return hasWord ? matches.filter(({ isInner }) => !isInner) : matches;
}
