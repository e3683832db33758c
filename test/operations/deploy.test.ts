import type { Connection } from 'mongoose';
import { describe, expect, it } from 'vitest';
import { watchSearch } from '../../src/index.js';
import { found, modelOf, type Plain, ready, schemaOf, type TestModel, unfinished } from '../indexer/support.js';
import { useDatabase } from '../support/database.js';
import { warningsOf } from '../support/models.js';

/* Each connection stands for a process of one release of the app. */

describe('a rolling deploy', () => {
  const db = useDatabase();
  const SOON = { timeout: 30_000, interval: 200 };
  const one = { _id: 1 };

  function release(connection: Connection, isNew: boolean) {
    const studio = schemaOf({ _id: Number, name: String, city: String }, { searchOn: ['name', 'city'] });
    const paths = { _id: Number, title: String, plot: String, studio: { type: Number, ref: 'Studio' } };
    const searchOn: Plain = isNew ? { plot: true, studio: true } : { studio: { only: 'name' } };
    const film = schemaOf(paths, { searchOn: { title: true, ...searchOn } });
    return ready({ Studio: modelOf(connection, 'Studio', studio), Film: modelOf(connection, 'Film', film) });
  }

  /** The new release searches plots and the studio's city too, and has been rebuilt. */
  async function deployed() {
    const old = await release(await db.connect(), false);
    await old.Studio.create({ ...one, name: 'Northwind', city: 'Lisbon' });
    await old.Film.insertMany([1, 2, 3].map((_id) => ({ _id, title: 'Harbor', plot: 'storm', studio: _id })));
    await old.Film.rebuildSearch();
    const { Film } = await release(db.connection, true);
    await Film.rebuildSearch();
    return { old, Film };
  }

  type Release = Awaited<ReturnType<typeof release>>;

  it.each<[string, (old: Release) => PromiseLike<unknown>, string]>([
    ['an update', ({ Film }) => Film.updateOne(one, { title: 'Summit' }), 'summit storm'],
    ['an insert', ({ Film }) => Film.create({ _id: 4, plot: 'heist' }), 'heist'],
    ['a cascade', ({ Studio }) => Studio.updateOne(one, { name: 'Eastgate' }), 'eastgate storm'],
    [
      'a change to a path that only the new one searches',
      ({ Film }) => Film.updateOne(one, { plot: 'heist' }),
      'heist',
    ],
    ['the same in a related model', ({ Studio }) => Studio.updateOne(one, { city: 'Porto' }), 'porto'],
  ])('sync mends %s by the old release', async (_, write, query) => {
    const { old, Film } = await deployed();
    await write(old);
    expect(await found(Film, query)).toEqual([]);
    expect(await Film.syncSearch()).toEqual({ scanned: 1, updated: 1, failed: [] });
    expect(await found(Film, query)).toHaveLength(1);
    expect((await Film.checkSearch()).stale).toBe(0);
  });

  it.each<[string, (old: Release) => PromiseLike<unknown>, string]>([
    ['its own path', ({ Film }) => Film.updateOne(one, { plot: 'heist' }), 'heist'],
    ['a related one', ({ Studio }) => Studio.updateOne(one, { city: 'Porto' }), 'porto'],
  ])('sync mends a change to %s by an old process that has not heard of the rebuild', async (_, write, query) => {
    const { old, Film } = await deployed();
    // The connections of a test tell each other of a rebuild, so the look-up is made to miss it.
    const state = db.connection.collection('search_magic_state');
    const records = await state.find().toArray();
    await state.deleteMany({});
    for (const model of [old.Film, old.Studio]) await model.updateOne({ _id: 0 }, { _id: 0 });
    await state.deleteMany({});
    await state.insertMany(records);

    await write(old);
    expect(await Film.syncSearch()).toEqual({ scanned: 1, updated: 1, failed: [] });
    expect(await found(Film, query)).toEqual([1]);
  });

  it('sync follows such a change to a dependent that only the new release has', async () => {
    const studioOn = (connection: Connection, searchOn: string[]) =>
      modelOf(connection, 'Studio', schemaOf({ _id: Number, name: String, city: String }, { searchOn }));
    await studioOn(await db.connect(), ['name']).create({ ...one, name: 'Northwind' });
    const Studio = studioOn(db.connection, ['name', 'city']);
    const film = schemaOf({ _id: Number, studio: { type: Number, ref: 'Studio' } }, { searchOn: ['studio'] });
    const Film = modelOf(db.connection, 'Film', film);
    await Film.create({ ...one, studio: 1 });
    await Studio.rebuildSearch();
    // What the old process sends.
    await Studio.collection.updateOne(one as never, { $set: { city: 'Porto' } });
    await Film.syncSearch();
    expect(await found(Film, 'porto')).toEqual([1]);
  });

  it('sync reads the documents of a rebuild again only until every process has heard of it', async () => {
    const { Film } = await deployed();
    const state = db.connection.collection<{ _id: string }>('search_magic_state');
    const note = { _id: 'declaration films' };
    await Film.syncSearch();
    expect(await state.findOne(note)).toMatchObject({ recheck: { last: 3 } });
    await state.updateOne(note, { $set: { 'recheck.until': new Date(0) } });
    await Film.syncSearch();
    await Film.rebuildSearch();
    expect(await state.findOne(note)).not.toHaveProperty('recheck');
  });

  it('sync follows a write of release 0.1 to the dependents that it knew nothing of', async () => {
    const { Film } = await deployed();
    const Studio = db.connection.models.Studio as unknown as TestModel;
    await Studio.rebuildSearch();
    await Studio.collection.updateOne(one as never, { $set: { name: 'Eastgate', '_search.v': 1, '_search.g': 'x' } });
    expect(await Studio.syncSearch()).toMatchObject({ updated: 2, failed: [] });
    expect(await found(Film, 'eastgate')).toEqual([1]);
    expect(await unfinished(db.connection)).toEqual([]);
  });

  it('is said by the old process, once, and by a new one that searches', async () => {
    const { old, Film } = await deployed();
    const ofOld = await warningsOf(async () => {
      for (const title of ['Oak', 'Elm']) await old.Film.updateOne({ _id: 2 }, { title });
    });
    expect(ofOld).toEqual([expect.stringMatching(/^Film was last rebuilt with another declaration/)]);
    const said = expect.stringMatching(/^Since the rebuild of Film.*search-magic sync Film/);
    const heard: string[] = [];
    const listen = ({ message }: Error) => heard.push(message);
    process.on('warning', listen);
    await found(Film, 'storm');
    await expect.poll(() => heard, SOON).toContainEqual(said);
    process.off('warning', listen);
  });

  it("is not undone by the old release's sync, and what its watcher undoes is mended", async () => {
    const { old, Film } = await deployed();
    expect((await old.Film.syncSearch()).scanned).toBe(0);
    const watcher = await watchSearch(old.Film.db);
    await Film.collection.updateOne({ _id: 2 as never }, { $set: { title: 'Summit' } });
    await expect.poll(() => found(Film, 'summit'), SOON).toEqual([2]);
    await watcher.close();
    expect(await found(Film, 'storm')).toEqual([1, 3]);
    await Film.syncSearch();
    expect(await found(Film, 'storm')).toEqual([1, 2, 3]);
  });

  it('leaves a changed declaration to rebuild, and a filtered rebuild to its filter', async () => {
    const old = await release(await db.connect(), false);
    await old.Film.insertMany([1, 2].map((_id) => ({ _id, plot: 'storm' })));
    await old.Film.rebuildSearch();
    const { Film } = await release(db.connection, true);
    expect((await Film.syncSearch()).scanned).toBe(0);
    await Film.rebuildSearch({ filter: one });
    expect([(await Film.syncSearch()).scanned, (await old.Film.syncSearch()).scanned]).toEqual([0, 0]);
    expect(await found(Film, 'storm')).toEqual([1]);
  });

  it('is rolled back by a rebuild with the old release', async () => {
    const { old, Film } = await deployed();
    await old.Film.rebuildSearch();
    await Film.updateOne(one, { title: 'Summit' });
    expect((await old.Film.syncSearch()).updated).toBe(1);
    expect((await old.Film.checkSearch()).stale).toBe(0);
  });

  it('sync finds an older format by index', async () => {
    const { Film } = await deployed();
    await Film.collection.updateOne({ _id: 2 as never }, { $set: { '_search.v': 1, '_search.g': 'former' } });
    const commands = await db.commands(() => Film.syncSearch());
    expect((await Film.checkSearch()).stale).toBe(0);
    const { find, filter } = commands.find(({ command }) => command.filter?.['_search.g'])?.command ?? {};
    const explain = { explain: { find, filter }, verbosity: 'executionStats' };
    const { executionStats } = await db.connection.getClient().db(db.name).command(explain);
    expect(executionStats.totalDocsExamined).toBe(0);
  });

  it('sync mends what a process without a discriminator wrote', async () => {
    const eventOn = (connection: Connection) =>
      modelOf(connection, 'Event', schemaOf({ _id: Number, name: String }, { searchOn: ['name'] }));
    const Event = eventOn(db.connection);
    const Gig = Event.discriminator(
      'Gig',
      schemaOf({ venue: String }, { searchOn: ['venue'] }),
    ) as unknown as TestModel;
    await Promise.all([Gig.create({ ...one, venue: 'Roundhouse' }), Event.create({ _id: 2 })]);
    await Event.rebuildSearch();
    await eventOn(await db.connect()).updateOne(one, { name: 'Summit' });
    expect(await found(Gig, 'roundhouse')).toEqual([]);
    expect(await Event.syncSearch()).toEqual({ scanned: 1, updated: 1, failed: [] });
    expect(await found(Gig, 'summit roundhouse')).toEqual([1]);
  });
});
