import { boundedCache } from './bounded-cache.js';
import { fold } from './fold.js';
import { LANGUAGE_SOURCES } from './language-sources.js';

/** A language that has stems and stop words. */
export type Language = keyof typeof LANGUAGE_SOURCES;

export const LANGUAGES: readonly Language[] = Object.freeze(Object.keys(LANGUAGE_SOURCES) as Language[]);

/** Both methods take a folded word. */
export interface Linguist {
  /** The folded stem, never empty. A word that cannot be stemmed is its own stem. */
  stem(word: string): string;
  isStopWord(word: string): boolean;
}

const CACHED_STEMS = 50_000;
const LONGEST_STEMMED_WORD = 64;
const DIGIT_OR_SPACE = /[\p{N}\s]/u;

/** Stemmers know some common endings only by their accents, which folding has removed. */
const ACCENTED_ENDINGS: Partial<Record<Language, readonly (readonly [RegExp, string])[]>> = {
  french: [
    [/ee(s?)$/, 'ée$1'],
    [/(al|il|iv|ic|os|ar|id)ite(s?)$/, '$1ité$2'],
    [/iere(s?|ment)$/, 'ière$1'],
  ],
  italian: [[/(al|il|iv|ic|os)ita$/, '$1ità']],
  portuguese: [
    [/cao$/, 'ção'],
    [/coes$/, 'ções'],
    [/encia(s?)$/, 'ência$1'],
    [/([ai])veis$/, '$1vel'],
  ],
  spanish: [[/([au])cion$/, '$1ción']],
};

const linguists = new Map<Language, Linguist>();

/** Loads the language on first use. */
export function linguistFor(language: Language): Linguist {
  const linguist = linguists.get(language) ?? createLinguist(language);
  linguists.set(language, linguist);
  return linguist;
}

function createLinguist(language: Language): Linguist {
  const { stemmer, stopwords } = LANGUAGE_SOURCES[language]();
  const stopWords = new Set(stopwords.map((word) => fold(word)));
  const endings = ACCENTED_ENDINGS[language] ?? [];

  const stemOf = boundedCache(CACHED_STEMS, (word) => {
    if (DIGIT_OR_SPACE.test(word)) return word;
    try {
      const stem = fold(stemmer(endings.reduce((text, [ending, accented]) => text.replace(ending, accented), word)));
      return /^\S+$/.test(stem) ? stem : word;
    } catch {
      // A stemmer's fault on one odd word must not fail the write that holds it.
      return word;
    }
  });

  return {
    stem: (word) => (word.length > LONGEST_STEMMED_WORD ? word : stemOf(word)),
    isStopWord: (word) => stopWords.has(word),
  };
}
