import { SearchQueryError } from '../errors.js';

const MOST_MEGABYTES = 8;

/**
 * What the answers of one call may still hold. A few bytes of request can ask for each value three times over, with long
 * tags around every match, so the answer is measured while it is made.
 */
export class AnswerSize {
  private bytesLeft = MOST_MEGABYTES * 2 ** 20;

  /** Refuses the call unless so many more bytes fit. */
  requireRoom(bytes: number): void {
    if (bytes <= this.bytesLeft) return;
    // The call's other requests then stop too.
    this.bytesLeft = -1;
    throw new SearchQueryError(
      'too_long',
      `The answer would be over ${MOST_MEGABYTES} MB. Ask for fewer hits, attributes, highlights or snippets.`,
    );
  }

  /** Counts a part of the answer, and gives it back. */
  add<Part extends object>(part: Part): Part {
    const bytes = Buffer.byteLength(JSON.stringify(part));
    this.requireRoom(bytes);
    this.bytesLeft -= bytes;
    return part;
  }
}
