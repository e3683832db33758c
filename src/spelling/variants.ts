import { isVowel, VOWELS } from './edit-cost.js';

/* The spellings around a typed word. An edit is a letter added, dropped or changed, or two neighbours swapped. */

/** A shorter word is too often another without a letter: `chaning` gives `caning`, which would hide `changing`. */
const SHORTEST_WITH_STRAY = 9;

/** The letters that an edit at a place may put in. */
export interface Choices {
  readonly added: (at: number) => readonly string[];
  readonly changed: (at: number) => readonly string[];
}

export function anyOf(alphabet: readonly string[]): Choices {
  return { added: () => alphabet, changed: () => alphabet };
}

/** `letters` themselves, and each spelling of them with one edit that starts before `end`. */
export function withinOneEdit(letters: readonly string[], choices: Choices, end = Infinity): Set<string> {
  const variants = new Set([letters.join('')]);
  for (let at = 0; at < Math.min(end, letters.length + 1); at++) {
    const [before, here, after] = [letters.slice(0, at).join(''), letters[at] ?? '', letters.slice(at + 1).join('')];
    for (const letter of choices.added(at)) variants.add(before + letter + here + after);
    for (const letter of choices.changed(at)) variants.add(before + letter + after);
    variants.add(before + after).add(before + (letters[at + 1] ?? '') + here + letters.slice(at + 2).join(''));
  }
  return variants;
}

/** The choices of the likeliest slips besides swaps and extra letters: a double letter typed once, and a mistaken vowel. */
export function likelyIn(letters: readonly string[]): Choices {
  return { added: (at) => letters.slice(at, at + 1), changed: (at) => (isVowel(letters[at] ?? '') ? VOWELS : []) };
}

/** The commonest slips of all: two neighbours swapped, and a letter typed twice for once or once for twice. */
export function habitualSlips(letters: readonly string[]): Set<string> {
  const swapped = letters
    .slice(1)
    .map((letter, at) => letters.toSpliced(at, 2, letter, letters[at] as string).join(''));
  return new Set([...swapped, ...doublings(letters)]);
}

/**
 * A long word without one of its letters: `keyboard` for `keybxoard`. The ends are left out, where another word is often
 * the likelier: `absolutey` is meant as `absolutely`, and not as `absolute`.
 */
export function withoutInnerLetter(letters: readonly string[]): string[] {
  const inner = letters.length >= SHORTEST_WITH_STRAY ? letters.slice(1, -2) : [];
  return inner.map((_, at) => letters.toSpliced(at + 1, 1).join(''));
}

function doublings(letters: readonly string[]): string[] {
  return letters
    .slice(1)
    .map((letter, before) => {
      const isDouble = letter === letters[before];
      return (isDouble ? letters.toSpliced(before, 1) : letters.toSpliced(before + 1, 0, letter)).join('');
    })
    .concat(letters[0] === letters[1] ? [] : [letters[0] + letters.join('')]);
}

/**
 * The spellings that dictionaries also differ by, past the first letter: `adapter` for `adaptor`, `color` for `colour`,
 * `traveling` for `travelling`, `judgment` for `judgement` and `organize` for `organise`.
 */
export function regionalSpellings(letters: readonly string[]): string[] {
  const spellings = new Set(doublings(letters).slice(0, letters.length - 1));
  const put = (at: number, removed: number, ...added: string[]) =>
    spellings.add(letters.toSpliced(at, removed, ...added).join(''));
  for (let at = 1; at < letters.length; at++) {
    const letter = letters[at] as string;
    if (letter === 's' || letter === 'z') put(at, 1, letter === 's' ? 'z' : 's');
    if (!isVowel(letter) && !isVowel(letters[at - 1] ?? '')) put(at, 0, 'e');
    if (!isVowel(letter)) continue;
    for (const vowel of letter === 'i' ? [...VOWELS, 'y'] : VOWELS) put(at, 1, vowel);
    // A vowel more or less makes another word, unless it is one of a pair or an inner e.
    const isInnerE = letter === 'e' && at < letters.length - 1;
    if (isInnerE || isVowel(letters[at - 1] ?? '') || isVowel(letters[at + 1] ?? '')) put(at, 1);
    if (letter === 'o' || letter === 'i') put(at + 1, 0, 'u');
    if (letter === 'e') put(at, 0, 'a');
    if (letter === 'u') put(at, 0, 'i');
  }
  spellings.delete(letters.join(''));
  return [...spellings];
}

/**
 * Starts that every word within two edits has one of, unless both edits start in the first `head` letters.
 * For `keyboards` and a head of 5: `keyb`, and the one-edit variants of `keybo`, such as `kyebo` and `keibo`.
 */
export function startsWithinTwoEdits(letters: readonly string[], choices: Choices, head: number, end = head): string[] {
  return shortestStarts([
    letters.slice(0, head - 1).join(''),
    ...withinOneEdit(letters.slice(0, head), choices, Math.min(end, head - 1)),
  ]);
}

/** Leaves out each start that another one covers. */
export function shortestStarts(starts: Iterable<string>): string[] {
  const kept: string[] = [];
  for (const start of [...starts].sort())
    if (kept.length === 0 || !start.startsWith(kept.at(-1) ?? '')) kept.push(start);
  return kept;
}
