import { stopwords } from '@orama/stopwords/english';
import { type Corpus, frequenciesOf, namesOf, wordsOf } from '../corpora/corpus.mjs';
import type { Query } from '../engines/engine.mjs';
import { type Random, seeded } from '../support/random.mjs';
import { ALL_TYPOS, alphabetOf, canHaveTypo, misspelt, withOneMisspelt } from './mistakes.mjs';

export const CLASSES = [
  'the first two letters',
  'later keystrokes of a two-word title',
  'a misspelt word',
  'two words, one misspelt',
  'a word that is nowhere',
  'a common word, with a facet',
  'the empty box, with a facet',
] as const;
export type QueryClass = (typeof CLASSES)[number];

/** Draws up to `count` queries of a class. No text comes twice, the empty one apart. */
export type Typist = (kind: QueryClass, count: number) => Query[];

const COMMON_WORDS = 200;
const LONGEST_PHRASE = 3;
const NAMES_PER_TYPO = 4;
/** A small corpus runs out of new queries. */
const ATTEMPTS_PER_QUERY = 200;

const starts = (name: string) => Array.from(name, (_, at) => name.slice(0, at + 1));

export function typistOf(corpus: Corpus, seed: number): Typist {
  const entries = [...corpus.entries()];
  const frequencies = frequenciesOf(corpus);
  const common = [...frequencies]
    .filter(([word]) => word.length >= 4 && !stopwords.includes(word))
    .sort(([, a], [, b]) => b - a)
    .slice(0, COMMON_WORDS)
    .map(([word]) => word);
  const isUnknown = (word: string) => !frequencies.has(word);

  /** What is typed in search of a name: nothing, if the name does not suit the class. */
  const texts: Record<QueryClass, (words: string[], random: Random) => string[]> = {
    'the first two letters': ([word = '']) => starts(word).slice(0, 2),
    'later keystrokes of a two-word title': (words) => (words.length === 2 ? starts(words.join(' ')).slice(2) : []),
    'a misspelt word': ([word = ''], random) =>
      canHaveTypo(word) ? [misspelt(word, random, ALL_TYPOS)].filter(isUnknown) : [],
    'two words, one misspelt': (words, random) => {
      const typed = words.length === 2 && withOneMisspelt(words, random, ALL_TYPOS);
      return typed ? [typed.text] : [];
    },
    // The halves of two words: it looks like a word, as a brand that a shop lacks does.
    'a word that is nowhere': ([word = ''], random) => {
      const joint = random.pick(alphabetOf(word)) + random.pick(alphabetOf(word));
      const made = word.slice(0, 2 + random.below(3)) + joint + random.pick(common).slice(-2 - random.below(3));
      return canHaveTypo(made) ? [made].filter(isUnknown) : [];
    },
    'a common word, with a facet': (_, random) => [random.pick(common)],
    'the empty box, with a facet': () => [''],
  };

  const seen = new Set<string>();
  // A generator for each class, so that its queries hardly depend on which other classes are run.
  const randoms = new Map(CLASSES.map((kind, at) => [kind, seeded(seed * CLASSES.length + at)]));
  return (kind, count) => {
    const random = randoms.get(kind) as Random;
    const queries: Query[] = [];
    for (let attempt = 0; queries.length < count && attempt < count * ATTEMPTS_PER_QUERY; attempt++) {
      const { title, tenant } = random.pick(entries);
      for (const text of texts[kind](random.pick(namesOf(title))?.split(' ') ?? [], random)) {
        const key = `${tenant} ${text.trim()}`;
        if (text && seen.has(key)) continue;
        seen.add(key);
        queries.push({ text, tenant, withFacet: kind.endsWith('facet') });
      }
    }
    return queries.slice(0, count);
  };
}

/** Other queries than the measured ones, which let Node compile its hot code as a running app's is. */
export function warmUpOf(type: Typist, count: number): Query[] {
  const typos = type('two words, one misspelt', count / 4);
  return type('later keystrokes of a two-word title', count).flatMap((query, at) =>
    at % 4 === 3 ? [query, ...typos.splice(0, 1)] : [query],
  );
}

/** Every keystroke of one name after another, without end. One name in four has a typo, which stays uncorrected. */
export function* keystrokesOf(titles: readonly string[], random: Random): Generator<Query, never> {
  for (;;) {
    const name = random.pick(namesOf(random.pick(titles))) ?? '';
    const hasTypo = random.below(NAMES_PER_TYPO) === 0;
    const mistyped = hasTypo ? withOneMisspelt(name.split(' '), random, ALL_TYPOS) : undefined;
    for (const text of starts(mistyped?.text ?? name)) if (!text.endsWith(' ')) yield { text };
  }
}

/** Up to `count` different keystrokes, for titles that nobody types whole: of three words in a row from each. */
export function phraseKeystrokes(corpus: Corpus, count: number, random: Random): Query[] {
  const phrases = [...corpus.entries()].map(({ title }) => {
    const words = wordsOf(title);
    const start = random.below(Math.max(1, words.length - LONGEST_PHRASE + 1));
    return words.slice(start, start + LONGEST_PHRASE).join(' ');
  });
  const keystrokes = keystrokesOf(phrases, random);
  const texts = new Set<string>();
  for (let attempt = 0; texts.size < count && attempt < count * ATTEMPTS_PER_QUERY; attempt++) {
    texts.add(keystrokes.next().value.text);
  }
  return [...texts].map((text) => ({ text }));
}
