import mongoose from 'mongoose';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { version } from '../../package.json';
import { startMongo } from '../../scripts/mongod/start.mjs';
import { searchable } from '../../src/index.js';
import { createApp } from '../support/app.js';
import { useDatabase } from '../support/database.js';
import { GAME, IMPORTS, REQUIRES, SCHEMA } from './sources.js';

const db = useDatabase();

/** A model whose searched virtual first runs `statement`. */
const gameWithVirtual = (statement: string) => `
  const schema = new mongoose.Schema({ title: String, price: Number });
  schema.virtual('label').get(function () { ${statement}; return this.title; });
  schema.plugin(searchMagic, { searchOn: ['label'] });
  mongoose.model('Game', schema);`;

function appWith(source = GAME, uri = db.uri) {
  const app = createApp({ 'models.cjs': REQUIRES + source }, { MONGODB_URI: uri });
  return {
    start: (...args: string[]) => app.start('--models', 'models.cjs', ...args),
    run: (...args: string[]) => app.run('--models', 'models.cjs', ...args),
  };
}

const games = () => db.connection.collection('games');
const insertGames = () =>
  games().insertMany([
    { title: 'Portal', price: 10 },
    { title: 'Portal 2', price: 20 },
    { title: 'Braid', price: 15 },
  ]);

async function rebuiltApp() {
  await insertGames();
  // Here rather than by the command, which costs a process.
  const schema = new mongoose.Schema({ title: String, price: Number });
  await db.model('Game', searchable(schema, { searchOn: ['title', 'price'] })).rebuildSearch();
  return appWith();
}

const eventually = (assertion: () => unknown) => vi.waitFor(assertion, { timeout: 45_000 });

describe('usage', () => {
  it('prints its version and help', async () => {
    const app = createApp({});
    expect(await app.run('--version')).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
    const help = await app.run('rebuild', '--help');
    expect(help.status).toBe(0);
    expect(help.stdout).toMatch(/--batch-size.*--models.*MONGODB_URI/s);
  });

  it.each([
    [[], 'Usage:'],
    [['rebuilt'], 'Did you mean rebuild?'],
    [['rebuild'], '--models'],
    [['rebuild', '--models', 'models.cjs'], 'MONGODB_URI'],
    [['rebuild', '--batch-size', '0'], 'whole number'],
    [['check', '--filter', '[]'], 'JSON object'],
    [['search', 'Game'], "missing required argument 'query'"],
  ])('refuses %j', async (args, message) => {
    expect(await createApp({}).run(...args)).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });
});

describe('loading models', () => {
  it.each([
    ['CommonJS', 'models.cjs', { 'models.cjs': REQUIRES + GAME }],
    ['an ES module', 'models.mjs', { 'models.mjs': `${IMPORTS} await null; ${GAME}` }],
    [
      'TypeScript with a path alias',
      'models.ts',
      {
        'tsconfig.json': JSON.stringify({ compilerOptions: { paths: { '@/*': ['./src/*'] } } }),
        'models.ts': `import '@/game';`,
        'src/game.ts': `${IMPORTS} enum Kind { Game } const kind: Kind = Kind.Game; ${GAME}`,
      },
    ],
    [
      'a glob whose files import each other',
      'src/*.ts',
      { 'src/all.ts': `import './game.js';`, 'src/game.ts': IMPORTS + GAME, 'src/game.test.ts': 'throw 1' },
    ],
    ['a folder', 'src/(db)', { 'src/(db)/game.js': REQUIRES + GAME, 'src/(db)/notes.md': '# Notes' }],
    [
      'a connection of their own',
      'models.cjs',
      { 'models.cjs': `${REQUIRES + SCHEMA} mongoose.createConnection().model('Game', schema);` },
    ],
  ])('takes %s', async (_, pattern, files) => {
    await insertGames();
    expect(await createApp(files).run('rebuild', '--models', pattern, '--uri', db.uri)).toEqual({
      status: 0,
      stdout: 'Game: 3 scanned, 3 updated, 0 failed\n',
      stderr: '',
    });
  });

  it('keeps what the app logs out of the JSON, and exits despite its timers', async () => {
    const { status, stdout, stderr } = await appWith(`console.log('hello'); setInterval(() => {}, 1000); ${GAME}`).run(
      'sync',
      '--json',
    );
    expect({ status, stderr }).toEqual({ status: 0, stderr: 'hello\n' });
    expect(JSON.parse(stdout)).toEqual([{ model: 'Game', scanned: 0, updated: 0, failed: [] }]);
  });

  it('says when a name to forget is not recorded', async () => {
    const { status, stderr } = await appWith().run('sync', '--forget', 'Bok');
    expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringContaining('Bok is not recorded') });
  });

  it('leaves a discriminator to its base model', async () => {
    const app = appWith(`${GAME} mongoose.model('Game').discriminator('Demo', new mongoose.Schema({}));`);
    expect((await app.run('sync')).stdout).toBe('Game: 0 scanned, 0 updated, 0 failed\n');
  });

  it.each([
    ['has two connections', 2, `${GAME} mongoose.createConnection().model('Toy', schema);`, '(Game; Toy)'],
    ['has no searchable model', 2, `mongoose.model('Plain', new mongoose.Schema({}));`, 'no searchable model'],
    ['throws', 1, `throw new Error('no config');`, 'Could not load models.cjs: no config'],
  ])('explains a file that %s', async (_, status, source, message) => {
    expect(await appWith(source).run('rebuild')).toMatchObject({ status, stderr: expect.stringContaining(message) });
  });

  it('names a pattern that matches nothing', async () => {
    const { status, stderr } = await appWith().run('check', '--models', 'lib/*.js');
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining('lib/*.js') });
  });

  it('lists the models when given an unknown one', async () => {
    const { status, stderr } = await appWith().run('rebuild', 'Gaem');
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(/Gaem.*define: Game/) });
  });
});

describe('a wrong URI', () => {
  const withLogin = (password: string) => db.uri.replace('://', `://ada:${password}@`);

  it.each([
    ['a wrong password', 1, () => ['--uri', withLogin('sesame')], 'Authentication failed'],
    ['a password that needs encoding', 2, () => ['--uri', withLogin('open@sesame')], 'percent-encode'],
    ['another scheme', 2, () => ['--uri', withLogin('sesame').replace('mongodb', 'mongo')], 'mongodb://'],
    ['an unknown setting', 2, () => ['--uri', `${withLogin('sesame')}&speed=high`], 'URI is not valid'],
    ['a misspelt option', 2, () => [`--url=${withLogin('sesame')}`], 'ada:****@'],
    ['a URI in place of a model', 2, () => [withLogin('sesame')], 'ada:****@'],
    [
      'a replica set that is not there',
      1,
      () => ['--uri', `${withLogin('sesame').replace('replicaSet=', 'replicaSet=no')}&serverSelectionTimeoutMS=200`],
      'Could not connect',
    ],
  ])('explains %s without showing the password', async (_, expected, args, message) => {
    const { status, stdout, stderr } = await appWith().run('check', ...args());
    expect({ status, stderr }).toEqual({ status: expected, stderr: expect.stringContaining(message) });
    expect(stdout + stderr).not.toContain('sesame');
  });
});

describe('rebuild', () => {
  it('keeps to a filter', async () => {
    await insertGames();
    const { stdout } = await appWith().run('rebuild', 'Game', '--filter', '{"price":{"$gt":12}}', '--json');
    expect(JSON.parse(stdout)).toEqual([{ model: 'Game', scanned: 2, updated: 2, failed: [] }]);
  });

  it('reports a failing document by id and goes on', async () => {
    const { insertedIds } = await insertGames();
    const app = appWith(gameWithVirtual(`if (this.price === 10) throw new Error('no label')`));
    const { status, stdout } = await app.run('rebuild');
    expect(status).toBe(1);
    expect(stdout).toMatch(new RegExp(`2 updated, 1 failed\n  Game ${insertedIds[0]}: .*no label`));
  });

  it('draws a progress bar on a terminal, and erases it', async () => {
    await insertGames();
    const { stderr } = await appWith(`process.stderr.isTTY = true; process.env.TERM = 'xterm'; ${GAME}`).run('rebuild');
    expect(stderr.split('\r\u001b[2K')).toEqual(['', 'Game …', `Game ${'█'.repeat(24)} 100% 3/3`, '']);
  });

  it('stops on Ctrl-C, and resumes', async () => {
    await games().insertMany(Array.from({ length: 300 }, (_, price) => ({ title: 'Pong', price })));
    const interrupting = `if (process.argv.includes('--batch-size') && this.price === 50 && !global.sent)
      global.sent = process.kill(process.pid, 'SIGINT')`;
    const app = appWith(gameWithVirtual(interrupting));

    const { status, stderr } = await app.run('rebuild', '--batch-size', '10');
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining('resume Game') });
    const [resumed] = JSON.parse((await app.run('rebuild', '--json')).stdout);
    expect(resumed.updated).toBeGreaterThan(0);
    expect(resumed.updated).toBeLessThan(300);
    expect(await app.run('check')).toMatchObject({ status: 0 });
  });
});

describe('check', () => {
  it('passes after a rebuild, and fails after a write that bypassed Mongoose', async () => {
    const app = await rebuiltApp();
    expect(await app.run('check')).toEqual({ status: 0, stdout: 'Game: 3 scanned, 0 stale\n', stderr: '' });

    const changed = await games().findOneAndUpdate({ title: 'Braid' }, { $set: { title: 'Fez' } });
    const { status, stdout } = await app.run('check');
    expect(status).toBe(1);
    expect(stdout).toContain(`3 scanned, 1 stale\n  ${changed?._id}: values`);
  });

  it('reports missing indexes and creates nothing, even for a schema that asks for it', async () => {
    const { status, stdout } = await appWith().run('check');
    expect({ status, stdout }).toEqual({ status: 1, stdout: expect.stringContaining('missing index') });
    expect(await db.connection.listCollections()).toEqual([]);
  });
});

describe('search', () => {
  it('prints a table', async () => {
    const app = await rebuiltApp();
    const { stdout } = await app.run('search', 'Game', 'orta', '--order', 'price desc');
    expect(stdout).toMatch(/^_id +title +price\n\w{24} {2}Portal 2 {2}20\n\w{24} {2}Portal {4}10\n2 hits\n$/);
    expect(await app.run('search', 'Game', 'zelda')).toEqual({ status: 0, stdout: '0 hits\n', stderr: '' });
  });

  it('forgives, and says how', async () => {
    const app = await rebuiltApp();
    expect((await app.run('search', 'Game', 'cheap briad')).stdout).toMatch(
      /Braid +15\nShowing results for “cheap braid”\nNothing has all your words\. Missing: ~~cheap~~\n1 hit allowing for typos and leaving out words\n$/,
    );
  });

  it.each([
    [['--no-relax'], /^0 hits\n$/],
    [['--strict'], /^0 hits\n$/],
    [['--json'], /"total":0/],
    [['--json', '--relax'], /"total":1.*"relaxed":\["words"\]/],
  ])('with %j, answers a word too many by %s', async (flags, output) => {
    expect((await (await rebuiltApp()).run('search', 'Game', 'cheap braid', ...flags)).stdout).toMatch(output);
  });

  it('prints a page as JSON', async () => {
    const app = await rebuiltApp();
    const paging = ['--limit', '1', '--page', '2', '--order', 'price'];
    const { stdout } = await app.run('search', 'Game', '--json', ...paging, '--', '-braid');
    expect(JSON.parse(stdout)).toMatchObject({ total: 2, page: 2, hits: [{ doc: { title: 'Portal 2' } }] });
  });

  it('explains a query', async () => {
    const app = await rebuiltApp();
    expect((await app.run('search', 'Game', 'portal', '--explain')).stdout).toContain('Matched   2 documents');
  });

  it.each([
    ['a faulty query under --strict', ['titel:portal', '--strict']],
    ['a misspelt order', ['portal', '--order', 'titel']],
  ])('takes %s for wrong usage', async (_, args) => {
    const { status, stderr } = await appWith().run('search', 'Game', ...args);
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining('title') });
  });

  it('refuses too large a page by the name of its option', async () => {
    const { status, stderr } = await appWith().run('search', 'Game', 'portal', '--limit', '5000');
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(/--limit.*at most 1,000/) });
  });

  it('keeps control characters from the terminal', async () => {
    const title = 'Doom \u001b[2J\u009b2J\u202e\nII';
    await games().insertOne({ title });
    const app = await rebuiltApp();
    const table = await app.run('search', 'Game', 'doom');
    const json = await app.run('search', 'Game', 'doom', '--json');
    expect(table.stdout).toContain('Doom �[2J�2J� II');
    expect(json.stdout.trimEnd()).not.toMatch(/[\p{Cc}\u202e]/u);
    expect(JSON.parse(json.stdout).hits[0].doc.title).toBe(title);
  });
});

describe('watch', () => {
  it('indexes writes that bypass Mongoose until Ctrl-C', async () => {
    const watcher = (await rebuiltApp()).start('watch', '--json');
    await eventually(() => expect(watcher.output.stderr).toContain('Watching Game'));
    await games().insertOne({ title: 'Fez' });
    await eventually(async () => expect(await games().countDocuments({ searchable_values: 'title:fez' })).toBe(1));

    watcher.process.kill('SIGINT');
    expect(await watcher.finished).toMatchObject({ status: 0, stdout: expect.stringContaining('"model":"Game"') });
  });

  it('fails on a standalone server', async () => {
    const standalone = await startMongo({ members: 0 });
    onTestFinished(standalone.stop);
    const { status, stderr } = await appWith(GAME, standalone.uri).run('watch');
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringMatching(/replica set/i) });
  });
});
