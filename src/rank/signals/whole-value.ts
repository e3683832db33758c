import type { Analysis } from '../../text/analysis.js';
import { signedNames } from '../../text/forms/symbols.js';
import { wordsOf } from '../../text/words.js';
import { spaced } from '../../values/format.js';
import type { ValueMatch } from '../evidence.js';
import type { Scoring } from '../scoring.js';

/**
 * Whether a value says just what was typed, stop words included.
 *
 *   `york`            York, but not New York or York York
 *   `oceans eleven`   Ocean's Eleven
 *   `c++`             C++, but not C or C#
 */
export function isWholeValue(value: ValueMatch, { wholeValues }: Scoring): boolean {
  const { field, words, joined, line = '' } = value;
  const typed = wholeValues.get(field);
  if (!typed || typed.words.length === 0) return false;
  const isAsWritten = words.length === typed.words.length && typed.words.every(({ word }, at) => word === words[at]);
  const isSame = isAsWritten || (joined !== undefined && joined === spaced(wordsOf(typed.words)));
  return isSame && (field.keepPunctuation || hasSameSigns(line, typed));
}

function hasSameSigns(line: string, { words, folded }: Analysis): boolean {
  const names = wordsOf(signedNames(words, folded));
  return names.length > 0 ? names.every((name) => line.includes(spaced([name]))) : !/[+#] /.test(line);
}
