import type { Analysis } from '../../text/analysis.js';
import { isKeystrokes, keystrokesOf } from '../../text/forms/hangul.js';
import { partsOf } from '../../text/forms/parts.js';
import { linguistFor } from '../../text/language.js';
import { variantsOf } from '../../text/variants.js';
import { hasUnspacedScript, type Token, wordsOf } from '../../text/words.js';
import { matchOf } from '../../values/keys.js';
import { all, any, type Condition, NOTHING, type Target, type Test, testOn } from '../condition.js';

/** Where typos are wanted: how many a word may have. */
export type EditsFor = ((word: string) => number) | undefined;

/** Between two words of Japanese or Chinese these only say how they relate. */
const PARTICLE = /^[のはがをにでとへもや的]$/;

/** A typed word in one field: as it is, or as its parts. */
export function wordIn(target: Target, typed: Analysis, token: Token, editsFor: EditsFor): Condition {
  const whole = wholeWordIn(target, typed, token, editsFor);
  const parts = typedParts(typed, token);
  if (parts.length < 2) return whole;
  return any([whole, hasUnspacedScript(token.word) ? segmentsIn(target, typed, parts) : adjacentIn(target, parts)]);
}

/** The case of typed text makes no difference, so it is not cut where the case changes. */
export function typedParts(typed: Analysis, token: Token): readonly Token[] {
  return partsOf(token, typed.written(token).toLowerCase(), typed.analyzer.keepPunctuation);
}

/** In each of its spellings, by its stems, and with its typos. */
export function wholeWordIn(target: Target, typed: Analysis, token: Token, editsFor?: EditsFor): Condition {
  const { field } = target;
  const { word } = token;
  const linguist = field.language && linguistFor(field.language);
  const spellings = [...new Set([...variantsOf(word), typed.respelt(token)])];
  const tests: Test[] = spellings.map((each) => ({ kind: 'word', word: each, match: matchOf(field, each) }));
  if (linguist) {
    const stems = new Set([...typed.stems(token), ...spellings.map(linguist.stem)]);
    for (const stem of stems) tests.push({ kind: 'stem', stem });
  }
  const keystrokes = keystrokesOf(word);
  if (field.match !== 'word' && isKeystrokes(keystrokes))
    tests.push({ kind: 'word', word: keystrokes, match: 'prefix' });
  const edits = field.allowsTypos ? (editsFor?.(word) ?? 0) : 0;
  if (edits > 0) tests.push({ kind: 'typo', word, edits });
  const notes = { term: word, isStopWord: linguist?.isStopWord(word) };
  return any(tests.map((test) => testOn(target, test, notes)));
}

/** `iphone15` is also `iPhone 15`. */
function adjacentIn(target: Target, parts: readonly Token[]): Condition {
  const words = wordsOf(parts);
  return testOn(
    target,
    { kind: 'phrase', words, isOpenAtEnd: target.field.match !== 'word' },
    { term: words.join('') },
  );
}

/** A script without spaces is typed without them, so its words may stand anywhere in the field. */
function segmentsIn(target: Target, typed: Analysis, parts: readonly Token[]): Condition {
  const telling = parts.filter(({ word }, at) => at === 0 || at === parts.length - 1 || !PARTICLE.test(word));
  // Two characters that the dictionary does not know are a name.
  if (parts.length === 2 && wordsOf(parts).join('').length === 2 && target.field.match !== 'word') return NOTHING;
  const distinct = new Map(telling.map((part) => [part.word, part]));
  return all(
    Array.from(distinct.values(), (part) => wholeWordIn(target, typed, part)),
    true,
  );
}
