import type { SearchModel } from '../app/api.js';
import { type CommonOptions, withApp } from '../app/open.js';
import { EXIT, type ExitCode } from '../errors.js';
import { printJson, printLines } from '../output/print.js';
import { type ShowProgress, withProgress } from '../output/progress.js';

export interface Outcome {
  ok: boolean;
  /** What `--json` prints. */
  report: object;
  summary: string;
  details: string[];
}

type Task = (model: SearchModel, signal: AbortSignal, onProgress: ShowProgress) => Promise<Outcome>;

/** Runs a task on one model after another and prints each outcome. Fails if any of them is not ok. */
export function forEachModel(names: string[], options: CommonOptions, task: Task): Promise<ExitCode> {
  return withApp(options, names, async ({ models, signal }) => {
    const reports: object[] = [];
    let exitCode: ExitCode = EXIT.success;
    for (const model of models) {
      signal.throwIfAborted();
      const { ok, report, summary, details } = await withProgress(model.modelName, (show) => task(model, signal, show));
      if (!ok) exitCode = EXIT.failure;
      reports.push({ model: model.modelName, ...report });
      if (!options.json) printLines([`${model.modelName}: ${summary}`, ...details.map((line) => `  ${line}`)]);
    }
    if (options.json) printJson(reports);
    return exitCode;
  });
}
