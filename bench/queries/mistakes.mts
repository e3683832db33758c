import type { Random } from '../support/random.mjs';

const LATIN = [...'abcdefghijklmnopqrstuvwxyz'];
const CYRILLIC = [...'абвгдежзиклмнопрстуфхцчшыя'];

export const alphabetOf = (word: string) => (/\p{Script=Cyrillic}/u.test(word) ? CYRILLIC : LATIN);

/** Long enough for both engines to allow a typo, even one that drops a letter. */
export const canHaveTypo = (word: string) => /^\p{L}{6,}$/u.test(word);

/** Each takes the word from the place of the typo on, and a random letter. In `ca·mera`, with `x`: */
const SLIPS = {
  extra: (rest: string, letter: string) => letter + rest, // caxmera
  dropped: (rest: string) => rest.slice(1), // caera
  wrong: (rest: string, letter: string) => letter + rest.slice(1), // caxera
  swapped: (rest: string) => rest.charAt(1) + rest.charAt(0) + rest.slice(2), // caemra
  doubled: (rest: string) => rest.charAt(0) + rest, // cammera
};

/** `first` is any of the others, at the first letter. */
type Typo = keyof typeof SLIPS | 'first';

/** What the finding tasks draw, whose figures are compared from release to release. */
export const COMMON_TYPOS = ['extra', 'dropped', 'wrong', 'swapped'] as const;
export const ALL_TYPOS = [...COMMON_TYPOS, 'doubled', 'first'] as const;

export function misspelt(word: string, random: Random, kinds: readonly Typo[]): string {
  const place = 1 + random.below(word.length - 1);
  const letter = random.pick(alphabetOf(word));
  const kind = random.pick(kinds);
  const [at, slip] = kind === 'first' ? [0, random.pick(Object.values(SLIPS))] : [place, SLIPS[kind]];
  const typed = word.slice(0, at) + slip(word.slice(at), letter);
  // A word without its last letter is only unfinished.
  return word.startsWith(typed) ? misspelt(word, random, kinds) : typed;
}

/** The words with a typo in one of them, and that word as it was meant. */
export function withOneMisspelt(words: readonly string[], random: Random, kinds: readonly Typo[]) {
  const long = words.filter(canHaveTypo);
  if (long.length === 0) return undefined;
  const meant = random.pick(long);
  return { text: words.with(words.indexOf(meant), misspelt(meant, random, kinds)).join(' '), meant };
}
