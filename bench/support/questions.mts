import { stopwords } from '@orama/stopwords/english';
import { type Question, wordsOf } from './contenders.mjs';
import type { Random } from './random.mjs';
import type { Sense } from './wordnet.mjs';

export const CLASSES = [
  'rare word',
  'common word',
  'prefix',
  'inner fragment',
  'one or two letters',
  'several words',
  'field-scoped',
  'no match',
] as const;
export type QuestionClass = (typeof CLASSES)[number];

/** Draws questions from the corpus. Stop words are left out, since `$text` does not index them. */
export function questioner(senses: readonly Sense[], random: Random): (kind: QuestionClass) => Question {
  const frequencies = new Map<string, number>();
  for (const { title, gloss } of senses) {
    for (const word of new Set(wordsOf(`${title} ${gloss}`))) frequencies.set(word, (frequencies.get(word) ?? 0) + 1);
  }
  const stopWords = new Set(stopwords);
  const isPlain = (word: string) => /^[a-z]{4,}$/.test(word) && !stopWords.has(word);
  const wordsWith = (fits: (frequency: number, word: string) => boolean) =>
    [...frequencies].filter(([word, frequency]) => isPlain(word) && fits(frequency, word)).map(([word]) => word);
  const rare = wordsWith((frequency, word) => frequency <= 5 && word.length >= 6);
  const common = wordsWith((frequency) => frequency >= 1000);
  const middling = wordsWith((frequency, word) => frequency >= 50 && frequency < 1000 && word.length >= 7);

  const several = (): string[] => {
    const words = [...new Set(wordsOf(random.pick(senses).gloss).filter(isPlain))];
    const count = 2 + random.below(2);
    const start = random.below(Math.max(1, words.length - count));
    return words.length < count ? several() : words.slice(start, start + count);
  };
  const draws: Record<QuestionClass, () => Question> = {
    'rare word': () => ({ words: [random.pick(rare)] }),
    'common word': () => ({ words: [random.pick(common)] }),
    prefix: () => ({ words: [random.pick(middling).slice(0, 4 + random.below(2))] }),
    'inner fragment': () => ({
      words: [
        random
          .pick(middling)
          .slice(1 + random.below(2))
          .slice(0, 4 + random.below(2)),
      ],
    }),
    'one or two letters': () => ({ words: [random.pick(middling).slice(0, 1 + random.below(2))] }),
    'several words': () => ({ words: several() }),
    'field-scoped': () => ({
      words: [random.pick([...common, ...middling])],
      field: random.pick(['title', 'gloss'] as const),
    }),
    'no match': () => ({ words: [`${random.pick(rare).slice(0, 4)}qzx`] }),
  };
  return (kind) => draws[kind]();
}

/** What a question should find, by reading every sense. An apostrophe may stand inside a match. */
export function bruteCount(senses: readonly Sense[], { words, field }: Question): number {
  const patterns = words.map((word) => new RegExp([...word].join("'?"), 'i'));
  return senses.filter((sense) => {
    const text = field ? sense[field] : `${sense.title} ${sense.gloss}`;
    return patterns.every((pattern) => pattern.test(text));
  }).length;
}
