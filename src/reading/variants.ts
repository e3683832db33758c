import type { Scope } from '../retrieve/scope.js';
import { COST, isCorrectable, type Suspect } from '../spelling/correction.js';
import { findVariants, MOST_DOCUMENTS } from '../spelling/spacing.js';
import { conditionFor, type Draft, type Word, withWords } from './draft.js';
import type { Respelling } from './respelling.js';
import { correctableParts, foldedWord } from './typed-text.js';
import { atWordStarts } from './word-starts.js';

/*
 * Variants are the spellings that a word finds although it is no slip. Their hits come after the typed spelling's.
 *
 *   `bath mat`   Bathmat      joined
 *   `bathmat`    Bath mat     spaced
 *   `adaptor`    Adapter      far commoner, and apart by a vowel, a doubled letter or s and z
 */

/** A longer text is found by its other words, and each variant adds to every command. */
const MOST_WORDS = 6;
/** A spelling is far commoner if this many times as many documents have it. */
const FAR_COMMONER = 3;
/** Past this many documents, no spelling is seen to be far commoner. */
export const RARE_SPELLING = Math.floor(MOST_DOCUMENTS / FAR_COMMONER);

/** Each word also finds the one that it makes with a neighbour. That needs no look-up. */
export function withJoins(draft: Draft): Draft {
  const { text, words } = draft;
  if (words.filter(({ isStopWord }) => !isStopWord).length > MOST_WORDS) return draft;
  const joinOf = (at: number, partner: number): Respelling[] => {
    const [first, second] = [words[Math.min(at, partner)], words[Math.max(at, partner)]];
    if (!first || !second || !text.areNeighbours(first.typed, second.typed)) return [];
    const joined = foldedWord(first.typed) + foldedWord(second.typed);
    const { typed } = words[at] as Word;
    const part = foldedWord(typed);
    const fields = correctableParts(typed).get(part) ?? [];
    // A word of three letters or more finds the longer ones that it starts anyway.
    const needed = at < partner && part.length > 2 ? fields.filter(({ match }) => match === 'word') : fields;
    if (!isCorrectable(joined) || foldedWord(second.typed).length < 2 || needed.length === 0) return [];
    const isOpen = text.isUnfinished(second.typed);
    const join = { words: [joined], isOpen, cost: COST.space, documents: 1 };
    return [{ ...join, part, fields: needed, partner, isFallback: true, isDoubtful: false }];
  };
  return withWords(draft, ({ isStopWord }, at) => ({
    respellings: isStopWord ? [] : [...joinOf(at, at - 1), ...joinOf(at, at + 1)],
  }));
}

/** Adds the spaced and the commoner spellings that documents have. It gives the same draft where there are none. */
export async function withVariants(
  scope: Scope,
  draft: Draft,
  mayBeRare: boolean,
  isWanted = (_index: number) => true,
): Promise<Draft> {
  const { text } = draft;
  const isCommon = (word: Word) => Number(scope.counted(conditionFor(draft, word))) > FAR_COMMONER * RARE_SPELLING;
  const suspects = new Map<Word, Suspect>();
  for (const word of draft.words.filter((_, index) => isWanted(index))) {
    const part = foldedWord(word.typed);
    const fields = correctableParts(word.typed).get(part);
    if (fields && !word.isStopWord && isCorrectable(part))
      suspects.set(word, { word: part, fields, isUnfinished: false, mayBeRare: mayBeRare && !isCommon(word) });
  }
  const longest = [...suspects].sort(([, a], [, b]) => b.word.length - a.word.length).slice(0, MOST_WORDS);
  const found = await findVariants(
    scope.dictionary,
    longest.map(([, suspect]) => suspect),
    (word) => text.isStopWord(word),
  );

  const added = new Map<Word, Respelling[]>();
  for (const [at, [word, { word: part, fields }]] of longest.entries()) {
    const variants = found[at] ?? [];
    const commonest = Math.max(0, ...variants.map(({ words, documents }) => (words.length === 1 ? documents : 0)));
    const most = Math.floor(commonest / FAR_COMMONER);
    const asTyped = atWordStarts(conditionFor(draft, { ...word, respellings: [] }));
    const own = most > 0 ? await scope.count(asTyped, most + 1) : Infinity;
    const kept = variants.filter(
      ({ words, documents }) => words.length > 1 || (own > 0 && documents >= FAR_COMMONER * own),
    );
    const notes = { part, fields, isFallback: true, isDoubtful: false };
    if (kept.length > 0) added.set(word, [...word.respellings, ...kept.map((each) => ({ ...each, ...notes }))]);
  }
  return added.size > 0 ? withWords(draft, (word) => ({ respellings: added.get(word) ?? word.respellings })) : draft;
}
