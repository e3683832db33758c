import { readPeriod } from '../dates/period.js';
import { canHold, type Field } from '../fields/field.js';
import type { QueryValue } from '../query/tree.js';
import { Analysis } from '../text/analysis.js';
import { foldValue } from '../text/fold.js';
import { emojiIn } from '../text/forms/symbols.js';
import { readTypedNumber } from '../text/numbers.js';
import { hasLetterOrDigit, splitPatterns, withoutSentencePunctuation } from '../text/words.js';
import { all, any, type Condition, mapTests, NOTHING, type Target, testOn } from './condition.js';
import type { Context } from './context.js';
import { synonymCondition } from './synonyms.js';
import { compoundIn, DAY } from './text/compounds.js';
import { groupedNumberIn } from './text/digit-groups.js';
import { phraseIn } from './text/phrases.js';
import { type EditsFor, wordIn } from './text/words.js';

const FIGURES = /^[.+-]*\d[\d.,'/e+-]*$/;

export interface TextTerm extends QueryValue {
  readonly editsFor: EditsFor;
  /** Whether the query names the field. */
  readonly isNamed: boolean;
}

/** The term as text in any of the targets, or `undefined` when it has nothing that one of them keeps. */
export function textCondition(targets: readonly Target[], term: TextTerm, context: Context): Condition | undefined {
  const folded = foldValue(term.text);
  const isPhrase = term.quote === 'double' && context.settings.doubleQuotes === 'phrase';
  const inTargets = (text: string, find: (target: Target) => Condition): Condition | undefined => {
    const isTelling = hasLetterOrDigit(text) || emojiIn(text).length > 0;
    const keeping = isTelling ? targets : targets.filter(({ field }) => text && field.keepPunctuation);
    if (keeping.length === 0 && !isTelling) return undefined;
    return any([...keeping.map(find), synonymCondition(keeping, text, context)]);
  };
  if (isPhrase) return inTargets(folded, (target) => quotedIn(target, term.text, folded, context));

  // The colon or dash of a pasted title would otherwise have to be found in a field that keeps punctuation.
  const counts = (chunk: string) => term.isNamed || !/^-*$/.test(withoutSentencePunctuation(chunk));
  const typed = new Analysis(term.text, { keepPunctuation: true });
  const chunks = new Map(
    typed.words.map((token) => [token.word, { folded: token.word, written: typed.written(token) }]),
  );
  const found = [...chunks.values()]
    .filter((chunk) => counts(chunk.folded))
    .flatMap(
      (chunk) =>
        inTargets(
          chunk.folded,
          readOnce((target) => chunkIn(target, chunk, term, context)),
        ) ?? [],
    );
  if (found.length <= 1) return found[0];
  return any([all(found), synonymCondition(targets, folded, context), groupedNumberIn(targets, folded)]);
}

function quotedIn(target: Target, written: string, folded: string, context: Context): Condition {
  const { field } = target;
  const asFigure = figureIn(target, folded, 'word', context);
  if (!canHold(field, 'string')) return asFigure;
  const trimmed = field.keepPunctuation && withoutSentencePunctuation(folded);
  const spellings = trimmed && trimmed !== folded ? [written, trimmed] : [written];
  return any([...spellings.map((text) => phraseIn(target, new Analysis(text, field))), asFigure]);
}

/** One unspaced piece of a term. */
interface Chunk {
  readonly folded: string;
  readonly written: string;
}

const settingsByField = new WeakMap<Field, string>();

/** All of a field but its names and its weight. */
function settingsOf(field: Field): string {
  const known = settingsByField.get(field);
  if (known) return known;
  const { selector, path, aliases, slot, weight, ...options } = field;
  const settings = JSON.stringify(options);
  settingsByField.set(field, settings);
  return settings;
}

/** Reads a chunk once for all the fields that have the same settings. A pasted one has hundreds of parts. */
function readOnce(read: (target: Target) => Condition): (target: Target) => Condition {
  const bySettings = new Map<string, Condition>();
  return (target) => {
    const { field, key, byType } = target;
    if (key !== undefined || byType) return read(target);
    const known = bySettings.get(settingsOf(field));
    if (known) return mapTests(known, (each) => ({ ...each, field, test: { ...each.test } }));
    const condition = read(target);
    bySettings.set(settingsOf(field), condition);
    return condition;
  };
}

/** All the parts of a chunk must match in one field. */
function chunkIn(target: Target, { folded, written }: Chunk, term: TextTerm, context: Context): Condition {
  const { field } = target;
  const isPattern = term.quote === 'none' && folded.includes('*') && /[^*]/.test(folded);
  const trimmed = withoutSentencePunctuation(folded) || folded;
  if (!canHold(field, 'string')) {
    return isPattern ? patternIn(target, trimmed) : figureIn(target, trimmed, field.match, context);
  }
  // One character may fold to several chunks, as `ﷺ` does.
  const typed = new Analysis(foldValue(written) === folded ? written : folded, field);
  const part = (word: string, start: number) =>
    isPattern && word.includes('*')
      ? patternIn(target, word)
      : wordIn(target, typed, { word, start, end: start + word.length }, term.editsFor);
  if (field.keepPunctuation) {
    // A fragment or prefix without the punctuation finds all that one with it would.
    const spellings = new Set(field.match === 'word' || isPattern ? [folded, trimmed] : [trimmed]);
    return any(Array.from(spellings, (word) => part(word, typed.folded.indexOf(word))));
  }
  const patterns = isPattern ? [...new Set(splitPatterns(folded, false))].filter(hasLetterOrDigit) : [];
  const asText =
    patterns.length > 0
      ? all(
          patterns.map((word) => part(word, typed.folded.indexOf(word))),
          true,
        )
      : compoundIn(target, typed, term.editsFor);
  return field.type === 'mixed' && typed.words.length > 1
    ? any([asText, figureIn(target, trimmed, field.match, context)])
    : asText;
}

function patternIn(target: Target, pattern: string): Condition {
  if (!/[^*]/.test(pattern)) return NOTHING;
  return testOn(target, { kind: 'wordPattern', segments: pattern.split(/\*+/) }, { term: pattern });
}

/** A number, a date or a boolean is stored as one word, punctuation and all. */
function figureIn(target: Target, text: string, match: Field['match'], context: Context): Condition {
  const { field, byType } = target;
  const spelt = (word: string, how: Field['match']) =>
    testOn(target, { kind: 'word', word, match: how }, { term: text });
  if (field.type === 'boolean') return text === 'true' || text === 'false' ? spelt(text, match) : NOTHING;
  if (field.type === 'string' || byType || !FIGURES.test(text)) return NOTHING;
  const asTyped = /[/,']/.test(text) ? NOTHING : spelt(text, match);
  const stored = storedSpelling(field, text, context);
  return stored === undefined || stored === text ? asTyped : any([asTyped, spelt(stored, 'word')]);
}

/** `19.90` is stored as `19.9`, and `1/2/2009` as `2009-01-02`. */
function storedSpelling(field: Field, text: string, context: Context): string | undefined {
  const number = canHold(field, 'number') && /[.,']/.test(text) ? readTypedNumber(text, context.locale) : undefined;
  if (number !== undefined) return String(number);
  const day = canHold(field, 'date') && DAY.test(text) ? readPeriod(text, { ...context, timeZone: 'UTC' }) : undefined;
  return day?.start.toISOString().slice(0, 'YYYY-MM-DD'.length);
}
