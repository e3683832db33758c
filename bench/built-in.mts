import { stopwords } from '@orama/stopwords/english';
import { type Corpus, frequenciesOf, wordsOf } from './corpora/corpus.mjs';
import { wordnet } from './corpora/wordnet.mjs';
import { PAGE, timedOnly } from './engines/engine.mjs';
import { loadedModel } from './engines/plugin.mjs';
import { loadedTextModel, TEXT } from './engines/text-index.mjs';
import type { Bench } from './support/bench.mjs';
import { type Random, seeded, shuffled } from './support/random.mjs';
import { replay } from './support/replay.mjs';
import { printTable } from './support/report.mjs';
import { median } from './support/timing.mjs';

const QUERIES = 30;
const WARM_UP = 300;
const RARE = 5;
const FRAGMENT = 'a part of a word';

/** `searchFor` beside what MongoDB has built in: `$text` for whole words, and a regex for parts of them. */
export async function measureBuiltIn(bench: Bench): Promise<void> {
  const { queries = QUERIES, seconds, connection } = bench;
  const corpus = wordnet(bench.size);
  const Text = await loadedTextModel(connection, corpus);
  // Quotes are how `$text` requires every word.
  const quoted = (text: string) => (text.includes(' ') ? text.replace(/\S+/g, '"$&"') : text);
  const byText = (text: string) => Text.find({ $text: { $search: quoted(text) } });
  const byRegex = (text: string) => Text.find({ $or: corpus.fields.map((path) => ({ [path]: RegExp(text, 'i') })) });
  const { warmUp, ...classes } = textsOf(corpus, queries, seeded(bench.seed));

  const rows: (string | number)[][] = [];
  for (const measure of ['count', 'best 20'] as const) {
    const Ours = await loadedModel(connection, corpus, 'fragment');
    const ours = timedOnly('ours', (text) =>
      measure === 'count' ? Ours.searchFor(text).countDocuments() : Ours.searchFor(text).byRelevance().limit(PAGE),
    );
    const textIndex = timedOnly(TEXT, (text) =>
      measure === 'count'
        ? byText(text).countDocuments()
        : byText(text)
            .sort({ score: { $meta: 'textScore' } })
            .limit(PAGE),
    );
    const regex = timedOnly('a regex', (text) => byRegex(text).countDocuments());
    await replay('warming up', [ours, textIndex], warmUp, { seconds });
    for (const [kind, each] of Object.entries(classes)) {
      // A regex cannot rank.
      if ((kind === FRAGMENT && measure !== 'count') || !bench.wants(kind)) continue;
      const peer = kind === FRAGMENT ? regex : textIndex;
      const runs = await replay(kind, [ours, peer], each, { seconds });
      rows.push([`${measure}, ${kind}`, peer.name, ...[...runs.values()].map(({ times }) => median(times))]);
    }
  }
  printTable('Beside `$text` and a regex, p50 in ms', ['', 'peer', '`searchFor`', 'the peer'], rows);
}

/** Stop words are left out, since `$text` does not index them. */
function textsOf(corpus: Corpus, count: number, random: Random) {
  const stopWords = new Set(stopwords);
  const isPlain = (word: string) => /^[a-z]{4,}$/.test(word) && !stopWords.has(word);
  const words = [...frequenciesOf(corpus)].filter(([word]) => isPlain(word)).sort(([, a], [, b]) => b - a);
  const rare = shuffled(words, random).flatMap(([word, frequency]) =>
    frequency <= RARE && word.length >= 7 ? word : [],
  );
  const glosses = shuffled([...corpus.entries()], random).map(({ gloss }) => wordsOf(String(gloss)).filter(isPlain));
  const some = (texts: string[], length = count) => [...new Set(texts)].slice(0, length).map((text) => ({ text }));
  return {
    warmUp: some(rare.toReversed(), WARM_UP),
    'a rare word': some(rare),
    'a common word': some(words.map(([word]) => word)),
    'three words': some(glosses.filter(({ length }) => length >= 3).map((gloss) => gloss.slice(0, 3).join(' '))),
    [FRAGMENT]: some(rare.slice(count).map((word) => word.slice(1, 6))),
  };
}
