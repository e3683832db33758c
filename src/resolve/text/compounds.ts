import { Analysis } from '../../text/analysis.js';
import { withUngroupedDecimals } from '../../text/forms/joined.js';
import { signedNames } from '../../text/forms/symbols.js';
import { linguistFor } from '../../text/language.js';
import { wordsOf } from '../../text/words.js';
import { all, any, type Condition, mapTests, NOTHING, type Target, type Test, testOn } from '../condition.js';
import { withoutClitics } from './clitics.js';
import { emojiConditions, readingsOf } from './phrases.js';
import { type EditsFor, wholeWordIn, wordIn } from './words.js';

const DECIMAL = /^\d+[.,]\d+$/;
/** Without its point, `M2.5` would be another screw. */
const HOLDS_DECIMAL = /(?<![\d.,])\d+[.,]\d\d?(?![.,]?\d)/;
/** Its parts come in another order in each country. */
export const DAY = /^(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})$/;

/** Typed text without a space, in a field that splits at punctuation: all its words, or those joined. */
export function compoundIn(target: Target, typed: Analysis, editsFor: EditsFor): Condition {
  const ungrouped = withUngroupedDecimals(typed.folded);
  const spellings = ungrouped === typed.folded ? [typed] : [typed, new Analysis(ungrouped, typed.analyzer)];
  return any([...spellings.map((spelling) => spellingIn(target, spelling, editsFor)), withoutZeroIn(target, typed)]);
}

/** `0.5` is also written `.5`. */
function withoutZeroIn(target: Target, typed: Analysis): Condition {
  const [zero, fraction, ...others] = typed.words;
  if (!zero || !fraction || others.length > 0 || !/^0[.,]\d/.test(typed.folded.slice(zero.start))) return NOTHING;
  const { word } = fraction;
  const test: Test = { kind: 'phrase', words: [word], written: `.${word}`, isOpenAtEnd: target.field.match !== 'word' };
  return all([wholeWordIn(target, typed, fraction), testOn(target, test, { term: `0.${word}` })], true);
}

function spellingIn(target: Target, typed: Analysis, editsFor: EditsFor): Condition {
  const emoji = emojiConditions(target, typed);
  if (typed.words.length === 0) return emoji.length > 0 ? all(emoji, true) : NOTHING;
  const words = new Map(withoutClitics(typed).map((token) => [token.word, token]));
  const each = Array.from(words.values(), (token) => wordIn(target, typed, token, editsFor));
  const apartOrJoined = any([all([...each, ...inOrder(target, typed)], true), joinedIn(target, typed)]);
  const readings = alikeAsStopWords(apartOrJoined, [...words.keys()], typed);
  // `c++` finds all that `c` does. Seeking it too is what ranks and marks it.
  const names = typed.words.length === 1 ? wordsOf(signedNames(typed.words, typed.folded)) : [];
  const signed = names.map((word) => testOn(target, { kind: 'word', word, match: 'word' }, { term: word }));
  return all([any([readings, ...signed]), ...emoji], true);
}

/**
 * Stop words count only when there is nothing else, and their joined form would be something else. So the readings
 * must agree: `l'été` is a stop word in each, and `to-do` in none.
 */
function alikeAsStopWords(readings: Condition, words: readonly string[], typed: Analysis): Condition {
  const { language } = typed.analyzer;
  if (!language || typed.words.length < 2 || !words.every(linguistFor(language).isStopWord)) return readings;
  const isStopWord = typed.folded.includes("'");
  return mapTests(readings, (test) => ({ ...test, isStopWord }));
}

function joinedIn(target: Target, typed: Analysis): Condition {
  const joined = typed.words.length > 1 && !HOLDS_DECIMAL.test(typed.folded) ? typed.joined() : typed.words;
  if (joined === typed.words) return NOTHING;
  return all(
    joined.map((token) => wholeWordIn(target, typed, token)),
    true,
  );
}

/** `C-8`, `2.5` and `U.S.A`: parts so short that most texts have them somewhere, and no word among them. */
function isShortCode(words: readonly string[], written: string): boolean {
  if (words.length < 2 || DAY.test(written) || words.some((word) => /^\D{4}/.test(word) && !/\d/.test(word)))
    return false;
  if (!/\d/.test(written)) return !written.includes("'") && words.every((word) => /^[a-z]$/.test(word));
  return /\d[.,]\d/.test(written) || words.some((word) => /^(?:.|\d\d)$/.test(word));
}

/** `1299.99` may be stored with its thousands set apart. The comma stands for a point as well. */
function groupingsOf(written: string): string[] {
  const [whole] = /^[1-9]\d{3,11}(?=[.,]\d)/.exec(written) ?? [];
  if (!whole) return [written];
  return ['', ',', ' ', "'"].map((sign) => whole.replace(/\B(?=(?:\d{3})+$)/g, sign) + written.slice(whole.length));
}

/** What a short code asks beyond its parts. */
function inOrder(target: Target, typed: Analysis): Condition[] {
  const words = wordsOf(typed.words);
  const written = typed.folded.slice(typed.words[0]?.start, typed.words.at(-1)?.end);
  if (!isShortCode(words, written)) return [];
  const isOpenAtEnd = target.field.match !== 'word';
  const readings = DECIMAL.test(written) ? [] : readingsOf(typed).filter((reading) => reading.length > 1);
  const tests: Test[] = [
    ...groupingsOf(written).map((each): Test => ({ kind: 'phrase', words, written: each, isOpenAtEnd })),
    ...readings.map((reading): Test => ({ kind: 'phrase', words: reading, isOpenAtEnd })),
  ];
  return [any(tests.map((test) => testOn(target, test, { term: written, isCodeOrder: true })))];
}
