import type { Field } from '../fields/field.js';
import { type Atom, allWords, atomsOf, entryOf } from './atoms.js';
import { FORMAT_VERSION, type SearchState, type StoredValues } from './format.js';
import { addSuffixKeys, lengthImpact, STRONG_IMPACT, spacingImpact, stemStart, wordStart } from './keys.js';
import { lengthOf, recordOf, stemmerOf } from './record.js';
import type { DecimalFactory } from './scalars.js';

/** How the documents of one model, or of one discriminator, are stored. */
export interface Layout {
  readonly fields: readonly Field[];
  readonly separator: string;
  readonly signature: string;
  readonly decimal: DecimalFactory;
}

/** A document's values as they are, by slot. */
export type Values = Map<string, unknown>;

/** How often a field mentions each word, and each stem where it has a language: those then carry the impact. */
interface Vocabulary {
  readonly field: Field;
  readonly length: number;
  readonly words: Map<string, number>;
  readonly stems: Map<string, number> | undefined;
}

export function storedValuesOf(layout: Layout, values: Values, links: ReadonlySet<string>): StoredValues {
  const entries: string[] = [];
  const arrangeable: Record<string, unknown> = {};
  const records: SearchState['f'] = {};
  const vocabularies: Vocabulary[] = [];
  const standings = new Map<string, number>();
  let mayRepeat = false;

  for (const field of layout.fields) {
    const value = values.get(field.slot);
    if (value === undefined) continue;
    if (field.selector) arrangeable[field.selector] = value;
    const atoms = atomsOf(field, value);
    const record = recordOf(field, atoms, layout.decimal);
    if (!record) continue;
    records[field.slot] = record;
    const vocabulary = countWords(field, atoms, standings);
    vocabularies.push(vocabulary);
    // Under a selector of its own, a field's distinct words make distinct entries.
    mayRepeat ||= field.hash || !field.selector;
    const addEntries = (key: string, words: Iterable<string>) => {
      const start = entryOf(field, key, '', layout.separator);
      for (const word of words) entries.push(start + word);
    };
    if (field.hash) for (const atom of atoms) addEntries(atom.key, allWords(atom));
    else addEntries('', vocabulary.words.keys());
  }

  const keys: string[] = [];
  for (const vocabulary of vocabularies) addKeys(keys, vocabulary, standings);
  const state: SearchState = { v: FORMAT_VERSION, g: layout.signature, k: keys, f: records };
  if (links.size > 0) state.d = [...links].sort();
  return {
    searchable_values: mayRepeat ? [...new Set(entries)] : entries,
    arrangeable_values: arrangeable,
    _search: state,
  };
}

/** Adds one to `standings` for each distinct word, and one more for a whole value, which has a bonus. */
function countWords(field: Field, atoms: readonly Atom[], standings: Map<string, number>): Vocabulary {
  const stem = stemmerOf(field);
  const words = new Map<string, number>();
  const stems = stem && new Map<string, number>();
  for (const atom of atoms) {
    const isWhole = (atom.joined?.inPlace ?? atom.words).length === 1;
    for (const word of allWords(atom)) {
      const ranked = stem ? stem(word) : word;
      const mentions = add(words, word);
      if ((stems ? add(stems, ranked) : mentions) === 1) add(standings, ranked);
      if (isWhole) add(standings, ranked);
    }
  }
  return { field, length: lengthOf(atoms), words, stems };
}

function add(counts: Map<string, number>, word: string): number {
  const count = (counts.get(word) ?? 0) + 1;
  counts.set(word, count);
  return count;
}

function addKeys(
  keys: string[],
  { field, length, words, stems }: Vocabulary,
  standings: ReadonlyMap<string, number>,
): void {
  const once = lengthImpact(length);
  const impactOf = (ranked: string, mentions: number) => {
    if (standings.get(ranked) !== 1) return STRONG_IMPACT;
    return mentions === 1 ? once : spacingImpact(length / mentions);
  };
  if (field.match === 'fragment') addSuffixKeys(keys, field, words.keys());
  for (const [word, mentions] of words) keys.push(wordStart(field, word) + (stems ? '' : impactOf(word, mentions)));
  for (const [stem, mentions] of stems ?? []) keys.push(stemStart(field, stem) + impactOf(stem, mentions));
}
