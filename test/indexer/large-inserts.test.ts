import { describe, expect, it } from 'vitest';
import { useDatabase } from '../support/database.js';
import { failing } from '../support/fail-point.js';
import { definePress, found, modelOf, type Plain, ready, schemaOf, type TestModel, unfinished } from './support.js';

const db = useDatabase();

const COUNT = 1200;
const notes = (changes: Record<number, Plain> = {}) =>
  Array.from({ length: COUNT }, (_, _id) => ({ _id, text: `note ${_id}`, ...changes[_id] }));

function defineTwins() {
  const paths = { _id: Number, text: { type: String, required: true } };
  return ready({
    Ours: modelOf(db.connection, 'Ours', schemaOf(paths, { searchOn: ['text'] })),
    Theirs: modelOf(db.connection, 'Theirs', schemaOf(paths)),
  });
}

const idsIn = (documents?: Plain[]) => documents?.map(({ _id }) => _id);

/** All that a caller can learn of an insert. */
async function outcomeOf(model: TestModel, documents: Plain[], options: Plain) {
  const answer = await (model.insertMany(documents, options) as Promise<Plain>).then(
    (result) => (Array.isArray(result) ? idsIn(result) : { ...result, mongoose: result.mongoose?.results?.length }),
    (error) => ({
      name: error.name,
      code: error.code,
      message: error.message.replace(new RegExp(model.modelName, 'i'), ''),
      insertedCount: error.insertedCount,
      insertedIds: error.insertedIds,
      insertedDocs: idsIn(error.insertedDocs),
      results: error.results?.map((each: Plain) => each?.err?.index ?? each?._id),
      refused: error.writeErrors?.map((each: Plain) => [each.index, each.err.index, each.err.op._id]),
      answered: error.errorResponse?.writeErrors?.length,
      unconfirmed: error.result?.getWriteConcernError()?.errmsg,
      counted: error.result?.getWriteErrorCount(),
    }),
  );
  return { answer, stored: await model.collection.distinct('_id') };
}

describe('a large insertMany answers as it does without the plugin', () => {
  const duplicates = { 20: { _id: 3 }, 700: { _id: 4 }, 1199: { _id: 5 } };

  // The test server has one member.
  const writeConcern = { w: 2 };

  it.each<[string, Record<number, Plain>, Plain]>([
    ['documents', {}, {}],
    ['lean', {}, { lean: true }],
    ['a raw result', {}, { rawResult: true }],
    ['an unordered raw result', {}, { rawResult: true, ordered: false }],
    ['an early duplicate', duplicates, {}],
    ['a late duplicate', { 900: { _id: 3 } }, {}],
    ['a duplicate at the end', { 1199: { _id: 3 } }, {}],
    ['unordered duplicates', duplicates, { ordered: false }],
    ['a missed write concern', {}, { writeConcern }],
    ['a missed write concern and a late duplicate', { 900: { _id: 3 } }, { writeConcern }],
    ['a missed write concern and unordered duplicates', duplicates, { writeConcern, ordered: false }],
    ['an invalid document', { 900: { text: '' } }, {}],
    ['unordered duplicates and invalid documents', { ...duplicates, 600: { text: '' } }, { ordered: false }],
  ])('%s', async (_, changes, options) => {
    const { Ours, Theirs } = await defineTwins();
    const expected = await outcomeOf(Theirs, notes(changes), options);
    expect(await outcomeOf(Ours, notes(changes), options)).toEqual(expected);
    expect(await found(Ours, 'note')).toEqual(expected.stored);
  });
});

describe('a large insertMany', () => {
  it('goes out in parts that each carry its options', async () => {
    const { Ours } = await defineTwins();
    const options: Plain = { comment: 'load', writeConcern: { w: 1 } };
    const sent = await db.commands(() => Ours.insertMany(notes(), options));
    expect(sent.length).toBeGreaterThan(1);
    expect(sent.flatMap(({ command }) => idsIn(command.documents))).toEqual(idsIn(notes()));
    for (const { command } of sent) expect(command).toMatchObject(options);
  });

  it('is one command in a transaction, and is undone with it', async () => {
    const { Ours } = await defineTwins();
    const session = await db.connection.startSession();
    session.startTransaction();
    expect(await db.commands(() => Ours.insertMany(notes(), { session }))).toHaveLength(1);
    await session.abortTransaction();
    await session.endSession();
    expect(await Ours.countDocuments()).toBe(0);
  });

  it.each([true, false])('stops at a part that fails, and what stands is found (ordered: %s)', async (ordered) => {
    const { Ours } = await defineTwins();
    const inserting = failing(db, { commands: ['insert'], skip: 1 }, () => Ours.insertMany(notes(), { ordered }));
    const error = await inserting.catch((thrown) => thrown);
    const stored = await Ours.collection.distinct('_id');
    expect(error).toMatchObject({ code: 8, insertedCount: stored.length });
    expect(stored.length).toBeGreaterThan(0);
    expect(await found(Ours, 'note')).toEqual(stored);
  });

  it('draws on relations and reaches dependents', async () => {
    const { Publisher, Book } = await definePress(db.connection);
    await Publisher.create({ _id: 1, name: 'Harbor' });
    await Book.insertMany(notes().map(({ _id }) => ({ _id, title: `tale${_id}x`, publisher: 1 })));
    expect(await found(Book, 'harbor')).toHaveLength(COUNT);
    expect(await found(Publisher, 'tale0x tale1199x')).toEqual([1]);
    expect(await unfinished(db.connection)).toEqual([]);
  });
});
