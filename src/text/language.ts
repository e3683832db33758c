import { boundedCache } from './bounded-cache.js';
import { fold } from './fold.js';
import { rulesOf } from './language-rules.js';
import { LANGUAGE_SOURCES } from './language-sources.js';

/** A language that has stems and stop words. */
export type Language = keyof typeof LANGUAGE_SOURCES;

export const LANGUAGES: readonly Language[] = Object.freeze(Object.keys(LANGUAGE_SOURCES) as Language[]);

/** Each method takes a folded word. */
export interface Linguist {
  /** The folded stem, never empty. A word that cannot be stemmed is its own stem. */
  stem(word: string): string;
  /**
   * That stem, and then the stem of the word as it was written, if it is another. Stemmers read accents, but people
   * often leave them out, so it takes both to find `házból` by `ház` and `informação` by `informacoes`.
   */
  stems(word: string, written: string): readonly string[];
  isStopWord(word: string): boolean;
}

const CACHED_STEMS = 50_000;
const LONGEST_STEMMED_WORD = 64;
const DIGIT_OR_SPACE = /[\p{N}\s]/u;

const linguists = new Map<Language, Linguist>();

/** Loads the language on first use. */
export function linguistFor(language: Language): Linguist {
  const linguist = linguists.get(language) ?? createLinguist(language);
  linguists.set(language, linguist);
  return linguist;
}

/** `null` in a bundle that leaves the languages out, as that of an app without a `language` may. */
export const linguistIfBundled = boundedCache(LANGUAGES.length, (language): Linguist | null => {
  try {
    return linguistFor(language as Language);
  } catch (error) {
    if ((error as { code?: unknown }).code === 'MODULE_NOT_FOUND') return null;
    throw error;
  }
});

function createLinguist(language: Language): Linguist {
  const { stemmer, stopwords } = LANGUAGE_SOURCES[language]();
  const stopWords = new Set(stopwords.map((word) => fold(word)));
  const { accentedEndings = [], caseEndings, casing } = rulesOf(language);

  /** Empty where it cannot be stemmed. */
  const stemOf = boundedCache(CACHED_STEMS, (spelling) => {
    if (DIGIT_OR_SPACE.test(spelling)) return '';
    try {
      const stem = fold(stemmer(spelling));
      return /^\S+$/.test(stem) ? stem : '';
    } catch {
      // A stemmer's fault on one odd word must not fail the write that holds it.
      return '';
    }
  });
  const withEndings = (word: string) =>
    accentedEndings.reduce((text, [ending, accented]) => text.replace(ending, accented), word);
  const stem = (word: string) => (word.length <= LONGEST_STEMMED_WORD && stemOf(withEndings(word))) || word;

  function stems(word: string, written: string): string[] {
    const plain = stem(word);
    const isPlain = written === word && accentedEndings.length === 0 && !caseEndings;
    if (isPlain || word.length > LONGEST_STEMMED_WORD) return [plain];
    const lower = casing ? written.toLocaleLowerCase(casing) : written.toLowerCase();
    const spelling = lower !== word && fold(lower) === word ? lower.normalize('NFC') : word;
    const stemmed = stemOf(spelling);
    const isTooShort = caseEndings && stemmed.length < 2 && word.length > 3 && !DIGIT_OR_SPACE.test(word);
    const accented = (isTooShort ? fold(spelling.replace(caseEndings, '')) : stemmed) || plain;
    return accented === plain ? [plain] : [plain, accented];
  }

  return { stem, stems, isStopWord: (word) => stopWords.has(word) };
}

/** The language of a locale such as `pt-BR`, if it is one of ours. Its English name is its name here. */
export const languageOfLocale = boundedCache(100, (locale): Language | null => {
  const code = new Intl.Locale(locale).language;
  // Naming a language takes some milliseconds at first, which the usual locale is spared.
  const name = code === 'en' ? 'english' : new Intl.DisplayNames('en', { type: 'language' }).of(code);
  return LANGUAGES.find((language) => name?.toLowerCase().startsWith(language)) ?? null;
});
