import type { Field } from '../fields/field.js';
import type { Typed } from '../resolve/condition.js';
import { fold } from '../text/fold.js';
import type { Expression } from './expression.js';

/*
 * Typed accents: `bán` puts "bán" above "bàn". Records are folded, so the accents are looked for in
 * `arrangeable_values`. A document without them loses as much as one that has only the word's stem.
 */

const WORD = /[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu;
const ASCII = /^[ -~]*$/;
/** Once decomposed: a mark, or a Latin letter such as `ø` that is not a plain letter with one. */
const ACCENT = /\p{M}|[^\P{Script=Latin}a-zA-Z]/u;
/** The server refuses a long pattern, and no language has such words. */
const LONGEST_WORD = 64;
/** Each is sought in all of a document's text. */
const MOST_WORDS = 8;
const FACTOR = { asWord: 1, inLongerWord: 0.95, absent: 0.9 } as const;

/** By folded word, for those that were typed with accents: what its score is multiplied by. */
export function accentFactors(typed: readonly Typed[], fields: readonly Field[]): Map<string, Expression> {
  const factors = new Map<string, Expression>();
  for (const [word, spelling] of accentedWords(typed)) {
    factors.set(word, { $let: { vars: { text: writtenText(fields) }, in: accentFactor(spelling, '$$text') } });
  }
  return factors;
}

/** From a folded word to its spelling as typed. */
function accentedWords(typed: readonly Typed[]): Map<string, string> {
  const spellings = new Map<string, string>();
  for (const { text } of typed) {
    if (ASCII.test(text)) continue;
    for (const word of text.normalize('NFKC').match(WORD) ?? []) {
      const folded = fold(word);
      const isAccented = ACCENT.test(word.normalize('NFD')) && folded !== word.toLowerCase();
      if (isAccented && word.length <= LONGEST_WORD && spellings.size < MOST_WORDS) spellings.set(folded, word);
    }
  }
  return spellings;
}

/** The text of these fields as it was written, lists of text included. */
function writtenText(fields: readonly Field[]): Expression {
  const textOf = (value: string): Expression => ({ $cond: [{ $eq: [{ $type: value }, 'string'] }, value, ''] });
  const texts = fields.flatMap(({ selector, slot, many }): Expression[] => {
    if (!selector) return [];
    const value = `$arrangeable_values.${slot}`;
    const joined = { $reduce: { input: value, initialValue: '', in: { $concat: ['$$value', ' ', textOf('$$this')] } } };
    return [many ? { $cond: [{ $isArray: value }, joined, textOf(value)] } : textOf(value), ' '];
  });
  return { $concat: texts };
}

function accentFactor(spelling: string, text: Expression): Expression {
  const either = `(?:${spelling}|${spelling.normalize('NFD')})(?!\\p{M})`;
  const has = (source: string) => ({ $regexMatch: { input: text, regex: new RegExp(source, 'iu') } });
  const asWord = has(`(?<![\\p{L}\\p{M}])${either}(?!\\p{L})`);
  return { $cond: [has(either), { $cond: [asWord, FACTOR.asWord, FACTOR.inLongerWord] }, FACTOR.absent] };
}
