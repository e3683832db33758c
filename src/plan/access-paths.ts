import type { SearchFilter } from '../fields/options.js';
import type { Condition, FieldTest } from '../resolve/condition.js';
import { escapeRegExp } from '../text/escape.js';
import { splitWords } from '../text/words.js';
import { KEYS } from '../values/format.js';
import { fragmentRanges, type KeyRanges, keyId, prefixRanges, stemRanges, wordRanges } from '../values/keys.js';
import { EMOJI_SELECTIVITY } from '../values/older-formats.js';
import { spell } from '../values/scalars.js';
import { survivingPieces } from './edit-patterns.js';
import type { Storage } from './plan.js';

/** Ranges of the index that hold every match of a condition. */
export interface AccessPath extends KeyRanges {
  /** A guess at how few documents it holds, for when they have not been counted: longer words tend to be rarer. */
  readonly selectivity: number;
  /** It holds all of a field's keys, so reading the documents themselves is several times faster. */
  readonly isWholeField?: boolean;
  /** Of conditions that must all hold, the one whose matches it holds and no others. That needs no check then. */
  readonly answers?: Condition | undefined;
}

const MOST_PATHS = 6;
const PARTS = { most: 100, sampled: 32 };

/** The ways to enter the index for a condition, most selective first. With none it must read every document. */
export function accessPathsOf(condition: Condition, keys: Partial<Storage> = {}): AccessPath[] {
  const of = (inner: Condition) => accessPathsOf(inner, keys);
  switch (condition.kind) {
    case 'test': {
      const isWholeField = !condition.byType && !keys.sharedKeyIds?.has(keyId(condition.field));
      return best(
        pathsOfTest(condition, keys.isCurrent).map((accessPath) => (isWholeField ? accessPath : inexact(accessPath))),
      );
    }
    case 'all': {
      const paths = sampled(condition.of).flatMap((part) =>
        of(part).map((path) => ({ ...path, exact: false, answers: path.exact ? part : undefined })),
      );
      const sure = paths.filter(({ selectivity }) => selectivity !== EMOJI_SELECTIVITY);
      return best(sure.length > 0 ? sure : paths);
    }
    case 'any': {
      const choices = condition.of.map(of);
      if (choices.some((accessPaths) => accessPaths.length === 0)) return [];
      const count = Math.max(0, ...choices.map((accessPaths) => accessPaths.length));
      return Array.from({ length: count }, (_, rank) =>
        union(choices.map((accessPaths) => (accessPaths[rank] ?? accessPaths[0]) as AccessPath)),
      );
    }
    case 'not':
    case 'filter':
      return [];
  }
}

/** The ranges of the likeliest of those ways, or none. */
export function rangesOf(condition: Condition): readonly string[] {
  return accessPathsOf(condition)[0]?.starts ?? [];
}

/** Any one part leads to all the matches. Of a pasted text's hundreds, a few dozen from all along it hold a rare one. */
function sampled(parts: readonly Condition[]): readonly Condition[] {
  if (parts.length <= PARTS.most) return parts;
  const positive = parts.filter(({ kind }) => kind !== 'not');
  const stride = Math.ceil(positive.length / PARTS.sampled);
  return positive.filter((_, at) => at % stride === 0);
}

function inexact(accessPath: AccessPath): AccessPath {
  return { ...accessPath, exact: false };
}

function best(accessPaths: AccessPath[]): AccessPath[] {
  return accessPaths.sort((a, b) => b.selectivity - a.selectivity).slice(0, MOST_PATHS);
}

function union(accessPaths: readonly AccessPath[]): AccessPath {
  const starts = new Set<string>();
  for (const accessPath of accessPaths) for (const start of accessPath.starts) starts.add(start);
  return {
    // The keys of a whole word, which may be those of a stem, lie within the range of words that start so.
    starts: [...starts].filter((start) => !(start.endsWith(' ') && starts.has(start.slice(0, -1)))),
    isWholeField: accessPaths.some((accessPath) => accessPath.isWholeField),
    exact: accessPaths.every((accessPath) => accessPath.exact),
    selectivity: accessPaths.reduce(
      (least, accessPath) => Math.min(least, accessPath.selectivity),
      Number.POSITIVE_INFINITY,
    ),
  };
}

function pathsOfTest({ field, test, isStopWord, isCodeOrder }: FieldTest, isCurrent = false): AccessPath[] {
  if (isCodeOrder) return [];
  const accessPath = (ranges: typeof prefixRanges, text: string, exact = false): AccessPath => {
    const found = ranges(field, text, isCurrent);
    return { starts: found.starts, exact: exact && found.exact, selectivity: isStopWord ? 0 : text.length };
  };
  const wholeWords = (words: readonly string[]) => [...new Set(words)].map((word) => accessPath(wordRanges, word));
  const hasFragments = field.match === 'fragment';
  const pieces = (first: string | undefined, others: readonly string[]) => [
    ...(first ? [accessPath(prefixRanges, first)] : []),
    ...(hasFragments ? others.filter(Boolean).map((piece) => accessPath(fragmentRanges, piece)) : []),
  ];
  switch (test.kind) {
    case 'word':
      return [
        accessPath({ fragment: fragmentRanges, prefix: prefixRanges, word: wordRanges }[test.match], test.word, true),
      ];
    case 'stem':
      return [accessPath(stemRanges, test.stem, true)];
    case 'typo':
      if (test.starts) return [{ starts: test.starts, exact: false, selectivity: test.word.length }];
      // Without inner keys a typo in the first letter could be anywhere in the field's part of the index.
      if (!hasFragments) return [{ starts: [keyId(field)], exact: false, selectivity: 0, isWholeField: true }];
      return [union(survivingPieces(test.word, test.edits).map((piece) => accessPath(fragmentRanges, piece)))];
    case 'phrase': {
      const { words, isOpenAtStart, isOpenAtEnd } = test;
      if (test.written !== undefined)
        return wholeWords(words).map((path) => ({ ...path, selectivity: EMOJI_SELECTIVITY }));
      const [first, last] = [isOpenAtStart ? 1 : 0, words.length - (isOpenAtEnd ? 1 : 0)];
      return [
        ...words.slice(0, first).map((word) => accessPath(fragmentRanges, word)),
        ...wholeWords(words.slice(first, last)),
        ...words.slice(Math.max(first, last)).map((word) => accessPath(prefixRanges, word)),
      ];
    }
    case 'wordPattern':
      return pieces(test.segments[0], test.segments.slice(1));
    case 'valuePattern': {
      const [opening = [], ...later] = test.segments.map((segment) => splitWords(segment, field.keepPunctuation));
      return pieces(opening[0], [...opening.slice(1), ...later.flat()]);
    }
    case 'equal':
      return wholeWords(
        typeof test.value === 'string' ? splitWords(test.value, field.keepPunctuation) : [spell(test.value)],
      );
    case 'range':
    case 'present':
      return [];
  }
}

const patternCache = new WeakMap<readonly string[], readonly RegExp[]>();

/** A plain prefix is the one kind of regular expression that the index answers without reading documents. */
export function patternsOf({ starts }: Pick<AccessPath, 'starts'>): readonly RegExp[] {
  const patterns = patternCache.get(starts) ?? starts.map((start) => new RegExp(`^${escapeRegExp(start)}`));
  patternCache.set(starts, patterns);
  return patterns;
}

/** A way into the index: the keys with these starts, and any whole keys besides. */
export interface IndexRanges extends Pick<AccessPath, 'starts'> {
  readonly keys?: readonly string[];
}

export function rangesFilter(ranges: IndexRanges): SearchFilter {
  return { [KEYS]: { $in: [...(ranges.keys ?? []), ...patternsOf(ranges)] } };
}
