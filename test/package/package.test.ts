// The package as a user gets it. These checks install from the registry, so `npm run test:package` runs them apart.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { fromRoot } from '../support/app.js';
import { useDatabase } from '../support/database.js';
import { codeOf, runnerFor, withAssertions } from '../support/examples.js';

const db = useDatabase();
const scratch = mkdtempSync(join(tmpdir(), 'search-magic-package-'));
const tarball = join(scratch, `${manifest.name}-${manifest.version}.tgz`);
const { devDependencies } = manifest;

const TYPESCRIPT = [`typescript@${devDependencies.typescript}`, `@types/node@${devDependencies['@types/node']}`];
const NEST = ['@nestjs/common@11', '@nestjs/core@11', '@nestjs/mongoose@11', 'reflect-metadata@0.2', 'rxjs@7'];
const LINTERS = ['publint@0.3', '@arethetypeswrong/cli@0.18'];
const OLDEST_MONGOOSES = manifest.peerDependencies.mongoose.split(' || ').map((range) => range.slice(1));
const STRICT = { strict: true, skipLibCheck: false, declaration: true, target: 'es2022', outDir: 'out' };

/** Returns what a command printed, and throws with that if it fails. */
function run(cwd: string, [command, ...args]: [string, ...string[]], env: object = {}): string {
  const { status, stdout, stderr } = spawnSync(command, args, {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${stdout}${stderr}`);
  return stdout;
}

function emptyApp(name: string) {
  const folder = join(scratch, name);
  const write = (file: string, text: string) => writeFileSync(join(folder, file), text);
  return {
    folder,
    write,
    install(...packages: string[]): void {
      cpSync(fromRoot('test/package/app'), folder, { recursive: true });
      cpSync(fromRoot('test/types'), join(folder, 'types'), { recursive: true });
      write('package.json', '{ "private": true }');
      run(folder, ['npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...packages]);
    },
    node: (file: string) => run(folder, [process.execPath, file], { MONGODB_URI: db.uri }),
    bin: (name: string, ...args: string[]) =>
      run(folder, [join(folder, 'node_modules/.bin', name), ...args], { MONGODB_URI: db.uri }),
    compile(include: string[], compilerOptions: object): string {
      write('tsconfig.json', JSON.stringify({ include, compilerOptions: { ...STRICT, ...compilerOptions } }));
      return this.bin('tsc');
    },
  };
}

beforeAll(() => void run(fromRoot(''), ['npm', 'pack', '--pack-destination', scratch]));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

describe('in an empty app', () => {
  const app = emptyApp('empty');
  beforeAll(() => app.install(tarball, 'mongoose'));

  test('holds the build, the licence and the README, and nothing else', () => {
    const installed = readdirSync(join(app.folder, 'node_modules', manifest.name));
    expect(installed.sort()).toEqual(['LICENSE', 'README.md', 'dist', 'package.json']);
  });

  test("runs the README's first example", () => {
    const [firstBlock = ''] = /^```js$.*?^```$/ms.exec(readFileSync(fromRoot('README.md'), 'utf8')) ?? [];
    const code = codeOf(firstBlock, 'js');
    expect(code).toContain(manifest.name);
    app.write('page.mjs', withAssertions(code));
    app.write('run.mjs', runnerFor(code));
    app.node('run.mjs');
  });

  test('works from CommonJS and from an ES module, which share one copy', () => {
    expect(app.node('search.cjs')).toBe('Portal\n');
    expect(app.node('search.mjs')).toBe('Portal\n');
  });

  test('installs the command', () => {
    app.node('search.cjs');
    expect(app.bin('search-magic', '--version')).toBe(`${manifest.version}\n`);
    expect(app.bin('search-magic', 'check', 'Game', '--models', 'models.cjs')).toBe('Game: 2 scanned, 0 stale\n');
  });
});

describe('in a TypeScript app', () => {
  const app = emptyApp('typescript');
  beforeAll(() => app.install(tarball, 'mongoose', ...TYPESCRIPT, ...NEST, ...LINTERS));

  test('publint finds nothing', () => {
    expect(app.bin('publint', 'run', tarball, '--strict', '--level', 'warning')).toContain('All good');
  });

  test('Are the Types Wrong finds nothing', () => {
    expect(app.bin('attw', tarball)).toContain('No problems found');
  });

  test.each([
    ['node16', 'node16'],
    ['bundler', 'preserve'],
  ])('the types hold under %s resolution, libraries checked', (moduleResolution, module) => {
    app.write('types/module.mts', "export { searchable, type SearchableModel } from 'mongoose-search-magic';");
    expect(app.compile(['types'], { module, moduleResolution })).toBe('');
  });

  test('a NestJS app boots and searches, and the NestJS example of the docs compiles', () => {
    app.write('nest-docs.ts', codeOf(readFileSync(fromRoot('docs/adopting.md'), 'utf8'), 'ts nestjs'));
    app.compile(['nest*.ts'], { module: 'node16', experimentalDecorators: true, emitDecoratorMetadata: true });
    expect(app.node('out/nest.js')).toBe('Portal\n');
  });
});

test.each(OLDEST_MONGOOSES)('works and compiles on Mongoose %s, where the peer range starts', (version) => {
  const app = emptyApp(version);
  app.install(tarball, `mongoose@${version}`, ...TYPESCRIPT);
  expect(app.node('search.cjs')).toBe('Portal\n');
  expect(app.compile(['types'], { module: 'node16' })).toBe('');
});

test('installs from a git URL, and fetches no server', () => {
  // A repository of the files as they are now, committed or not.
  const repository = join(scratch, 'repository');
  const files = run(fromRoot(''), ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard']).split('\0');
  mkdirSync(repository);
  for (const file of files) if (file && existsSync(fromRoot(file))) cpSync(fromRoot(file), join(repository, file));
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'Test']]) run(repository, ['git', ...identity, ...args]);

  const app = emptyApp('git');
  app.install(`git+${pathToFileURL(repository)}`, 'mongoose');
  expect(app.node('search.mjs')).toBe('Portal\n');

  // npm installs the development dependencies to build it, and only their install scripts could download anything.
  const lock: { packages: Record<string, { hasInstallScript?: boolean }> } = JSON.parse(
    readFileSync(fromRoot('package-lock.json'), 'utf8'),
  );
  const scripted = Object.keys(lock.packages).filter((path) => lock.packages[path]?.hasInstallScript);
  expect(scripted.filter((path) => !/\/(esbuild|fsevents)$/.test(path))).toEqual([]);
});
