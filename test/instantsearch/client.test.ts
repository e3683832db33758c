import { Schema } from 'mongoose';
import { beforeAll, describe, expect, it } from 'vitest';
import {
  type InstantSearchClient,
  type InstantSearchIndex,
  type InstantSearchResult,
  instantSearchClient,
  SearchDefinitionError,
  SearchQueryError,
  searchable,
} from '../../src/index.js';
import { useDatabase } from '../support/database.js';
import { openShop, type Shop } from '../support/shop.js';

const db = useDatabase({ per: 'suite' });
const PLACEHOLDERS = { highlightPreTag: '__ais-highlight__', highlightPostTag: '__/ais-highlight__' };
let Product: Shop;
let client: InstantSearchClient;

beforeAll(async () => {
  Product = await openShop(db, { parsers: [({ value }) => (value === 'secret' ? { supplier: 'Zephyr' } : undefined)] });
  const shared = { model: Product, filter: { shop: 'a' } };
  client = instantSearchClient({
    products: {
      ...shared,
      attributes: ['title', 'body', 'tags', 'maker.name'],
      facets: ['color', 'tags', 'price', 'active', 'openedOn', 'extra.os'],
      populate: 'maker',
    },
    dearest: { ...shared, attributes: ['title'], order: '-price', maxHitsPerPage: 2 },
    priced: { ...shared, attributes: ['title', 'price'] },
  });
});

async function search(params: object, indexName = 'products', by = client) {
  return (await by.search([{ indexName, params }])).results[0] as InstantSearchResult;
}
const titles = ({ hits }: InstantSearchResult) => hits.map(({ title }) => title);

describe('a search', () => {
  it('pages from 0, and counts facets inside the filter', async () => {
    const result = await search({ query: 'lamp', page: 1, hitsPerPage: 2, facets: ['color', 'price', 'openedOn'] });
    expect(result).toMatchObject({ index: 'products', query: 'lamp', nbHits: 3, page: 1, nbPages: 2, hitsPerPage: 2 });
    expect([result.hits.length, result.exhaustiveNbHits]).toEqual([1, true]);
    const opening = new Date('2024-03-09T16:00Z');
    expect(result.facets).toEqual({ color: { Red: 3 }, price: { 20: 2, 50: 1 }, openedOn: { [opening.toJSON()]: 2 } });
    expect(result.facets_stats).toEqual({ price: { min: 20, max: 50 }, openedOn: { min: +opening, max: +opening } });
  });

  it('takes one facet as text, all as a star, and no hits', async () => {
    const result = await search({ facets: 'color', hitsPerPage: 0, maxValuesPerFacet: 1, analytics: false });
    expect([result.hits, result.nbHits, result.nbPages, result.facets]).toEqual([[], 5, 0, { color: { Red: 3 } }]);
    expect(Object.keys((await search({ facets: ['*'] })).facets)).toHaveLength(6);
  });

  it('sorts by the index’s order, also on a field that the browser cannot reach', async () => {
    expect(titles(await search({ hitsPerPage: 1 }, 'dearest'))).toEqual(['Floor lamp']);
  });

  it.each<[object, number]>([
    [{ facetFilters: [['color:Red', 'color:Blue']] }, 4],
    [{ facetFilters: ['tags:co-op', 'tags:tall'] }, 1],
    [{ facetFilters: [['color:Blue', 'active:false'], 'color:-Red'] }, 1],
    [{ facetFilters: 'color:-Red' }, 2],
    [{ facetFilters: ['price:\\-5.5'] }, 1],
    [{ facetFilters: ['price:-\\-5.5'] }, 4],
    [{ facetFilters: ['price:--5.5'] }, 4],
    [{ facetFilters: ['color:'] }, 0],
    [{ facetFilters: ['openedOn:2024-03-09T16:00:00.000Z', 'extra.os:ubuntu', []] }, 2],
    [{ numericFilters: ['price>=20', 'price < 50'] }, 2],
    [{ numericFilters: [['price=50', 'price=-5.5']] }, 2],
    [{ numericFilters: ['price!=20'] }, 2],
    [{ numericFilters: 'price:-6 TO 20' }, 3],
    [{ numericFilters: ['openedOn<=0'] }, 1],
    [{ filters: 'color:Red AND price >= 20 AND NOT active:false' }, 2],
    [{ filters: `("color":'blue' OR tags:"c++"<score=2>)and price:-6 TO 20` }, 2],
    [{ filters: 'NOT (color:Red OR color:Blue)' }, 1],
    [{ filters: 'tags:OR OR color:"say \\"red\\""' }, 1],
    [{ filters: 'active = 1', facetFilters: 'extra.os:debian' }, 1],
    [{ filters: 'openedOn:2024-03-09T16:00:00.000Z AND price!=20' }, 1],
    [{ filters: 'price:-5.5 OR objectID:nonsense' }, 1],
    [{ query: 'north', restrictSearchableAttributes: ['maker'] }, 2],
    [{ query: 'north', restrictSearchableAttributes: ['title', 'color'] }, 0],
    [{ query: 'lmap', typoTolerance: 'min' }, 3],
    [{ query: 'lmap', typoTolerance: false }, 0],
    [{ filters: '', tagFilters: [], distinct: false, userToken: 'u' }, 5],
  ])('narrows by %j', async (params, nbHits) => {
    expect((await search(params)).nbHits).toBe(nbHits);
  });

  it('counts a facet under its own filter, in the spelling that is ticked', async () => {
    const { facets } = await search({ facets: ['color'], facetFilters: [['color:red']] });
    expect(facets).toEqual({ color: { red: 3 } });
  });

  it('counts a number and its text as the one value that ticking finds', async () => {
    const model = db.model('Shoe', searchable(new Schema({ extra: {} }), { searchOn: ['extra'] }));
    await model.insertMany([{ extra: { size: 9 } }, { extra: { size: '9' } }]);
    const shoes = instantSearchClient({ shoes: { model, attributes: [], facets: ['extra.size'] } });
    const { facets, nbHits } = await search({ facets: '*', facetFilters: 'extra.size:9' }, 'shoes', shoes);
    expect([nbHits, facets]).toEqual([2, { 'extra.size': { 9: 2 } }]);
  });

  it('compares an attribute that is no facet', async () => {
    expect((await search({ numericFilters: ['price>20'], facets: ['price'] }, 'priced')).nbHits).toBe(1);
  });

  it('leaves a hit out by its id', async () => {
    const [first, ...others] = (await search({ query: 'lamp' })).hits.map(({ objectID }) => objectID);
    const { hits } = await search({ query: 'lamp', filters: `NOT objectID:${first}` });
    expect(hits.map(({ objectID }) => objectID)).toEqual(others);
  });

  it('lists a facet from A to Z', async () => {
    const { facets } = await search({ facets: 'color', maxValuesPerFacet: 2, sortFacetValuesBy: 'alpha' });
    expect(Object.keys(facets.color ?? {})).toEqual(['Blé', 'Blue']);
  });

  it('reads parameters from a query string, where a text may look like JSON', async () => {
    const params = { query: '20', page: '0', facets: '["color"]', facetFilters: '[["tags:c++"]]', analytics: 'false' };
    const { results } = await client.search([{ indexName: 'products', params: String(new URLSearchParams(params)) }]);
    expect(results).toMatchObject([{ query: '20', nbHits: 1, facets: { color: { Red: 1 } } }]);
  });

  it.each([3, 99_999, '99999', 1e30])('gives an empty page %j, with its counts', async (page) => {
    const result = await search({ page, hitsPerPage: 2, facets: 'color' });
    expect(result).toMatchObject({
      hits: [],
      nbHits: 5,
      nbPages: 3,
      page: Number(page),
      facets: { color: { Red: 3 } },
    });
  });

  it('refuses an answer that is too large, also where several requests share it', async () => {
    const model = db.model('Essay', searchable(new Schema({ body: String }), { searchOn: ['body'] }));
    await model.insertMany(Array(20).fill({ body: 'ho '.repeat(1000) }));
    const essays = instantSearchClient({ essays: { model, attributes: ['body'] } });
    const tags = { highlightPreTag: 'a'.repeat(100), highlightPostTag: 'b'.repeat(100) };
    const request = { indexName: 'essays', params: { query: 'ho', attributesToSnippet: ['*:500'], ...tags } };
    expect((await search(request.params, 'essays', essays)).hits).toHaveLength(20);
    await expect(essays.search([request, request])).rejects.toMatchObject({ code: 'too_long', status: 400 });
  });

  it('forgives a typo', async () => {
    const result = await search({ query: 'flor lamp' });
    expect([titles(result), result.didYouMean]).toEqual([['Floor lamp'], 'floor lamp']);
  });
});

describe('a hit', () => {
  it('holds the attributes, each with its highlight', async () => {
    const none = (value: string) => ({ value, matchLevel: 'none', matchedWords: [] });
    expect((await search({ query: 'floor tall' })).hits).toEqual([
      {
        objectID: (await Product.findOne({ title: 'Floor lamp' }))?.id,
        missing: [],
        title: 'Floor lamp',
        tags: ['co-op', 'tall'],
        maker: { name: 'North Wind' },
        _highlightResult: {
          title: { value: '<em>Floor</em> lamp', matchLevel: 'partial', matchedWords: ['floor'] },
          tags: [none('co-op'), { value: '<em>tall</em>', matchLevel: 'partial', matchedWords: ['tall'] }],
          maker: { name: none('North Wind') },
        },
      },
    ]);
  });

  it.each([
    [{}, 'O’Brien’s “best” &lt;b&gt;<em>chair</em>&lt;/b&gt;'],
    [PLACEHOLDERS, 'O’Brien’s “best” <b>__ais-highlight__chair__/ais-highlight__</b>'],
  ])('is escaped once, with the tags %j', async (tags, value) => {
    const [hit] = (await search({ query: 'chair', ...tags })).hits;
    expect(hit?._highlightResult).toMatchObject({ title: { value, matchLevel: 'full' } });
  });

  it('has the snippets and attributes asked for', async () => {
    const asked = { attributesToRetrieve: ['*', '-body', '-tags'], attributesToHighlight: [] };
    const [hit] = (await search({ query: 'lanterns', attributesToSnippet: ['body:3'], ...asked })).hits;
    expect(hit).toEqual({
      objectID: expect.any(String),
      missing: [],
      title: '北京大学图书馆',
      _highlightResult: {},
      _snippetResult: { body: expect.objectContaining({ value: '…with <em>lanterns</em> over…' }) },
    });
  });

  it('is taken after toJSON, highlights included, and marks all of a long text', async () => {
    const schema = new Schema({ name: String, email: String, pin: String, about: String, page: String });
    schema.set('toJSON', { transform: (_, { pin, ...json }) => ({ ...json, email: 'hidden' }) });
    const searchOn = { name: true, email: true, pin: true, about: true, page: { markup: 'html' } } as const;
    const User = db.model('User', searchable(schema, { searchOn }));
    const filler = ' and so on'.repeat(40);
    const about = `${filler} Ada${filler} ada.`;
    await User.create({ name: 'Ada', email: 'ada@example.org', pin: 'ada1', about, page: '<p>By <b>A</b>da</p>' });
    const users = instantSearchClient({ users: { model: User, attributes: Object.keys(searchOn) } });
    const [hit] = (await search({ query: 'ada', attributesToSnippet: ['*'] }, 'users', users)).hits;
    expect((await search({ query: 'exampel' }, 'users', users)).didYouMean).toBeNull();
    expect(JSON.stringify(hit)).not.toMatch(/example|pin/);
    expect(hit?._highlightResult).toMatchObject({
      email: { value: 'hidden' },
      about: { value: `${filler} <em>Ada</em>${filler} <em>ada</em>.` },
      page: { value: 'By <em>Ada</em>' },
    });
  });
});

describe('a search of a facet', () => {
  const params = { facetQuery: 'bl', query: '', facetFilters: ['active:-true'], maxFacetHits: 1, ...PLACEHOLDERS };
  const facetHits = [{ value: 'Blé', highlighted: '__ais-highlight__Bl__/ais-highlight__é', count: 1 }];

  it('comes by its type or by searchForFacetValues', async () => {
    const { results } = await client.search([{ type: 'facet', facet: 'color', indexName: 'products', params }]);
    const older = await client.searchForFacetValues([
      { indexName: 'products', params: { ...params, facetName: 'color' } },
    ]);
    expect([results, older]).toMatchObject([[{ facetHits }], [{ facetHits }]]);
  });

  it('counts among the hits that the page shows for a misspelt text', async () => {
    const request = { indexName: 'products', params: { facetName: 'extra.os', facetQuery: 'deb', query: 'lmap' } };
    expect(await client.searchForFacetValues([request])).toMatchObject([
      { facetHits: [{ value: 'Debian', highlighted: '<em>Deb</em>ian', count: 1 }] },
    ]);
  });
});

describe('what is not listed', () => {
  it.each([
    'zephyr',
    'zephir',
    'supplier:zephyr',
    'supplier?',
    'recalled',
    'cellar',
    'extra.below:cellar',
    'has:photo',
    'secret',
  ])('is out of reach of the text %j', async (query) => {
    expect(await search({ query })).toMatchObject({ nbHits: 0, didYouMean: null });
  });

  it('is in no hit and no facet', async () => {
    const names = ['supplier', 'shop', 'note', 'extra', '_search', 'arrangeable_values'];
    const asked = { attributesToRetrieve: names, attributesToHighlight: names, attributesToSnippet: names };
    const { hits, facets } = await search({ query: 'desk', facets: names, ...asked });
    expect([hits, facets]).toEqual([
      [{ objectID: expect.any(String), missing: [], _highlightResult: {}, _snippetResult: {} }],
      {},
    ]);
  });

  const one = (params: unknown, more = {}) => [{ indexName: 'products', params, ...more }];
  it.each<[unknown, string]>([
    [one({}, { indexName: 'users' }), 'There is no index "users"'],
    [one({}, { indexName: 'constructor' }), 'There is no index'],
    [one({ facetFilters: ['supplier:Zephyr'] }), 'has no facet "supplier"'],
    [one({ facetFilters: [['color:Red', 'extra.below:cellar']] }), 'has no facet "extra.below"'],
    [one({ numericFilters: ['price>1'] }, { indexName: 'dearest' }), 'has no facet "price"'],
    [one({ facetQuery: 'z' }, { type: 'facet', facet: 'supplier' }), 'has no facet "supplier"'],
    [one({ filters: 'price > 5 AND NOT supplier:Zephyr' }), 'has no facet "supplier"'],
    [one({}, { filters: 'shop:b OR price > 5' }), 'has no facet "shop"'],
    [one({ filters: 'color:Red OR color:Blue AND price > 5' }), 'mixes AND with OR'],
    [one({ filters: 'color:Dark blue' }), 'needs AND or OR at "blue"'],
    [one({ filters: '(color:Red' }), 'a closing bracket at its end'],
    [one({ filters: 'color:"Red' }), 'needs a value'],
    [one({ filters: 'published' }), 'after "published"'],
    [one({ filters: 'price > cheap' }), '"cheap", which is not a number'],
    [one({ filters: '('.repeat(5000) }), 'at most 16 levels'],
    [one({ filters: Array(1001).fill('price=1').join(' OR ') }), 'at most 1,000 terms'],
    [one({ aroundLatLng: '1, 2' }), 'has no "location"'],
    [one({ aroundLatLng: '91, 2' }), '"aroundLatLng" must be'],
    [one({ aroundRadius: -1 }), '"aroundRadius" must be'],
    [one({ insideBoundingBox: '1,2,3' }), '"insideBoundingBox" must be'],
    [one({ aroundLatLngViaIP: true }), '"aroundLatLngViaIP" is not supported'],
    [one({ distinct: 2 }), '"distinct" must be one of'],
    [one({ sortFacetValuesBy: 'size' }), '"sortFacetValuesBy" must be one of'],
    [one({ hitsPerPage: 3 }, { indexName: 'dearest' }), '"hitsPerPage" can be at most 2'],
    [Array(4).fill(one({ hitsPerPage: 1000 })[0]), 'add up to at most 3,000'],
    [one({ tagFilters: 'a' }), '"tagFilters"'],
    [one({ insideBoundingBox: [[1, 2, 3, 4]] }), '"insideBoundingBox"'],
    [one({ restrictSearchableAttributes: ['supplier'] }), '"restrictSearchableAttributes"'],
    [one({ distinct: true }), '"distinct"'],
    [one({ filter: { shop: 'b' } }), '"filter"'],
    [one({ facetFilters: ['color'] }), 'not of the form'],
    [one({ facetFilters: ['price:cheap'] }), '"cheap" is not a number'],
    [one({ facetFilters: [{ $ne: 1 }] }), 'must be text'],
    [one({ facetFilters: [Array(1001).fill('color:Red')] }), 'at most 1,000'],
    [one({ numericFilters: ['price>x'] }), 'not understood'],
    [one({ numericFilters: ['color>1'] }), 'neither a number nor a date'],
    [one({ query: { $ne: '' } }), '"query" must be text'],
    [one({ page: -1 }), '"page" must be a whole number from 0 to 4,999'],
    [one({ hitsPerPage: 1001 }), '"hitsPerPage"'],
    [one({ highlightPreTag: '<'.repeat(101) }), 'at most 100 characters'],
    [one(5), '"params" an object'],
    [one('query=a&query=b'), 'given twice'],
    [one('__proto__={"a":1}'), 'not supported'],
    [[null], 'A request must be an object'],
    [undefined, 'must be an array'],
    [Array(31).fill({ indexName: 'products' }), 'at most 30 requests'],
  ])('is refused before anything is sent, case %#', async (requests, message) => {
    const sent = await db.commands(async () => {
      const error = await client.search(requests).catch((thrown) => thrown);
      expect([error instanceof SearchQueryError, error.message]).toEqual([true, expect.stringContaining(message)]);
    });
    expect(sent).toEqual([]);
  });
});

it('gives its bounds to every command', async () => {
  const requests = [{ indexName: 'products', params: { query: 'lamp', facets: '*' } }];
  const sent = await db.commands(() => client.search(requests, { comment: 'widgets' }));
  expect(new Set(sent.map(({ command }) => command.comment))).toEqual(new Set(['widgets']));
});

it.each<[object, string]>([
  [{ model: undefined }, 'needs a "model"'],
  [{ attributes: undefined }, '"attributes" must be an array'],
  [{ location: 'nowhere' }, '"location" must be'],
  [{ maxHitsPerPage: 0 }, '"maxHitsPerPage" must be'],
  [{ distinct: 'tags' }, 'holds many values'],
  [{ pin: () => ['nonsense'] }, 'In "pin"'],
  [{ lean: true }, 'no option "lean"'],
  [{ facets: ['colr'] }, 'Did you mean "color"'],
  [{ order: 'prise' }, 'Did you mean "price"'],
  [{ filtre: {} }, 'Did you mean "filter"'],
])('blames the app for the index %j', async (index, message) => {
  const wrong = { model: Product, attributes: ['title'], ...index } as InstantSearchIndex;
  const error = await (async () => search({}, 'wrong', instantSearchClient({ wrong })))().catch((thrown) => thrown);
  expect([error instanceof SearchDefinitionError, error.message]).toEqual([true, expect.stringContaining(message)]);
});
