import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { SearchRefreshError, watchSearch } from '../../src/index.js';
import { useDatabase } from '../support/database.js';
import { failing } from '../support/fail-point.js';
import { definePress, found, modelOf, type Plain, schemaOf, type TestModel, unfinished } from './support.js';

const one = { _id: 1 };
const errorOf = (write: PromiseLike<unknown>) =>
  Promise.resolve(write).then(
    () => expect.unreachable('The write should have failed.'),
    (error) => error,
  );

describe('a virtual that throws', () => {
  const db = useDatabase({ per: 'suite' });
  let isBroken = false;
  let Shelf: TestModel;
  let Book: TestModel;

  beforeAll(() => {
    Shelf = modelOf(db.connection, 'Shelf', schemaOf({ _id: Number, name: String }, { searchOn: ['name'] }));
    const paths = { _id: Number, title: String, shelf: { type: Number, ref: 'Shelf' } };
    const book = schemaOf(paths, { searchOn: ['label', 'shelf'] });
    book.virtual('label').get(function (this: Plain) {
      if (isBroken && this._id === 1) throw new Error('no label');
      return this.title;
    });
    Book = modelOf(db.connection, 'Book', book);
  });

  beforeEach(async () => {
    isBroken = false;
    await Promise.all([Shelf.deleteMany(), Book.deleteMany()]);
    await Book.insertMany([1, 2].map((_id) => ({ _id, title: 'Harbor', shelf: 1 })));
    isBroken = true;
  });

  const summit = { title: 'Summit' };

  it.each<[string, () => PromiseLike<unknown>, Plain]>([
    ['updateOne', () => Book.updateOne(one, summit), { matchedCount: 1 }],
    ['findOneAndUpdate', () => Book.findOneAndUpdate(one, summit), { title: 'Harbor' }],
    ['replaceOne', () => Book.replaceOne(one, summit), { matchedCount: 1 }],
    [
      'insertMany',
      () => Book.deleteOne(one).then(() => Book.insertMany([{ ...one, ...summit }])),
      { insertedCount: 1 },
    ],
    ['bulkWrite', () => Book.bulkWrite([{ updateOne: { filter: one, update: summit } }]), { matchedCount: 1 }],
    ['a cascade', () => Shelf.create({ ...one, name: 'Summit' }), { insertedId: 1 }],
  ])('%s stands, says so, and sync finishes it', async (_, write, result) => {
    const error = await errorOf(write());
    expect(error).toBeInstanceOf(SearchRefreshError);
    expect(error).toMatchObject({ result, failed: [{ model: 'Book', id: 1, error: { message: 'no label' } }] });
    expect(await Book.syncSearch()).toMatchObject({ updated: 0, failed: [{ id: 1 }] });
    isBroken = false;
    expect(await Book.syncSearch()).toMatchObject({ updated: 1, failed: [] });
    expect(await found(Book, 'summit')).toContain(1);
    expect(await unfinished(db.connection)).toEqual([]);
  });

  it('leaves a saved document saved', async () => {
    await Book.deleteOne(one);
    const book = new Book({ ...one, ...summit });
    await expect(book.save()).rejects.toThrow(/write to Book succeeded.*Book 1: no label/);
    expect([book.isNew, book.isModified()]).toEqual([false, false]);
  });

  it('spares the other documents, and keeps one mark however often it fails', async () => {
    for (const title of ['Oak', 'Elm', 'Summit']) await errorOf(Book.updateMany({}, { title }));
    expect(await found(Book, 'summit')).toEqual([2]);
    expect((await Book.collection.findOne({ title: 'Summit' }))?._search.p).toHaveLength(1);
    isBroken = false;
    await Book.updateMany({}, { title: 'Ash' });
    expect(await unfinished(db.connection)).toEqual([]);
  });
});

describe('a server that fails', () => {
  const db = useDatabase();

  async function press() {
    const models = await definePress(db.connection);
    await models.Publisher.create({ ...one, name: 'Northwind' });
    await models.Book.create({ ...one, title: 'Harbor', publisher: 1 });
    // Renews the cached look-up, so that the first read to fail is that of the refresh.
    await models.Publisher.syncSearch();
    return models;
  }

  it.each<[string, (Publisher: TestModel) => PromiseLike<unknown>]>([
    ['an update', (Publisher) => Publisher.updateMany({}, { name: 'Eastgate' })],
    ['a delete', (Publisher) => Publisher.deleteOne(one)],
  ])('drops the connection after %s, and sync finishes it', async (_, write) => {
    const { Publisher, Book } = await press();
    const error = await failing(db, { commands: ['find'], closeConnection: true }, () => errorOf(write(Publisher)));
    expect(error).toMatchObject({ name: 'SearchRefreshError', failed: [], cause: { name: 'MongoNetworkError' } });
    expect(await found(Book, 'northwind')).toEqual([1]);
    await Book.syncSearch();
    expect([await found(Book, 'northwind'), await unfinished(db.connection)]).toEqual([[], []]);
  });

  it.each([
    ['update', (Publisher: TestModel) => Publisher.updateOne(one, { name: 'Eastgate' })],
    ['delete', (Publisher: TestModel) => Publisher.deleteOne(one)],
  ])("refuses the %s itself, and the error is the server's", async (command, write) => {
    const { Publisher, Book } = await press();
    const error = await failing(db, { commands: [command] }, () => errorOf(write(Publisher)));
    expect(error).toMatchObject({ name: 'MongoServerError', code: 8 });
    expect(await found(Book, 'northwind')).toEqual([1]);
  });

  it('fails after a commit, which still resolves, with a warning', async () => {
    const { Publisher, Book } = await press();
    const session = await db.connection.startSession();
    session.startTransaction();
    await Publisher.updateOne(one, { name: 'Eastgate' }, { session });
    const warned = once(process, 'warning');
    await failing(db, { commands: ['find'] }, () => session.commitTransaction());
    await session.endSession();
    expect((await warned)[0].message).toMatch(/transaction committed.*sync/);
    expect(await found(Book, 'eastgate')).toEqual([1]);
  });

  it('has lost the history that a watcher needs, so the watcher rebuilds', async () => {
    const { Book } = await press();
    await Book.collection.updateMany({}, { $set: { title: 'Summit' } });
    // A new watcher may see the last write before it, which must not be the one to recover.
    await Book.collection.updateMany({}, { $set: { views: 1 } });
    const errors: Error[] = [];
    const watcher = await failing(db, { commands: ['getMore'], errorCode: 286 }, async () => {
      const started = await watchSearch(db.connection, { onError: (error) => errors.push(error) });
      await expect.poll(() => errors.length).toBeGreaterThan(0);
      return started;
    });
    await expect.poll(() => found(Book, 'summit')).toEqual([1]);
    await watcher.close();
  });
});

describe('a document too large to index', () => {
  const db = useDatabase({ per: 'suite' });
  const TOO_LARGE = /16 MB.*"body".*match: 'prefix'/;
  let Page: TestModel;

  beforeAll(() => {
    const paths = { _id: Number, title: String, body: String, scan: Buffer };
    Page = modelOf(db.connection, 'Page', schemaOf(paths, { searchOn: ['title', 'body'] }));
  });

  it('is inserted whole, and the error names the field and the option', async () => {
    const body = 'word '.repeat(1_800_000);
    await expect(Page.create({ ...one, title: 'Atlas', body })).rejects.toThrow(TOO_LARGE);
    expect((await Page.findOne(one).lean())?.body).toHaveLength(body.length);
    expect(await found(Page, 'atlas')).toEqual([1]);
    await expect(Page.updateOne(one, { title: 'Globe' })).rejects.toThrow(TOO_LARGE);
    expect([await found(Page, 'globe'), await found(Page, 'atlas')]).toEqual([[1], []]);
    expect((await Page.checkSearch()).examples).toMatchObject([{ id: 1, reason: 'error' }]);
    await Page.updateOne(one, { body: 'short' });
    expect(await found(Page, 'globe short')).toEqual([1]);
  });

  it('is found by its other fields when one has too many keys', async () => {
    const noise = createHash('shake256', { outputLength: 750_000 }).digest('base64url').replace(/.{40}/g, '$& ');
    await expect(Page.create({ _id: 4, title: 'Noise', body: noise })).rejects.toThrow(TOO_LARGE);
    expect(await found(Page, 'noise')).toEqual([4]);
  });

  const body = Array.from({ length: 1500 }, (_, index) => `w${(index * 7919).toString(36)}rd`).join(' ');
  const scan = Buffer.alloc(16 * 1024 * 1024 - 40_000);

  it('is updated when an unsearched field takes the room', async () => {
    await Page.create({ _id: 2, scan });
    await expect(Page.updateOne({ _id: 2 }, { body })).rejects.toThrow(TOO_LARGE);
    expect(await Page.countDocuments({ _id: 2, body })).toBe(1);
  });

  it('is inserted when an unsearched field takes the room', async () => {
    await expect(Page.create({ _id: 3, scan, body })).rejects.toThrow(TOO_LARGE);
    expect(await Page.countDocuments({ _id: 3, body })).toBe(1);
  });
});
