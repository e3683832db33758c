import type { Field } from '../fields/field.js';
import { linguistFor } from '../text/language.js';
import type { Atom } from './atoms.js';
import { type FieldRecord, ICU_VERSION, JOINED_START, spaced, type TextRecord, VALUE_END } from './format.js';
import { compareScalars, type DecimalFactory, encodeScalar } from './scalars.js';

/** Unicode has filled these blocks and never changes what it has assigned: Latin, Greek, Cyrillic and punctuation. */
const UNSETTLED = /[^ -\u052f\u1e00-\u206f€]/;

function lengthOf(atoms: readonly Atom[]): number {
  return Math.max(
    1,
    atoms.reduce((sum, atom) => sum + atom.words.length, 0),
  );
}

export function haveSameStem(first: string, second: string, field: Field): boolean {
  const stem = stemmerOf(field);
  return stem !== undefined && stem(first) === stem(second);
}

/** The word, and its singular where that is one letter shorter: `adapters` and `adapter`. */
export function withSingular(word: string, field: Field): string[] {
  const shorter = word.slice(0, -1);
  return shorter && haveSameStem(shorter, word, field) ? [word, shorter] : [word];
}

export function stemmerOf(field: Field): ((word: string) => string) | undefined {
  const linguist = field.language && linguistFor(field.language);
  return linguist && ((word) => linguist.stem(word));
}

/** Such a word is stored once, and stands for its stem as well. */
export function isOwnStem({ language }: Field, word: string): boolean {
  return language !== undefined && linguistFor(language).stem(word) === word;
}

/** A piece of text to look for in one part of a record. */
export interface Needle {
  readonly on: 'w' | 's';
  readonly text: string;
}

/** `line.indexOf(text, from)`, but several times as fast for a text that starts with a space, as every word does. */
export function indexOfNeedle(line: string, text: string, from = 0): number {
  if (!text.startsWith(' ')) return line.indexOf(text, from);
  const rest = text.slice(1);
  let at = line.indexOf(rest, from + 1);
  while (at > 0 && line[at - 1] !== ' ') at = line.indexOf(rest, at + 1);
  return Math.max(at - 1, -1);
}

export function hasAnyNeedle(record: Partial<Record<Needle['on'], string>>, needles: readonly Needle[]): boolean {
  for (const { on, text } of needles) {
    const line = record[on];
    if (typeof line === 'string' && indexOfNeedle(line, text) >= 0) return true;
  }
  return false;
}

/** A field has a stem if its record has any of these. Their counts add up to its mentions, or to more in older formats. */
export function stemNeedles(field: Field, stem: string): Needle[] {
  const text = spaced([stem]);
  const parts = isOwnStem(field, stem) ? (['w', 's'] as const) : (['s'] as const);
  return parts.map((on) => ({ on, text }));
}

export function recordOf(field: Field, atoms: readonly Atom[], decimal: DecimalFactory): FieldRecord | undefined {
  const [first] = atoms;
  if (!first) return undefined;
  const encode = (atom: Atom) => encodeScalar(atom.value, decimal);
  const record: FieldRecord = textRecordOf(field, atoms);
  const length = lengthOf(atoms);
  if (length > 1) record.l = length;
  if (atoms.some(({ value }) => typeof value === 'string' && UNSETTLED.test(value))) record.u = ICU_VERSION;
  if (field.type === 'mixed') {
    record.c = atoms.map((atom) => ({ k: atom.key, ...textRecordOf(field, [atom]), v: encode(atom) }));
  } else {
    record.v = field.many ? atoms.map(encode) : encode(first);
  }
  if (field.many) {
    record.lo = encode(atoms.reduce((least, atom) => (compareScalars(atom.value, least.value) < 0 ? atom : least)));
    record.hi = encode(atoms.reduce((most, atom) => (compareScalars(atom.value, most.value) > 0 ? atom : most)));
  }
  return record;
}

/** One value as it stands in a record's words. */
export function lineOf({ words, forms }: Pick<Atom, 'words' | 'forms'>): string {
  return forms.length > 0 ? [words, ...forms].map(spaced).join(JOINED_START) : spaced(words);
}

export function textRecordOf(field: Field, atoms: readonly Atom[]): TextRecord {
  const lines = (line: (atom: Atom) => string) => atoms.map(line).join(VALUE_END);
  const record: TextRecord = { w: lines(lineOf) };
  if (atoms.some((atom) => atom.joined)) record.j = lines(({ joined = [] }) => spaced(joined));
  const stems = field.language && atoms.map(({ otherStems = [] }) => spaced(otherStems)).join('');
  if (stems) record.s = stems;
  return record;
}
