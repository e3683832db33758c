import { readdirSync } from 'node:fs';
import { beforeEach, describe, expect, it } from 'vitest';
import { checkUri, destinationOf } from '../../src/cli/app/uri.js';
import { createApp } from '../support/app.js';
import { useDatabase } from '../support/database.js';
import { GAME, IMPORTS, REQUIRES, SCHEMA } from './sources.js';

const db = useDatabase();

const REBUILT = { status: 0, stdout: 'Game: 1 scanned, 1 updated, 0 failed\n', stderr: '' };
const uriOf = (database: string) => db.uri.replace(`/${db.connection.name}`, `/${database}`);
const games = () => db.connection.collection('games');

beforeEach(() => games().insertOne({ title: 'Portal', kind: 'puzzle', price: 10 }));

describe('environment files', () => {
  const rebuild = (files: Record<string, string | Buffer>, args: string[], env = {}) =>
    createApp({ 'models.cjs': REQUIRES + GAME, ...files }, env).run('rebuild', '--models', 'models.cjs', ...args);
  const asOnWindows = () => `\ufeffMONGODB_URI="${db.uri}"\r\n# The shop\r\nPORT=3000\r\n`;

  it.each([
    ['UTF-8 with a byte order mark', () => Buffer.from(asOnWindows())],
    ['UTF-16', () => Buffer.from(asOnWindows(), 'utf16le')],
    ['big-endian UTF-16', () => Buffer.from(asOnWindows(), 'utf16le').swap16()],
  ])('reads %s', async (_, bytes) => {
    expect(await rebuild({ 'prod.env': bytes() }, ['--env-file', 'prod.env'])).toEqual(REBUILT);
  });

  it('reads .env where no URI is given, before the models load', async () => {
    const models = `${REQUIRES} if (process.env.PORT === '3000') { ${GAME} }`;
    expect(await rebuild({ '.env': asOnWindows(), 'models.cjs': models }, [])).toEqual(REBUILT);
  });

  it.each(['   ', '  # The shop', '\t', 'not a variable'])('reads the variable after the line %j', async (line) => {
    const text = `PORT=3000\n${line}\nexport MONGODB_URI = '${db.uri}' # local\n`;
    expect(await rebuild({ '.env': text }, [])).toEqual(REBUILT);
  });

  it.each(['$HOST/shop', 'a,$HOST', 'a:$PORT/shop', 'me:secret@a/$DB?w=1', 'a/shop_$STAGE', `a/\${DB}`])(
    'refuses the variable in mongodb://%s',
    (address) => expect(() => checkUri(`mongodb://${address}`)).toThrow('not expanded'),
  );

  it.each(['me:pa$word@a/shop', 'a/shop?authSource=$external', 'a/$external'])('accepts mongodb://%s', (address) => {
    expect(checkUri(`mongodb://${address}`)).toBe(`mongodb://${address}`);
  });

  it('prefers a later file to an earlier one, and the environment to both', async () => {
    const files = { a: 'A=a\nB=a\nC=a', b: 'B=b\nC=b', '.env': 'D=d' };
    const models = `${REQUIRES + GAME} console.log([...'ABCD'].map((name) => process.env[name]).join());`;
    const args = ['--env-file', 'a', '--env-file', 'b', '--uri', db.uri];
    expect(await rebuild({ ...files, 'models.cjs': models }, args, { C: 'c' })).toEqual({
      ...REBUILT,
      stderr: 'a,b,c,\n',
    });
  });

  it.each([
    ['lacks the URI', () => `MONGO_URL=${db.uri}`, 'no MONGODB_URI in prod.env'],
    ['builds it from other variables', () => `DB=shop\nMONGODB_URI=${uriOf(`\${DB}`)}`, 'not expanded'],
    ['names its database by a variable', () => `MONGODB_URI=${uriOf('$DB')}`, 'not expanded'],
  ])('says so when a file %s', async (_, text, message) => {
    const { status, stderr } = await rebuild({ 'prod.env': text() }, ['--env-file', 'prod.env']);
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(message) });
  });

  it('names a file that is not there', async () => {
    const { status, stderr } = await rebuild({}, ['--env-file', 'prod.env', '--uri', db.uri]);
    expect(status).toBeGreaterThan(0);
    expect(stderr).toContain('prod.env');
  });
});

describe('a models file that connects', () => {
  const rebuild = (source: string, uri = db.uri) =>
    createApp({ 'models.mjs': IMPORTS + source }).run('rebuild', '--models', 'models.mjs', '--uri', uri);

  it.each([
    ['and waits', () => `await mongoose.connect(process.env.MONGODB_URI); ${GAME}`],
    ['and goes on', () => `mongoose.connect('${db.uri}&appName=shop', { bufferCommands: false }); ${GAME}`],
    ['by dbName', () => `await mongoose.connect('${uriOf('')}', { dbName: '${db.connection.name}' }); ${GAME}`],
    [
      'on a connection of its own',
      () => `${SCHEMA} (await mongoose.createConnection('${db.uri}').asPromise()).model('Game', schema);`,
    ],
    [
      'and exits when it is disconnected',
      () =>
        `await mongoose.connect('${db.uri}'); mongoose.connection.on('disconnected', () => process.exit(7)); ${GAME}`,
    ],
  ])('is accepted when it reaches the same database %s', async (_, source) => {
    expect(await rebuild(source())).toEqual(REBUILT);
  });

  it('chooses the database when the URI names none', async () => {
    const source = `await mongoose.connect(process.env.MONGODB_URI, { dbName: '${db.connection.name}' }); ${GAME}`;
    expect(await rebuild(source, uriOf(''))).toEqual(REBUILT);
  });

  it.each([
    ['another database', () => `'${uriOf('other').replace('://', '://ada:sesame@')}'`, '/other, but'],
    ['another dbName', () => `'${db.uri}', { dbName: 'other' }`, '/other, but'],
    ['a variable that is not set', () => 'process.env.NO_SUCH_URI', '--env-file'],
  ])('is refused for %s, and nothing is written', async (_, args, message) => {
    const { status, stderr } = await rebuild(`${GAME} await mongoose.connect(${args()});`);
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(message) });
    expect(stderr).not.toContain('sesame');
    expect(await games().countDocuments({ _search: { $exists: true } })).toBe(0);
  });

  it.each([
    ['mongodb://ada:x@127.0.0.1/shop?w=1', ['localhost:27017'], 'shop'],
    ['mongodb://A.example:1,[::1]:2/', ['a.example:1', 'localhost:2'], undefined],
    ['mongodb+srv://db.example/caf%C3%A9', ['db.example'], 'café'],
  ])('compares %s by its servers and database', (uri, servers, database) => {
    expect(destinationOf(uri)).toEqual({ servers, database });
  });
});

describe('a NestJS module beside models that are defined already', () => {
  /** A module as `MongooseModule.forFeatureAsync` leaves it, with a factory for each `[name, ...injected]`. */
  const rebuild = (...features: string[][]) => {
    const source = `${IMPORTS + GAME}
      const providers = ${JSON.stringify(features)}.map(([name, ...inject]) => ({
        provide: name + 'Model', inject, useFactory: (connection) => connection.model(name, schema.clone()),
      }));
      export class AppModule {}
      Reflect.getMetadata = (_, target) => target === AppModule && [{ module: class MongooseModule {}, providers }];`;
    return createApp({ 'models.mjs': source }).run('rebuild', '--models', 'models.mjs', '--uri', db.uri);
  };

  it('adds the models that are missing', async () => {
    expect(await rebuild(['Game', 'DatabaseConnection', 'Config'], ['Toy', 'DatabaseConnection'])).toEqual({
      ...REBUILT,
      stdout: `${REBUILT.stdout}Toy: 0 scanned, 0 updated, 0 failed\n`,
    });
  });

  it.each([['DatabaseConnection', 'Config'], ['otherConnection']])(
    'names one that it cannot make (%#)',
    async (...inject) => {
      expect(await rebuild(['Toy', ...inject])).toEqual({
        ...REBUILT,
        stderr: expect.stringContaining('Left out Toy'),
      });
    },
  );
});

describe('decorated models', () => {
  /** As NestJS and Typegoose do, this takes each path's type from the compiler's metadata. */
  const FILES = {
    'src/prop.ts': `
      export const paths: Record<string, unknown> = {};
      Object.assign(Reflect, { metadata: (_: string, type: unknown) => (_: object, name: string) => { paths[name] = type; } });
      export const Prop = () => () => {};`,
    'src/kind.ts': `export enum Kind { Puzzle = 'puzzle' } export type Price = number;`,
    'src/game.ts': `
      import { Kind, Price } from './kind';
      import { Prop } from './prop';
      export class Game { @Prop() title!: string; @Prop() kind!: Kind; @Prop() price?: Price }
      const unchecked: number = 'a fault of types stops nothing';`,
    'models.ts': `${IMPORTS} import '@/game'; import { paths } from '@/prop';
      console.log(Object.values(paths).map((type) => type.name).join()); ${GAME}`,
  };
  const appWith = (files: object = {}, options: object = {}) => {
    const compilerOptions = { paths: { '@/*': ['./src/*'] }, strict: true, ...options };
    return createApp(
      { ...FILES, 'tsconfig.json': JSON.stringify({ compilerOptions }), ...files },
      { MONGODB_URI: db.uri },
    );
  };

  it.each([
    ['CommonJS', { module: 'commonjs', target: 'es2021', incremental: true, declaration: true, outDir: 'dist' }],
    ['a bundler', { module: 'esnext', moduleResolution: 'bundler', target: 'es2022', noEmit: true }],
  ])('load with the types of imported enums and aliases, in an app set up for %s', async (_, options) => {
    const app = appWith({}, options);
    app.link('typescript', 'typescript');
    expect(await app.run('rebuild', '--models', 'models.ts')).toEqual({ ...REBUILT, stderr: 'String,String,Number\n' });
    expect(readdirSync(app.folder).sort()).toEqual(['models.ts', 'node_modules', 'src', 'tsconfig.json']);
  });

  it('are refused with the place of a fault of syntax', async () => {
    const app = appWith({ 'src/game.ts': 'class Game { @Prop() title!: string' });
    app.link('typescript', 'typescript');
    const { status, stderr } = await app.run('rebuild', '--models', 'models.ts');
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining('game.ts(1,') });
  });

  it('ask for TypeScript in an app that lacks it', async () => {
    const { status, stderr } = await appWith().run('rebuild', '--models', 'models.ts');
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining('need typescript installed') });
  });
});
