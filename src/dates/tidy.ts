import { asciiDigit, fold } from '../text/fold.js';

/** One spelling for case, spaces, dashes, apostrophes and digits. Accents stay. */
export function tidy(text: string): string {
  return text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\p{Cf}/gu, '')
    .replace(/[\p{Pd}−]/gu, '-')
    .replace(/[‘’ʼ]/g, "'")
    .replace(/\p{Nd}/gu, asciiDigit)
    .replace(/\s+/g, ' ')
    .trim();
}

/** The form under which a tidy phrase is looked up: without accents, and without whatever parts its words. */
export function phraseKey(text: string): string {
  return fold(text).replace(/[ .,'_]|(?<=\p{L})-/gu, '');
}
