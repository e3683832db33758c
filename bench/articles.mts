import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { instantSearchClient } from 'mongoose-search-magic';
import { articles, longArticles } from './corpora/articles.mjs';
import { PAGE } from './engines/engine.mjs';
import { labelOf, loadedModel } from './engines/plugin.mjs';
import { phraseKeystrokes } from './queries/keystrokes.mjs';
import { questionsAbout } from './queries/questions.mjs';
import { type Bench, enginesFor } from './support/bench.mjs';
import { seeded } from './support/random.mjs';
import { figure, printTable } from './support/report.mjs';
import { TimeTable } from './support/time-table.mjs';
import { mean, median, timed } from './support/timing.mjs';

const QUERIES = 100;
const WARM_UP = 30;
const STALL_ROUNDS = 3;

/** Keystrokes and questions, as in a help centre. */
export async function measureArticles(bench: Bench): Promise<void> {
  const { queries = QUERIES, seed } = bench;
  const corpus = articles(bench.size);
  const engines = await enginesFor(bench, corpus);
  const keystrokes = phraseKeystrokes(corpus, queries + Math.min(queries, WARM_UP), seeded(seed));
  const table = new TimeTable(bench);
  await table.warmUp(engines, keystrokes.slice(queries));
  await table.add('keystrokes', engines, keystrokes.slice(0, queries));
  await table.add('questions', engines, questionsAbout(corpus, queries, seeded(seed)));
  const length = mean([...corpus.entries()].map(({ body }) => String(body).length));
  table.print(`${corpus.size} articles of ${figure(length / 1000)} KB on average`);
}

/** How long a call on very long documents keeps the process from doing anything else. */
export async function measureStalls(bench: Bench): Promise<void> {
  const corpus = longArticles(bench.size);
  const rows: (string | number)[][] = [];
  for (const match of bench.matches) {
    const model = await loadedModel(bench.connection, corpus, match);
    const client = instantSearchClient({ articles: { model, attributes: corpus.fields } });
    const params = { query: 'use', hitsPerPage: PAGE, attributesToSnippet: ['body:30'] };
    const calls = {
      'a page of twenty through InstantSearch': () => client.search([{ indexName: 'articles', params }]),
      "`searchBox('use')`": () => model.searchBox('use'),
      "`suggestSearch('th')`": () => model.suggestSearch('th'),
    };
    for (const [row, call] of Object.entries(calls)) {
      if (!bench.wants(row)) continue;
      const runs = [];
      for (let round = 0; round < STALL_ROUNDS; round++) runs.push(await watchingEventLoop(call));
      const blocks = runs.map(({ longestBlock }) => longestBlock);
      rows.push([row, labelOf(match), median(blocks), Math.max(...blocks), median(runs.map(({ time }) => time))]);
    }
  }
  const head = ['', 'engine', `longest block, median of ${STALL_ROUNDS} calls`, 'at worst', 'the whole call'];
  printTable(`The event loop, on ${corpus.size} articles of 50 KB, in ms`, head, rows);
}

async function watchingEventLoop(call: () => unknown): Promise<{ time: number; longestBlock: number }> {
  const delays = monitorEventLoopDelay({ resolution: 1 });
  delays.enable();
  // A block shows as the gap between two of the monitor's ticks, so it needs one before the call and one after.
  await sleep(5);
  const time = await timed(call);
  await sleep(5);
  delays.disable();
  return { time, longestBlock: delays.max / 1e6 };
}
