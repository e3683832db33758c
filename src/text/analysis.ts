import { fold, foldWithOffsets, type MappedFold } from './fold.js';
import { keystrokeForms } from './forms/hangul.js';
import { joinedForms, joinedInPlace } from './forms/joined.js';
import { coarserCutsOf, mayHaveParts, partsOf } from './forms/parts.js';
import { bareForms, symbolForms } from './forms/symbols.js';
import { type Language, linguistFor } from './language.js';
import { rulesOf } from './language-rules.js';
import { withoutOverlongRuns } from './overlong-runs.js';
import { splitWords, type Token, tokensOf } from './words.js';

/*
 * The one pipeline from text to words, for what is stored and for what is typed:
 *
 *   Wi-Fi für 500ml   →   words  wi fi fur 500ml
 *                         forms  wifi | 500 ml | fuer (in German)
 *
 * Each word and form knows where it stands in the folded text, and so how it was written.
 */

/** The options of a field that shape its words. */
export interface Analyzer {
  readonly keepPunctuation: boolean;
  readonly language?: Language | undefined;
}

/** Highlighting analyses a text word by word, and most are like this. */
const PLAIN_WORD = /^[A-Za-z][a-z]*[,;.]?$/;

export class Analysis {
  readonly folded: string;
  /** In order. `o'brien` is two words unless punctuation is kept. */
  readonly words: readonly Token[];
  private readonly text: string;
  private mapped: MappedFold | undefined;

  constructor(
    text: string,
    readonly analyzer: Analyzer,
  ) {
    this.text = withoutOverlongRuns(text);
    this.folded = fold(this.text);
    this.words = tokensOf(this.folded, analyzer.keepPunctuation);
  }

  /** The stretch of the text behind a stretch of the folded one. */
  origin(start: number, end: number): [number, number] {
    this.mapped ??= foldWithOffsets(this.text, this.folded);
    return this.mapped.origin(start, end);
  }

  /** With its capitals and accents. */
  written({ start, end }: Token): string {
    return this.text.slice(...this.origin(start, end));
  }

  /** The other ways to write the words. A form is one word, or the parts of one in order. */
  forms(): (readonly Token[])[] {
    const { folded, words, analyzer } = this;
    if (!analyzer.keepPunctuation && PLAIN_WORD.test(this.text)) return [];
    const { ampersand, respelling } = rulesOf(analyzer.language);
    const whole = analyzer.keepPunctuation
      ? bareForms(words)
      : [...joinedForms(words, folded), ...symbolForms(words, folded, ampersand)];
    const forms: (readonly Token[])[] = whole.map((token) => [token]);
    for (const word of mayHaveParts(this.text) ? words : []) {
      const parts = this.parts(word);
      if (parts.length > 1) forms.push(parts, ...coarserCutsOf(word, parts));
    }
    for (const token of respelling ? [...words, ...forms.flat()] : []) {
      const word = this.respelt(token);
      if (word !== token.word) forms.push([{ ...token, word }]);
    }
    for (const token of keystrokeForms([words, ...forms], folded)) forms.push([token]);
    return forms;
  }

  /** The words, with those that punctuation holds together as one: `wifi router`. */
  joined(): readonly Token[] {
    return this.analyzer.keepPunctuation ? this.words : joinedInPlace(this.words, this.folded);
  }

  /** `get user name` for `getUserName`. Most words are their only part. */
  parts(token: Token): readonly Token[] {
    return partsOf(token, this.written(token), this.analyzer.keepPunctuation);
  }

  /** As the language writes it without accents: `mueller` for `Müller`. */
  respelt(token: Token): string {
    const { language, keepPunctuation } = this.analyzer;
    const { respelling } = rulesOf(language);
    if (!respelling) return token.word;
    const written = this.written(token).normalize('NFC').toLowerCase();
    const respelt = written.replace(/[^ -~]/g, (letter) => respelling[letter] ?? letter);
    return respelt === written ? token.word : splitWords(fold(respelt), keepPunctuation).join('');
  }

  /** None without a language. */
  stems(token: Token): readonly string[] {
    const { language } = this.analyzer;
    return language ? linguistFor(language).stems(token.word, this.written(token)) : [];
  }
}
