import { Schema } from 'mongoose';
import { describe, expect, it, onTestFinished } from 'vitest';
import { type MeaningOptions, watchSearch } from '../../src/index.js';
import { definePress, found, modelOf, type Plain, schemaOf, type TestModel } from '../indexer/support.js';
import { useDatabase } from '../support/database.js';
import { defineArticles, storedVector, TopicEmbedder, untilEmbedded, vectorAsStored } from './support.js';

const db = useDatabase();
const articles = (count: number) => Array.from({ length: count }, (_, _id) => ({ _id, title: `Refund ${_id}` }));

const WRITES: [string, (Article: TestModel, changes: Plain) => PromiseLike<unknown>][] = [
  ['save', async (Article, changes) => (await Article.findById(1))?.set(changes).save()],
  ['updateOne', (Article, changes) => Article.updateOne({ _id: 1 }, changes)],
  ['updateMany', (Article, changes) => Article.updateMany({}, changes)],
  ['a pipeline', (Article, changes) => Article.updateMany({}, [{ $set: changes }], { updatePipeline: true } as Plain)],
  ['replaceOne', (Article, changes) => Article.replaceOne({ _id: 1 }, changes)],
  ['a replace by no id', (Article, changes) => Article.findOneAndReplace({ price: 1 }, changes)],
  ['a bulk replace', (Article, replacement) => Article.bulkWrite([{ replaceOne: { filter: {}, replacement } }])],
  [
    'a transaction',
    (Article, changes) => Article.db.transaction((session) => Article.updateOne({ _id: 1 }, changes, { session })),
  ],
];

describe('the meaning option', () => {
  const embedder = new TopicEmbedder();

  it.each<[Plain, RegExp]>([
    [{ embedder: undefined }, /"meaning.embedder": It is required/],
    [{ embedder: { embedQuery() {} } }, /embedDocuments/],
    [{ name: undefined }, /"meaning.name": It is required/],
    [{ from: ['titel'] }, /"titel", which is not searched. Did you mean "title"/],
    [{ from: ['tenant'] }, /Add it to searchOn/],
    [{ from: ['price'] }, /holds no text/],
    [{ from: [] }, /one or more/],
    [{ weight: 2 }, /"weight" must be a number from 0 to 1/],
    [{ minSimilarity: Number.NaN }, /from 0 to 1/],
    [{ wieght: 1 }, /Did you mean "weight"/],
  ])('refuses %o', async (meaning, message) => {
    const { Article } = await defineArticles(db.connection, meaning as MeaningOptions);
    const refusal = { name: 'SearchDefinitionError', message: expect.stringMatching(message) };
    await expect(Article.create({ _id: 1 })).rejects.toMatchObject(refusal);
  });

  it('holds for a whole collection', async () => {
    const { Article } = await defineArticles(db.connection, false);
    Article.discriminator('Guide', schemaOf({ steps: String }, { searchOn: [], meaning: { embedder, name: 'x' } }));
    await expect(Article.create({ _id: 1 })).rejects.toThrow('whole collection');
  });

  it('costs a model without it no index, no stored part and no count', async () => {
    const { Article } = await defineArticles(db.connection, false);
    await Article.create({ _id: 1, title: 'Refund' });
    expect(JSON.stringify(await Article.collection.indexes())).not.toContain('_search.e');
    expect((await Article.collection.findOne())?._search).not.toHaveProperty('e');
    expect(await Article.syncSearch()).toEqual({ scanned: 0, updated: 0, failed: [] });
  });
});

describe('the text that is embedded', () => {
  const paths = { secret: { type: String, select: false }, code: String, notes: String, tags: [String] };
  const searchOn = {
    title: true,
    body: { markup: 'markdown' },
    tags: true,
    price: true,
    secret: true,
    notes: true,
    code: { explicitOnly: true },
  } as const;
  const article = { _id: 1, title: 'T', body: '**B**', tags: ['x', 'y'], price: 3, secret: 'S', notes: 'N', code: 'C' };

  it.each([
    [undefined, 'T\nB\nx\ny'],
    [['secret', 'code', 'title'], 'S\nC\nT'],
  ])('from %j is %j', async (from, text) => {
    const { Article, embedder } = await defineArticles(db.connection, { from }, { searchOn, deny: ['notes'] }, paths);
    await Article.create(article);
    await untilEmbedded(Article);
    expect(embedder.texts).toEqual([text]);
  });

  it('is cut to its start, between characters, and is never empty', async () => {
    const { Article, embedder } = await defineArticles(db.connection);
    await Article.create({ _id: 1, title: `a${'🙂 '.repeat(5000)}` }, { _id: 2, title: ' ', price: 3 });
    expect(await Article.syncSearch()).toMatchObject({ unembedded: 0 });
    expect(embedder.texts.map(({ length }) => length)).toEqual([8000]);
    expect(() => encodeURIComponent(embedder.texts[0] as string)).not.toThrow();
  });

  it('has nothing that is encrypted, also through a subdocument or a virtual', async () => {
    const encrypting = { encryptionType: 'csfle', autoCreate: false } as Plain;
    const person = () => ({ name: String, ssn: { type: String, encrypt: { keyId: [], algorithm: 'random' } } });
    const embedder = new TopicEmbedder();
    const define = (name: string, from?: string[]) => {
      const plugin = { searchOn: ['kin', 'label'], meaning: { embedder, name: 'topics', from } };
      const schema = schemaOf({ ...person(), kin: new Schema(person() as Plain, encrypting) }, plugin, encrypting);
      schema.virtual('label').get(function (this: Plain) {
        return [this.name, this.ssn].join('');
      });
      return modelOf(db.connection, name, schema);
    };
    const Chart = define('Chart');
    await Chart.create({ name: 'Ada', ssn: 'classified', kin: { name: 'Bo', ssn: 'classified' } });
    await untilEmbedded(Chart);
    expect(embedder.texts).toEqual(['Bo\nAda']);
    await expect(define('Leak', ['kin.ssn']).create({})).rejects.toThrow('not searched');
  });
});

describe('a write', () => {
  it('is embedded soon after, in batches, to 8 bits that no read shows', async () => {
    const { Article, embedder } = await defineArticles(db.connection);
    await Article.insertMany(articles(70));
    await untilEmbedded(Article);
    expect(embedder.calls.map(({ length }) => length)).toEqual([32, 32, 6]);
    expect(await storedVector(Article, 1)).toEqual([127, 0, 0, 0]);
    expect(Object.keys((await Article.findById(1).lean()) ?? {})).toEqual(['_id', 'title', '__v']);
  });

  it.each(WRITES)('by %s drops the vector of the older text at once, and gets a new one', async (_, write) => {
    const { Article, embedder } = await defineArticles(db.connection);
    await Article.create({ _id: 1, title: 'Refund', price: 1 });
    await untilEmbedded(Article);
    const held = embedder.holdNext();
    await write(Article, { title: 'Parcel' });
    expect(await storedVector(Article, 1)).toBeUndefined();
    (await held)();
    await untilEmbedded(Article);
    expect(await storedVector(Article, 1)).toEqual(vectorAsStored('Parcel'));
  });

  it.each(WRITES)('by %s keeps the vector of a text that it leaves as it was', async (_, write) => {
    const { Article, embedder } = await defineArticles(db.connection);
    await Article.create({ _id: 1, title: 'Refund', body: 'soon', price: 1 });
    await untilEmbedded(Article);
    await write(Article, { title: 'Refund', body: '*soon*', price: 2 });
    expect(await storedVector(Article, 1)).toEqual(vectorAsStored('Refund'));
    await Article.rebuildSearch();
    expect(embedder.calls).toHaveLength(1);
  });

  it.each(WRITES)('by %s that races its own embedding ends with the newer vector', async (_, write) => {
    const { Article, embedder } = await defineArticles(db.connection);
    const first = embedder.holdNext();
    await Article.create({ _id: 1, title: 'Refund', price: 1 });
    const answerFirst = await first;
    await write(Article, { title: 'Parcel' });
    const second = embedder.holdNext();
    answerFirst();
    const answerSecond = await second;
    expect(await storedVector(Article, 1)).toBeUndefined();
    answerSecond();
    await untilEmbedded(Article);
    expect(await storedVector(Article, 1)).toEqual(vectorAsStored('Parcel'));
  });

  it('of another field, or a sync, does not repeat an embedding that is under way', async () => {
    const { Article, embedder } = await defineArticles(db.connection);
    const held = embedder.holdNext();
    await Article.create({ _id: 1, title: 'Refund' });
    const answer = await held;
    await Article.updateOne({ _id: 1 }, { price: 2 });
    const syncing = Article.syncSearch();
    answer();
    expect(await syncing).toMatchObject({ unembedded: 0 });
    expect(embedder.texts).toEqual(['Refund']);
  });

  it('pays once for a text that several documents have', async () => {
    const { Article, embedder } = await defineArticles(db.connection);
    await Article.insertMany([1, 2].map((_id) => ({ _id, title: 'Refund' })));
    await untilEmbedded(Article);
    await Article.create({ _id: 3, title: 'Refund' });
    await untilEmbedded(Article);
    expect(embedder.texts).toEqual(['Refund']);
  });

  it('that is rolled back reaches no embedder', async () => {
    const { Article, embedder } = await defineArticles(db.connection);
    const failing = db.connection.transaction(async (session) => {
      await Article.create([{ _id: 1, title: 'Draft' }], { session });
      throw new Error('Undo');
    });
    await expect(failing).rejects.toThrow('Undo');
    await Article.create({ _id: 2, title: 'Refund' });
    await untilEmbedded(Article);
    expect(embedder.texts).toEqual(['Refund']);
  });

  it.each(WRITES)('by %s in a process without meaning leaves no vector of the older text', async (_, write) => {
    const { Article } = await defineArticles(db.connection);
    await Article.create({ _id: 1, title: 'Refund', price: 1 });
    await untilEmbedded(Article);
    await write((await defineArticles(await db.connect(), false)).Article, { title: 'Parcel' });
    expect(await storedVector(Article, 1)).toBeUndefined();
    await Article.syncSearch();
    expect(await storedVector(Article, 1)).toEqual(vectorAsStored('Parcel'));
  });

  it.each(['inline', 'deferred'] as const)('of a related document is followed by an %s cascade', async (cascade) => {
    const meaning = { embedder: new TopicEmbedder(), name: 'topics' };
    const { Publisher, Book } = await definePress(db.connection, { meaning, cascade });
    await Publisher.create({ _id: 1, name: 'Refund' });
    await Book.create({ _id: 1, title: 'Harbor', publisher: 1 });
    await untilEmbedded(Book);
    await Publisher.updateOne({ _id: 1 }, { name: 'Parcel' });
    if (cascade === 'deferred') await Publisher.syncSearch();
    else await untilEmbedded(Book);
    expect(await storedVector(Book, 1)).toEqual(vectorAsStored('Parcel'));
  });
});

describe('what is left', () => {
  async function turnedOn(count: number, before: Partial<MeaningOptions> | false = false) {
    const earlier = await defineArticles(await db.connect(), before);
    await earlier.Article.insertMany(articles(count));
    if (before) await untilEmbedded(earlier.Article);
    return defineArticles(db.connection);
  }

  it('after meaning is turned on is counted by check, leaves the words current, and is finished by sync', async () => {
    const { Article } = await turnedOn(40);
    expect(await Article.checkSearch()).toMatchObject({ stale: 0, unembedded: 40 });
    expect(await Article.syncSearch()).toEqual({ scanned: 0, updated: 0, failed: [], embedded: 40, unembedded: 0 });
    expect(await Article.checkSearch()).toMatchObject({ stale: 0, unembedded: 0, missingIndexes: [] });
  });

  it('is finished by rebuild, within its filter and with progress', async () => {
    const { Article, embedder } = await turnedOn(50);
    const seen: unknown[] = [];
    const onProgress = ({ embedding }: Plain) => embedding && seen.push([embedding.done, embedding.total]);
    const report = await Article.rebuildSearch({ filter: { _id: { $lt: 40 } }, onProgress });
    expect(report).toEqual({ scanned: 40, updated: 0, failed: [], embedded: 40, unembedded: 0 });
    expect(seen).toEqual([0, 32, 40].map((done) => [done, 40]));
    expect(embedder.texts).toHaveLength(40);
  });

  it('is finished by a watcher, which also embeds what the driver writes', async () => {
    const { Article } = await turnedOn(3);
    const watcher = await watchSearch(db.connection);
    onTestFinished(() => watcher.close());
    await untilEmbedded(Article);
    await (Article.collection as Plain).updateOne({ _id: 1 }, { $set: { title: 'Parcel' } });
    await untilEmbedded(Article);
    expect(await storedVector(Article, 1)).toEqual(vectorAsStored('Parcel'));
    await watcher.close();
  });

  it('includes every vector of another name, whatever its size', async () => {
    const wide = new TopicEmbedder();
    wide.answer = (texts) => texts.map(() => [1, 2, 3, 4, 5, 6]);
    const { Article, embedder } = await turnedOn(3, { name: 'older', embedder: wide });
    expect(await Article.checkSearch()).toMatchObject({ stale: 0, unembedded: 3 });
    await Article.syncSearch();
    expect(embedder.texts).toHaveLength(3);
    expect(await storedVector(Article, 1)).toEqual([127, 0, 0, 0]);
  });

  it('after a change of from costs nothing where the text stays the same', async () => {
    const { Article, embedder } = await turnedOn(3, { from: ['title'] });
    expect(await Article.syncSearch()).toMatchObject({ embedded: 3, unembedded: 0 });
    expect(embedder.calls).toEqual([]);
    expect(await storedVector(Article, 1)).toEqual([127, 0, 0, 0]);
  });

  it('is found through an index', async () => {
    const { Article } = await turnedOn(20);
    await Article.syncSearch();
    const commands = await db.commands(() => Article.syncSearch());
    const { count, query } = commands.find(({ name }) => name === 'count')?.command ?? {};
    const plan = await db.connection.db?.command({ explain: { count, query }, verbosity: 'executionStats' });
    expect(plan?.executionStats).toMatchObject({ totalDocsExamined: 0 });
    expect(await found(Article, 'refund')).toHaveLength(20);
  });
});
