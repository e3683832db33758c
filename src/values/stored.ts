import type { Field } from '../fields/field.js';
import { type Atom, allWords, atomsOf, entryOf } from './atoms.js';
import { FORMAT_VERSION, type SearchState, type StoredValues } from './format.js';
import { addSuffixKeys, lengthImpact, STRONG_IMPACT, stemStart, wordStart } from './keys.js';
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

/** A field's distinct words, and its stems where it has a language: those then carry the impact. */
interface Vocabulary {
  readonly field: Field;
  readonly length: number;
  readonly words: Set<string>;
  readonly stems: Set<string> | undefined;
}

export function storedValuesOf(layout: Layout, values: Values, links: ReadonlySet<string>): StoredValues {
  const entries: string[] = [];
  const arrangeable: Record<string, unknown> = {};
  const records: SearchState['f'] = {};
  const vocabularies: Vocabulary[] = [];
  const mentions = new Map<string, number>();
  let mayRepeat = false;

  for (const field of layout.fields) {
    const value = values.get(field.slot);
    if (value === undefined) continue;
    if (field.selector) arrangeable[field.selector] = value;
    const atoms = atomsOf(field, value);
    const record = recordOf(field, atoms, layout.decimal);
    if (!record) continue;
    records[field.slot] = record;
    const vocabulary = countWords(field, atoms, mentions);
    vocabularies.push(vocabulary);
    // Under a selector of its own, a field's distinct words make distinct entries.
    mayRepeat ||= field.hash || !field.selector;
    const addEntries = (key: string, words: Iterable<string>) => {
      const start = entryOf(field, key, '', layout.separator);
      for (const word of words) entries.push(start + word);
    };
    if (field.hash) for (const atom of atoms) addEntries(atom.key, allWords(atom));
    else addEntries('', vocabulary.words);
  }

  const keys: string[] = [];
  for (const vocabulary of vocabularies) addKeys(keys, vocabulary, mentions);
  const state: SearchState = { v: FORMAT_VERSION, g: layout.signature, k: keys, f: records };
  if (links.size > 0) state.d = [...links].sort();
  return {
    searchable_values: mayRepeat ? [...new Set(entries)] : entries,
    arrangeable_values: arrangeable,
    _search: state,
  };
}

/** Adds the field's words to `mentions`, where a whole value counts twice since it too outscores one mention. */
function countWords(field: Field, atoms: readonly Atom[], mentions: Map<string, number>): Vocabulary {
  const stem = stemmerOf(field);
  const words = new Set<string>();
  const stems = stem && new Set<string>();
  for (const atom of atoms) {
    const weight = (atom.joined?.inPlace ?? atom.words).length === 1 ? 2 : 1;
    for (const word of allWords(atom)) {
      const ranked = stem ? stem(word) : word;
      words.add(word);
      stems?.add(ranked);
      mentions.set(ranked, (mentions.get(ranked) ?? 0) + weight);
    }
  }
  return { field, length: lengthOf(atoms), words, stems };
}

function addKeys(
  keys: string[],
  { field, length, words, stems }: Vocabulary,
  mentions: ReadonlyMap<string, number>,
): void {
  const once = lengthImpact(length);
  const impactOf = (ranked: string) => (mentions.get(ranked) === 1 ? once : STRONG_IMPACT);
  if (field.match === 'fragment') addSuffixKeys(keys, field, words);
  for (const word of words) keys.push(wordStart(field, word) + (stems ? '' : impactOf(word)));
  for (const stem of stems ?? []) keys.push(stemStart(field, stem) + impactOf(stem));
}
