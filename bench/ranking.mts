import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { stemmer } from '@orama/stemmers/english';
import { stopwords } from '@orama/stopwords/english';
import MiniSearch from 'minisearch';
import { type Corpus, type Entry, sampled, wordsOf } from './corpora/corpus.mjs';
import { judged, type Question } from './corpora/judged.mjs';
import type { Engine } from './engines/engine.mjs';
import { meaningEngine } from './engines/meaning.mjs';
import { loadMeilisearch, MEILISEARCH, meilisearchEngine } from './engines/meilisearch.mjs';
import { boxEngine, loadedModel, type Match } from './engines/plugin.mjs';
import { loadedTextModel, TEXT } from './engines/text-index.mjs';
import type { Bench } from './support/bench.mjs';
import { Profiler } from './support/profiler.mjs';
import { replay, spread } from './support/replay.mjs';
import { printTable, whole } from './support/report.mjs';
import { mean, sum } from './support/timing.mjs';

const DEPTH = 10;

/** How well each ranker orders the answers to the questions of a judged collection. */
export async function measureRanking(bench: Bench): Promise<void> {
  const profiler = bench.profile ? new Profiler(bench.connection) : undefined;
  for (const folder of bench.judged) {
    const { corpus, questions: all } = judged(folder);
    const questions = sampled(all, bench.queries);
    const engines: Engine[] = [];
    for (const [name, load] of Object.entries(rankers(bench, corpus, questions))) {
      if (bench.wants(name)) engines.push({ ...(await load()), name });
    }
    // A score over some of the questions could not be compared, so no row is cut short.
    const runs = await replay(basename(folder), engines, questions, { seconds: Infinity, profiler });
    const rows = [...runs].map(([name, { answers, times, commands }]) => {
      const scores = answers.map(({ hits }, at) => ndcg(hits, questions[at] as Question));
      const missed = questions.filter((_, at) => scores[at] === 0).map(({ text }) => text);
      if (bench.misses && name.startsWith('`searchBox`')) console.error(`No answer in the top ten: ${name}`, missed);
      return [name, mean(scores).toFixed(3), spread(times), mean(commands).toFixed(1)];
    });
    const title = `${basename(folder)}: ${whole(corpus.size)} documents, ${questions.length} questions`;
    printTable(title, ['ranker', 'nDCG@10', 'p50 / p95 in ms', 'commands'], rows);
  }
  profiler?.print();
}

/** With binary gains. Of two relevant documents, one found second scores (1 / log₂3) / (1 + 1 / log₂3) = 0.39. */
function ndcg(hits: readonly Entry[], { relevant }: Question): number {
  const gain = (rank: number) => 1 / Math.log2(rank + 2);
  const ideal = relevant.slice(0, DEPTH).map((_, rank) => gain(rank));
  const found = hits.slice(0, DEPTH).map(({ key }, rank) => (relevant.includes(String(key)) ? gain(rank) : 0));
  return sum(found) / sum(ideal);
}

/** Each loads its data only if it is wanted. */
function rankers(bench: Bench, corpus: Corpus, questions: readonly Question[]) {
  const { connection, meilisearch, embedder } = bench;
  const match: Match = bench.matches[0] ?? 'fragment';
  const box = async (options?: object) => boxEngine('', await loadedModel(connection, corpus, match), corpus, options);

  const all: Record<string, () => Promise<Pick<Engine, 'search'>>> = {
    '`searchBox`, defaults': () => box(),
    "`searchBox`, `mode: 'any'`": () => box({ mode: 'any' }),
  };
  if (embedder) {
    all['`searchBox`, with `meaning`'] = async () => {
      const module = await import(pathToFileURL(embedder).href);
      return meaningEngine(connection, corpus, match, module.default, questions);
    };
  }
  if (meilisearch) {
    all[MEILISEARCH] = async () => {
      await loadMeilisearch(meilisearch, corpus);
      return meilisearchEngine(meilisearch, corpus);
    };
  }
  all['`searchFor`, any word, equal weights'] = async () => {
    const model = await loadedModel(connection, { ...corpus, name: `${corpus.name}_equal`, titleWeight: 1 }, match);
    return byWords((words) => model.searchFor(words, { mode: 'any' }).byRelevance().select('key').limit(DEPTH).lean());
  };
  all[TEXT] = async () => {
    const model = await loadedTextModel(connection, corpus);
    const best = { score: { $meta: 'textScore' } };
    return byWords((words) =>
      model
        .find({ $text: { $search: words } }, 'key')
        .sort(best)
        .limit(DEPTH)
        .lean(),
    );
  };
  all['MiniSearch, stems and stop words'] = async () => {
    const stopWords = new Set(stopwords);
    const processTerm = (term: string) => (stopWords.has(term.toLowerCase()) ? null : stemmer(term.toLowerCase()));
    const mini = new MiniSearch({ idField: 'key', fields: [...corpus.fields], storeFields: ['key'], processTerm });
    mini.addAll([...corpus.entries()]);
    return byWords(async (words) => mini.search(words).slice(0, DEPTH));
  };
  return all;
}

/** A ranker that is given a question's bare words, since it would take punctuation for syntax. */
function byWords(rank: (words: string) => PromiseLike<object[]>): Pick<Engine, 'search'> {
  return { search: async ({ text }) => ({ hits: (await rank(wordsOf(text).join(' '))) as Entry[] }) };
}
