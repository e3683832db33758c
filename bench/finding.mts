import { namesOf, wordsOf } from './corpora/corpus.mjs';
import { films } from './corpora/films.mjs';
import { products } from './corpora/products.mjs';
import { wordnet } from './corpora/wordnet.mjs';
import type { Answer, Engine } from './engines/engine.mjs';
import { TASKS, TOP, type Trial, trialsOf } from './queries/tasks.mjs';
import { type Bench, enginesFor } from './support/bench.mjs';
import { Profiler } from './support/profiler.mjs';
import { ask } from './support/replay.mjs';
import { percent, printTable } from './support/report.mjs';
import { mean } from './support/timing.mjs';

const QUERIES = 200;

/** One engine's shares of the trials of one row. */
interface Score {
  readonly found: number;
  /** `didYouMean` names the meant word, or else is not null. */
  readonly right: number;
  readonly wrong: number;
}

interface Row {
  readonly label: string;
  readonly order: number;
  readonly isMisspelt: boolean;
  readonly scores: readonly Score[];
}

/** How often the wanted document is among the first hits, and how often `didYouMean` names the meant word. */
export async function measureFinding(bench: Bench): Promise<void> {
  const profiler = bench.profile ? new Profiler(bench.connection) : undefined;
  const rows: Row[] = [];
  let names: string[] = [];
  for (const corpus of [products(), films(), wordnet(bench.size)]) {
    const labelOf = (task: { name: string }) => `${task.name} (${corpus.name})`;
    const tasks = TASKS.filter((task) => task.corpora.includes(corpus.name) && bench.wants(labelOf(task)));
    if (tasks.length === 0) continue;
    const engines = await enginesFor(bench, corpus);
    const draw = trialsOf(corpus, bench.seed);
    names = engines.map(({ name }) => name);
    for (const task of tasks) {
      const [label, trials] = [labelOf(task), draw(task, bench.queries ?? QUERIES)];
      if (trials.length === 0) continue;
      const scores: Score[] = [];
      for (const engine of engines) scores.push(await score(label, engine, trials, bench.misses, profiler));
      rows.push({ label, order: TASKS.indexOf(task), isMisspelt: trials.some(({ meant }) => meant), scores });
    }
  }
  rows.sort((a, b) => a.order - b.order);
  printFound(names, rows);
  printCorrected(names.slice(0, bench.matches.length), rows);
  profiler?.print();
}

async function score(
  label: string,
  engine: Engine,
  trials: readonly Trial[],
  printsMisses: boolean,
  profiler?: Profiler,
): Promise<Score> {
  const verdicts: Record<keyof Score, boolean>[] = [];
  for (const trial of trials) {
    const search = () => ask(engine, trial);
    const answer = await (profiler?.record(`${label}, ${engine.name}`, trial.text, search) ?? search());
    const verdict = judge(trial, answer);
    verdicts.push(verdict);
    if (printsMisses && answer.didYouMean !== undefined && (!verdict.found || (trial.meant && !verdict.right))) {
      const titles = answer.hits.map(({ title }) => title);
      const seen = { typed: trial.text, wanted: trial.name, ...answer, hits: titles.slice(0, 2) };
      console.error(`${verdict.found ? 'Not corrected' : 'Not found'}: ${label}, ${engine.name}`, JSON.stringify(seen));
    }
  }
  const share = (key: keyof Score) => mean(verdicts.map((verdict) => Number(verdict[key])));
  return { found: share('found'), right: share('right'), wrong: share('wrong') };
}

function judge({ name, meant, text }: Trial, { hits, didYouMean }: Answer): Record<keyof Score, boolean> {
  const typed = wordsOf(text);
  const offered = wordsOf(didYouMean ?? '').filter((word) => !typed.includes(word));
  const right = meant !== undefined && offered.includes(meant);
  const found = hits.slice(0, TOP).some(({ title }) => namesOf(title).includes(name));
  return { found, right, wrong: !right && Boolean(didYouMean) };
}

function printFound(names: readonly string[], rows: readonly Row[]): void {
  const means = names.map((_, at) => mean(rows.map(({ scores }) => Number(scores[at]?.found))));
  printTable(
    'Finding: the wanted document is in the top five',
    ['typed', ...names],
    [
      ...rows.map(({ label, scores }) => [label, ...scores.map(({ found }) => percent(found))]),
      ['**mean**', ...means.map((share) => `**${percent(share)}**`)],
    ],
  );
}

function printCorrected(names: readonly string[], rows: readonly Row[]): void {
  const cellOf = ({ right, wrong }: Score, isMisspelt: boolean) =>
    `${isMisspelt ? percent(right) : '–'} / ${percent(wrong)}`;
  printTable(
    '`didYouMean` names the meant word / another word',
    ['typed', ...names],
    rows
      .filter(({ label, isMisspelt }) => isMisspelt || label.startsWith('no mistake'))
      .map(({ label, scores, isMisspelt }) => [
        label,
        ...scores.slice(0, names.length).map((each) => cellOf(each, isMisspelt)),
      ]),
  );
}
