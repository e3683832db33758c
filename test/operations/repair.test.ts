import { Types } from 'mongoose';
import { describe, expect, it } from 'vitest';
import { definePress, found, modelOf, type Plain, schemaOf, type TestModel, unfinished } from '../indexer/support.js';
import { useDatabase } from '../support/database.js';

const db = useDatabase();

function defineNote(searchOn = ['text'], connection = db.connection): TestModel {
  const schema = schemaOf({ _id: Object, text: String, kind: String }, { searchOn }, { autoIndex: false });
  schema.virtual('loud').get(function (this: Plain) {
    return this.text.toUpperCase();
  });
  return modelOf(connection, 'Note', schema);
}

const insertRaw = (model: TestModel, documents: Plain[]) => model.collection.insertMany(documents);
const legacy = (count: number) => Array.from({ length: count }, (_, _id) => ({ _id, text: 'Legacy' }));

/** Rebuilds two documents at a time, and stops after the second batch. */
async function interrupt(model: TestModel): Promise<void> {
  const stopping = new AbortController();
  const onProgress = ({ scanned }: { scanned: number }) => scanned === 4 && stopping.abort(new Error('stopped'));
  await expect(model.rebuildSearch({ batchSize: 2, signal: stopping.signal, onProgress })).rejects.toThrow('stopped');
}

describe('rebuildSearch', () => {
  it('indexes what the driver wrote, creates the indexes, and then has nothing to do', async () => {
    const Note = defineNote();
    await insertRaw(Note, legacy(5));
    const progress: unknown[] = [];
    const report = await Note.rebuildSearch({ batchSize: 3, onProgress: (each) => progress.push(each) });
    expect(report).toEqual({ scanned: 5, updated: 5, failed: [] });
    expect(progress).toEqual([3, 5].map((scanned) => ({ scanned, updated: scanned, failed: 0, total: 5 })));
    expect(await found(Note, 'legacy')).toHaveLength(5);
    expect(await Note.checkSearch()).toEqual({ scanned: 5, stale: 0, examples: [], missingIndexes: [] });
    expect(await Note.rebuildSearch()).toEqual({ scanned: 5, updated: 0, failed: [] });
  });

  it('builds a missing key index after the last write', async () => {
    const Note = defineNote();
    await insertRaw(Note, legacy(5));
    const sent = await db.commands(() => Note.rebuildSearch({ batchSize: 3 }));
    const own = sent.filter(({ collection }) => collection === Note.collection.name);
    const building = own.findIndex(({ command }) => command.indexes?.[0].key.has('_search.k'));
    expect(building).toBeGreaterThan(own.findLastIndex(({ name }) => name === 'update'));
  });

  it('keeps to a filter', async () => {
    const Note = defineNote();
    await insertRaw(Note, [...legacy(2), { _id: 2, text: 'Legacy', kind: 'memo' }]);
    expect(await Note.rebuildSearch({ filter: { kind: 'memo' } })).toMatchObject({ scanned: 1, updated: 1 });
  });

  it('reaches ids of every type', async () => {
    const Note = defineNote();
    const id = new Types.ObjectId();
    const ids = [null, 1, '1', id, String(id), { a: 1 }, new Date(1), true, Buffer.from('1')];
    for (const _id of ids) await Note.collection.updateOne({ _id } as Plain, { $set: { text: 'x' } }, { upsert: true });
    expect(await Note.rebuildSearch({ batchSize: 1 })).toEqual({ scanned: 9, updated: 9, failed: [] });
  });

  it('works under the strict Stable API', async () => {
    const Note = defineNote(['text'], await db.connect({ serverApi: { version: '1', strict: true } }));
    await insertRaw(Note, legacy(5));
    expect(await Note.rebuildSearch({ batchSize: 2 })).toMatchObject({ scanned: 5, updated: 5 });
  });

  it('resumes, and reports by id a document that failed before the interruption', async () => {
    const Note = defineNote(['loud']);
    await insertRaw(Note, [{ _id: -1 }, ...legacy(6)]);
    await interrupt(Note);
    expect(await Note.rebuildSearch()).toMatchObject({ scanned: 4, updated: 3, failed: [{ model: 'Note', id: -1 }] });
    expect(await found(Note, 'legacy')).toHaveLength(6);
  });

  it.each<[string, (Note: TestModel) => Promise<unknown>]>([
    ['with resume: false', (Note) => Note.rebuildSearch({ resume: false })],
    ['under another declaration', async () => defineNote(['text', 'kind'], await db.connect()).rebuildSearch()],
    [
      'a day later',
      async (Note) => {
        await db.connection.collection('search_magic_state').updateMany({}, { $set: { at: new Date(0) } });
        return Note.rebuildSearch();
      },
    ],
  ])('starts over %s', async (_, again) => {
    const Note = defineNote();
    await insertRaw(Note, legacy(6));
    await interrupt(Note);
    expect(await again(Note)).toMatchObject({ scanned: 6 });
  });

  it('runs while the app writes', async () => {
    const Note = defineNote();
    await insertRaw(Note, legacy(40));
    await Note.createIndexes();
    const writes = legacy(40).map(({ _id }) =>
      _id % 2 ? Note.deleteOne({ _id }) : Note.updateOne({ _id }, { text: 'Fresh' }),
    );
    await Promise.all([Note.rebuildSearch({ batchSize: 3 }), ...writes]);
    expect([await found(Note, 'legacy'), (await found(Note, 'fresh')).length]).toEqual([[], 20]);
  });

  it.each([{ batchSize: 0 }, { batchsize: 5 }, { filter: 'all' }])('refuses the options %o', async (options) => {
    await expect(defineNote().rebuildSearch(options as Plain)).rejects.toMatchObject({ code: 'invalid_option' });
  });
});

describe('checkSearch', () => {
  it('names each kind of drift and the missing indexes, and writes nothing', async () => {
    const Note = defineNote(['loud']);
    await Note.insertMany(legacy(2));
    await defineNote(['kind'], await db.connect()).create({ _id: 2, text: 'Legacy' });
    await Note.collection.updateOne({ _id: 1 } as Plain, { $set: { text: 'Fresh' } });
    await insertRaw(Note, [{ _id: 3, text: 'Legacy' }, { _id: 4 }]);
    const commands = await db.commands(async () => {
      expect(await Note.checkSearch()).toEqual({
        scanned: 5,
        stale: 4,
        examples: [
          { id: 1, reason: 'values', detail: 'loud' },
          { id: 2, reason: 'declaration', detail: 'loud' },
          { id: 3, reason: 'unindexed' },
          { id: 4, reason: 'error', detail: expect.stringContaining('toUpperCase') },
        ],
        missingIndexes: ['_search.k_1', '_search.p_1', '_search.g_1___t_1'],
      });
    });
    expect(new Set(commands.map(({ name }) => name))).toEqual(new Set(['count', 'find', 'listIndexes']));
  });
});

describe("cascade: 'deferred'", () => {
  it('refreshes the written document at once, and its dependents on sync', async () => {
    const { Publisher, Book } = await definePress(db.connection, { cascade: 'deferred' });
    await Publisher.create({ _id: 1, name: 'Northwind' });
    await Book.insertMany(['Oak', 'Elm'].map((title, _id) => ({ _id, title, publisher: 1 })));
    await Book.syncSearch();

    for (const name of ['Westend', 'Eastgate']) await Publisher.updateOne({ _id: 1 }, { name });
    await Book.deleteOne({ title: 'Oak' });
    expect([await found(Publisher, 'eastgate oak'), await found(Book, 'eastgate')]).toEqual([[1], []]);
    expect((await Publisher.collection.findOne())?._search.p).toHaveLength(1);

    expect(await Book.syncSearch()).toMatchObject({ updated: 2, failed: [] });
    expect([await found(Publisher, 'oak'), await found(Book, 'eastgate')]).toEqual([[], [1]]);
    expect(await unfinished(db.connection)).toEqual([]);
    expect(await Book.syncSearch()).toEqual({ scanned: 0, updated: 0, failed: [] });
  });

  it('keeps its marks through a rebuild of the source', async () => {
    const { Publisher, Book } = await definePress(db.connection, { cascade: 'deferred' });
    await Book.create({ _id: 1, publisher: 1 });
    await Book.syncSearch();
    await Publisher.create({ _id: 1, name: 'Northwind' });
    await Publisher.rebuildSearch();
    await Publisher.syncSearch();
    expect(await found(Book, 'northwind')).toEqual([1]);
  });
});

describe('an unacknowledged write', () => {
  it('is seen after a sync at the latest', async () => {
    const { Publisher, Book } = await definePress(db.connection);
    await Publisher.insertMany(['Northwind', 'Westend'].map((name, _id) => ({ _id, name })));
    await Book.insertMany([0, 1].map((_id) => ({ _id, publisher: _id })));
    const options = { writeConcern: { w: 0 } };
    await Publisher.updateOne({ _id: 0 }, { name: 'Eastgate' }, options);
    await Publisher.deleteOne({ name: 'Westend' }, options);
    await expect.poll(() => Publisher.distinct('name')).toEqual(['Eastgate']);
    await Book.syncSearch();
    expect([await found(Book, 'eastgate'), await found(Book, 'westend')]).toEqual([[0], []]);
  });
});
