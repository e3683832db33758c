import { SearchQueryError } from '../errors.js';
import type { Field } from '../fields/field.js';
import type { Bound, FieldTest, Test } from '../resolve/condition.js';
import { boundedCache } from '../text/bounded-cache.js';
import { escapeRegExp } from '../text/escape.js';
import { type Needle, stemNeedles } from '../values/record.js';
import type { Scalar } from '../values/scalars.js';
import { nearWordPattern } from './edit-patterns.js';
import { isLongPhrase, phrasePattern, writtenPattern } from './phrase-patterns.js';

/** A look at one part of a stored record. The server and `evaluate` both run these, which keeps them in agreement. */
export type Predicate =
  | { readonly kind: 'pattern'; readonly on: 'w' | 'j' | 's' | 'v'; readonly pattern: RegExp }
  | { readonly kind: 'equal'; readonly value: Scalar }
  | { readonly kind: 'range'; readonly from?: Bound; readonly to?: Bound }
  | { readonly kind: 'present' };

/** MongoDB refuses a regular expression over 32,764 bytes. */
const PATTERN_BYTES = 32_000;
/** A term asks for the same pattern once for each field. */
let latest = { source: '', pattern: /(?:)/u };

export function regExp(source: string): RegExp {
  if (source === latest.source) return latest.pattern;
  if (source.length * 3 > PATTERN_BYTES && Buffer.byteLength(source) > PATTERN_BYTES) {
    throw new SearchQueryError('too_long', 'A term of this search is too long.');
  }
  latest = { source, pattern: new RegExp(source, 'u') };
  return latest.pattern;
}

/**
 * Each inner segment is taken at its first place and never given back, so time stays linear for any number of
 * wildcards. A lookahead and a backreference make that atomic group in both JavaScript and PCRE.
 */
function wildcardSource(segments: readonly string[], letter: string): string {
  const [first = '', ...rest] = segments.map(escapeRegExp);
  const last = rest.pop() ?? '';
  const inner = rest.map((segment, index) => `(?=(${letter}*?${segment}))(?:\\${index + 1})`);
  return `${first}${inner.join('')}${letter}*${last}`;
}

const predicateCache = new WeakMap<Test, { readonly field: Field; readonly predicates: readonly Predicate[] }>();

/** By the word, which all the fields share: a pasted term has hundreds of words in each of them. */
function wordsBetween(before: string, after: string): (word: string) => readonly Predicate[] {
  return boundedCache(1000, (word) => [
    { kind: 'pattern', on: 'w', pattern: regExp(before + escapeRegExp(word) + after) },
  ]);
}

const wordPredicates = { fragment: wordsBetween('', ''), prefix: wordsBetween(' ', ''), word: wordsBetween(' ', ' ') };

/** For a word or a stem: the plain texts of which a record must hold one. */
export function needlesOf({ field, test }: Pick<FieldTest, 'field' | 'test'>): Needle[] | undefined {
  if (test.kind === 'stem') return stemNeedles(field, test.stem);
  if (test.kind !== 'word') return undefined;
  const { word, match } = test;
  return [{ on: 'w', text: match === 'fragment' ? word : ` ${word}${match === 'word' ? ' ' : ''}` }];
}

/** A test holds when any of its predicates does. */
export function predicatesOf({ field, test }: Pick<FieldTest, 'field' | 'test'>): readonly Predicate[] {
  if (test.kind === 'word') return wordPredicates[test.match](test.word);
  const known = predicateCache.get(test);
  if (known?.field === field) return known.predicates;
  const predicates = makePredicates(field, test);
  predicateCache.set(test, { field, predicates });
  return predicates;
}

function makePredicates(field: Field, test: Exclude<Test, { kind: 'word' }>): Predicate[] {
  const on = (part: 'w' | 'j' | 's' | 'v', source: string): Predicate => ({
    kind: 'pattern',
    on: part,
    pattern: regExp(source),
  });
  switch (test.kind) {
    case 'stem':
      return stemNeedles(field, test.stem).map((needle) => on(needle.on, escapeRegExp(needle.text)));
    case 'typo':
      return [on('w', nearWordPattern(test.word, test.edits))];
    case 'phrase': {
      if (test.written !== undefined) return [on('v', writtenPattern(test.written, test.isOpenAtEnd))];
      const source = phrasePattern(test);
      return isLongPhrase(test) ? [on('w', source), on('j', source)] : [on('w', source)];
    }
    case 'wordPattern':
      return [on('w', ` ${wildcardSource(test.segments, '[^ ]')} `)];
    case 'valuePattern':
      return [on('v', `^${wildcardSource(test.segments, '.')}$`)];
    case 'equal':
    case 'range':
    case 'present':
      return [test];
  }
}

/** A hash key stands for itself and the keys nested under it. */
export function keyPattern(key: string): RegExp {
  return regExp(`^${escapeRegExp(key)}(?:\\.|$)`);
}
