import { canHold } from '../fields/field.js';
import type { Search } from '../resolve/compile.js';
import { all, any, type Condition, NOTHING, testOn } from '../resolve/condition.js';
import type { Context } from '../resolve/context.js';
import { foldValue } from '../text/fold.js';
import { hasLetterOrDigit, splitWords } from '../text/words.js';

/** Longer text is no name that someone typed, and would make a large pattern for each field. */
const LONGEST = 200;

/** The values that contain the text, signs included. Its words let the index find them, and rank them. */
export function literalSearch(text: string, { catalog }: Context): Search {
  const folded = foldValue(text);
  if (folded.length > LONGEST || !hasLetterOrDigit(folded)) return { condition: NOTHING, typed: [] };
  const inFields = catalog.implicit
    .filter((field) => canHold(field, 'string'))
    .map((field): Condition => {
      const words = splitWords(folded, field.keepPunctuation).map((word, index, every) => {
        const isInner = index > 0 && index < every.length - 1;
        return testOn({ field }, { kind: 'word', word, match: isInner ? 'word' : field.match }, { term: word });
      });
      return all([testOn({ field }, { kind: 'valuePattern', segments: ['', folded, ''] }), ...words], true);
    });
  return { condition: any(inFields), typed: [{ field: undefined, text }] };
}
