import { all, type Condition, NOTHING, positiveTests } from '../resolve/condition.js';
import { conditionFor, type Draft, hasOptionalWord, searchFor, type Word } from './draft.js';
import type { Attempt, Readers } from './readers.js';
import { hasStopWordAtAnEnd, wholeTextAsPhrase, withOrdinaryEnds } from './stop-words.js';
import { LOOSENESS, type Looseness } from './word-starts.js';

/* Small choices that the documents settle, each with a count or two. */

/** A stop word at an end is an ordinary word where documents show that it was meant as one. */
export async function withEndsPlaced(readers: Readers, drafts: readonly Draft[]): Promise<readonly Draft[]> {
  if (!drafts.some(hasStopWordAtAnEnd) || drafts.some(hasOptionalWord)) return drafts;
  if (await readers.anyDocument(drafts, wholeTextAsPhrase))
    return drafts.map((draft) => withOrdinaryEnds(draft, 'both'));

  const goesOn = ({ words, text }: Draft) =>
    words.slice(-1).some((last) => last.isStopWord && text.isUnfinished(last.typed));
  const withLast = drafts.map((draft) => (goesOn(draft) ? withOrdinaryEnds(draft, 'last') : draft));
  const isFound = drafts.some(goesOn) && (await readers.anyDocument(withLast, conditionOf));
  return isFound ? withLast : drafts;
}

/** Lets short words match more widely, a level at a time, until there are hits. */
export async function looser(
  readers: Readers,
  drafts: readonly Draft[],
  levels: readonly Looseness[],
): Promise<Attempt[] | undefined> {
  for (const looseness of levels) {
    const loosened = drafts.map((draft) => ({ ...draft, looseness }));
    const isFound = loosened.some(isLooserThanLevelBefore) && (await readers.anyDocument(loosened, conditionOf));
    if (isFound) return readers.attempt(loosened);
  }
  return undefined;
}

function isLooserThanLevelBefore(draft: Draft): boolean {
  const before = { ...draft, looseness: LOOSENESS[LOOSENESS.indexOf(draft.looseness) - 1] ?? draft.looseness };
  const widths = (each: Draft, word: Word) =>
    positiveTests(conditionFor(each, word))
      .map(({ test }) => test.kind === 'word' && test.match)
      .join();
  return draft.words.some((word) => !word.isStopWord && widths(draft, word) !== widths(before, word));
}

function conditionOf(draft: Draft): Condition {
  return searchFor(draft).condition;
}

/** The part of a search that is about its plain words, which is all that a window of its matches can tell. */
export function positiveWords(draft: Draft, narrow = (condition: Condition) => condition): Condition {
  const words = draft.words.filter(({ isStopWord }) => !isStopWord);
  const isPlain =
    !draft.text.hasSyntax && draft.text.context.thesaurus.isEmpty && !words.some(({ typed }) => /\d/.test(typed.text));
  if (words.length === 0) return NOTHING;
  return isPlain ? all(words.map((word) => narrow(conditionFor(draft, word)))) : searchFor(draft, narrow).condition;
}
