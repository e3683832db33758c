import type { Field } from '../fields/field.js';
import { visibleText } from '../markup/visible-text.js';
import { Analysis } from '../text/analysis.js';
import { foldValue, withSingleSpaces } from '../text/fold.js';
import { linguistFor } from '../text/language.js';
import { readNumber } from '../text/numbers.js';
import { joinedOverApostrophes, type Token, wordsOf } from '../text/words.js';
import { bsonTypeOf, readBoolean, type Scalar, spell, toScalar } from './scalars.js';

/** One plain value of a field, ready to be searched. */
export interface Atom {
  /** In a hash: its keys, folded and joined by dots. */
  readonly key: string;
  /** As a person would read it. */
  readonly original: string;
  readonly value: Scalar;
  readonly words: readonly string[];
  /** Its other forms, each one word or the parts of one. */
  readonly forms: readonly (readonly string[])[];
  /** Only for a short text in which punctuation holds words together: the words with those joined in place. */
  readonly joined?: readonly string[] | undefined;
  /** With a language: the stems of the words and forms. */
  readonly stems?: readonly string[] | undefined;
  /** Those of `stems` that differ from their word. */
  readonly otherStems?: readonly string[] | undefined;
}

/** A longer value is never the whole of what was typed, so it is not held a second time with its words joined. */
const MOST_JOINED_WORDS = 20;

/** A field's values, analysed. Blank values give nothing. */
export function atomsOf(field: Field, value: unknown, key = ''): Atom[] {
  const atoms = scalarsOf(field, value, key).map((each) => atomOf(field, each.scalar, each.key));
  return atoms.filter((atom) => atom !== undefined);
}

type KeyedScalar = { readonly key: string; readonly scalar: Scalar };

/** Takes a field's values apart, through arrays and hashes. */
export function scalarsOf(field: Field, value: unknown, key = '', scalars: KeyedScalar[] = []): KeyedScalar[] {
  const scalar = toScalar(value);
  if (scalar !== undefined) {
    scalars.push({ key, scalar: repair(field, scalar) });
  } else if (Array.isArray(value)) {
    for (const element of value) scalarsOf(field, element, key, scalars);
  } else if (isHash(value)) {
    for (const [name, inner] of Object.entries(value)) {
      const innerKey = field.hash ? (key && `${key}.`) + foldValue(name) : '';
      // A subdocument's own id is no content.
      if (name !== '_id' || bsonTypeOf(inner) !== 'ObjectId') scalarsOf(field, inner, innerKey, scalars);
    }
  }
  return scalars;
}

export function isHash(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** An old document may hold another type than its schema says. It is read as Mongoose would cast it, or as it is. */
function repair({ type }: Field, value: Scalar): Scalar {
  if (type === 'string') return typeof value === 'string' ? value : spell(value);
  if (type === 'number' && typeof value === 'string') return readNumber(value.trim()) ?? value;
  if (type === 'boolean' && typeof value === 'string') return readBoolean(foldValue(value)) ?? value;
  if (type === 'boolean' && (value === 0 || value === 1)) return value === 1;
  if (type === 'date' && typeof value === 'number') return toScalar(new Date(value)) ?? value;
  if (type === 'date' && typeof value === 'string' && /^\d{4}-\d\d-\d\d/.test(value)) {
    return toScalar(new Date(/^[\d-]+[T ][\d:.]+$/.test(value) ? `${value}Z` : value)) ?? value;
  }
  return value;
}

export function atomOf(field: Field, scalar: Scalar, key: string): Atom | undefined {
  if (typeof scalar !== 'string') {
    const word = spell(scalar);
    const stems = field.language && [linguistFor(field.language).stem(word)];
    const otherStems = stems?.filter((stem) => stem !== word);
    return { key, original: word, value: scalar, words: [word], forms: [], stems, otherStems };
  }
  const original = visibleText(scalar, field.markup);
  const analysis = new Analysis(original, field);
  const value = withSingleSpaces(analysis.folded);
  if (value === '') return undefined;
  const { words } = analysis;
  const forms = analysis.forms();
  const joined = forms.length > 0 && words.length <= MOST_JOINED_WORDS ? analysis.joined() : words;
  const stemmed = field.language && stemsOf(analysis, [words, ...forms]);
  return {
    key,
    original,
    value,
    words: wordsOf(words),
    forms: forms.map(wordsOf),
    joined: joined === words ? undefined : wordsOf(joined),
    stems: stemmed?.stems,
    otherStems: stemmed?.otherStems,
  };
}

/** Loops, since `flat` and `flatMap` here slow every insert. */
function stemsOf(analysis: Analysis, groups: readonly (readonly Token[])[]) {
  const [stems, otherStems]: [string[], string[]] = [[], []];
  for (const group of groups) {
    for (const token of group) {
      const ofWord = analysis.stems(token);
      stems.push(...ofWord);
      // Only the first follows from the word alone. A second comes from its accents.
      for (let at = ofWord[0] === token.word ? 1 : 0; at < ofWord.length; at++) otherStems.push(ofWord[at] as string);
    }
  }
  return { stems, otherStems };
}

/** Every word that has a key. */
export function allWords({ words, forms }: Atom): readonly string[] {
  return forms.length > 0 ? words.concat(forms.flat()) : words;
}

/** The words that `searchable_values` lists. */
export function listedWords({ keepPunctuation }: Field, { words, value }: Atom): readonly string[] {
  const joined = keepPunctuation || typeof value !== 'string' ? [] : joinedOverApostrophes(value);
  return joined.length > 0 ? words.concat(joined) : words;
}

/** An entry of `searchable_values`. */
export function entryOf(field: Field, key: string, word: string, separator: string): string {
  return (field.selector && field.slot + separator) + (key && key + separator) + word;
}

/** The texts of a field's values as a reader sees them, each up to so many characters, with none of them analysed. */
export function visibleTexts(field: Field, value: unknown, characters: number): string[] {
  if (typeof value === 'string') return [visibleText(value.slice(0, characters), field.markup)];
  const inner = Array.isArray(value) ? value : isHash(value) ? Object.values(value) : [];
  return inner.flatMap((each) => visibleTexts(field, each, characters));
}
