import { setTimeout as sleep } from 'node:timers/promises';
import { wordnet } from './corpora/wordnet.mjs';
import type { Engine } from './engines/engine.mjs';
import { MEILISEARCH } from './engines/meilisearch.mjs';
import { labelOf, loadedModel } from './engines/plugin.mjs';
import { keystrokesOf, typistOf } from './queries/keystrokes.mjs';
import { type Bench, enginesFor } from './support/bench.mjs';
import { seeded } from './support/random.mjs';
import { ask, spread } from './support/replay.mjs';
import { percent, printTable, whole } from './support/report.mjs';
import { timed } from './support/timing.mjs';

const TYPISTS = 32;
const KEYSTROKE_MS = 200;
const TURN_MS = 5000;
/** Long enough to open the connections of the pool. */
const WARM_UP_MS = 1000;
const BURST = 200;
const READ_PAUSE_MS = 20;

export async function measureCrowd(bench: Bench): Promise<void> {
  if (bench.wants('typists')) await measureTypists(bench);
  if (bench.wants('burst')) await measureBurst(bench);
}

/** Many people typing at once, into one Node process. */
async function measureTypists(bench: Bench): Promise<void> {
  const corpus = wordnet(bench.size);
  const titles = [...corpus.entries()].map(({ title }) => title);
  const engines = await enginesFor(bench, corpus);

  /** The time of every search. A typist waits for an answer before the next keystroke. */
  const typeFor = async (duration: number, pace: number, engine: Engine, turn: number) => {
    const times: number[] = [];
    const end = performance.now() + duration;
    const typist = async (_: unknown, at: number) => {
      const keystrokes = keystrokesOf(titles, seeded((bench.seed * 3 + turn) * TYPISTS + at));
      await sleep((pace * at) / TYPISTS);
      while (performance.now() < end) {
        const time = await timed(() => ask(engine, keystrokes.next().value));
        times.push(time);
        if (time < pace) await sleep(pace - time);
      }
    };
    await Promise.all(Array.from({ length: TYPISTS }, typist));
    return times;
  };

  const results: { name: string; paced: number[]; rate: number }[] = [];
  for (const engine of engines) {
    await typeFor(WARM_UP_MS, 0, engine, 0);
    const paced = await typeFor(TURN_MS, KEYSTROKE_MS, engine, 1);
    const start = performance.now();
    const { length } = await typeFor(TURN_MS, 0, engine, 2);
    results.push({ name: engine.name, paced, rate: (1000 * length) / (performance.now() - start) });
  }
  const peerRate = results.find(({ name }) => name === MEILISEARCH)?.rate ?? Number.NaN;
  printTable(
    `${TYPISTS} typists at once`,
    ['', 'five keystrokes a second each, p50 / p95 in ms', 'without a pause, searches a second', "of Meilisearch's"],
    results.map(({ name, paced, rate }) => [name, spread(paced), whole(rate), percent(rate / peerRate)]),
  );
}

/** Many searches with typos at the same moment, while the app goes on reading through the same pool. */
async function measureBurst(bench: Bench): Promise<void> {
  const corpus = wordnet(bench.size);
  const queries = typistOf(corpus, bench.seed)('two words, one misspelt', BURST);
  const rows: (string | number)[][] = [];
  for (const match of bench.matches) {
    const model = await loadedModel(bench.connection, corpus, match);
    const someone = await model.findOne().orFail();
    const start = performance.now();
    let isOver = false;
    const burst = Promise.allSettled(queries.map(({ text }) => model.searchBox(text))).finally(() => {
      isOver = true;
    });
    const reads: number[] = [];
    while (!isOver) {
      reads.push(await timed(() => model.findById(someone._id)));
      await sleep(READ_PAUSE_MS);
    }
    const answered = (await burst).filter(({ status }) => status === 'fulfilled');
    const seconds = (performance.now() - start) / 1000;
    rows.push([labelOf(match), percent(answered.length / queries.length), seconds, spread(reads), Math.max(...reads)]);
  }
  const head = ['', 'answered', 'seconds', '`findById` meanwhile, p50 / p95 in ms', 'its slowest'];
  printTable(`A burst of ${queries.length} searches with typos`, head, rows);
}
