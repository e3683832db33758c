import { wordnet } from './corpora/wordnet.mjs';
import { PAGE, type Query, timedOnly } from './engines/engine.mjs';
import { type CorpusModel, labelOf, loadedModel } from './engines/plugin.mjs';
import { type QueryClass, typistOf } from './queries/keystrokes.mjs';
import type { Bench } from './support/bench.mjs';
import { TimeTable } from './support/time-table.mjs';

const QUERIES = 60;
const WARM_UP = 10;

type Call = (model: CorpusModel, text: string) => PromiseLike<unknown>;

const page: Call = (model, text) => model.searchPage(text);
const suggest: Call = (model, text) => model.suggestSearch(text);

const ROWS: readonly (readonly [string, QueryClass, Call])[] = [
  ['`searchPage`', 'the first two letters', page],
  ['`searchPage`', 'later keystrokes of a two-word title', page],
  ['`searchPage`', 'a misspelt word', page],
  ['`searchPage`', 'a word that is nowhere', page],
  ['`searchFor`, `word~`', 'a misspelt word', (model, text) => model.searchFor(`${text}~`).byRelevance().limit(PAGE)],
  [
    '`searchFor`, `typos: true`',
    'two words, one misspelt',
    (model, text) => model.searchFor(text, { typos: true }).byRelevance().limit(PAGE),
  ],
  ['`suggestSearch`', 'the first two letters', suggest],
  ['`suggestSearch`', 'later keystrokes of a two-word title', suggest],
  ['`suggestSearch`', 'a misspelt word', suggest],
];

/** The calls other than `searchBox`, on what people type. */
export async function measureCalls(bench: Bench): Promise<void> {
  const { queries = QUERIES, matches } = bench;
  const corpus = wordnet(bench.size);
  const type = typistOf(corpus, bench.seed);
  // Each row has models of its own, so rows can share their queries.
  const drawnFor = new Map<QueryClass, Query[]>();
  const table = new TimeTable(bench);
  for (const [name, kind, call] of ROWS) {
    const label = `${name}, ${kind}`;
    if (!bench.wants(label)) continue;
    const engines = [];
    for (const match of matches) {
      const model = await loadedModel(bench.connection, corpus, match);
      engines.push(timedOnly(labelOf(match), (text) => call(model, text)));
    }
    const drawn = drawnFor.get(kind) ?? type(kind, queries + WARM_UP);
    drawnFor.set(kind, drawn);
    await table.warmUp(engines, drawn.slice(queries));
    await table.add(label, engines, drawn.slice(0, queries));
  }
  table.print('The other calls');
}
