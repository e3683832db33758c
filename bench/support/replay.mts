import type { Answer, Engine, Query } from '../engines/engine.mjs';
import type { Profiler } from './profiler.mjs';
import { figure, note } from './report.mjs';
import { commandsSent } from './server.mjs';
import { median, percentile, timed } from './timing.mjs';

/** What one engine did with each query of a row. */
export interface Run {
  /** In milliseconds. */
  readonly times: number[];
  readonly commands: number[];
  readonly answers: Answer[];
}

const MAX_TIME_EXPIRED = 50;

/** A search that runs out of time has found nothing, in that time. */
export async function ask(engine: Engine, query: Query): Promise<Answer> {
  try {
    return await engine.search(query);
  } catch (error) {
    if ((error as { code?: unknown }).code !== MAX_TIME_EXPIRED) throw error;
    note(`${engine.name} ran out of time on "${query.text}"`);
    return { hits: [] };
  }
}

/** Sends each query once to each engine. The engines take turns at going first, so that noise treats all alike. */
export async function replay(
  row: string,
  engines: readonly Engine[],
  queries: readonly Query[],
  { seconds, profiler }: { seconds: number; profiler?: Profiler },
): Promise<Map<string, Run>> {
  const runs = new Map<string, Run>(engines.map(({ name }) => [name, { times: [], commands: [], answers: [] }]));
  const deadline = performance.now() + seconds * 1000;
  for (const [round, query] of queries.entries()) {
    if (performance.now() > deadline) {
      note(`Cut "${row}" short, after ${round} of ${queries.length} queries`);
      break;
    }
    for (const turn of engines.keys()) {
      const engine = engines[(turn + round) % engines.length] as Engine;
      const { times, commands, answers } = runs.get(engine.name) as Run;
      const search = async () => {
        const before = commandsSent();
        times.push(await timed(async () => answers.push(await ask(engine, query))));
        commands.push(commandsSent() - before);
      };
      await (profiler?.record(`${row}, ${engine.name}`, query.text, search) ?? search());
    }
  }
  return runs;
}

const percentiles = (times: readonly number[]) => [median(times), percentile(times, 0.95)];

/** `p50 / p95`. */
export const spread = (times: readonly number[]) => percentiles(times).map(figure).join(' / ');

/** The p50 and the p95, each as a multiple of the peer's. */
export function ratios(times: readonly number[], peer: readonly number[]): string {
  const ours = percentiles(times);
  return percentiles(peer)
    .map((time, at) => `${(Number(ours[at]) / time).toFixed(1)}×`)
    .join(' / ');
}
