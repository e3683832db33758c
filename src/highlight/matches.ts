import type { Field } from '../fields/field.js';
import { valueHolds } from '../plan/evaluate.js';
import { keyPattern, predicatesOf } from '../plan/predicates.js';
import type { FieldTest } from '../resolve/condition.js';
import { Analysis } from '../text/analysis.js';
import { isKeystrokes, keystrokesOf } from '../text/forms/hangul.js';
import { type Token, wordsOf } from '../text/words.js';
import { type Atom, allWords } from '../values/atoms.js';
import { lineOf } from '../values/record.js';

/** A stored word or form that a test matched, and the stretch of folded text that did it. */
export interface Match extends Token {
  /** It starts inside the word. */
  readonly isInner?: boolean;
}

/** False for most of a hit's values, which spares reading them once more as a `Passage`. */
export function mayMatch({ test }: FieldTest, atom: Atom): boolean {
  if (test.kind === 'word') return allWords(atom).some((word) => word.includes(test.word));
  return test.kind !== 'stem' || (atom.stems?.includes(test.stem) ?? true);
}

/** One value, with each of its words and forms where it stands in the stored line. */
export class Passage {
  readonly analysis: Analysis;
  private readonly line: string;
  private readonly tokens: readonly Token[];
  private readonly places: readonly number[];

  constructor(
    field: Field,
    private readonly atom: Atom,
  ) {
    const isText = typeof atom.value === 'string';
    this.analysis = new Analysis(atom.original, isText ? field : { keepPunctuation: true, language: field.language });
    const { words } = this.analysis;
    const forms = atom.forms.length > 0 ? this.analysis.forms() : [];
    this.line = lineOf({ words: wordsOf(words), forms: forms.map(wordsOf) });
    this.tokens = [words, ...forms].flat();
    let end = 0;
    this.places = this.tokens.map(({ word }) => {
      end = this.line.indexOf(word, end) + word.length;
      return end - word.length;
    });
  }

  /** It runs the patterns that the server runs, so it marks just what was found. */
  matches({ field, key, byType, test }: FieldTest): Match[] {
    const { atom, analysis, tokens } = this;
    if (key !== undefined && !keyPattern(key).test(atom.key)) return [];
    if (test.kind === 'present') return [...tokens];
    if (test.kind === 'equal' || test.kind === 'range') return valueHolds(test, atom.value) ? together(tokens) : [];
    const [predicate] = predicatesOf({ field, test });
    const needsText = byType || (predicate?.kind === 'pattern' && predicate.on === 'v');
    if (predicate?.kind !== 'pattern' || (needsText && typeof atom.value !== 'string')) return [];
    if (test.kind === 'valuePattern') return predicate.pattern.test(String(atom.value)) ? together(tokens) : [];
    if (test.kind === 'stem') return tokens.filter((token) => analysis.stems(token).includes(test.stem));

    const everywhere = new RegExp(predicate.pattern, 'gu');
    if (predicate.on === 'v') {
      return Array.from(analysis.folded.matchAll(everywhere), ({ 0: word, index }) => ({
        word,
        start: index,
        end: index + word.length,
      }));
    }
    let first = 0;
    return [...this.line.matchAll(everywhere)].flatMap(({ 0: text, index }) => {
      while (this.endOf(first) <= index) first++;
      const found: Match[] = [];
      for (let at = first; (this.places[at] ?? Number.POSITIVE_INFINITY) < index + text.length; at++) {
        found.push(this.partOf(at, index, index + text.length));
      }
      return found.length > 1 ? together(found) : found;
    });
  }

  private endOf(at: number): number {
    return (this.places[at] ?? Number.POSITIVE_INFINITY) + (this.tokens[at]?.word.length ?? 0);
  }

  /** The part of one token that a stretch of the line covers. */
  private partOf(at: number, from: number, to: number): Match {
    const [token, place] = [this.tokens[at] as Token, this.places[at] as number];
    const { word, start, end } = token;
    const [first, last] = [Math.max(0, from - place), Math.min(word.length, to - place) - 1];
    if (first === 0 && last === word.length - 1) return token;
    const offsets = letterOffsets(word, this.analysis.folded.slice(start, end));
    const offsetOf = (letter: number) => start + (offsets?.[letter] ?? letter);
    return { word, start: offsetOf(first), end: offsetOf(last) + 1, isInner: first > 0 };
  }
}

/** Where each letter of a form stands in the text that it was made of. A word needs no list. */
function letterOffsets(form: string, text: string): number[] | undefined {
  if (form === text) return undefined;
  if (isKeystrokes(form)) {
    return text
      .split('')
      .flatMap((syllable, at) => Array.from(keystrokesOf(syllable).match(/\p{L}/gu) ?? [], () => at));
  }
  let at = -1;
  return form.split('').map((letter) => {
    // A joined form steps over punctuation. A letter that the text lacks, as the `e` of `ue`, stays with the last.
    const skipped = text.slice(at + 1).search(/[\p{L}\p{N}\p{M}]/u);
    if (text[at + 1] === letter) at++;
    else if (skipped > 0 && text[at + 1 + skipped] === letter) at += 1 + skipped;
    return Math.max(0, at);
  });
}

/** Words that match as one share a stretch, with all that stands between them. */
function together(tokens: readonly Token[]): Match[] {
  const start = tokens.reduce((least, token) => Math.min(least, token.start), Number.POSITIVE_INFINITY);
  const end = tokens.reduce((most, token) => Math.max(most, token.end), 0);
  return tokens.map(({ word }) => ({ word, start, end }));
}
