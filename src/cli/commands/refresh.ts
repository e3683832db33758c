import type { RefreshReport, SearchFilter } from '../../index.js';
import type { CommonOptions } from '../app/open.js';
import { CommandError, type ExitCode } from '../errors.js';
import { printNotice } from '../output/print.js';
import { formatValue } from '../output/table.js';
import { formatCounts, formatNumber } from '../output/text.js';
import { forEachModel, type Outcome } from './each-model.js';

const FAILURES_LISTED = 20;

export interface RebuildOptions extends CommonOptions {
  filter?: SearchFilter;
  batchSize?: number;
  resume: boolean;
}

export function rebuild(names: string[], options: RebuildOptions): Promise<ExitCode> {
  const { filter, batchSize, resume } = options;
  return forEachModel(names, options, async (model, signal, onProgress) => {
    try {
      return outcomeOf(await model.rebuildSearch({ filter, batchSize, resume, signal, onProgress }));
    } catch (error) {
      if (!signal.aborted) throw error;
      throw new CommandError(`Interrupted. Run rebuild again to resume ${model.modelName} where it stopped.`);
    }
  });
}

export interface SyncOptions extends CommonOptions {
  forget?: string[];
}

export async function sync(names: string[], options: SyncOptions): Promise<ExitCode> {
  // An app's older copy of the package knows no such option.
  const forget = options.forget && { forget: options.forget };
  const unrecorded = new Set(options.forget);
  const exitCode = await forEachModel(names, options, async (model, signal) => {
    const report: RefreshReport & { forgotten?: readonly string[] } = await model.syncSearch({ signal, ...forget });
    for (const name of report.forgotten ?? []) unrecorded.delete(name);
    return outcomeOf(report);
  });
  // No failure, so that a deploy script can run twice.
  for (const name of unrecorded) printNotice(`Nothing to forget: ${name} is not recorded as drawing on these models.`);
  return exitCode;
}

function outcomeOf({ scanned, updated, failed, embedded, unembedded }: RefreshReport): Outcome {
  const failures = failed.map(({ model, id, error }) => ({ model, id, error: error.message }));
  const details = failures
    .slice(0, FAILURES_LISTED)
    .map(({ model, id, error }) => `${model} ${formatValue(id)}: ${error}`);
  const unlisted = failures.length - details.length;
  if (unlisted > 0) details.push(`and ${formatNumber(unlisted)} more, which --json lists`);

  return {
    ok: failed.length === 0,
    report: { scanned, updated, failed: failures, embedded, unembedded },
    summary: formatCounts({ scanned, updated, failed: failed.length, embedded, 'to embed': unembedded || undefined }),
    details,
  };
}
