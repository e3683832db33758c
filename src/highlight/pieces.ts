import { Analysis, type Analyzer } from '../text/analysis.js';
import { boundedCache } from '../text/bounded-cache.js';
import { isKeystrokes, keystrokesOf } from '../text/forms/hangul.js';
import { type Token, wordsOf } from '../text/words.js';
import { JOINED_START, spaced } from '../values/format.js';
import { lastUpTo } from './line.js';

/*
 * A text is cut at the spaces that no word or form spans:
 *
 *   Call (202) 555-0143 for Wi-Fi.   →   Call | (202) 555-0143 | for | Wi-Fi.
 *
 * So a piece has the same words and forms wherever it stands, and is analysed once for all the texts that have it.
 */

/** A stored word or form that a test matched, and the stretch of the text that did it. */
export interface Match extends Token {
  /** It starts inside the word. */
  readonly isInner?: boolean;
}

const SIGNS = String.raw`[^\p{L}\p{N}]{0,2}`;
const BETWEEN_DIGITS = String.raw`(?<=\p{N}${SIGNS})\s(?=${SIGNS}\p{N})`;
const BETWEEN_INITIALS = String.raw`(?<=[.．])\s(?=\p{L}\p{M}{0,3}[.．])`;
const PIECE = new RegExp(String.raw`\S+(?:(?:${BETWEEN_DIGITS}|${BETWEEN_INITIALS})+\S+)*`, 'gu');

/** A script without spaces makes one piece of a whole article. It is cut again, after a sentence if it has any. */
const LONGEST_PIECE = 4096;
const SHORTER_PIECE = /.{1,4095}(?:$|[\s。！？])|.{1,4095}[^\p{L}\p{N}\p{M}]|.{1,4096}/gsu;

const CACHED = { pieces: 20_000, length: 40 };

export function splitIntoPieces(text: string): string[] {
  const pieces = text.match(PIECE) ?? [];
  const isTooLong = (piece: string) => piece.length > LONGEST_PIECE;
  if (!pieces.some(isTooLong)) return pieces;
  return pieces.flatMap((piece) => (isTooLong(piece) ? (piece.match(SHORTER_PIECE) ?? []) : piece));
}

const readers = new Map<string, (text: string) => Piece>();

/** Gives the piece for a text, which is nearly always one that it has met before. */
export function pieceReader({ keepPunctuation, language }: Analyzer): (text: string) => Piece {
  const name = `${language} ${keepPunctuation}`;
  const reader = readers.get(name) ?? createReader({ keepPunctuation, language });
  readers.set(name, reader);
  return reader;
}

function createReader(analyzer: Analyzer): (text: string) => Piece {
  const read = (text: string) => new Piece(text, analyzer);
  const recall = boundedCache(CACHED.pieces, read);
  return (text) => (text.length > CACHED.length ? read(text) : recall(text));
}

/** One piece, analysed. Its matches are offsets into its own text. */
export class Piece {
  /** Its shares of the stored line of words, of the forms that follow them, and of the line of stems. */
  readonly words: string;
  readonly forms: string;
  readonly stems: string;
  readonly analysis: Analysis;
  /** Its words, and then its forms. */
  readonly tokens: readonly Token[];
  /** Where each token starts in `words + forms`. */
  private places: readonly number[] | undefined;

  constructor(text: string, analyzer: Analyzer) {
    const analysis = new Analysis(text, analyzer);
    const forms = analysis.forms();
    this.analysis = analysis;
    this.tokens = forms.length > 0 ? analysis.words.concat(...forms) : analysis.words;
    this.words = spaced(wordsOf(analysis.words));
    this.forms = '';
    for (const form of forms) this.forms += JOINED_START + spaced(wordsOf(form));
    this.stems = '';
    for (const token of this.tokens) this.stems += spaced(analysis.stems(token));
  }

  get folded(): string {
    return this.analysis.folded;
  }

  /** Each of its words and forms, whole. */
  all(): Match[] {
    return this.tokens.map((token) => this.inText(token));
  }

  withStem(stem: string): Match[] {
    const having = this.tokens.filter((token) => this.analysis.stems(token).includes(stem));
    return having.map((token) => this.inText(token));
  }

  /** What a stretch of `words + forms` covers of each token. */
  covered(from: number, to: number): Match[] {
    this.places ??= placesIn(this.words + this.forms, this.tokens);
    const matches: Match[] = [];
    for (let at = lastUpTo(this.places, from); at < this.tokens.length; at++) {
      const [token, place] = [this.tokens[at] as Token, this.places[at] as number];
      if (place >= to) break;
      if (place + token.word.length > from) matches.push(this.inText(this.partOf(token, from - place, to - place)));
    }
    return matches;
  }

  /** Moves a match from the folded text to the written one. */
  inText({ word, start, end, isInner = false }: Match): Match {
    const [from, to] = this.analysis.origin(start, end);
    return { word, start: from, end: to, isInner };
  }

  private partOf(token: Token, from: number, to: number): Match {
    const { word, start, end } = token;
    const [first, last] = [Math.max(0, from), Math.min(word.length, to) - 1];
    if (first === 0 && last === word.length - 1) return token;
    const offsets = letterOffsets(word, this.folded.slice(start, end));
    const place = (letter: number) => start + (offsets?.[letter] ?? letter);
    return { word, start: place(first), end: place(last) + 1, isInner: first > 0 };
  }
}

function placesIn(line: string, tokens: readonly Token[]): number[] {
  let end = 0;
  return tokens.map(({ word }) => {
    end = line.indexOf(word, end) + word.length;
    return end - word.length;
  });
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
