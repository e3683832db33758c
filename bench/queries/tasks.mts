import { createRequire } from 'node:module';
import { type Corpus, frequenciesOf, namesOf, wordsOf } from '../corpora/corpus.mjs';
import { type Random, seeded, shuffled } from '../support/random.mjs';
import { COMMON_TYPOS, canHaveTypo, misspelt, withOneMisspelt } from './mistakes.mjs';

/** What someone types in search of a document. */
interface Attempt {
  readonly text: string;
  /** The word that a correction should name. Without one, nothing was misspelt. */
  readonly meant?: string;
}

export interface Trial extends Attempt {
  /** Any document with this name will do. */
  readonly name: string;
}

interface Source {
  readonly title: string;
  readonly words: readonly string[];
  readonly random: Random;
  /** Whether a word is in the corpus. */
  has(word: string): boolean;
  /** How many names start with a text. */
  countStarts(text: string): number;
}

export interface Task {
  readonly name: string;
  readonly corpora: readonly string[];
  /** Nothing, if the name does not suit the task. */
  type(source: Source): Attempt | undefined;
}

/** How far down a hit counts as found. */
export const TOP = 5;

const FILLERS = ['best', 'cheap', 'new', 'buy', 'online', 'original', 'free', 'review', 'official', 'sale', 'genuine'];
const MODEL_NUMBER = /\b[A-Z]+-\d[\w-]*/;
const isLetters = (word: string | undefined) => /^[a-z]{3,}$/.test(word ?? '');

/** Wikipedia's list of common misspellings, by the word that was meant. */
const MISSPELLINGS = new Map<string, string[]>();
const listed: Record<string, string> = createRequire(import.meta.url)('misspellings/dict/lc-dictionary.json');
for (const [typed, meant] of Object.entries(listed)) {
  if (isLetters(typed) && isLetters(meant)) MISSPELLINGS.set(meant, [...(MISSPELLINGS.get(meant) ?? []), typed]);
}

/** Drops a word, respells one, adds one or two, and moves the start to the end. */
function renamed({ title, random }: Source): Attempt | undefined {
  const words = title.split(' ').filter((word) => wordsOf(word).length > 0);
  if (words.length < 4) return undefined;
  const kept = words.toSpliced(random.below(words.length), 1);
  const respell = (word: string) => {
    if (word.includes('-')) return word.replaceAll('-', random.pick(['', ' ']));
    const plural = word.endsWith('s') ? word.slice(0, -1) : `${word}s`;
    return random.pick([plural, misspelt(word, random, COMMON_TYPOS)]);
  };
  const changed = random.pick(kept.filter((word) => canHaveTypo(word) || /\w-\w/.test(word)));
  const added = shuffled(FILLERS, random).slice(0, 1 + random.below(2));
  const all = [...kept.map((word) => (word === changed ? respell(word) : word)), ...added];
  const cut = 1 + random.below(kept.length - 1);
  return { text: [...all.slice(cut), ...all.slice(0, cut)].join(' ') };
}

export const TASKS: readonly Task[] = [
  { name: "another shop's name", corpora: ['products', 'films'], type: renamed },
  {
    name: 'a model number without its hyphens',
    corpora: ['products'],
    type: ({ title }) => {
      const model = MODEL_NUMBER.exec(title)?.[0];
      return model ? { text: model.replaceAll('-', '').toLowerCase() } : undefined;
    },
  },
  {
    name: 'two words run together',
    corpora: ['films', 'wordnet'],
    type: ({ words, has }) =>
      words.length === 2 && words.every(isLetters) && !has(words.join('')) ? { text: words.join('') } : undefined,
  },
  {
    name: 'a word typed apart',
    corpora: ['wordnet'],
    type: ({ words: [word = '', ...rest], has }) => {
      const halves = Array.from(word, (_, at) => [word.slice(0, at), word.slice(at)]);
      const parts = halves.find((pair) => pair.every((half) => half.length >= 4 && has(half)));
      return parts && rest.length === 0 ? { text: parts.join(' ') } : undefined;
    },
  },
  {
    name: 'one word too many',
    corpora: ['films', 'wordnet'],
    type: ({ words, random }) =>
      words.length >= 2
        ? { text: words.toSpliced(random.below(words.length + 1), 0, random.pick(FILLERS)).join(' ') }
        : undefined,
  },
  {
    name: 'a typo in an unfinished word',
    corpora: ['films', 'wordnet'],
    type: ({ words, random, countStarts }) => {
      const meant = words.at(-1) ?? '';
      const start = meant.slice(0, -2 - random.below(2));
      const textWith = (last: string) => words.with(-1, last).join(' ');
      // Without the typo, what was typed must be enough to tell the name.
      if (!canHaveTypo(start) || countStarts(textWith(start)) > TOP) return undefined;
      return { text: textWith(misspelt(start, random, COMMON_TYPOS)), meant };
    },
  },
  {
    name: 'a typo',
    corpora: ['films', 'wordnet'],
    type: ({ words, random }) => withOneMisspelt(words, random, COMMON_TYPOS),
  },
  {
    name: 'a real misspelling',
    corpora: ['wordnet'],
    type: ({ words, random }) => {
      const meant = words.join(' ');
      const typed = MISSPELLINGS.get(meant);
      return typed && { text: random.pick(typed), meant };
    },
  },
  { name: 'no mistake', corpora: ['films', 'wordnet'], type: ({ words }) => ({ text: words.join(' ') }) },
];

/** Draws up to `count` trials of a task, each for another name. */
export function trialsOf(corpus: Corpus, seed: number): (task: Task, count: number) => Trial[] {
  const titles = new Map([...corpus.entries()].flatMap(({ title }) => namesOf(title).map((name) => [name, title])));
  const names = [...titles.keys()];
  const frequencies = frequenciesOf(corpus);
  const has = (word: string) => frequencies.has(word);
  const countStarts = (text: string) => names.filter((name) => name.startsWith(text)).length;
  return (task, count) => {
    const random = seeded(seed * TASKS.length + TASKS.indexOf(task));
    const trials = new Map<string, Trial>();
    for (const name of shuffled(names, random)) {
      if (trials.size === count) break;
      const attempt = task.type({ title: titles.get(name) ?? '', words: name.split(' '), random, has, countStarts });
      if (attempt) trials.set(attempt.text, { ...attempt, name });
    }
    return [...trials.values()];
  };
}
