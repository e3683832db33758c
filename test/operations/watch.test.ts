import { afterEach, describe, expect, it } from 'vitest';
import { type SearchWatcher, type WatchOptions, watchSearch } from '../../src/index.js';
import { definePress, found, modelOf, type Plain, schemaOf, type TestModel } from '../indexer/support.js';
import { useDatabase } from '../support/database.js';

describe('watchSearch', () => {
  const db = useDatabase();
  const watchers: SearchWatcher[] = [];
  const errors: Error[] = [];

  afterEach(async () => {
    await Promise.all(watchers.splice(0).map((watcher) => watcher.close()));
    expect(errors.splice(0)).toEqual([]);
  });

  async function watch(options?: WatchOptions, connection = db.connection): Promise<SearchWatcher> {
    const watcher = await watchSearch(connection, { onError: (error) => errors.push(error), ...options });
    watchers.push(watcher);
    return watcher;
  }

  async function press(options?: Plain) {
    const models = await definePress(db.connection, options);
    await models.Publisher.create({ _id: 1, name: 'Northwind' });
    await models.Book.create({ _id: 1, title: 'Harbor', publisher: 1 });
    return models;
  }

  // Dropping a collection kills the watcher's reads and writes in flight, which it reports and then tries again.
  const DESPITE_DROPS = { onError: () => {} };
  const soon = (model: TestModel, query: string) => expect.poll(() => found(model, query));
  const raw = (model: TestModel) => model.collection as Plain;

  it("follows the driver's inserts, updates, replaces and deletes, and cascades them", async () => {
    const { Publisher, Book } = await press();
    await watch();
    await raw(Book).insertOne({ _id: 2, title: 'Elm', publisher: 1 });
    await soon(Publisher, 'elm').toEqual([1]);
    await raw(Publisher).updateOne({}, { $set: { name: 'Eastgate' } });
    await soon(Book, 'eastgate').toEqual([1, 2]);
    await raw(Book).replaceOne({ _id: 2 }, { title: 'Oak' });
    await soon(Publisher, 'elm').toEqual([]);
    await raw(Publisher).deleteMany({});
    await soon(Book, 'eastgate').toEqual([]);
  });

  it('follows $merge and $out', async () => {
    const { Publisher, Book } = await press();
    await watch(DESPITE_DROPS);
    await Publisher.aggregate([{ $project: { name: 'Eastgate' } }, { $merge: { into: 'publishers' } }]);
    await soon(Book, 'eastgate').toEqual([1]);
    await Publisher.aggregate([{ $project: { name: 'Westend' } }, { $out: 'publishers' }]);
    await soon(Book, 'westend').toEqual([1]);
    await soon(Publisher, 'westend').toEqual([1]);
  });

  it('passes over unsearched paths and its own writes', async () => {
    const { Book } = await press();
    const progress: unknown[] = [];
    await watch({ onProgress: (each) => progress.push(each) });
    await raw(Book).updateOne({}, { $set: { views: 1 } });
    await raw(Book).updateOne({}, { $set: { title: 'Summit' } });
    await expect.poll(() => progress.length).toBe(1);
    await raw(Book).deleteOne({});
    await expect.poll(() => progress).toEqual(Array(2).fill({ model: 'Book', changes: 1 }));
  });

  it('stops on close, and the next watcher resumes', async () => {
    const { Book } = await press();
    await (await watch()).close();
    await raw(Book).updateOne({}, { $set: { title: 'Summit' } });
    expect(await found(Book, 'summit')).toEqual([]);
    await watch();
    await soon(Book, 'summit').toEqual([1]);
  });

  it('goes on after a collection is dropped, and after the database is', async () => {
    const { Publisher, Book } = await press();
    const watcher = await watch(DESPITE_DROPS);
    await raw(Publisher).drop();
    await soon(Book, 'northwind').toEqual([]);
    await db.connection.dropDatabase();
    await raw(Book).insertOne({ _id: 2, title: 'Elm' });
    await soon(Book, 'elm').toEqual([2]);

    await watcher.close();
    await raw(Book).insertOne({ _id: 3, title: 'Elm' });
    await watch(DESPITE_DROPS);
    await soon(Book, 'elm').toEqual([2, 3]);
  });

  it('does deferred cascades, those from before it started too', async () => {
    const { Publisher, Book } = await press({ cascade: 'deferred' });
    await watch();
    await soon(Publisher, 'harbor').toEqual([1]);
    await Publisher.updateMany({}, { name: 'Eastgate' });
    await soon(Book, 'eastgate').toEqual([1]);
  });

  it('covers a writer that has not loaded the dependent model', async () => {
    const { Book } = await press();
    const schema = schemaOf({ _id: Number, name: String }, { searchOn: ['name'] });
    const Lone = modelOf(await db.connect(), 'Publisher', schema);
    await (await watch()).close();
    await Lone.updateMany({}, { name: 'Eastgate' });
    await watch();
    await soon(Book, 'eastgate').toEqual([1]);
  });

  it('reports a document that fails and goes on, even if its callbacks throw', async () => {
    const schema = schemaOf({ _id: Object, text: String }, { searchOn: ['loud'] });
    schema.virtual('loud').get(function (this: Plain) {
      return this.text.toUpperCase();
    });
    const Note = modelOf(db.connection, 'Note', schema);
    const reported: string[] = [];
    await watch({
      onError: ({ message }) => {
        reported.push(message);
        throw new Error('from the callback');
      },
    });
    await raw(Note).insertMany([{ _id: 0 }, { _id: 1, text: 'Elm' }, { _id: '1', text: 'Elm' }]);
    await soon(Note, 'elm').toEqual([1, '1']);
    await expect.poll(() => reported[0]).toMatch(/^Note 0: .*toUpperCase/);
  });

  it('ends when its connection is closed', async () => {
    const connection = await db.connect();
    await definePress(connection);
    const listeners = connection.listenerCount('close');
    await watch({ onError: () => {} }, connection);
    expect(connection.listenerCount('close')).toBe(listeners + 1);
    await connection.close();
    expect(connection.listenerCount('close')).toBe(listeners);
  });

  it('refuses a connection without searchable models', async () => {
    await expect(watchSearch(db.connection)).rejects.toThrow('no searchable model');
  });
});
