import fc from 'fast-check';
import { Schema } from 'mongoose';
import { beforeAll, expect, it, vi } from 'vitest';
import { type InstantSearchIndex, type InstantSearchResult, instantSearchClient, searchable } from '../../src/index.js';
import { useDatabase } from '../support/database.js';

const db = useDatabase({ per: 'suite' });

async function load() {
  const schema = new Schema({ name: String, family: String, color: String, sales: Number, place: [Number] });
  const Tent = db.model('Tent', searchable(schema, { searchOn: ['name', 'color'] }));
  await Tent.init();
  const docs = await Tent.insertMany([
    { name: 'Ridge tent', family: 'ridge', color: 'Red', sales: 5, place: [2.35, 48.85] },
    { name: 'Ridge tent', family: 'ridge', color: 'Blue', sales: 9, place: [2.13, 48.8] },
    { name: 'Ridge tent large', family: 'ridge', color: 'Blue', sales: 1, place: [4.83, 45.76] },
    { name: 'Dome tent', color: 'Red', sales: 7, place: [-0.12, 51.5] },
    { name: 'Beach shelter', color: 'Green', sales: 3 },
    { name: 'Dime purse', color: 'Green', sales: 2 },
  ]);
  return { Tent, shelter: docs[4]?._id };
}
let shop: Awaited<ReturnType<typeof load>>;
beforeAll(async () => {
  shop = await load();
});

function clientWith(options: Partial<InstantSearchIndex>) {
  const tents = { model: shop.Tent, attributes: ['name', 'color'], facets: ['color'], tieBreak: '-sales' };
  return instantSearchClient({ tents: { ...tents, ...options } });
}
async function search(options: Partial<InstantSearchIndex>, params: object) {
  return (await clientWith(options).search([{ indexName: 'tents', params }])).results[0] as InstantSearchResult;
}
const labels = ({ hits }: InstantSearchResult) => hits.map(({ name, color }) => `${color} ${name}`);

it('shows each family once and counts families, unless the request says otherwise', async () => {
  const grouped = await search({ distinct: 'family' }, { query: 'tent', facets: 'color' });
  expect(labels(grouped)).toEqual(['Blue Ridge tent', 'Red Dome tent']);
  expect(grouped).toMatchObject({ nbHits: 2, hits: [{ variants: 3 }, {}], facets: { color: { Red: 2, Blue: 1 } } });
  expect((await search({ distinct: 'family' }, { query: 'tent', distinct: 0 })).nbHits).toBe(4);
  const blue = await search({ distinct: 'family' }, { query: 'tent', facetName: 'color', facetQuery: 'bl' });
  expect(blue).toMatchObject({ facetHits: [{ value: 'Blue', count: 1 }] });
});

it('puts the nearest first, within a radius that a map’s box replaces', async () => {
  const around = { aroundLatLng: '48.86, 2.34', aroundRadius: 50_000 };
  const near = await search({ location: 'place' }, around);
  expect(labels(near)).toEqual(['Red Ridge tent', 'Blue Ridge tent']);
  expect(near.hits[0]).toMatchObject({ _geoloc: { lat: 48.85, lng: 2.35 }, distance: expect.closeTo(1330, -2) });
  const moved = await search({ location: 'place' }, { ...around, insideBoundingBox: [[52, 3, 48, -1]] });
  expect(labels(moved)).toEqual(['Red Ridge tent', 'Blue Ridge tent', 'Red Dome tent']);
});

it('asks the app for pins and synonyms once for each text', async () => {
  const pin = vi.fn(async (text: string) => (text === 'yurt' ? [shop.shelter] : undefined));
  const client = clientWith({ pin, synonyms: () => [['yurt', 'dome']], oneWaySynonyms: { bivvy: ['shelter'] } });
  const asked = [
    { query: 'yurt' },
    { query: 'yurt', facetFilters: 'color:Red' },
    { query: 'bivvy' },
    { query: 'bivvy', synonyms: false },
  ];
  const answer = await client.search(asked.map((params) => ({ indexName: 'tents', params })));
  const results = answer.results as InstantSearchResult[];
  expect(results.map(labels)).toEqual([
    ['Green Beach shelter', 'Red Dome tent'],
    ['Red Dome tent'],
    ['Green Beach shelter'],
    [],
  ]);
  expect(results[0]?.hits[0]?.isPinned).toBe(true);
  expect(pin.mock.calls).toEqual([['yurt'], ['bivvy']]);
});

it('blames the app for what its functions give, and waits for them no longer than maxTimeMS', async () => {
  await expect(search({ synonyms: () => 'dome' as never }, {})).rejects.toMatchObject({
    name: 'SearchDefinitionError',
    message: expect.stringContaining('"synonyms"'),
  });
  await expect(search({ pin: () => new Promise(() => {}), maxTimeMS: 20 }, {})).rejects.toMatchObject({ code: 50 });
});

it('says which words the hits lack', async () => {
  const { relaxed, hits } = await search({}, { query: 'inflatable shelter' });
  expect([relaxed, hits.map(({ missing }) => missing)]).toEqual([['words'], [['inflatable']]]);
});

it('has beside each box the total after ticking it', async () => {
  const word = fc.constantFrom('tent', 'tnet', 'ridge', 'dome', 'dume', 'shelter', 'red', 'the', 'zzqqxx', 'te');
  const property = fc.asyncProperty(
    fc.array(word, { maxLength: 3 }),
    fc.boolean(),
    fc.boolean(),
    async (words, distinct, isPinned) => {
      const options = { distinct: 'family', pin: isPinned ? [shop.shelter] : [] };
      const params = { query: words.join(' '), distinct };
      const { facets } = await search(options, { ...params, facets: 'color', hitsPerPage: 0 });
      for (const color of ['Red', 'Blue', 'Green']) {
        const { nbHits, hits } = await search(options, { ...params, facetFilters: [[`color:${color}`]] });
        expect([nbHits, hits.length]).toEqual(Array(2).fill(facets.color?.[color] ?? 0));
      }
    },
  );
  await fc.assert(property, { seed: 24, numRuns: 20 });
});

it('counts all of a large collection for a blank text', async () => {
  const Ware = db.model('Ware', searchable(new Schema({ kind: String }), { searchOn: ['kind'] }));
  const sizes = { Books: 6000, Games: 4100, Toys: 3000 };
  for (const [kind, size] of Object.entries(sizes)) {
    // Copies of one stored document, which is quicker than computing each.
    const { _id, ...stored } = (await Ware.collection.findOne({ _id: (await Ware.create({ kind }))._id })) ?? {};
    await Ware.collection.insertMany(Array.from({ length: size - 1 }, () => ({ ...stored })));
  }
  const result = await search({ model: Ware, attributes: [], facets: ['kind'], tieBreak: [] }, { facets: 'kind' });
  expect(result).toMatchObject({ nbHits: 13_100, exhaustiveFacetsCount: true, facets: { kind: sizes } });
});
