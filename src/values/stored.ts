import type { Field } from '../fields/field.js';
import { type Atom, allWords, atomsOf, entryOf } from './atoms.js';
import { FORMAT_VERSION, type SearchState, type StoredValues } from './format.js';
import { lengthImpact, STRONG_IMPACT, stemStart, suffixKeys, wordStart } from './keys.js';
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

/** A field's distinct words, or its stems where it has a language: those carry the impact. */
interface Vocabulary {
  readonly field: Field;
  readonly length: number;
  readonly words: Set<string>;
  readonly stems: Set<string> | undefined;
}

export function storedValuesOf(layout: Layout, values: Values, links: ReadonlySet<string>): StoredValues {
  const entries = new Set<string>();
  const arrangeable: Record<string, unknown> = {};
  const records: SearchState['f'] = {};
  const vocabularies: Vocabulary[] = [];
  const mentions = new Map<string, number>();

  for (const field of layout.fields) {
    const value = values.get(field.slot);
    if (value === undefined) continue;
    if (field.selector) arrangeable[field.selector] = value;
    const atoms = atomsOf(field, value);
    const record = recordOf(field, atoms, layout.decimal);
    if (!record) continue;
    records[field.slot] = record;
    vocabularies.push(countWords(field, atoms, mentions));
    for (const atom of atoms) {
      const start = entryOf(field, atom.key, '', layout.separator);
      for (const word of allWords(atom)) entries.add(start + word);
    }
  }

  const keys = vocabularies.flatMap((vocabulary) => keysOf(vocabulary, mentions));
  const state: SearchState = { v: FORMAT_VERSION, g: layout.signature, k: keys, f: records };
  if (links.size > 0) state.d = [...links].sort();
  return { searchable_values: [...entries], arrangeable_values: arrangeable, _search: state };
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

function keysOf({ field, length, words, stems }: Vocabulary, mentions: ReadonlyMap<string, number>): string[] {
  const once = lengthImpact(length);
  const impactOf = (ranked: string) => (mentions.get(ranked) === 1 ? once : STRONG_IMPACT);
  const keys = field.match === 'fragment' ? suffixKeys(field, words) : [];
  for (const word of words) keys.push(wordStart(field, word) + (stems ? '' : impactOf(word)));
  for (const stem of stems ?? []) keys.push(stemStart(field, stem) + impactOf(stem));
  return keys;
}
