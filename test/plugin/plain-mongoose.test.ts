import mongoose, { type SchemaOptions } from 'mongoose';
import { describe, expect, it, onTestFinished } from 'vitest';
import { SearchDefinitionError, SearchRefreshError } from '../../src/index.js';
import { found, modelOf, type Plain, schemaOf, type TestModel } from '../indexer/support.js';
import { useDatabase } from '../support/database.js';

const db = useDatabase();
const noteSchema = (options?: SchemaOptions) =>
  schemaOf(
    { _id: {}, title: String, tongue: String },
    { searchOn: { title: true, tongue: { as: 'language' } } },
    options,
  );
const defineNote = (options?: SchemaOptions) => modelOf(db.connection, 'Note', noteSchema(options));
const indexNames = async (model: TestModel) => (await model.collection.indexes()).map(({ name }) => name);

describe("the client's pkFactory", () => {
  it.each(['open', 'still connecting'])('gives lean inserts their ids on a connection that is %s', async (state) => {
    let next = 0;
    const connection = mongoose.createConnection();
    onTestFinished(() => connection.destroy());
    const open = () => connection.openUri(db.uri, { pkFactory: { createPk: () => `key${next++}` } });
    if (state === 'open') await open();
    const Note = modelOf(connection, 'Note', noteSchema());
    const inserting = Note.insertMany([{ title: 'Oak' }, { _id: 'own', title: 'Oak' }], { lean: true });
    if (state !== 'open') setImmediate(open);
    expect((await inserting).map(({ _id }) => _id)).toEqual(['key0', 'own']);
    expect(await found(Note, 'oak')).toEqual(['key0', 'own']);
    await Note.init();
  });
});

it('a connection that reads snapshots can rank and count', async () => {
  const notes = Array.from({ length: 30 }, (_, _id) => ({ _id, title: 'Oak table' }));
  const Note = defineNote();
  await Note.init();
  await Note.insertMany(notes, { writeConcern: { w: 'majority' } } as Plain);
  const connection = await db.connect({ readConcernLevel: 'snapshot', autoIndex: false, autoCreate: false });
  const Snapshot = modelOf(connection, 'Note', noteSchema());
  expect((await Snapshot.searchPage('oak table')).total).toBe(30);
  expect((await Snapshot.searchBox('oak tabel')).total).toBe(30);
});

describe('after a SearchRefreshError', () => {
  function defineFragile(): TestModel {
    const schema = schemaOf({ title: String }, { searchOn: ['label'] });
    schema.virtual('label').get(function (this: Plain) {
      if (this.title === 'bad') throw new Error('no label');
      return this.title;
    });
    return modelOf(db.connection, 'Fragile', schema);
  }

  it.each<[string, (model: TestModel, documents: never[]) => Promise<unknown>]>([
    ['insertMany', (model, documents) => model.insertMany(documents)],
    ['insertMany, unordered', (model, documents) => model.insertMany(documents, { ordered: false })],
    ['bulkSave', (model, documents) => model.bulkSave(documents)],
    ['bulkSave, unordered', (model, documents) => model.bulkSave(documents, { ordered: false })],
  ])('the documents of %s are saved, and can be saved again', async (_, write) => {
    const Base = defineFragile();
    for (const model of [Base, Base.discriminator('Kind', schemaOf({})) as unknown as TestModel]) {
      const documents = ['good', 'bad'].map((title) => new model({ title }));
      await expect(write(model, documents as never[])).rejects.toBeInstanceOf(SearchRefreshError);
      expect(documents.map((each) => each.isNew || each.isModified())).toEqual([false, false]);
      await documents[1]?.set({ title: 'mended' }).save();
      expect(await model.searchFor('mended').countDocuments()).toBe(1);
    }
  });

  it('the error of insertMany lists the documents as inserted', async () => {
    const inserting = defineFragile().insertMany([{ title: 'bad' }]);
    await expect(inserting).rejects.toMatchObject({ insertedDocs: [{ title: 'bad', isNew: false }] });
  });
});

describe('with autoCreate: false', () => {
  const collections = async () => (await db.connection.listCollections()).map(({ name }) => name);

  it.each<[string, (model: TestModel) => Promise<unknown>]>([
    ['the model', (model) => model.createCollection({ capped: true, size: 100_000 })],
    ['the connection', () => db.connection.createCollection('notes', { capped: true, size: 100_000 })],
  ])('the app can make the collection capped through %s, and the indexes follow', async (_, create) => {
    const Note = defineNote({ autoCreate: false });
    await Note.init();
    expect(await collections()).not.toContain('notes');
    await create(Note);
    await Note.create({ _id: 1, title: 'Oak' });
    expect(await Note.collection.isCapped()).toBe(true);
    await expect.poll(() => indexNames(Note)).toContain('_search.p_1');
  });

  it('a write that creates nothing leaves the indexes for a later one', async () => {
    const Note = defineNote({ autoCreate: false });
    await Note.init();
    await Note.deleteMany();
    await Note.updateMany({}, { title: 'Elm' });
    expect(await collections()).not.toContain('notes');
    await Note.updateOne({ _id: 1 }, { title: 'Elm' }, { upsert: true });
    await expect.poll(() => indexNames(Note)).toContain('_search.p_1');
  });

  it('a collection that exists gets its indexes at once', async () => {
    await db.connection.createCollection('notes');
    const Note = defineNote({ autoCreate: false });
    await Note.init();
    expect(await indexNames(Note)).toContain('_search.k_1');
  });
});

it('a time-series model is refused when it is defined', () => {
  const schema = schemaOf({ at: Date, note: String }, { searchOn: ['note'] }, { timeseries: { timeField: 'at' } });
  const define = () => modelOf(db.connection, 'Reading', schema);
  expect(define).toThrow(SearchDefinitionError);
  expect(define).toThrow(/Reading, "timeseries": A time-series collection/);
});

describe('a collection that works against search', () => {
  /** The warnings of starting the model and searching it twice. */
  async function warningsOf(model: TestModel): Promise<string[]> {
    const warnings: string[] = [];
    const listener = ({ name, message }: Error) => name === 'SearchMagicWarning' && warnings.push(message);
    process.on('warning', listener);
    await model.init();
    await found(model, 'oak');
    await found(model, 'elm');
    await new Promise(setImmediate);
    process.off('warning', listener);
    return warnings;
  }
  const COLLATION = { locale: 'en', strength: 2 };

  it.each([true, false])('warns once of a collation that the schema lacks, with autoIndex %s', async (autoIndex) => {
    await db.connection.createCollection('notes', { collation: COLLATION });
    expect(await warningsOf(defineNote({ autoIndex }))).toEqual([
      expect.stringMatching(/collation.*"locale":"en","strength":2.*syncIndexes/),
    ]);
  });

  it('uses the index once the schema has the collation and the indexes are synced', async () => {
    await db.connection.createCollection('notes', { collation: COLLATION });
    await warningsOf(defineNote());
    db.connection.deleteModel('Note');
    const Note = defineNote({ collation: COLLATION, autoIndex: false });
    await Note.syncIndexes();
    expect(await warningsOf(Note)).toEqual([]);
    await Note.insertMany(Array.from({ length: 50 }, (_, _id) => ({ _id, title: _id ? 'Elm' : 'Oak' })));
    const plan: Plain = await Note.searchFor('oak').explain('executionStats');
    expect((plan[0] ?? plan).executionStats).toMatchObject({ nReturned: 1, totalDocsExamined: 1 });
  });

  it.each<[string, Plain, RegExp]>([
    ['a text index on $**', { '$**': 'text' }, /"\$\*\*_text".*"language".*name its paths/],
    ['a wildcard index', { '$**': 1 }, /"\$\*\*_1".*wildcardProjection/],
  ])('warns once of %s', async (_, keys, message) => {
    const Note = modelOf(db.connection, 'Note', noteSchema().index(keys));
    expect(await warningsOf(Note)).toEqual([expect.stringMatching(message)]);
  });

  it('is silent about indexes that leave the search values out', async () => {
    const wildcardProjection = { searchable_values: 0, arrangeable_values: 0, _search: 0 };
    const schema = noteSchema()
      .index({ title: 'text' })
      .index({ '$**': 1 }, { wildcardProjection } as Plain);
    const Note = modelOf(db.connection, 'Note', schema);
    expect(await warningsOf(Note)).toEqual([]);
    await Note.create({ _id: 1, title: 'Oak', tongue: 'Klingon' });
    expect(await found(Note, 'language:klingon')).toEqual([1]);
  });
});
