import type { Field } from '../fields/field.js';
import { type Atom, allWords } from './atoms.js';
import { stemmerOf } from './record.js';

/*
 * An impact is the last character of a key. It grows with the word's spacing: the length of the value that holds it,
 * divided by its mentions there. So the keys of one word in one field sort from the best hit to the worst:
 *
 *   lamp !    "Lamp", a whole value
 *   lamp $    "Oak desk lamp", or that element of a long array
 *   lamp 5    a text of 60 words that has it three times
 */

/** In a value of up to this many words, such as a title, a word counts once however often it stands there. */
export const SHORT_VALUE = 16;

const WHOLE_VALUE = 0;
/** Each spacing up to this has an impact of its own. */
const EXACT_SPACINGS = 48;
/** Past it, there are so many impacts for each doubling. */
const STEPS_PER_DOUBLING = 6;
const [FIRST_IMPACT, LAST_IMPACT] = ['!'.charCodeAt(0), '~'.charCodeAt(0)];

export function impactFor(spacing: number): string {
  const beyond = spacing > EXACT_SPACINGS ? STEPS_PER_DOUBLING * Math.log2(spacing / EXACT_SPACINGS) : 0;
  const step = Math.ceil(Math.min(spacing, EXACT_SPACINGS) + beyond);
  return String.fromCharCode(Math.min(FIRST_IMPACT + step, LAST_IMPACT));
}

/** The spacing of each word of a field, or with a language of each stem, in the value where it is least. */
export function spacingsIn(field: Field, atoms: readonly Atom[]): Map<string, number> {
  const spacings = new Map<string, number>();
  const note = (term: string, spacing: number) => {
    if (spacing < (spacings.get(term) ?? Infinity)) spacings.set(term, spacing);
  };
  for (const atom of atoms) {
    const terms = atom.stems ?? allWords(atom);
    const length = Math.max(1, atom.words.length);
    if (length <= SHORT_VALUE) for (const term of terms) note(term, length);
    else for (const [term, mentions] of countEach(terms)) note(term, length / mentions);
    for (const term of wholeTerms(field, atom)) note(term, WHOLE_VALUE);
  }
  return spacings;
}

/** What a value of one word is the whole of: `Wi-Fi` of `wifi`, but not of `wi`. */
function wholeTerms(field: Field, { words, joined = words, forms, stems }: Atom): readonly string[] {
  if (joined.length !== 1) return [];
  if (forms.length === 0) return stems ?? words;
  const stem = stemmerOf(field);
  return stem ? joined.map(stem) : joined;
}

function countEach(terms: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const term of terms) counts.set(term, (counts.get(term) ?? 0) + 1);
  return counts;
}
