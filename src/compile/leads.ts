import type { SearchFilter } from '../fields/options.js';
import { escapeRegExp } from '../text/escape.js';
import { splitWords } from '../text/words.js';
import { KEYS } from '../values/format.js';
import { fragmentRanges, type KeyRanges, keyId, prefixRanges, stemRanges, wordRanges } from '../values/keys.js';
import { spell } from '../values/scalars.js';
import type { Condition, FieldTest } from './condition.js';
import { survivingPieces } from './typos.js';

/** Ranges of the index that hold every match of a condition. */
export interface Lead extends KeyRanges {
  /** A guess at how few documents it holds, for when they have not been counted: longer words tend to be rarer. */
  readonly promise: number;
}

const MOST_LEADS = 6;

/** The ways to enter the index for a condition, most promising first. With none it must read every document. */
export function leadsOf(condition: Condition, sharedKeyIds: ReadonlySet<string>): Lead[] {
  const of = (inner: Condition) => leadsOf(inner, sharedKeyIds);
  switch (condition.kind) {
    case 'test': {
      const isWholeField = !condition.byType && !sharedKeyIds.has(keyId(condition.field));
      return best(testLeads(condition).map((lead) => (isWholeField ? lead : inexact(lead))));
    }
    case 'all':
      return best(condition.of.flatMap(of).map(inexact));
    case 'any': {
      const choices = condition.of.map(of);
      if (choices.some((leads) => leads.length === 0)) return [];
      const count = Math.max(0, ...choices.map((leads) => leads.length));
      return Array.from({ length: count }, (_, rank) =>
        union(choices.map((leads) => (leads[rank] ?? leads[0]) as Lead)),
      );
    }
    case 'not':
    case 'filter':
      return [];
  }
}

function inexact({ starts, promise }: Lead): Lead {
  return { starts, promise, exact: false };
}

function best(leads: Lead[]): Lead[] {
  return leads.sort((a, b) => b.promise - a.promise).slice(0, MOST_LEADS);
}

function union(leads: readonly Lead[]): Lead {
  const starts = new Set<string>();
  for (const lead of leads) for (const start of lead.starts) starts.add(start);
  return {
    starts: [...starts],
    exact: leads.every((lead) => lead.exact),
    promise: leads.reduce((least, lead) => Math.min(least, lead.promise), Number.POSITIVE_INFINITY),
  };
}

function testLeads({ field, test, isStopWord }: FieldTest): Lead[] {
  const lead = (ranges: typeof wordRanges, text: string, exact = false): Lead => {
    const found = ranges(field, text);
    return { starts: found.starts, exact: exact && found.exact, promise: isStopWord ? 0 : text.length };
  };
  const wholeWords = (words: readonly string[]) => [...new Set(words)].map((word) => lead(wordRanges, word));
  const hasFragments = field.match === 'fragment';
  const pieces = (first: string | undefined, others: readonly string[]) => [
    ...(first ? [lead(prefixRanges, first)] : []),
    ...(hasFragments ? others.filter(Boolean).map((piece) => lead(fragmentRanges, piece)) : []),
  ];
  switch (test.kind) {
    case 'word':
      return [lead({ fragment: fragmentRanges, prefix: prefixRanges, word: wordRanges }[test.match], test.word, true)];
    case 'stem':
      return [lead(stemRanges, test.stem, true)];
    case 'typo':
      // Without inner keys a typo in the first letter could be anywhere in the field's part of the index.
      if (!hasFragments) return [{ starts: [keyId(field)], exact: false, promise: 0 }];
      return [union(survivingPieces(test.word, test.edits).map((piece) => lead(fragmentRanges, piece)))];
    case 'phrase':
      return wholeWords(test.words);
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
export function patternsOf({ starts }: Pick<Lead, 'starts'>): readonly RegExp[] {
  const patterns = patternCache.get(starts) ?? starts.map((start) => new RegExp(`^${escapeRegExp(start)}`));
  patternCache.set(starts, patterns);
  return patterns;
}

/** A way into the index: the keys with these starts, and any whole keys besides. */
export interface Entrance extends Pick<Lead, 'starts'> {
  readonly keys?: readonly string[];
}

export function leadFilter(entrance: Entrance): SearchFilter {
  return { [KEYS]: { $in: [...(entrance.keys ?? []), ...patternsOf(entrance)] } };
}
