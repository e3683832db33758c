import type { Document } from 'mongoose';
import { isRecord } from '../fields/rules.js';
import { wholeHighlightOf } from '../highlight/highlights.js';
import { visibleText } from '../markup/visible-text.js';
import type { Condition, Target } from '../resolve/condition.js';
import { foldValue } from '../text/fold.js';
import { splitWords } from '../text/words.js';
import { idText } from '../values/links.js';
import { type Index, isWithin } from './indexes.js';
import { type Marked, markedBy, markedWords, snippetOf, tagged } from './marks.js';
import type { Params } from './params.js';
import type { InstantSearchHit } from './protocol.js';

const USUAL_SNIPPET_WORDS = 10;
const MOST_SNIPPET_WORDS = 500;

/** Highlights and snippets are made of the values that `toJSON` left, so they show nothing that it hid or changed. */
export function hitsOf(
  docs: readonly unknown[],
  condition: Condition,
  index: Index,
  params: Params,
): InstantSearchHit[] {
  const typedWords = new Set(splitWords(foldValue(params.query), false)).size;
  const resultOf = (marked: Marked) => {
    const matchedWords = markedWords(marked);
    const matchLevel = matchedWords.length === 0 ? 'none' : matchedWords.length < typedWords ? 'partial' : 'full';
    return { value: tagged(marked, params), matchLevel, matchedWords };
  };
  const snippetSizes = params.attributesToSnippet.map((entry) => {
    const [, name = entry, size = USUAL_SNIPPET_WORDS] = /^(.*):(\d+)$/.exec(entry) ?? [];
    return { name, size: Math.min(Math.max(1, Number(size)), MOST_SNIPPET_WORDS) };
  });
  const isRetrieved = chooser(params.attributesToRetrieve);
  const isHighlighted = chooser(params.attributesToHighlight);
  const isListed = (path: string) => index.attributes.some((attribute) => isWithin(path, attribute));
  const marked = (value: unknown, path: string): Marked => {
    const target = targetAt(path, index);
    const text = visibleText(String(value ?? ''), target?.field.markup);
    return markedBy(text, target && wholeHighlightOf(condition, target, value));
  };

  return docs.map((doc) => {
    const shown = mapLeaves(jsonOf(doc), '', (value, path) => (isListed(path) ? value : undefined));
    // An empty array or object has no text.
    const results = (resultAt: (value: unknown, path: string) => unknown) =>
      mapLeaves(shown, '', (value, path) => (typeof value === 'object' && value ? undefined : resultAt(value, path))) ??
      {};
    const snippet = (value: unknown, path: string) => {
      const size = snippetSizes.findLast(({ name }) => name === '*' || isWithin(path, name))?.size;
      return size && resultOf(snippetOf(marked(value, path), size, params.snippetEllipsisText));
    };
    return {
      ...(mapLeaves(shown, '', (value, path) => (isRetrieved(path) ? value : undefined)) as object),
      objectID: idText((doc as Document)._id),
      _highlightResult: results((value, path) => (isHighlighted(path) ? resultOf(marked(value, path)) : undefined)),
      ...(snippetSizes.length > 0 && { _snippetResult: results(snippet) }),
    };
  });
}

/** The field that holds the value at a path, with the rest of the path as its hash key. */
function targetAt(path: string, { context }: Index): Target | undefined {
  const fields = context.catalog.fields.filter((each) => isWithin(path, each.path));
  const [field] = fields.sort((a, b) => b.path.length - a.path.length);
  return field && { field, key: path.slice(field.path.length + 1) || undefined };
}

/** What `response.json(doc)` would send. A hook of the app's may have made the document lean. */
function jsonOf(doc: unknown): unknown {
  return JSON.parse(JSON.stringify(doc, (_, value) => (typeof value === 'bigint' ? String(value) : value)));
}

/** Reads a list such as `['*', '-body']`. */
function chooser(names: readonly string[]): (path: string) => boolean {
  return (path) =>
    names.some((name) => name === '*' || isWithin(path, name)) &&
    !names.some((name) => name.startsWith('-') && isWithin(path, name.slice(1)));
}

/** The same shape with other leaves. Where `map` gives `undefined` the leaf goes, and so does a branch left bare. */
function mapLeaves(value: unknown, path: string, map: (leaf: unknown, path: string) => unknown): unknown {
  if (Array.isArray(value) && value.length > 0) {
    const items = value.map((item) => mapLeaves(item, path, map));
    // An element stays in its place, so that the highlights of an array line up with it.
    return items.some((item) => item !== undefined) ? items.map((item) => (item === undefined ? {} : item)) : undefined;
  }
  if (!isRecord(value) || Object.keys(value).length === 0) return map(value, path);
  const entries = Object.entries(value)
    .map(([key, inner]) => [key, mapLeaves(inner, path ? `${path}.${key}` : key, map)])
    .filter(([, inner]) => inner !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
