import { canHold, type Field } from '../fields/field.js';
import type { QueryValue } from '../query/tree.js';
import { foldValue } from '../text/fold.js';
import { linguistFor } from '../text/language.js';
import { readNumber } from '../text/numbers.js';
import { hasLetterOrDigit, splitPatterns, splitWords } from '../text/words.js';
import { all, any, type Condition, NOTHING, type Target, testOn } from './condition.js';
import type { Context } from './context.js';
import { editsAllowed } from './typos.js';

const SENTENCE_PUNCTUATION = '.,;:!?';
const DAY = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/;

export interface TextTerm extends QueryValue {
  readonly typo: boolean;
}

/** The term as text in any of the targets, or `undefined` when it has nothing that one of them keeps. */
export function textCondition(targets: readonly Target[], term: TextTerm, context: Context): Condition | undefined {
  const folded = foldValue(term.text);
  const isPhrase = term.quote === 'double' && context.settings.doubleQuotes === 'phrase';
  const inTargets = (text: string, find: (target: Target) => Condition): Condition | undefined => {
    const keeping = hasLetterOrDigit(text) ? targets : targets.filter(({ field }) => text && field.keepPunctuation);
    if (keeping.length === 0 && !hasLetterOrDigit(text)) return undefined;
    return any([...keeping.map(find), synonymCondition(keeping, text, context)]);
  };
  if (isPhrase) return inTargets(folded, (target) => phraseIn(target, folded));

  const chunks = [...new Set(splitWords(folded, true))];
  const found = chunks.flatMap((chunk) => inTargets(chunk, (target) => chunkIn(target, chunk, term, context)) ?? []);
  if (found.length <= 1) return found[0];
  return any([all(found), synonymCondition(targets, folded, context)]);
}

function withoutSentencePunctuation(chunk: string): string {
  let end = chunk.length;
  while (end > 0 && SENTENCE_PUNCTUATION.includes(chunk.charAt(end - 1))) end--;
  return chunk.slice(0, end) || chunk;
}

function phraseIn(target: Target, folded: string): Condition {
  const { field } = target;
  const asFigure = figureIn(target, folded, 'word');
  if (!canHold(field, 'string')) return asFigure;
  const spellings = new Set([folded, field.keepPunctuation ? withoutSentencePunctuation(folded) : folded]);
  const phrases = [...spellings].map((text) => splitWords(text, field.keepPunctuation)).filter((words) => words[0]);
  return any([...phrases.map((words) => testOn(target, { kind: 'phrase', words })), asFigure]);
}

/** One unspaced piece of a term in one field: all its parts must match there. */
function chunkIn(target: Target, chunk: string, term: TextTerm, context: Context): Condition {
  const { field } = target;
  const isPattern = term.quote === 'none' && chunk.includes('*') && /[^*]/.test(chunk);
  const trimmed = withoutSentencePunctuation(chunk);
  if (!canHold(field, 'string')) {
    return isPattern ? patternIn(target, trimmed) : figureIn(target, trimmed, field.match);
  }
  const part = (word: string) =>
    isPattern && word.includes('*') ? patternIn(target, word) : wordIn(target, word, term, context);
  if (field.keepPunctuation) {
    // A fragment or prefix without the punctuation finds all that one with it would.
    return any([...new Set(field.match === 'word' || isPattern ? [chunk, trimmed] : [trimmed])].map(part));
  }
  const parts = (isPattern ? splitPatterns(chunk, false) : splitWords(chunk, false)).filter(hasLetterOrDigit);
  const asText = parts.length > 0 ? all([...new Set(parts)].map(part), true) : NOTHING;
  return field.type === 'mixed' && parts.length > 1 ? any([asText, figureIn(target, trimmed, field.match)]) : asText;
}

function patternIn(target: Target, pattern: string): Condition {
  if (!/[^*]/.test(pattern)) return NOTHING;
  return testOn(target, { kind: 'wordPattern', segments: pattern.split(/\*+/) }, { concept: pattern });
}

/** A number, a date or a boolean is stored as one word, punctuation and all. */
function figureIn(target: Target, text: string, match: Field['match']): Condition {
  const { field, byType } = target;
  const [, year, month = '', day = ''] = DAY.exec(text) ?? [];
  const isDay = year !== undefined && canHold(field, 'date');
  const word = isDay ? `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}` : text;
  const fits =
    field.type === 'boolean'
      ? word === 'true' || word === 'false'
      : field.type !== 'string' && !byType && /^[\d.+-]*\d[\d.e+-]*$/.test(word);
  if (!fits) return NOTHING;
  // `19.90` is stored as `19.9`.
  const number = canHold(field, 'number') && word.includes('.') ? readNumber(word) : undefined;
  const spellings = [testOn(target, { kind: 'word', word, match }, { concept: word })];
  if (number !== undefined && String(number) !== word) {
    spellings.push(testOn(target, { kind: 'word', word: String(number), match: 'word' }, { concept: word }));
  }
  return any(spellings);
}

function wordIn(target: Target, word: string, term: TextTerm, context: Context): Condition {
  const linguist = target.field.language && linguistFor(target.field.language);
  const notes = { concept: word, isStopWord: linguist?.isStopWord(word) };
  const tests = [testOn(target, { kind: 'word', word, match: target.field.match }, notes)];
  if (linguist) tests.push(testOn(target, { kind: 'stem', stem: linguist.stem(word) }, notes));
  const edits = term.typo || context.typos ? editsAllowed(word) : 0;
  if (edits > 0) tests.push(testOn(target, { kind: 'typo', word, edits }, notes));
  return any(tests);
}

const thesauruses = new WeakMap<object, Map<string, string[]>>();

/** From each folded entry to the others of its groups. */
export function thesaurusOf({ settings: { synonyms } }: Context): ReadonlyMap<string, readonly string[]> {
  let thesaurus = thesauruses.get(synonyms);
  if (!thesaurus) {
    thesaurus = new Map();
    for (const group of synonyms.map((entries) => entries.map(foldValue))) {
      for (const entry of group) {
        thesaurus.set(entry, [...(thesaurus.get(entry) ?? []), ...group.filter((other) => other !== entry)]);
      }
    }
    thesauruses.set(synonyms, thesaurus);
  }
  return thesaurus;
}

/** Synonyms match as whole words or their stems: as a fragment, `tv` would find far more than `television` did. */
export function synonymCondition(targets: readonly Target[], folded: string, context: Context): Condition {
  const concept = withoutSentencePunctuation(folded);
  const synonyms = thesaurusOf(context).get(concept);
  if (!synonyms) return NOTHING;
  const notes = { concept, isSynonym: true };
  const inTarget = (target: Target, synonym: string): Condition => {
    const { language, keepPunctuation } = target.field;
    const words = splitWords(synonym, keepPunctuation);
    const [word] = words;
    if (word === undefined) return NOTHING;
    if (words.length > 1) return testOn(target, { kind: 'phrase', words }, notes);
    const whole = testOn(target, { kind: 'word', word, match: 'word' }, notes);
    return language
      ? any([whole, testOn(target, { kind: 'stem', stem: linguistFor(language).stem(word) }, notes)])
      : whole;
  };
  const textual = targets.filter(({ field }) => canHold(field, 'string'));
  return any(textual.flatMap((target) => synonyms.map((synonym) => inTarget(target, synonym))));
}
