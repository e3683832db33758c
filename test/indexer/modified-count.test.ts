import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { SearchRefreshError } from '../../src/index.js';
import { useDatabase } from '../support/database.js';
import { failing } from '../support/fail-point.js';
import { found, holdBefore, modelOf, type Plain, ready, schemaOf, type TestModel, unfinished } from './support.js';

const PATHS = {
  _id: Number,
  code: String,
  name: String,
  score: Number,
  views: Number,
  tags: [String],
  parts: [{ _id: false, label: String, note: String }],
  extra: Object,
};
const SEARCH_ON = ['name', 'score', 'tags', 'parts.label', 'extra'];
const SEED = [
  { _id: 1, code: 'a', name: 'Harbor', score: 5, views: 1, tags: ['red'], parts: [{ label: 'oar', note: 'x' }] },
  { _id: 2, code: 'b', name: 'Meadow', score: 9, views: 1, tags: ['blue'], parts: [], extra: { size: 1.5 } },
];

/** Each changes neither document, one of them, or both. */
const UPDATES: [update: Plain, options?: Plain][] = [
  [{ $set: { name: 'Harbor' } }],
  [{ $set: { name: 'HARBOR' } }],
  [{ $set: { name: 'HARBOR' } }, { collation: { locale: 'en', strength: 1 } }],
  [{ $set: { name: 'Harbor', views: 1 } }],
  [{ $set: { name: 'Harbor', views: 2 } }],
  [{ $set: { parts: [{ label: 'oar', note: 'y' }] } }],
  [{ $set: { 'extra.size': 1.6 } }],
  [{ $set: { extra: null } }],
  [{ $unset: { extra: 1 } }],
  [{ $rename: { 'extra.size': 'extra.width' } }],
  [{ $addToSet: { tags: 'red' } }],
  [{ $addToSet: { tags: { $each: ['red', 'blue'] } } }],
  [{ $addToSet: { tags: 'red' }, $inc: { views: 1 } }],
  [{ $pull: { tags: 'blue' } }],
  [{ $pull: { parts: { label: { $in: ['sail'] } } } }],
  [{ $pullAll: { tags: ['green'] } }],
  [{ $pop: { parts: 1 } }],
  [{ $push: { tags: { $each: ['green'], $slice: 1 } } }],
  [{ $max: { score: 5 } }],
  [{ $min: { score: 5 } }],
  [{ $mul: { score: 1 } }],
  [{ $inc: { score: 0 } }],
  [{ $set: { 'tags.$[tag]': 'green' } }, { arrayFilters: [{ tag: 'blue' }] }],
  [{ $set: { 'parts.$[].label': 'oar' } }],
  [[{ $set: { tags: { $setUnion: ['$tags', ['red']] } } }], { updatePipeline: true }],
];

type Call = (model: TestModel, update: () => never, options: Plain) => PromiseLike<Plain>;
const CALLS: [string, Call][] = [
  ['updateOne by id', (m, update, options) => m.updateOne({ _id: 1 }, update(), options)],
  ['updateOne by filter', (m, update, options) => m.updateOne({ code: 'a' }, update(), options)],
  ['an upsert by id', (m, update, options) => m.updateOne({ _id: 1 }, update(), { ...options, upsert: true })],
  ['an upsert by filter', (m, update, options) => m.updateOne({ code: 'a' }, update(), { ...options, upsert: true })],
  ['updateMany', (m, update, options) => m.updateMany({}, update(), options)],
  [
    'a transaction',
    (m, update, options) =>
      m.db.transaction(async (session) => {
        const one = await m.updateOne({ code: 'a' }, update(), { ...options, session });
        return { ...(await m.updateMany({}, update(), { ...options, session })), upsertedCount: one.modifiedCount };
      }),
  ],
  [
    'bulkWrite by id, twice on one document',
    (m, update, options) =>
      m.bulkWrite([1, 2, 2].map((_id) => ({ updateOne: { filter: { _id }, update: update(), ...options } }))),
  ],
  [
    'bulkWrite by filter',
    (m, update, options) =>
      m.bulkWrite(['a', 'b'].map((code) => ({ updateOne: { filter: { code }, update: update(), ...options } }))),
  ],
];

describe('modifiedCount', () => {
  const db = useDatabase({ per: 'suite' });
  let models: Record<'Bare' | 'Source' | 'Dependent', TestModel>;

  async function seed(): Promise<void> {
    const reset = SEED.map((replacement) => ({
      replaceOne: { filter: { _id: replacement._id }, replacement: structuredClone(replacement), upsert: true },
    }));
    await Promise.all([models.Bare, models.Source].map((model) => model.bulkWrite(structuredClone(reset))));
  }

  beforeAll(async () => {
    const define = (name: string, paths: Plain, searchOn?: string[]) =>
      modelOf(db.connection, name, schemaOf(paths, searchOn && { searchOn }));
    models = await ready({
      Bare: define('Bare', PATHS),
      Source: define('Source', PATHS, SEARCH_ON),
      Dependent: define('Dependent', { _id: Number, source: { type: Number, ref: 'Source' } }, ['source']),
    });
    await models.Dependent.insertMany([1, 2, 3].map((_id) => ({ _id, source: _id })));
  });

  beforeEach(async () => {
    await models.Source.deleteMany();
    await seed();
    return async () => expect(await unfinished(db.connection)).toEqual([]);
  });

  it.each(CALLS)('of %s is that of plain Mongoose, and search follows', async (_, call) => {
    for (const [update, options = {}] of UPDATES) {
      await seed();
      const [expected, actual] = await Promise.all(
        [models.Bare, models.Source].map(async (model) => {
          const result = await call(model, () => structuredClone(update) as never, { ...options });
          return [
            result.matchedCount,
            result.modifiedCount,
            result.upsertedCount,
            await model.find().sort('_id').lean(),
          ];
        }),
      );
      expect(actual, JSON.stringify(update)).toEqual(expected);
      for (const model of [models.Source, models.Dependent]) expect((await model.checkSearch()).examples).toEqual([]);
    }
  });

  it.each<[string, (model: TestModel, tag: string) => PromiseLike<{ modifiedCount: number }>]>([
    ['by id', (m, tags) => m.updateOne({ _id: 1 }, { $addToSet: { tags } })],
    ['by filter', (m, tags) => m.updateOne({ code: 'a' }, { $addToSet: { tags } })],
    ['in bulk', (m, tags) => m.bulkWrite([{ updateOne: { filter: { _id: 1 }, update: { $addToSet: { tags } } } }])],
  ])('tells exactly one of the concurrent writers of each element that it was first: %s', async (_, add) => {
    const tags = ['elm', 'oak', 'yew'].flatMap((tag) => Array<string>(6).fill(tag));
    const results = await Promise.all(tags.map((tag) => add(models.Source, tag)));
    expect(tags.filter((_, at) => results[at]?.modifiedCount)).toEqual(['elm', 'oak', 'yew']);
    expect(await found(models.Dependent, 'elm oak yew')).toEqual([1]);
  });

  it('tells exactly one of the concurrent writers of a value, or of a new document, that it was first', async () => {
    const total = async (write: () => PromiseLike<Plain>) => {
      const results = await Promise.all(Array.from({ length: 8 }, write));
      return results.reduce((sum, { modifiedCount, upsertedCount }) => sum + modifiedCount + upsertedCount, 0);
    };
    const { Source, Dependent } = models;
    expect(await total(() => Source.updateOne({ _id: 1 }, { name: 'Summit' }))).toBe(1);
    expect(await total(() => Source.updateOne({ _id: 3 }, { $addToSet: { tags: 'summit' } }, { upsert: true }))).toBe(
      1,
    );
    expect(await found(Dependent, 'summit')).toEqual([1, 3]);
  });

  it('lets concurrent claims by one filter take a document each', async () => {
    const claim = () => models.Source.updateOne({ views: 1 }, { views: 2, name: 'Claimed' });
    const results = await Promise.all([claim(), claim(), claim()]);
    expect(results.map(({ modifiedCount }) => modifiedCount).sort()).toEqual([0, 1, 1]);
    expect(await found(models.Dependent, 'claimed')).toEqual([1, 2]);
  });

  it('leaves a document untouched where an update by id sets what it already has', async () => {
    const stored = () => models.Source.collection.findOne({ _id: 1 as never });
    const before = await stored();
    await models.Source.updateOne({ _id: 1 }, { name: 'Harbor' });
    expect(await stored()).toEqual(before);
  });

  describe('with the marks apart from the update', () => {
    const add = () => models.Source.updateOne({ _id: 1 }, { $addToSet: { tags: 'green' } }).exec();

    it('a sync that clears the first mark before the update loses nothing', async () => {
      const gate = holdBefore(models.Source, 'updateOne');
      const adding = add();
      await gate.reached;
      await models.Dependent.syncSearch();
      expect(await unfinished(db.connection)).toEqual([]);
      gate.open();
      await adding;
      expect(await found(models.Dependent, 'green')).toEqual([1]);
    });

    it('a failure after the update is a SearchRefreshError, and leaves the first mark for sync', async () => {
      await expect(failing(db, { commands: ['update'], skip: 2 }, add)).rejects.toBeInstanceOf(SearchRefreshError);
      await models.Dependent.syncSearch();
      expect(await found(models.Dependent, 'green')).toEqual([1]);
    });
  });
});
