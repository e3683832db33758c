import type { Field } from '../fields/field.js';
import type { Condition } from '../resolve/condition.js';
import { Analysis } from '../text/analysis.js';
import { atOnce, type Work } from '../text/slices.js';
import { type Atom, entryOf, listedWords } from '../values/atoms.js';
import { SearchedDocument, soughtBy } from './document.js';
import type { Shown } from './matches.js';
import type { Match } from './pieces.js';
import { analyzerFor, ValueText } from './value-text.js';

/** The entries of `searchable_values` that a condition's positive terms match. */
export function entriesMatching(
  condition: Condition,
  atomsFor: (field: Field) => readonly Atom[],
  separator: string,
): Set<string> {
  function* read(field: Field): Work<Shown[]> {
    return atomsFor(field).map(({ key, original, value }) => ({
      key,
      scalar: value,
      content: new ValueText(original, analyzerFor(field, value)),
    }));
  }
  const document = new SearchedDocument(soughtBy(condition), read);
  const tests = atOnce(document.tests());
  const entries = new Set<string>();
  for (const field of new Set(tests.map((test) => test.field))) {
    const values = atOnce(document.valuesIn(field));
    atomsFor(field).forEach((atom, at) => {
      const found = atOnce(document.matchesIn(field, values[at] as Shown));
      const matches = tests.flatMap((test) => found.get(test) ?? []);
      for (const word of matchedWords(field, atom, matches)) entries.add(entryOf(field, atom.key, word, separator));
    });
  }
  return entries;
}

function matchedWords(field: Field, atom: Atom, matches: readonly Match[]): string[] {
  const listed = new Set(listedWords(field, atom));
  const matched = new Set(matches.map(({ word }) => word));
  // A form has no entry, so it gives those of the words that it was made of.
  const forms = matches.filter(({ word }) => !listed.has(word));
  const analysis = new Analysis(forms.length > 0 ? atom.original : '', field);
  for (const token of analysis.words) {
    const [start, end] = analysis.origin(token.start, token.end);
    if (forms.some((form) => form.start < end && form.end > start)) matched.add(token.word);
  }
  return [...listed].filter((word) => matched.has(word));
}
