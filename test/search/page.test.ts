import mongoose, { Schema } from 'mongoose';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { type PageOptions, parseQuery, SearchQueryError, searchable } from '../../src/index.js';
import { useDatabase } from '../support/database.js';
import { openShop, type Shop } from '../support/shop.js';

const db = useDatabase({ per: 'suite' });
let Product: Shop;
beforeAll(async () => {
  Product = await openShop(db);
});

async function summary(query: string | null, options?: PageOptions) {
  const { hits, ...rest } = await Product.searchPage(query, options);
  return { titles: hits.map(({ doc }) => doc.title), ...rest };
}

describe('a page', () => {
  it('has hits with falling scores, and the figures', async () => {
    const { hits, ...rest } = await Product.searchPage('title:lamp', { perPage: 2 });
    expect(rest).toEqual({ total: 4, page: 1, pages: 2, facets: {}, usedTypos: false });
    expect(hits[0]).toEqual({
      doc: expect.any(Product),
      score: expect.any(Number),
      highlights: { title: [{ text: 'Lamp', ranges: [[0, 4]], html: '<mark>Lamp</mark>' }] },
    });
    expect(hits[0]?.score).toBeGreaterThan(hits[1]?.score ?? Number.NaN);
  });

  it.each<[string | null, PageOptions, object]>([
    ['title:lamp', { page: 2, perPage: 3 }, { titles: ['Lava lamp'], total: 4, page: 2, pages: 2 }],
    ['title:lamp', { page: '2', perPage: ' 2 ' }, { titles: ['Floor lamp', 'Lava lamp'], total: 4, page: 2 }],
    ['title:lamp', { page: 9 }, { titles: [], total: 4, page: 9, pages: 1 }],
    ['lamp', { page: null, perPage: '', order: null, highlight: null }, { total: 4, page: 1, pages: 1 }],
    ['lamp', { order: '-price, title' }, { titles: ['Lava lamp', 'Floor lamp', 'Desk lamp', 'Lamp'] }],
    ['title:lamp', { order: 'nonsense', perPage: 1 }, { titles: ['Lamp'] }],
    ['title:lamp', { order: '-price', deny: ['price'], perPage: 1 }, { titles: ['Lamp'] }],
    ['lamp OR chair', { filter: { shop: 'b' } }, { titles: ['Lava lamp'], total: 1 }],
    ['lamp', { filter: { price: '20' }, perPage: 1 }, { total: 2 }],
    ['desk chair', { mode: 'any' }, { total: 2 }],
    [null, { perPage: 1 }, { titles: ['Desk lamp'], total: 6, pages: 6 }],
    [' ', { blank: 'none' }, { titles: [], total: 0, page: 1, pages: 0 }],
  ])('%j with %j', async (query, options, expected) => {
    expect(await summary(query, options)).toMatchObject(expected);
  });

  it.each([undefined, 'price'])('selects, populates and is lean, in the order %s', async (order) => {
    const options = { order, select: 'title maker -_id', populate: { path: 'maker', select: 'name -_id' } };
    const { hits } = await Product.searchPage('floor', { ...options, lean: true });
    expect(hits.map(({ doc }) => doc)).toEqual([{ title: 'Floor lamp', maker: { name: 'North Wind' } }]);
    expect(hits[0]?.highlights).toHaveProperty('title');
    expect(hits[0]?.score).toEqual(order ? null : expect.any(Number));
  });

  it.each([true, false])('shows no stored or hidden field, with lean: %s', async (lean) => {
    expect(JSON.stringify(await Product.searchPage('desk lamp', { lean }))).not.toMatch(/_search|_values|recalled/);
  });

  it('takes a tree, and leaves the caller’s filter as it was', async () => {
    const filter = { $and: [{ price: '20' }] };
    expect((await Product.searchPage(parseQuery('lamp'), { filter })).total).toBe(2);
    expect(filter).toEqual({ $and: [{ price: '20' }] });
  });

  it('sends no count for a page that holds every match', async () => {
    await Product.searchPage('price > 0');
    const names = (await db.commands(() => Product.searchPage('price > 0'))).map(({ name }) => name);
    expect(names).not.toContain('count');
    expect(names.length).toBeLessThanOrEqual(3);
  });

  it('reads only its own documents for a blank search', async () => {
    const explained: unknown = await Product.searchFor('').byRelevance().limit(2).explain('executionStats');
    expect(JSON.stringify(explained)).toContain('"totalDocsExamined":2');
  });

  it.each<[object, string]>([
    [{ page: 0 }, '"page" must be a whole number from 1 to 5,000.'],
    [{ page: '1.5' }, '"page" must be'],
    [{ page: ['1', '2'] }, '"page" must be'],
    [{ page: 101, perPage: 1000 }, 'from 1 to 100.'],
    [{ perPage: '1001' }, '"perPage" must be a whole number from 0 to 1,000.'],
    [{ perPage: 'ten' }, '"perPage" must be'],
    [{ perpage: 5 }, 'Did you mean "perPage"'],
    [{ limit: 10 }, 'Did you mean "perPage"'],
    [{ hitsPerPage: 10 }, 'Did you mean "perPage"'],
    [{ limit: { terms: 10 } }, 'Did you mean "limits"'],
    [{ sort: '-price' }, 'Did you mean "order"'],
    [{ skip: 20 }, 'Did you mean "page"'],
    [{ filter: 'shop' }, '"filter" must be'],
    [{ order: { price: 1 } }, 'An order must be text'],
    [{ order: 'prise', strictSyntax: true }, 'Did you mean "price"'],
  ])('refuses %j', async (options, message) => {
    const page = Product.searchPage('lamp', options);
    await expect(page).rejects.toThrow(SearchQueryError);
    await expect(page).rejects.toThrow(message);
  });
});

describe('the retry with typos', () => {
  it.each<[string, PageOptions, number, boolean]>([
    ['lmap', {}, 4, true],
    ['lmap', { page: 2, perPage: 3 }, 4, true],
    ['lmap color = red', {}, 3, true],
    ['lmap', { typos: false }, 0, false],
    ['lmap~', { typos: false }, 4, true],
    ['lamp', { page: 9 }, 4, false],
    ['"lmap"', {}, 0, false],
    ['xylophone', {}, 0, false],
    ['lvaa', { filter: { shop: 'a' } }, 0, false],
    ['zephir', { deny: ['supplier'] }, 0, false],
  ])('%s with %j finds %i', async (query, options, total, usedTypos) => {
    expect(await summary(query, options)).toMatchObject({ total, usedTypos });
  });
});

describe('the app’s find hooks', () => {
  async function postsWith(name: string, addHooks: (schema: Schema) => void) {
    const schema = new Schema({ title: String, draft: Boolean });
    addHooks(schema as Schema);
    const Post = db.model(name, searchable(schema, { searchOn: ['title'] }));
    await Post.insertMany(['Oak', 'Oak tree', 'Oak draft'].map((title) => ({ title, draft: title.includes('draft') })));
    return Post;
  }

  it('bound total, facets, suggestions and the explanation', async () => {
    const Post = await postsWith('Scoped', (schema) =>
      schema.pre('find', function () {
        this.where({ draft: false });
      }),
    );
    const { total, facets } = await Post.searchPage('oak', { perPage: 1, facets: ['title'] });
    expect([total, facets.title?.map(({ value }) => value)]).toEqual([2, ['Oak', 'Oak tree']]);
    expect((await Post.suggestSearch('oa')).map(({ label }) => label)).toEqual(['Oak', 'Oak tree']);
    expect((await Post.explainSearch('oak')).matches).toBe(2);
  });

  it('can lower the limit without changing the total', async () => {
    const Post = await postsWith('Capped', (schema) =>
      schema.pre('find', function () {
        this.limit(1);
      }),
    );
    expect(await Post.searchPage('oak')).toMatchObject({ hits: [{ doc: { title: 'Oak' } }], total: 3 });
  });

  it('can drop a document, and the others keep their highlights', async () => {
    const Post = await postsWith('Dropping', (schema) => schema.post('find', (docs: unknown[]) => void docs.shift()));
    const { hits } = await Post.searchPage('oak');
    expect(hits.map(({ highlights }) => highlights.title?.[0]?.text)).toEqual(['Oak tree', 'Oak draft']);
  });
});

describe('in a transaction', () => {
  it.each(['passed', 'implied'])('sees its writes when the session is %s', async (how) => {
    mongoose.set('transactionAsyncLocalStorage', how === 'implied');
    onTestFinished(() => void mongoose.set('transactionAsyncLocalStorage', false));
    const undo = new Error('undo');
    const transaction = db.connection.transaction(async (session) => {
      const options = how === 'passed' ? { session } : {};
      await Product.create([{ title: 'Neon lamp', color: 'Pink' }], options);
      const page = await Product.searchPage('lamp', { ...options, perPage: 1, facets: ['color'] });
      expect(page.total).toBe(5);
      expect(page.facets.color).toContainEqual({ value: 'Pink', count: 1 });
      expect(await Product.suggestSearch('neo', options)).toMatchObject([{ label: 'Neon lamp' }]);
      expect((await Product.explainSearch('lamp', options)).matches).toBe(4);
      throw undo;
    });
    await expect(transaction).rejects.toBe(undo);
  });
});
