import { model, Schema, Types } from 'mongoose';
import {
  type AcrossHit,
  type BoxOptions,
  type SearchBoxPage,
  type SearchHit,
  type SearchPage,
  searchAcross,
  searchable,
} from 'mongoose-search-magic';
import { typeOf } from './expect.js';

const schema = new Schema({ name: String, code: String, price: Number, sales: Number, family: String, spot: [Number] });
const Product = model(
  'Product',
  searchable(schema, {
    searchOn: { name: { weight: 3 }, code: { typos: false }, price: true },
    tieBreak: ['-sales', 'price'],
    oneWaySynonyms: { dog: ['terrier', 'poodle'] },
  }),
);

const options = {
  tieBreak: '-sales',
  distinct: 'family',
  pin: [new Types.ObjectId(), 'an id as text'],
  near: { path: 'spot', point: [10, 50], within: 5000 },
  synonyms: [['couch', 'sofa']],
  oneWaySynonyms: { dog: ['terrier'] },
  snippet: { length: 80, count: 2 },
  explain: true,
} as const satisfies BoxOptions;

export async function hits() {
  const box = await Product.searchBox('lamp', options);
  const page = await Product.searchPage('lamp', { ...options, lean: true });
  const across = await searchAcross([Product, { model: Product, tieBreak: [], distinct: 'code' }], 'lamp', options);
  for (const hit of [...box.hits, ...page.hits, ...across.hits]) {
    typeOf(hit.missing).is<readonly string[] | undefined>();
    typeOf(hit.variants).is<number | undefined>();
    typeOf(hit.isPinned).is<boolean | undefined>();
    typeOf(hit.distance).is<number | null | undefined>();
    typeOf(hit.explanation).is<readonly string[] | undefined>();
    typeOf(hit.doc.price).is<number | null | undefined>();
  }
  await Product.searchFor('lamp', { tieBreak: '-sales' }).byRelevance({ tieBreak: [] });
}

export async function ranges() {
  const page = await Product.searchBox('lamp', { ranges: { price: [10, 50] } });
  for (const range of page.ranges.price ?? []) typeOf(range.count).is<number>();
  // @ts-expect-error Only a page that was asked for ranges has them.
  (await Product.searchBox('lamp')).ranges;
}

export function fromUrl(params: URLSearchParams) {
  const near = { path: 'spot', point: (params.get('at') ?? '').split(','), within: params.get('within') };
  return Product.searchBox(params.get('q'), { near, distinct: params.get('by'), pin: params.getAll('pin') });
}

/** A program that builds a page, as a mock does, need not know the newer properties. */
export function built() {
  const hit: SearchHit<number> = { doc: 1, score: null, highlights: {} };
  const page: SearchPage<number> = { hits: [hit], total: 1, page: 1, pages: 1, facets: {}, usedTypos: false };
  const box: SearchBoxPage<number> = { ...page, relaxed: [], didYouMean: null, isTotalExact: true };
  const across: AcrossHit<number> = { ...hit, score: 1, model: 'Product' };
  return [box, across];
}

// @ts-expect-error
Product.searchBox('lamp', { distinct: ['family'] });
// @ts-expect-error
Product.searchBox('lamp', { pin: 'one id' });
// @ts-expect-error
Product.searchBox('lamp', { near: { point: [10, 50] } });
// @ts-expect-error
Product.searchBox('lamp', { near: { path: 'spot', point: [10, 50], radius: 5 } });
// @ts-expect-error
Product.searchBox('lamp', { tieBreak: { sales: -1 } });
// @ts-expect-error
Product.searchBox('lamp', { explain: 'yes' });
// @ts-expect-error
Product.searchBox('lamp', { oneWaySynonyms: [['dog', 'terrier']] });
// @ts-expect-error
Product.searchFor('lamp', { distinct: 'family' });
// @ts-expect-error
searchable(schema, { searchOn: ['name'], distinct: 'family' });
// @ts-expect-error
searchable(schema, { searchOn: { name: { typos: 'never' } } });
