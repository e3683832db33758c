import type { Field } from '../fields/field.js';
import { any, type Condition, type FieldTest, mapTests, positiveTests } from '../resolve/condition.js';
import type { Context } from '../resolve/context.js';
import { synonymCondition } from '../resolve/synonyms.js';
import type { Correction } from '../spelling/correction.js';
import { linguistFor } from '../text/language.js';
import type { Word } from './draft.js';
import { isTextTest, type WordTest } from './typed-text.js';

/** Another spelling that a typed word is sought in. */
export interface Respelling extends Correction {
  /** The folded part of the word that it stands for. Most words are their only part. */
  readonly part: string;
  readonly fields: readonly Field[];
  /** Its hits come after those of the typed spelling. */
  readonly isFallback: boolean;
  /** It changes the first letter, or a word that documents have. */
  readonly isDoubtful: boolean;
  /** The word is so short that the slip may as well be chance. */
  readonly isGuess?: boolean;
  /** The place of the neighbour that it joins the word to. */
  readonly partner?: number;
}

export function isJoin({ partner }: Respelling): boolean {
  return partner !== undefined;
}

/** A correction's worth halves with each step of this size by which it is dearer than the likeliest. */
export const HALVING_COST = 3;
/** Where a hit needs only some words, a fallback still counts for less than the inside of the typed word. */
const FALLBACK = 0.2;

/** The worth of a correction that costs this much more than the likeliest. */
export function worthAt(extraCost: number): number {
  return 2 ** (-extraCost / HALVING_COST);
}

/** A word's condition together with its other spellings, which match whole words or their starts. */
export function respelt(condition: Condition, { respellings, isReplaced }: Word, context: Context): Condition {
  if (respellings.length === 0) return condition;
  return mapTests(condition, (each) => {
    const kept = isReplaced ? [] : [each];
    if (!isTextTest(each)) return any(kept);
    const own = respellings.filter(({ part, fields }) => part === each.test.word && fields.includes(each.field));
    const least = Math.min(...own.map(({ cost }) => cost));
    const others = own.map((respelling) => {
      const { cost, isFallback } = respelling;
      const worth = (isFallback ? FALLBACK : 1) * worthAt(cost - least);
      return testsFor(
        respelling,
        { ...each, isStopWord: false, worth, isFallback, typos: cost > least ? 2 : 1 },
        context,
      );
    });
    return any([...kept, ...others]);
  });
}

/** What finds any of the spellings that `respelt` put in a condition. */
export function respellingsIn(condition: Condition): Condition {
  return any(positiveTests(condition).filter(({ typos }) => typos));
}

/** What finds a spelling, its inflections and its synonyms, in the field where `typed` sought the word. */
function testsFor({ words, isOpen }: Correction, typed: WordTest, context: Context): Condition {
  const { field } = typed;
  const mayGoOn = isOpen && field.match !== 'word';
  const [word = ''] = words;
  const tests: FieldTest[] = [];
  if (words.length > 1) tests.push({ ...typed, test: { kind: 'phrase', words, isOpenAtEnd: mayGoOn } });
  else tests.push({ ...typed, test: { kind: 'word', word, match: mayGoOn ? 'prefix' : 'word' } });
  if (words.length === 1 && field.language) {
    tests.push({ ...typed, test: { kind: 'stem', stem: linguistFor(field.language).stem(word) } });
  }
  const synonyms = positiveTests(synonymCondition([typed], words.join(' '), context));
  return any([...tests, ...synonyms.map(({ test }) => ({ ...typed, test, isSynonym: true }))]);
}
