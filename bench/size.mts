// What the package adds to an app's bundle, and to its start-up. It measures the build in dist/.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { printTable, whole } from './support/report.mjs';
import { median } from './support/timing.mjs';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const PROCESSES = 15;

const LANGUAGES = ['@orama/*', 'snowball-stemmers'];
const MARKUP = ['entities', 'markdown-it'];
const DATES = ['chrono-node/*'];

const LEFT_OUT: Record<string, string[]> = {
  nothing: [],
  'languages but English': ['@orama/stemmers/*', 'snowball-stemmers'],
  languages: LANGUAGES,
  markup: MARKUP,
  'dates in words': DATES,
  'all three': [...LANGUAGES, ...MARKUP, ...DATES],
};

const sizes = Object.entries(LEFT_OUT).map(([name, external]) => {
  const options = { bundle: true, minify: true, platform: 'node', write: false, external } as const;
  const [{ contents = new Uint8Array() } = {}] = buildSync({ ...options, entryPoints: [ROOT] }).outputFiles;
  return [name, whole(contents.length / 1000), whole(gzipSync(contents).length / 1000)];
});
printTable('A minified esbuild bundle of the package, in kB', ['left out', 'size', 'gzipped'], sizes);

const STEPS: Record<string, string> = {
  'loading Mongoose': `const { model, Schema } = require('mongoose')`,
  'loading the package': `const { searchable } = require(${JSON.stringify(ROOT)})`,
  'a model and its first filter': `model('A', searchable(new Schema({ a: String }), { searchOn: ['a'] })).searchFilter('x')`,
};

// CPU time, which other processes disturb less than they do the clock.
const script = `
  const spent = () => (process.cpuUsage().user + process.cpuUsage().system) / 1000;
  const marks = [spent()];
  ${Object.values(STEPS).join('; marks.push(spent());\n')}; marks.push(spent());
  console.log(JSON.stringify(marks.slice(1).map((mark, step) => mark - marks[step])));
  process.exit();`;
const runs = Array.from({ length: PROCESSES }, (): number[] =>
  JSON.parse(execFileSync(process.execPath, ['--eval', script], { cwd: ROOT, encoding: 'utf8' })),
);
const times = Object.keys(STEPS).map((name, step) => [name, median(runs.map((run) => run[step] ?? Number.NaN))]);
printTable('Start-up, median CPU time in ms', ['step', 'time'], times);
