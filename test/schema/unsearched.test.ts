import { Schema } from 'mongoose';
import { searchable } from 'mongoose-search-magic';
import { expect, it } from 'vitest';
import { useDatabase } from '../support/database.js';
import { warningsOf } from '../support/models.js';

const db = useDatabase();

function productsOn(connection = db.connection) {
  const schema = new Schema({
    name: String,
    cost: Number,
    price: Number,
    color: String,
    tags: [String],
    extra: Object,
    secret: { type: String, select: false },
    parts: [new Schema({ size: Number })],
  });
  return connection.model('Product', searchable(schema, { searchOn: ['name', 'cost'], deny: ['cost'] }));
}

it('warns once of each path in order or facets that searchOn lacks, and ignores it', async () => {
  const models = [productsOn(), productsOn(db.connection.useDb(db.name))];
  await models[0]?.create({ name: 'Lamp', color: 'red' });
  const warnings = await warningsOf(async () => {
    for (const Product of [...models, ...models]) {
      const page = await Product.searchBox('lamp', { order: '-price', facets: ['color', 'parts.size'] });
      expect([page.total, page.facets]).toEqual([1, {}]);
    }
  });
  expect(warnings).toEqual([
    expect.stringMatching(/^Product: "order" ignores "price".* add "price": { explicitOnly: true } to searchOn/),
    expect.stringContaining('"facets" ignores "color"'),
    expect.stringContaining('"facets" ignores "parts.size"'),
  ]);
});

it('says nothing of denied, hidden or made-up names', async () => {
  const Product = productsOn();
  const names = ['cost', 'name', 'secret', '_search', 'nope', 'tags.7', 'extra.any', 'parts.3.size', 'constructor'];
  const search = () => Product.searchPage('', { order: names.join(), facets: names, deny: ['name'] });
  expect(await warningsOf(search)).toEqual([]);
});
