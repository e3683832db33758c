import type { Field } from '../fields/field.js';
import { type Atom, allWords, atomsOf, entryOf, listedWords } from './atoms.js';
import { FORMAT_VERSION, type SearchState, type StoredValues } from './format.js';
import { impactFor, spacingsIn } from './impacts.js';
import { addSuffixKeys, stemStart, wordStart } from './keys.js';
import { isOwnStem, recordOf } from './record.js';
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

export function storedValuesOf(layout: Layout, values: Values, links: ReadonlySet<string>): StoredValues {
  const entries: string[] = [];
  const arrangeable: Record<string, unknown> = {};
  const records: SearchState['f'] = {};
  const keys: string[] = [];
  let mayRepeat = false;

  for (const field of layout.fields) {
    const value = values.get(field.slot);
    if (value === undefined) continue;
    if (field.selector) arrangeable[field.slot] = value;
    const atoms = atomsOf(field, value);
    const record = recordOf(field, atoms, layout.decimal);
    if (!record) continue;
    records[field.slot] = record;
    const words = distinct(atoms, allWords);
    addKeys(keys, field, words, spacingsIn(field, atoms));
    // Under a selector of its own, a field's distinct words make distinct entries.
    mayRepeat ||= field.hash || !field.selector;
    const addEntries = (key: string, words: Iterable<string>) => {
      const start = entryOf(field, key, '', layout.separator);
      for (const word of words) entries.push(start + word);
    };
    if (field.hash) for (const atom of atoms) addEntries(atom.key, listedWords(field, atom));
    else if (atoms.every(({ forms }) => forms.length === 0)) addEntries('', words);
    else
      addEntries(
        '',
        distinct(atoms, (atom) => listedWords(field, atom)),
      );
  }

  const state: SearchState = { v: FORMAT_VERSION, g: layout.signature, k: keys, f: records };
  if (links.size > 0) state.d = [...links].sort();
  return {
    searchable_values: mayRepeat ? [...new Set(entries)] : entries,
    arrangeable_values: arrangeable,
    _search: state,
  };
}

function distinct(atoms: readonly Atom[], wordsIn: (atom: Atom) => readonly string[]): Set<string> {
  const words = new Set<string>();
  for (const atom of atoms) for (const word of wordsIn(atom)) words.add(word);
  return words;
}

/** `spacings` are those of the words, or with a language of their stems. */
function addKeys(keys: string[], field: Field, words: ReadonlySet<string>, spacings: Map<string, number>): void {
  if (field.match !== 'word') addSuffixKeys(keys, field, words);
  for (const word of words) {
    const spacing = !field.language || isOwnStem(field, word) ? spacings.get(word) : undefined;
    keys.push(wordStart(field, word) + (spacing === undefined ? '' : impactFor(spacing)));
    if (spacing !== undefined) spacings.delete(word);
  }
  for (const [stem, spacing] of spacings) keys.push(stemStart(field, stem) + impactFor(spacing));
}
