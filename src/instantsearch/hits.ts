import type { Document } from 'mongoose';
import { isWithin } from '../fields/paths.js';
import { isRecord } from '../fields/rules.js';
import { withoutUndefined } from '../fields/settings.js';
import { highlightWhole } from '../highlight/highlights.js';
import { readVisibleText } from '../markup/visible-text.js';
import type { Condition, Target } from '../resolve/condition.js';
import type { SearchHit } from '../search/page.js';
import { foldValue } from '../text/fold.js';
import type { Work } from '../text/slices.js';
import { splitWords } from '../text/words.js';
import { idText } from '../values/links.js';
import type { AnswerSize } from './answer-size.js';
import { geolocAt } from './geo.js';
import type { Index } from './indexes.js';
import { type Marked, markedBy, markedWords, snippetOf, tagged } from './marks.js';
import type { Params } from './params.js';
import type { InstantSearchHit } from './protocol.js';

const USUAL_SNIPPET_WORDS = 10;
const MOST_SNIPPET_WORDS = 500;

/** What a request wants of the values at one path. */
interface Wanted {
  readonly target: Target | undefined;
  readonly isListed: boolean;
  readonly isRetrieved: boolean;
  readonly isHighlighted: boolean;
  /** In words. */
  readonly snippetSize: number | undefined;
}

/** One plain value of a hit, and then its results. */
class Leaf {
  highlight: object | undefined;
  snippet: object | undefined;

  constructor(
    readonly value: unknown,
    readonly wanted: Wanted,
  ) {}
}

/** Highlights and snippets are made of the values that `toJSON` left, so they show nothing that it hid or changed. */
export function* presentHits(
  found: readonly SearchHit<unknown>[],
  condition: Condition,
  index: Index,
  params: Params,
  size: AnswerSize,
): Work<InstantSearchHit[]> {
  const typedWords = new Set(splitWords(foldValue(params.query), false)).size;
  const resultOf = (marked: Marked) => {
    const matchedWords = markedWords(marked);
    const matchLevel = matchedWords.length === 0 ? 'none' : matchedWords.length < typedWords ? 'partial' : 'full';
    return size.add({ value: tagged(marked, params, size), matchLevel, matchedWords });
  };
  function* mark(leaf: Leaf): Work<void> {
    const { value, wanted } = leaf;
    const { target, isHighlighted, snippetSize } = wanted;
    // An empty array or object has no text.
    if ((typeof value === 'object' && value) || !(isHighlighted || snippetSize)) return;
    const text = yield* readVisibleText(String(value ?? ''), target?.field.markup);
    const marked = markedBy(text, target && (yield* highlightWhole(condition, target, value)));
    if (isHighlighted) leaf.highlight = resultOf(marked);
    if (snippetSize) leaf.snippet = resultOf(snippetOf(marked, snippetSize, params.snippetEllipsisText));
    yield;
  }

  const wantedAt = wishes(index, params);
  const { location } = index.declared;
  const hits: InstantSearchHit[] = [];
  for (const hit of found) {
    const json = jsonOf(hit.doc);
    const leaves: Leaf[] = [];
    const tree = mapLeaves(json, '', (value, path) => {
      if (!wantedAt(path).isListed) return undefined;
      leaves.push(new Leaf(value, wantedAt(path)));
      return leaves.at(-1);
    });
    const view = (part: (leaf: Leaf) => unknown) =>
      (mapLeaves(tree, '', (leaf) => (leaf instanceof Leaf ? part(leaf) : undefined)) ?? {}) as object;
    const geoloc = location && geolocAt(location, json);
    const own = size.add({
      ...notesOn(hit),
      ...view(({ value, wanted }) => (wanted.isRetrieved ? value : undefined)),
      objectID: idText((hit.doc as Document)._id),
      ...(geoloc && { _geoloc: geoloc }),
    });
    for (const leaf of leaves) yield* mark(leaf);
    hits.push({
      ...own,
      _highlightResult: view(({ highlight }) => highlight),
      ...(params.attributesToSnippet.length > 0 && { _snippetResult: view(({ snippet }) => snippet) }),
    });
    yield;
  }
  return hits;
}

/** What `searchBox` says of a hit beside its document. An attribute of the same name takes its place. */
function notesOn({ missing, variants, isPinned, distance }: SearchHit<unknown>): object {
  return withoutUndefined({ missing, variants, isPinned, distance });
}

/** A request's lists may be long, so each path is looked up in them once. */
function wishes(index: Index, params: Params): (path: string) => Wanted {
  const snippets = params.attributesToSnippet.map((entry) => {
    const [, name = entry, size = USUAL_SNIPPET_WORDS] = /^(.*):(\d+)$/.exec(entry) ?? [];
    return { name, size: Math.min(Math.max(1, Number(size)), MOST_SNIPPET_WORDS) };
  });
  const known = new Map<string, Wanted>();
  return (path) => {
    const wanted = known.get(path) ?? {
      target: targetAt(path, index),
      isListed: index.attributes.some((attribute) => isWithin(path, attribute)),
      isRetrieved: isChosen(path, params.attributesToRetrieve),
      isHighlighted: isChosen(path, params.attributesToHighlight),
      snippetSize: snippets.findLast(({ name }) => name === '*' || isWithin(path, name))?.size,
    };
    known.set(path, wanted);
    return wanted;
  };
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
function isChosen(path: string, names: readonly string[]): boolean {
  return (
    names.some((name) => name === '*' || isWithin(path, name)) &&
    !names.some((name) => name.startsWith('-') && isWithin(path, name.slice(1)))
  );
}

/** The same shape with other leaves. Where `map` gives `undefined` the leaf goes, and so does a branch left bare. */
function mapLeaves(value: unknown, path: string, map: (leaf: unknown, path: string) => unknown): unknown {
  if (Array.isArray(value) && value.length > 0) {
    const items = value.map((item) => mapLeaves(item, path, map));
    // An element stays in its place, so that the highlights of an array line up with it.
    return items.some((item) => item !== undefined) ? items.map((item) => (item === undefined ? {} : item)) : undefined;
  }
  if (!isRecord(value) || value instanceof Leaf || Object.keys(value).length === 0) return map(value, path);
  const entries = Object.entries(value)
    .map(([key, inner]) => [key, mapLeaves(inner, path ? `${path}.${key}` : key, map)])
    .filter(([, inner]) => inner !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
