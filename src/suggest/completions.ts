import { type Piece, pieceReader, splitIntoPieces } from '../highlight/pieces.js';
import { ValueText } from '../highlight/value-text.js';
import type { Target } from '../resolve/condition.js';
import type { Context } from '../resolve/context.js';
import { foldValue } from '../text/fold.js';
import { isKeystrokes, keystrokesOf } from '../text/forms/hangul.js';
import { withoutOverlongRuns } from '../text/overlong-runs.js';
import type { Work } from '../text/slices.js';
import type { Token } from '../text/words.js';
import { type Atom, allWords } from '../values/atoms.js';
import type { AsSearched } from './as-searched.js';
import type { Cursor, EarlierWord } from './cursor.js';
import { asQueryValue } from './suggestion.js';
import type { Completion } from './tally.js';
import { placeOf, typedReadings, wordsOf } from './typed-words.js';

/** Of a longer value, only the word being typed is offered. */
const LONGEST_VALUE = 80;
/** Matches the start of such a value, where any run of spaces counts as one. */
const LONG_START = new RegExp(`^(?:\\S|\\s+(?=\\S)){${LONGEST_VALUE + 1}}`);
/** Together these stay under the 1 that each word taken along adds. */
const FIT = { exact: 0.4, inOrder: 0.3, atStart: 0.2, otherForm: -0.05 } as const;

/** The start of a text that is too long to be offered whole. */
export function startOfLongText(text: string): string | undefined {
  return LONG_START.exec(text.trimStart())?.[0];
}

/** Completes the typed text from the values of one field. */
export class Completer {
  private readonly typed: string;
  private readonly readings: readonly (readonly string[])[];
  /** The readings that are one word. */
  private readonly starts: readonly string[];
  /** Long texts share most of their pieces. */
  private readonly byPiece = new Map<string, readonly Completion[]>();

  constructor(
    private readonly cursor: Cursor,
    private readonly target: Target,
    private readonly searched: AsSearched | undefined,
    private readonly context: Context,
  ) {
    this.typed = foldValue(cursor.typed);
    this.readings = typedReadings(target, this.typed);
    this.starts = this.readings.flatMap((words) => (words.length === 1 ? words : []));
  }

  /** The ways in which one value completes it. */
  *complete(atom: Atom): Work<readonly Completion[]> {
    yield;
    return startOfLongText(atom.original) ? yield* this.byWordsOf(atom.original) : this.byWhole(atom);
  }

  private byWhole(atom: Atom): Completion[] {
    const { cursor, target, typed } = this;
    const { syntax } = this.context;
    const isAsTyped = this.readings.some((reading) => placeOf(target.field, reading, atom) >= 0);
    if (allWords(atom).length === 0 || !(isAsTyped || this.searched?.finds(atom))) return [];

    const label = atom.original.trim().replace(/\s+/g, ' ');
    const value = asQueryValue(label, syntax);
    const fit = foldValue(label) === typed ? FIT.exact : isAsTyped ? 0 : FIT.otherForm;
    if (cursor.at !== 'word') return [{ query: cursor.before + value, label, kind: 'value', fit }];

    const taken = takenAlong(cursor.earlier, target, atom);
    const earlier = taken.flatMap(({ text }) => wordsOf(target, foldValue(text)));
    const run = [...earlier, ...(typed ? wordsOf(target, typed) : [''])];
    const place = taken.length > 0 ? placeOf(target.field, run, atom) : -1;
    if (!typed && place < 0) return [];
    const query = (taken[0]?.beforeTerm ?? cursor.before) + target.field.selector + syntax.separator + value;
    const order = (place >= 0 ? FIT.inOrder : 0) + (place === 0 ? FIT.atStart : 0);
    return [{ query, label, kind: 'value', fit: fit + taken.length + order, goesOn: place >= 0 }];
  }

  private *byWordsOf(text: string): Work<Completion[]> {
    const { field } = this.target;
    const meaning = this.cursor.at === 'value' ? this.cursor.meaning : 'default';
    const takesWords = meaning === 'contains' || (meaning === 'default' && !field.equalsByDefault);
    if (!takesWords || (this.starts.length === 0 && !this.searched)) return [];

    const read = pieceReader(field);
    // Of two spellings of a word the last is offered, so each moves to the end.
    const found = new Set<Completion>();
    for (const section of new ValueText(text, field).sections(0)) {
      for (const piece of splitIntoPieces(withoutOverlongRuns(text.slice(...section)))) {
        if (!this.byPiece.has(piece)) {
          this.byPiece.set(piece, this.byWordsIn(read(piece)));
          yield;
        }
        for (const completion of this.byPiece.get(piece) ?? []) {
          found.delete(completion);
          found.add(completion);
        }
      }
      yield;
    }
    return [...found];
  }

  private byWordsIn({ analysis, tokens }: Piece): Completion[] {
    const startsAsTyped = ({ word }: Token) =>
      this.starts.some((start) => (isKeystrokes(start) ? keystrokesOf(word) : word).startsWith(start));
    const fits = (token: Token) =>
      token.word.length <= LONGEST_VALUE && (startsAsTyped(token) || this.searched?.findsWord(analysis, token));
    if (!tokens.some(fits)) return [];

    // Of `Wi-Fi` and its `Wi`, the longer is offered.
    const byStart = new Map<number, Token>();
    for (const token of [...analysis.joined(), ...tokens]) {
      if (!byStart.has(token.start) && fits(token)) byStart.set(token.start, token);
    }
    return Array.from(byStart.values(), (token) => {
      const label = analysis.written(token);
      const query = this.cursor.before + asQueryValue(label, this.context.syntax);
      return { query, label, kind: 'value', fit: startsAsTyped(token) ? 0 : FIT.otherForm };
    });
  }
}

/** After `tim bur`, the value `Tim Burton` takes the place of both words. Gives them in their typed order. */
function takenAlong(earlier: readonly EarlierWord[], target: Target, atom: Atom): EarlierWord[] {
  const isPartOfValue = (word: EarlierWord) =>
    (!word.target || word.target.field === target.field) &&
    wordsOf(target, foldValue(word.text)).every((start) => allWords(atom).some((each) => each.startsWith(start)));
  const firstOther = earlier.findIndex((word) => !isPartOfValue(word));
  return earlier.slice(0, firstOther < 0 ? undefined : firstOther).reverse();
}
