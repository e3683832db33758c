// Written against release 0.2.0, with every export that it added. It must compile and run unchanged on each later release.
import assert from 'node:assert/strict';
import mongoose from 'mongoose';
import type * as t from 'mongoose-search-magic';
import { instantSearchClient, searchAcross, searchable, searchableModel, searchMagic } from 'mongoose-search-magic';

const boost: t.Boost[] = [
  { by: 'sold' },
  { recent: 'addedOn', halfLifeDays: 10 },
  { where: { brand: 'Acme' }, weight: 2 },
];
const productSchema = new mongoose.Schema({
  name: String,
  description: String,
  brand: String,
  price: Number,
  sold: Number,
  addedOn: Date,
});
const Product = mongoose.model(
  'Product',
  searchable(productSchema, {
    searchOn: { name: { weight: 3 }, description: { match: 'prefix' }, brand: true, price: true },
    language: 'english',
    operators: 'any-case',
    boost: [{ by: 'sold' }],
  }),
);

interface Guide {
  title: string;
  page: string;
}
const guideSchema = new mongoose.Schema<Guide>({ title: String, page: String });
guideSchema.plugin(searchMagic, { searchOn: { title: true, page: { markup: 'html' } } });
const plainGuide = mongoose.model<Guide>('Guide', guideSchema);
const Guide: t.WithSearch<typeof plainGuide> = searchableModel(plainGuide);

await mongoose.connect(String(process.env.MONGODB_URI));
await Promise.all([Product.init(), Guide.init()]);
const description = `${'It stands on any desk, and its arm folds flat against the wall. '.repeat(4)}Takes a 2.5 W bulb.`;
await Product.insertMany([
  { name: 'Desk lamp', description, brand: 'Acme', price: 30, sold: 900, addedOn: new Date() },
  { name: 'Floor lamp', description: 'Tall, with two bulbs.', brand: 'Lumen', price: 80, sold: 1 },
  { name: 'Wi-Fi router', brand: 'Acme', price: 50 },
]);
await Guide.create({ title: 'Wiring', page: '<p>How to hang a <b>lamp</b></p>' });

const names = (hits: t.SearchHit<{ name?: string | null }>[]) => hits.map(({ doc }) => doc.name);
for (const text of ['wifi and not lamp', 'oute']) assert.equal(await Product.searchFor(text).countDocuments(), 1);
for (const text of ['2.5', 'description LIKE "%w bulb."', `description = "${description}"`, 'folding']) {
  assert.deepEqual(await Product.searchFor(text).distinct('name'), ['Desk lamp']);
}
const boosted = await Product.searchFor('lamps').byRelevance({ boost, now: new Date() });
assert.equal(boosted[0]?.name, 'Desk lamp');

const relax: t.RelaxStep[] = ['literal', 'spelling', 'words'];
const boxing: t.BoxOptions = { relax, countUpTo: 100, maxTimeMS: 60_000, signal: new AbortController().signal };
const box: t.SearchBoxPage<{ name?: string | null }> = await Product.searchBox('flor lamp', boxing);
assert.deepEqual(names(box.hits), ['Floor lamp']);
assert.deepEqual([box.relaxed, box.didYouMean, box.isTotalExact], [['spelling'], 'floor lamp', true]);
// Exhaustive, so it stops compiling if the type is widened.
const notices: Record<t.RelaxStep, string> = { literal: 'As words', spelling: 'Respelt', words: 'Some words' };
assert.equal(notices[box.relaxed[0] ?? 'literal'], 'Respelt');

const ticked: t.RefineValue[] = ['Acme', null];
const range: t.RefineRange = { gte: 10, lt: '60' };
const refine: t.Refine = { brand: ticked, price: range };
const page: t.SearchPageWithStats<unknown> = await Product.searchPage('', {
  refine,
  facets: ['brand'],
  stats: ['price'],
});
const prices: t.FieldStats | null | undefined = page.stats.price;
assert.deepEqual([page.total, page.facets.brand, prices], [2, [{ value: 'Acme', count: 2 }], { min: 30, max: 50 }]);
const amongLamps: t.FacetSearchOptions = { query: 'lamp' };
assert.deepEqual(await Product.searchFacet('brand', 'lu', amongLamps), [{ value: 'Lumen', count: 1 }]);

const source: t.AcrossSource<typeof Guide> = { model: Guide, weight: 0.5, highlight: ['page'] };
const crossing: t.AcrossOptions = { perPage: 5, maxTimeMS: 60_000 };
const across: t.AcrossPage<unknown> = await searchAcross([Product, source], 'lamp', crossing);
assert.deepEqual(across.hits.map(({ model }: t.AcrossHit<unknown>) => model).sort(), ['Guide', 'Product', 'Product']);

const index: t.InstantSearchIndex = { model: Product, attributes: ['name'], facets: ['brand'], maxTimeMS: 60_000 };
const client: t.InstantSearchClient = instantSearchClient({ products: index });
const request: t.InstantSearchRequest & { type?: 'default' } = {
  indexName: 'products',
  params: { query: 'lamp', facets: ['brand'] },
};
const result: t.InstantSearchResult | undefined = (await client.search([request])).results[0];
assert.deepEqual([result?.nbHits, result?.facets], [2, { brand: { Acme: 1, Lumen: 1 } }]);
const asking = { indexName: 'products', params: { facetName: 'brand', facetQuery: 'ac' } };
const [values]: t.InstantSearchFacetResult[] = await client.searchForFacetValues([asking]);
assert.deepEqual(
  values?.facetHits.map(({ value, count }) => [value, count]),
  [['Acme', 2]],
);

const synced: t.SyncReport = await Product.syncSearch({ forget: ['Removed'] });
assert.deepEqual([synced.failed, synced.forgotten], [[], []]);

// An app's own tests make pages by hand.
const counts = { total: 1, page: 1, pages: 1, facets: {}, usedTypos: false };
const hit: t.AcrossHit<number> = { doc: 1, score: 2, highlights: {}, model: 'Product' };
const madeBox: t.SearchBoxPage<number> = {
  ...counts,
  hits: [{ doc: 1, score: null, highlights: {} }],
  relaxed: [],
  didYouMean: null,
  isTotalExact: true,
};
const madeAcross: t.AcrossPage<number> = { ...madeBox, hits: [hit] };
const madeStats: t.SearchPageWithStats<number> = { ...counts, hits: [hit], stats: { price: null } };
const madeResult: t.InstantSearchResult = {
  ...{ index: 'products', query: '', params: '', hits: [{ objectID: '1' }], facets: {}, facets_stats: {} },
  ...{ nbHits: 1, page: 0, nbPages: 1, hitsPerPage: 20, processingTimeMS: 1, didYouMean: null },
  ...{ exhaustiveNbHits: true, exhaustiveFacetsCount: true },
};
assert.equal(madeAcross.total + madeStats.total + madeResult.nbHits, 3);

await mongoose.disconnect();
console.log('done');
