import type { SearchWatcher } from '../../index.js';
import { type CommonOptions, withApp } from '../app/open.js';
import { EXIT, type ExitCode, messageOf } from '../errors.js';
import { whenAborted } from '../interrupt.js';
import { printJson, printLines, printNotice } from '../output/print.js';
import { countOf } from '../output/text.js';

export function watch(options: CommonOptions): Promise<ExitCode> {
  const onError = (error: unknown) => printNotice(`search-magic: ${messageOf(error)}`);
  const onProgress = ({ model, changes }: { model: string; changes: number }) => {
    if (options.json) printJson({ model, changes });
    else if (process.stdout.isTTY) printLines([`${model}: ${countOf(changes, 'change')}`]);
  };

  return withApp(options, [], async ({ models, signal, loadLibrary }) => {
    const { watchSearch } = loadLibrary();
    const watchers: SearchWatcher[] = [];
    try {
      for (const connection of new Set(models.map(({ db }) => db))) {
        watchers.push(await watchSearch(connection, { onError, onProgress }));
      }
      printNotice(`Watching ${models.map(({ modelName }) => modelName).join(', ')}. Ctrl-C stops.`);
      await whenAborted(signal);
    } finally {
      await Promise.all(watchers.map((watcher) => watcher.close()));
    }
    return EXIT.success;
  });
}
