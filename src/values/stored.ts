import type { Field } from '../fields/field.js';
import { type Atom, allWords, atomsOf, entryOf, listedWords } from './atoms.js';
import { FORMAT_VERSION, type SearchState, type StoredValues } from './format.js';
import { impactFor, spacingsIn } from './impacts.js';
import { addSuffixKeys, stemStart, wordStart } from './keys.js';
import { abridged } from './long-text.js';
import { isOwnStem, recordOf } from './record.js';
import type { DecimalFactory } from './scalars.js';

/** How the documents of one model, or of one discriminator, are stored. */
export interface Layout {
  readonly fields: readonly Field[];
  readonly separator: string;
  readonly searchableValues: boolean;
  readonly signature: string;
  /** An earlier format's, whose documents are as good as current. */
  readonly formerSignature: string;
  readonly decimal: DecimalFactory;
}

/** A document's values as they are, by slot. */
export type Values = Map<string, unknown>;

export function storedValuesOf(layout: Layout, values: Values, links: ReadonlySet<string>): StoredValues {
  const entries: string[] = [];
  const arrangeable: Record<string, unknown> = {};
  const records: SearchState['f'] = {};
  const keys: string[] = [];

  for (const field of layout.fields) {
    const value = values.get(field.slot);
    if (value === undefined) continue;
    if (field.selector) arrangeable[field.slot] = value;
    const atoms = atomsOf(field, value);
    const record = recordOf(field, atoms, layout.decimal);
    if (!record) continue;
    records[field.slot] = abridged(field, record, value);
    const words = distinct(atoms, allWords);
    addKeys(keys, field, words, spacingsIn(field, atoms));
    if (layout.searchableValues) addEntries(entries, field, atoms, words, layout.separator);
  }

  const state: SearchState = { v: FORMAT_VERSION, g: layout.signature, k: keys, f: records };
  if (links.size > 0) state.d = [...links].sort();
  if (!layout.searchableValues) return { arrangeable_values: arrangeable, _search: state };
  // Under a selector of its own, a field's distinct words make distinct entries.
  const mayRepeat = layout.fields.some(({ hash, selector }) => hash || !selector);
  return {
    searchable_values: mayRepeat ? [...new Set(entries)] : entries,
    arrangeable_values: arrangeable,
    _search: state,
  };
}

/** Adds a field's part of `searchable_values`. `keyed` are its distinct words and forms. */
function addEntries(entries: string[], field: Field, atoms: readonly Atom[], keyed: Set<string>, separator: string) {
  const add = (key: string, words: Iterable<string>) => {
    const start = entryOf(field, key, '', separator);
    for (const word of words) entries.push(start + word);
  };
  const listed = (atom: Atom) => listedWords(field, atom);
  if (field.hash) for (const atom of atoms) add(atom.key, listed(atom));
  else add('', atoms.some(({ forms }) => forms.length > 0) ? distinct(atoms, listed) : keyed);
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
