import type { SearchFilter } from '../../index.js';
import type { CommonOptions } from '../app/open.js';
import type { ExitCode } from '../errors.js';
import { formatValue } from '../output/table.js';
import { formatCounts } from '../output/text.js';
import { forEachModel } from './each-model.js';

export interface CheckOptions extends CommonOptions {
  filter?: SearchFilter;
}

export function check(names: string[], options: CheckOptions): Promise<ExitCode> {
  return forEachModel(names, options, async (model, signal, onProgress) => {
    const report = await model.checkSearch({ filter: options.filter, signal, onProgress });
    const ok = report.stale === 0 && report.missingIndexes.length === 0;
    const details = [
      ...report.missingIndexes.map((name) => `missing index ${name}`),
      ...report.examples.map(
        ({ id, reason, detail }) => `${formatValue(id)}: ${reason}${detail ? ` (${detail})` : ''}`,
      ),
      ...(ok ? [] : [`To mend this, run: search-magic rebuild ${model.modelName}`]),
      ...(ok && report.unembedded ? [`To embed them, run: search-magic sync ${model.modelName}`] : []),
    ];
    const summary = formatCounts({ scanned: report.scanned, stale: report.stale, 'to embed': report.unembedded });
    return { ok, report, summary, details };
  });
}
