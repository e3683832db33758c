import { all, any, type Condition, NOTHING, positiveTests } from '../resolve/condition.js';
import { splitWords } from '../text/words.js';
import { allWords, conditionFor, type Draft, meantBy, tellingWords, type Word, withWords } from './draft.js';
import type { Readers } from './readers.js';
import { type Respelling, respellingsIn } from './respelling.js';
import { foldedWord, isTextTest } from './typed-text.js';
import { atWordStarts } from './word-starts.js';

/*
 * A short word that no document has is often spelt right, and one letter away from a word that they do have. Such a
 * correction is a guess, and the other words must bear it out:
 *
 *   `dog food`   "foot", where words may be left out: only if a document has it with "dog"
 *   `xbox one`   "box", which is doubtful too: only if a document has it next to "one"
 */

/** Takes back each guess that no document bears out. */
export async function withoutStrayGuesses(readers: Readers, drafts: readonly Draft[]): Promise<readonly Draft[]> {
  let kept = drafts;
  const most = Math.max(...drafts.map(({ words }) => words.length));
  for (let index = 0; index < most; index++) {
    const hasGuess = (draft: Draft) => guessesOf(draft, index).length > 0;
    if (!kept.some(hasGuess) || (await readers.anyDocument(kept, (draft) => support(draft, index)))) continue;
    kept = kept.map((draft) => {
      const guesses = guessesOf(draft, index);
      return withWords(draft, (word) => ({ respellings: word.respellings.filter((each) => !guesses.includes(each)) }));
    });
  }
  return kept;
}

/** Where a hit needs all the words, that alone bears out all but the doubtful ones. */
function guessesOf(draft: Draft, index: number): Respelling[] {
  const word = draft.words[index];
  const telling = tellingWords(draft);
  if (!word || telling.length < 2 || !telling.includes(word)) return [];
  return word.respellings.filter(({ isGuess, isDoubtful }) => isGuess && (draft.isPartial || isDoubtful));
}

/** What a document must meet to bear out the guesses for one word. */
function support(draft: Draft, index: number): Condition {
  const [word, respellings] = [draft.words[index], guessesOf(draft, index)];
  if (!word || respellings.length === 0) return NOTHING;
  if (!draft.isPartial) return all([nextToNeighbour(draft, index, respellings), allWords(draft)]);
  const others = tellingWords(draft).filter((other) => other !== word);
  const guessed = respellingsIn(conditionFor(draft, { ...word, respellings }));
  return all([guessed, any(others.map((other) => atWordStarts(conditionFor(draft, other))))]);
}

/** In either order. */
function nextToNeighbour({ words }: Draft, index: number, guesses: readonly Respelling[]): Condition {
  const neighbours = [words[index - 1], words[index + 1]].flatMap((word) =>
    word ? [splitWords(meantBy(word) ?? foldedWord(word.typed), false)] : [],
  );
  const phrases = guesses.flatMap((guess) =>
    neighbours.flatMap((neighbour) => [guess.words.concat(neighbour), neighbour.concat(guess.words)]),
  );
  const tests = positiveTests((words[index] as Word).typed.condition).filter(isTextTest);
  return any(
    tests.flatMap((each) =>
      phrases.map((phrase) => ({ ...each, test: { kind: 'phrase', words: phrase, isOpenAtEnd: true } as const })),
    ),
  );
}
