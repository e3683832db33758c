import { canHold, type Field, heaviestOf } from '../fields/field.js';
import { all, any, type Condition, mapTests, NOTHING, testOn } from '../resolve/condition.js';
import { isCorrectable } from '../spelling/correction.js';
import { foldValue } from '../text/fold.js';
import { isArticle } from '../text/language-rules.js';
import { splitWords } from '../text/words.js';
import { withSingular } from '../values/record.js';
import { allWords, type Draft, isLoose, meantBy, tellingWords, type Word, withWords } from './draft.js';
import { foldedWord, type TypedText } from './typed-text.js';
import { atWordStarts, WORDS_OF_A_SENTENCE } from './word-starts.js';

/* Stop words, and what they tell of a text. These functions only ask: `read.ts` and `probes.ts` find the answers. */

/** A longer text was pasted, and is no phrase of a document's by chance. */
const LONGEST_PHRASE = 200;

/** Marks the stop words, unless the text has nothing else to seek. */
export function withStopWords(draft: Draft): Draft {
  const { text } = draft;
  const marked = withWords(draft, (word) => ({ isStopWord: isLoose(word) && text.isStopWord(foldedWord(word.typed)) }));
  const stopWords = marked.words.filter(({ isStopWord }) => isStopWord);
  return stopWords.length < text.asTyped.typed.length ? marked : draft;
}

export function hasStopWordAtAnEnd({ words }: Draft): boolean {
  return Boolean(words[0]?.isStopWord || words.at(-1)?.isStopWord);
}

/** `down jacket` and `vitamin a` need their first and last word. */
export function withOrdinaryEnds(draft: Draft, ends: 'both' | 'last'): Draft {
  const last = draft.words.length - 1;
  return withWords(draft, (_, at) => (at === last || (at === 0 && ends === 'both') ? { isStopWord: false } : {}));
}

/** That a document has all the plain words side by side, as corrected. The last may be unfinished, unless it is a stop word. */
export function wholeTextAsPhrase(draft: Draft): Condition {
  const { text, words } = draft;
  const loose = words.filter(isLoose);
  const last = loose.at(-1) as Word;
  const folded = loose.map((word) => meantBy(word) ?? foldValue(word.typed.text)).join(' ');
  if (loose.length < 2 || folded.length > LONGEST_PHRASE) return NOTHING;
  const fields = text.context.catalog.implicit.filter((field) => canHold(field, 'string'));
  const phrases = fields.flatMap((field) => {
    const isOpenAtEnd = text.isUnfinished(last.typed) && field.match !== 'word';
    const typed = splitWords(folded, field.keepPunctuation);
    // "Down jacket" also shows how `down jackets` was meant.
    return withSingular(typed.at(-1) ?? '', field).map((ending) =>
      testOn({ field }, { kind: 'phrase', words: [...typed.slice(0, -1), ending], isOpenAtEnd }, { isStopWord: true }),
    );
  });
  // The other words are the better way into the index.
  return any([all([any(phrases), allWords(draft, atWordStarts)]), asOneWord(draft, fields)]);
}

/** "Downplay" shows that `down play` needs its first word, while "Away" says nothing of `a way`. */
function asOneWord({ text, words }: Draft, fields: readonly Field[]): Condition {
  const parts = words.map(({ typed }) => foldedWord(typed));
  const word = parts.join('');
  if (parts.length !== 2 || !isCorrectable(word) || parts.some((part) => part.length < 2 || namesAThing(part, text)))
    return NOTHING;
  return any(fields.map((field) => testOn({ field }, { kind: 'word', word, match: 'word' })));
}

function namesAThing(word: string, { languages }: TypedText): boolean {
  return languages.some((language) => isArticle(word, language));
}

/**
 * Whether the text asks something, so that no one of its words is needed. `typed` has all its stop words marked, and
 * `draft` only those that remain so.
 *
 *   `how do I cancel`, `cancel a plan?`, `cancel the plan before next month`   questions
 *   `the piano`, `charger for phone`, `will smith` where a document says so    not questions
 */
export function isQuestion(typed: Draft, draft: Draft): boolean {
  const { text, words } = typed;
  const [first, second] = words;
  // `how do I cancel` is a question also where a document asks it in those very words.
  const opensOne =
    first?.isStopWord &&
    !namesAThing(foldedWord(first.typed), text) &&
    (draft.words[0]?.isStopWord || second?.isStopWord);
  const isSentence =
    draft.words.some(({ isStopWord }) => isStopWord) && tellingWords(typed).length >= WORDS_OF_A_SENTENCE;
  return Boolean(opensOne) || isSentence || endsInQuestionMark(typed);
}

function endsInQuestionMark({ text: { query }, words }: Draft): boolean {
  const lastEnd = words.at(-1)?.typed.end;
  if (typeof query !== 'string' || lastEnd === undefined) return false;
  // In `oak price?` the mark belongs to a term after the last plain word.
  return /[?？؟]\s*$/.test(query) && /^[\s?？؟!]*$/.test(query.slice(lastEnd));
}

/** That a document has all the words in its heaviest field, which makes the text a title. */
export function asTitle(draft: Draft): Condition {
  const fields = draft.text.context.catalog.implicit.filter((field) => canHold(field, 'string'));
  const anywhere = allWords(draft, atWordStarts);
  return any(heaviestOf(fields).map((field) => mapTests(anywhere, (each) => (each.field === field ? each : NOTHING))));
}
