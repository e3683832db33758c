import type { Language } from './language.js';

/** What the analysis does for a language, besides stems and stop words. */
export interface LanguageRules {
  /** The words that `&` is read as. */
  readonly ampersand: readonly string[];
  /** How its letters are written where the keyboard lacks them. */
  readonly respelling?: Readonly<Record<string, string>>;
  /** Takes a folded word that was written so back to its plain letters. */
  readonly respeltLetters?: RegExp;
  /** The articles and endings that an apostrophe ties to a word. A typed word is found without them. */
  readonly clitics?: RegExp;
  /** The stemmer knows these endings only by their accents, which people leave out. */
  readonly accentedEndings?: readonly (readonly [RegExp, string])[];
  /** Taken off in place of the stemmer where that leaves one letter or none, as it does of `nový`. */
  readonly caseEndings?: RegExp;
  /** The locale whose lower case differs from the usual one. */
  readonly casing?: string;
}

const UMLAUTS = { respelling: { ä: 'ae', ö: 'oe', ü: 'ue', å: 'aa' }, respeltLetters: /(?<=[ao]|(?<![aeq])u)e/g };
const NORDIC = { respelling: { ø: 'oe', å: 'aa' }, respeltLetters: /(?<=o)e|(?<=a)a/g };
const and = (word: string) => ({ ampersand: ['and', word] });

const USUAL: LanguageRules = { ampersand: ['and'] };

const RULES: Partial<Record<Language, LanguageRules>> = {
  catalan: { ...and('i'), clitics: /^[dlmnst]'(?=\p{L})/u },
  czech: { ...and('a'), caseEndings: /(?:[éeíi]ho|[éeíi]mu|[ýyíi]ch|[ýyíi]mi?|[ée]m|ou|[aáeéěiíouůyý])$/ },
  danish: { ...and('og'), ...NORDIC },
  dutch: and('en'),
  english: { ...USUAL, clitics: /(?<=\p{L}{2})'s(?![\p{L}\p{N}])/u },
  finnish: and('ja'),
  french: {
    ...and('et'),
    clitics: /^(?:[cdjlmnst]|(?:jus|lors|puis|quoi)?qu)'(?=\p{L})/u,
    accentedEndings: [
      [/ee(s?)$/, 'ée$1'],
      [/(al|il|iv|ic|os|ar|id)ite(s?)$/, '$1ité$2'],
      [/iere(s?|ment)$/, 'ière$1'],
    ],
  },
  german: { ...and('und'), ...UMLAUTS },
  hungarian: and('es'),
  indonesian: and('dan'),
  irish: { ...and('agus'), clitics: /^[bdm]'(?=\p{L})/u },
  italian: {
    ...and('e'),
    clitics: /^(?:[cdlmstv]|un|gl|(?:a|da|de|ne|su|co|que)ll|quest)'(?=\p{L})/u,
    accentedEndings: [[/(al|il|iv|ic|os)ita$/, '$1ità']],
  },
  norwegian: { ...and('og'), ...NORDIC },
  portuguese: {
    ...and('e'),
    accentedEndings: [
      [/cao$/, 'ção'],
      [/coes$/, 'ções'],
      [/encia(s?)$/, 'ência$1'],
      [/([ai])veis$/, '$1vel'],
    ],
  },
  romanian: and('si'),
  russian: and('и'),
  spanish: { ...and('y'), accentedEndings: [[/([au])cion$/, '$1ción']] },
  swedish: { ...and('och'), ...UMLAUTS },
  turkish: { ...and('ve'), clitics: /(?<=\p{L}{2})'\p{L}+/u, casing: 'tr' },
};

const ARTICLES: Partial<Record<Language, string>> = {
  danish: 'en et den det de',
  dutch: 'de het een',
  english: 'a an the',
  french: 'le la les un une des du',
  german: 'der die das den dem des ein eine einen einem einer eines',
  greek: 'ο η το οι τα ενασ μια ενα',
  hungarian: 'a az egy',
  irish: 'an na',
  italian: 'il lo la i gli le un uno una',
  norwegian: 'en ei et den det de',
  portuguese: 'o a os as um uma uns umas',
  romanian: 'un o',
  spanish: 'el la los las un una unos unas',
  swedish: 'en ett den det de',
};

/** Takes a folded word. */
export function isArticle(word: string, language: Language): boolean {
  return ARTICLES[language]?.split(' ').includes(word) ?? false;
}

export function rulesOf(language: Language | undefined): LanguageRules {
  return (language && RULES[language]) ?? USUAL;
}

/** What `&` is read as in any language. */
export const CONJUNCTIONS: ReadonlySet<string> = new Set(Object.values(RULES).flatMap(({ ampersand }) => ampersand));
