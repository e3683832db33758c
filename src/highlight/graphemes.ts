/* A mark or a cut inside an emoji sequence or a conjunct would break it apart on the screen. */

/** The UTF-16 units that can tie a character to its neighbour. Between two others there is always a boundary. */
const TIES = /[\p{M}\p{Grapheme_Extend}\p{Cf}\p{Cs}\r\u0d4e\u0e33\u0eb3\u1100-\u11ff\ua960-\ua97f\ud7b0-\ud7ff]/u;
/** `Intl.Segmenter` copies all the text that it is given, so it gets no more than this on each side of a place. */
const REACH = 256;

let segmenter: Intl.Segmenter | undefined;

/** The start of the character that a place is in. A place between two characters stays as it is. */
export function characterStart(text: string, at: number): number {
  return characterAround(text, at)[0];
}

/** The end of the character that a place is in. A place between two characters stays as it is. */
export function characterEnd(text: string, at: number): number {
  return characterAround(text, at)[1];
}

function characterAround(text: string, at: number): [start: number, end: number] {
  if (isSureBoundary(text, at)) return [at, at];
  let [from, to] = [at, at];
  while (at - from < REACH && !isSureBoundary(text, from)) from--;
  while (to - at < REACH && !isSureBoundary(text, to)) to++;
  // Made on first use, which saves a third of the package's start-up.
  segmenter ??= new Intl.Segmenter();
  const character = segmenter.segment(text.slice(from, to)).containing(at - from);
  if (!character || from + character.index === at) return [at, at];
  return [from + character.index, from + character.index + character.segment.length];
}

function isSureBoundary(text: string, at: number): boolean {
  return at <= 0 || at >= text.length || !(TIES.test(text.charAt(at - 1)) || TIES.test(text.charAt(at)));
}
