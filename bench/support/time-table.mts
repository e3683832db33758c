import { SearchDefinitionError, SearchQueryError } from 'mongoose-search-magic';
import type { Engine, Query } from '../engines/engine.mjs';
import { MEILISEARCH } from '../engines/meilisearch.mjs';
import type { Bench } from './bench.mjs';
import { Profiler } from './profiler.mjs';
import { ratios, replay, spread } from './replay.mjs';
import { note, printTable } from './report.mjs';
import { mean } from './timing.mjs';

/** A table of times, with a line for each row and engine. All are set against one engine, the peer. */
export class TimeTable {
  private readonly lines: string[][] = [];
  private readonly profiler?: Profiler;

  constructor(
    private readonly bench: Bench,
    private readonly peer = MEILISEARCH,
  ) {
    if (bench.profile) this.profiler = new Profiler(bench.connection);
  }

  /** Lets Node compile its hot code, as a running app's is. Give it other queries than the measured ones. */
  async warmUp(engines: readonly Engine[], queries: readonly Query[]): Promise<void> {
    await replay('warming up', engines, queries, { seconds: this.bench.seconds });
  }

  async add(row: string, engines: readonly Engine[], queries: readonly Query[]): Promise<void> {
    if (!this.bench.wants(row)) return;
    const { seconds } = this.bench;
    const runs = await unlessRefused(row, replay(row, engines, queries, { seconds, profiler: this.profiler }));
    const peer = runs?.get(this.peer)?.times;
    for (const [name, { times, commands }] of runs ?? []) {
      if (name === this.peer) continue;
      const beside = peer ? [spread(peer), ratios(times, peer)] : ['–', '–'];
      this.lines.push([row, name, spread(times), ...beside, mean(commands).toFixed(1)]);
    }
  }

  print(title: string): void {
    if (this.lines.length === 0) return;
    printTable(`${title}, p50 / p95 in ms`, ['', 'engine', 'ours', this.peer, 'ratio', 'commands'], this.lines);
    this.profiler?.print();
  }
}

/** An older release lacks some options. It is measured on the other rows. */
export async function unlessRefused<Result>(row: string, work: Promise<Result>): Promise<Result | undefined> {
  try {
    return await work;
  } catch (error) {
    if (!(error instanceof SearchQueryError || error instanceof SearchDefinitionError)) throw error;
    note(`Left out "${row}": ${error.message.split('. ')[0]}`);
    return undefined;
  }
}
