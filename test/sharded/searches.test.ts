import { beforeAll, describe, expect, it } from 'vitest';
import { searchAcross } from '../../src/index.js';
import { modelOf, type Plain, type TestModel } from '../indexer/support.js';
import { catalogueModel, catalogueRows, checkPages } from '../support/catalogue.js';
import { useDatabase } from '../support/database.js';
import { defineShops, products } from './shops.js';
import { commandsOnShards, shardByHash, shardByRange } from './support.js';

type Search = (model: TestModel, filter: Plain) => PromiseLike<number>;

describe('searches on a sharded cluster', () => {
  const db = useDatabase({ per: 'suite' });
  let Brand: TestModel;
  let Product: TestModel;

  beforeAll(async () => {
    ({ Brand, Product } = await defineShops(db.connection));
    await Brand.create({ _id: 1, name: 'Northwind' });
    // Enough for each shop to pass the sample of its statistics, and to be ranked on the server.
    await Product.insertMany(products(1200));
  });

  /** The same model as a process that has just started has it: with no statistics, and before its first search. */
  async function coldModel(): Promise<TestModel> {
    const connection = await db.connect({ autoIndex: false, autoCreate: false });
    modelOf(connection, 'Brand', Brand.schema);
    return modelOf(connection, 'Product', Product.schema);
  }

  const page =
    (text: string, options?: Plain): Search =>
    async (model, filter) =>
      (await model.searchPage(text, { filter, ...options })).total;

  const box =
    (text: string, options?: Plain): Search =>
    async (model, filter) =>
      (await model.searchBox(text, { filter, ...options })).total;

  describe.each([
    ['ash', 'east', 'west'],
    ['yew', 'west', 'east'],
  ] as const)('of the tenant %s go to its shard alone, statistics included', (shop, own, other) => {
    it.each<[string, Search, number]>([
      ['a page', page('kettle'), 200],
      ['a page of several words', page('copper kettle northwind'), 200],
      ['a page with facets and highlights', page('kettle OR lantern', { facets: ['colour'], highlight: true }), 600],
      ['a page with a typo', page('lantren'), 400],
      ['a page of the empty query', page('', { facets: ['colour'] }), 600],
      ['the box, for a word', box('kettle', { facets: ['colour'] }), 200],
      ['the box, for two letters', box('ke'), 200],
      ['the box, for a typo', box('copper kettel'), 200],
      ['the box, for two words run together', box('copperkettle'), 200],
      ['the box, for a word too many', box('copper kettle zebra'), 200],
      ['the box, empty', box('', { facets: ['colour'] }), 600],
      ['the box, with groups', box('kettel', { distinct: 'colour', facets: ['colour'], tieBreak: 'colour' }), 2],
      ['the box, with pins', box('kettle', { pin: [2, 3], explain: true }), 201],
      ['a count', (model, filter) => model.searchFor('kettle').where(filter).countDocuments(), 200],
      [
        'a ranked query',
        async (model, filter) => (await model.searchFor('kettle').where(filter).byRelevance()).length,
        200,
      ],
      ['suggestions', async (model, filter) => (await model.suggestSearch('kett', { filter })).length, 1],
    ])('%s', async (_, search, expected) => {
      const model = await coldModel();
      const sent = await commandsOnShards(Product, async () => expect(await search(model, { shop })).toBe(expected));
      // The router asks one shard of its own choice for the list of indexes, once, and that reads no document.
      expect(sent[other].filter((command) => !command.listIndexes)).toEqual([]);
      expect(sent[own].length).toBeGreaterThan(0);
    });
  });

  it('without a tenant go to both, and page through every hit once, in order', async () => {
    const hits: Plain[] = [];
    const sent = await commandsOnShards(Product, async () => {
      for (let number = 1; number <= 4; number++) {
        hits.push(...(await Product.searchPage('kettle', { page: number, perPage: 100, lean: true })).hits);
      }
    });
    expect(Math.min(sent.east.length, sent.west.length)).toBeGreaterThan(0);
    expect(hits.map(({ doc }) => doc._id)).toEqual(Array.from({ length: 400 }, (_, at) => 3 * at + 1));
  });
});

describe('pages with pins, groups, distances and refinements are those of brute force', () => {
  const db = useDatabase({ per: 'suite' });
  const rows = catalogueRows(480);

  it('where every search meets both shards', async () => {
    const Item = catalogueModel(db, 'Hashed');
    await shardByHash(Item, '_id');
    await Item.insertMany(rows);
    await checkPages(Item.searchBox.bind(Item), { rows, seed: 6, numRuns: 14 });
    const across = (text: string, options: object) => searchAcross([Item], text, options);
    await checkPages(across, { rows, seed: 7, numRuns: 3, hasOrder: false });
  });

  it('where each tenant has a shard', async () => {
    const Item = catalogueModel(db, 'Ranged', { indexPrefix: ['shop'] }, { shardKey: { shop: 1 } });
    await shardByRange(Item, { shop: 'm' });
    await Item.insertMany(rows);
    await checkPages(Item.searchBox.bind(Item), { rows, seed: 8, numRuns: 10, shops: ['ash', 'yew', undefined] });
  });
});
