import type { Analyzer } from '../text/analysis.js';
import { withoutOverlongRuns } from '../text/overlong-runs.js';
import type { Work } from '../text/slices.js';
import { spaced } from '../values/format.js';
import { Line, type Share } from './line.js';
import { type Match, type Piece, pieceReader, splitIntoPieces } from './pieces.js';

/** So much text is analysed between two chances to pause. */
const STEP_LENGTH = 2000;

/** A stretch of a value that starts at `offset`. */
export function* readPassage(stretch: string, offset: number, analyzer: Analyzer): Work<Passage> {
  const text = withoutOverlongRuns(stretch);
  const read = pieceReader(analyzer);
  const pieces: Piece[] = [];
  const starts: number[] = [];
  let end = 0;
  let nextPause = STEP_LENGTH;
  for (const written of splitIntoPieces(text)) {
    const start = text.indexOf(written, end);
    end = start + written.length;
    pieces.push(read(written));
    starts.push(offset + start);
    if (end > nextPause) {
      nextPause = end + STEP_LENGTH;
      yield;
    }
  }
  return new Passage(pieces, starts);
}

/**
 * A text, with the lines that are stored for it put together from its pieces. It runs the patterns that the server runs,
 * so it marks just what was found. Its matches are offsets into the whole value.
 */
export class Passage {
  private words: Line | undefined;
  private stems: Line | undefined;
  private folded: Line | undefined;

  constructor(
    private readonly pieces: readonly Piece[],
    private readonly starts: readonly number[],
  ) {}

  /** Each of its words and forms. */
  all(): Match[] {
    return this.pieces.flatMap((piece, at) => piece.all().map((match) => this.moved(match, at)));
  }

  inWords(pattern: RegExp | string): Match[] {
    const { pieces } = this;
    this.words ??= new Line(pieces.map(({ words }) => words).concat(pieces.map(({ forms }) => forms)));
    const matches: Match[] = [];
    for (const shares of this.words.find(pattern)) {
      const covered: Match[] = [];
      for (const { part, from, to } of shares) {
        const at = part % pieces.length;
        const piece = pieces[at] as Piece;
        const skipped = part < pieces.length ? 0 : piece.words.length;
        for (const match of piece.covered(skipped + from, skipped + to)) covered.push(this.moved(match, at));
      }
      matches.push(...together(covered));
    }
    return matches;
  }

  inStems(stem: string): Match[] {
    this.stems ??= new Line(this.pieces.map(({ stems }) => stems));
    const matches: Match[] = [];
    for (const at of new Set(this.stems.find(spaced([stem])).map(([share]) => (share as Share).part))) {
      for (const match of (this.pieces[at] as Piece).withStem(stem)) matches.push(this.moved(match, at));
    }
    return matches;
  }

  inFoldedText(pattern: RegExp): Match[] {
    this.folded ??= new Line(this.pieces.map(({ folded }) => `${folded} `));
    const inPiece = ({ part, from, to }: Share) => {
      const piece = this.pieces[part] as Piece;
      const end = Math.min(to, piece.folded.length);
      return this.moved(piece.inText({ word: piece.folded.slice(from, end), start: from, end }), part);
    };
    return this.folded.find(pattern).flatMap((shares) => together(shares.map(inPiece)));
  }

  private moved({ word, start, end, isInner = false }: Match, at: number): Match {
    const offset = this.starts[at] as number;
    return { word, start: offset + start, end: offset + end, isInner };
  }
}

/** Words that match as one share a stretch, with all that stands between them. */
export function together(matches: Match[]): Match[] {
  if (matches.length < 2) return matches;
  const start = matches.reduce((least, match) => Math.min(least, match.start), Number.POSITIVE_INFINITY);
  const end = matches.reduce((most, match) => Math.max(most, match.end), 0);
  return matches.map(({ word }) => ({ word, start, end, isInner: false }));
}
