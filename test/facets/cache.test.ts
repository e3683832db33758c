import { type Connection, type mongo, Schema } from 'mongoose';
import { afterEach, expect, it, vi } from 'vitest';
import { profileOf } from '../../src/execute/profile.js';
import { countResults } from '../../src/facets/counts.js';
import { searchable } from '../../src/index.js';
import { contextOf } from '../../src/resolve/context.js';
import type { AnyModel } from '../../src/schema/models.js';
import { shapeOf } from '../../src/search/page-options.js';
import { useDatabase } from '../support/database.js';

const db = useDatabase();
afterEach(() => void vi.useRealTimers());

async function open() {
  const Maker = db.model('Maker', searchable(new Schema({ name: String }), { searchOn: ['name'] }));
  const schema = new Schema({ shop: String, maker: { type: Schema.Types.ObjectId, ref: 'Maker' } });
  const Mug = db.model('Mug', searchable(schema, { searchOn: ['maker'] }));
  await Promise.all([Maker.init(), Mug.init()]);
  const maker = await Maker.create({ name: 'Acme' });
  await Mug.insertMany(['a', 'a', 'b'].map((shop) => ({ shop, maker: maker._id })));
  const model = Mug as unknown as AnyModel;
  const shape = shapeOf({ facets: ['maker_name'] }, contextOf(profileOf(model), {}));
  const makers = async (shop = 'a', options: mongo.FindOptions = {}) => {
    const { facets } = await countResults(model, { shop }, { ...shape, mayBeCached: true }, options);
    return facets.maker_name?.map(({ value, count }) => `${value} ${count}`).join();
  };
  return { Maker, Mug, makers };
}

it('answers the same filter from memory for a few seconds, except in a session', async () => {
  const { Mug, makers } = await open();
  vi.useFakeTimers({ toFake: ['Date'] });
  expect([await makers('a'), await makers('b')]).toEqual(['Acme 2', 'Acme 1']);
  await Mug.collection.deleteOne({ shop: 'a' });
  expect(await db.commands(async () => expect(await makers()).toBe('Acme 2'))).toEqual([]);
  expect(await db.connection.withSession((session) => makers('a', { session }))).toBe('Acme 1');
  vi.setSystemTime(Date.now() + 3000);
  expect(await makers()).toBe('Acme 1');
});

it.each([
  [100, 10_000],
  [2000, 30_000],
])('keeps counts that took %i ms for %i ms', async (took, lifetime) => {
  const { Mug, makers } = await open();
  vi.useFakeTimers({ toFake: ['Date'] });
  const started = Date.now();
  const counting = makers();
  vi.setSystemTime(started + took);
  await counting;
  await Mug.collection.deleteOne({ shop: 'a' });
  vi.setSystemTime(started + lifetime - 1);
  expect(await makers()).toBe('Acme 2');
  vi.setSystemTime(started + lifetime);
  expect(await makers()).toBe('Acme 1');
});

it('serves searchBox by the filter that the hooks end up with, until another connection’s cascade', async () => {
  let shop = 'a';
  const define = ({ model }: Pick<Connection, 'model'>) => {
    const schema = new Schema({ shop: String, maker: { type: Schema.Types.ObjectId, ref: 'Maker' } });
    schema.pre('find', function () {
      this.where({ shop });
    });
    const Maker = model('Maker', searchable(new Schema({ name: String }), { searchOn: ['name'] }));
    return { Maker, Mug: model('Mug', searchable(schema, { searchOn: ['maker'] })) };
  };
  const second = await db.connect();
  const [{ Maker, Mug }, other] = [define(db), define({ model: second.model.bind(second) })];
  const maker = await Maker.create({ name: 'Acme' });
  await Mug.insertMany(['a', 'a', 'b'].map((name) => ({ shop: name, maker: maker._id })));
  const makers = async () => (await Mug.searchBox('', { facets: ['maker_name'], perPage: 0 })).facets.maker_name;
  vi.useFakeTimers({ toFake: ['Date'] });
  expect(await makers()).toEqual([{ value: 'Acme', count: 2 }]);
  expect((await db.commands(makers)).filter(({ name }) => name === 'aggregate')).toEqual([]);
  shop = 'b';
  expect(await makers()).toEqual([{ value: 'Acme', count: 1 }]);
  await other.Maker.updateOne({}, { name: 'Zenith' });
  expect(await makers()).toEqual([{ value: 'Zenith', count: 1 }]);
});

type Models = Awaited<ReturnType<typeof open>>;

it.each<[string, (models: Models) => unknown, string]>([
  [
    'an update of a path that is only in the filter',
    ({ Mug }) => Mug.updateOne({ shop: 'b' }, { shop: 'a' }),
    'Acme 3',
  ],
  ['a save', async ({ Mug }) => (await Mug.findOne({ shop: 'b' }))?.set('shop', 'a').save(), 'Acme 3'],
  ['a delete', ({ Mug }) => Mug.findOneAndDelete({ shop: 'a' }), 'Acme 1'],
  ['a bulk write', ({ Mug }) => Mug.bulkWrite([{ updateMany: { filter: {}, update: { shop: 'a' } } }]), 'Acme 3'],
  ['a cascade', ({ Maker }) => Maker.updateOne({}, { name: 'Zenith' }), 'Zenith 2'],
  [
    'the commit of a transaction',
    ({ Maker, makers }) =>
      db.connection.transaction(async (session) => {
        await Maker.updateOne({}, { name: 'Zenith' }, { session });
        expect(await makers()).toBe('Acme 2');
      }),
    'Zenith 2',
  ],
])('does not outlive %s', async (_, write, expected) => {
  const models = await open();
  expect(await models.makers()).toBe('Acme 2');
  await write(models);
  expect(await models.makers()).toBe(expected);
});
