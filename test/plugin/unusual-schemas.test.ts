import { Schema } from 'mongoose';
import { searchMagic } from 'mongoose-search-magic';
import { expect, it } from 'vitest';
import { found, modelOf, schemaOf } from '../indexer/support.js';
import { useDatabase } from '../support/database.js';

const db = useDatabase();
const QUIET = { suppressReservedKeysWarning: true };

it('follows writes where a searched path starts with $', async () => {
  const shop = schemaOf({ _id: Number, name: String, $city: String }, { searchOn: ['name', '$city'] });
  const paths = { _id: Number, name: String, $price: String, shop: { type: Number, ref: 'Shop' } };
  const Shop = modelOf(db.connection, 'Shop', shop);
  const Item = modelOf(db.connection, 'Item', schemaOf(paths, { searchOn: ['name', '$price', 'shop'] }));
  await Shop.create({ _id: 1, name: 'Corner', $city: 'Porto' });
  await Item.create({ _id: 1, name: 'Oak', $price: 'cheap', shop: 1 });
  await Item.updateOne({ _id: 1 }, { name: 'Elm' });
  await Shop.updateMany({}, { name: 'Market' });
  expect(await found(Item, 'elm cheap market porto')).toEqual([1]);
  expect(await Item.checkSearch()).toMatchObject({ scanned: 1, stale: 0 });
});

it.each(['get', 'set', 'init'])('reads documents that have a path named %s', async (name) => {
  const part = new Schema({ [name]: String }, QUIET);
  const schema = new Schema({ _id: Number, [name]: String, part, parts: [part] }, QUIET);
  schema.virtual('label').get(() => 'ash');
  schema.plugin(searchMagic, { searchOn: [name, 'part', 'label'] });
  const Item = modelOf(db.connection, 'Item', schema as unknown as Schema);
  await Item.create({ _id: 1, [name]: 'oak', part: { [name]: 'elm' }, parts: [{ [name]: 'yew' }] });
  expect(await found(Item, 'oak elm ash')).toEqual([1]);
  for (const select of ['', 'arrangeable_values']) {
    const item = await Item.findOne().select(select).orFail();
    expect([item.matchesSearch('oak elm'), item.matchesSearch('fir')]).toEqual([true, false]);
  }
  const item = await Item.findOne().select('+arrangeable_values').orFail();
  expect(Object.values(Reflect.get(item, 'arrangeable_values'))).toContain('oak');
});

it.each(['write', 'read'])('lets a first transaction that starts with a %s wait for the indexes', async (first) => {
  const define = (name: string) =>
    modelOf(db.connection, name, schemaOf({ _id: Number, name: String }, { searchOn: ['name'] }));
  const [Post, Tag] = [define('Post'), define('Tag')];
  const session = await db.connection.startSession();
  session.startTransaction();
  if (first === 'read') await Post.findOne().session(session);
  await Post.create([{ _id: 1, name: 'oak' }], { session });
  await Tag.create([{ _id: 1, name: 'elm' }], { session });
  await session.commitTransaction();
  await session.endSession();
  expect([await found(Post, 'oak'), await found(Tag, 'elm')]).toEqual([[1], [1]]);
});
