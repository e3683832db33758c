import assert from 'node:assert/strict';
import fc from 'fast-check';
import { type Connection, Schema } from 'mongoose';
import { type InstantSearchClient, instantSearchClient, SearchQueryError, searchable } from 'mongoose-search-magic';
import { queryText } from './inputs.mjs';

/*
 * Requests as a browser could send them: mostly the right kind of value for each parameter, and now and then any JSON.
 * What the index does not list is marked `classified`, which no request has and so no answer may have.
 */

const ITEMS = [
  { title: 'Red bike', color: 'Red', price: 20, active: true, family: 'bike', place: [2.35, 48.85] },
  { title: 'Blue bike', color: 'Dark blue', price: 5.5, active: false, family: 'bike', place: [-179, -16] },
  { title: "O'Brien's <b>café</b>", color: 'Red', price: -5, on: new Date(0) },
  { title: '图书 a b' },
];
type Item = (typeof ITEMS)[number];

const oneOf = (...values: unknown[]) => fc.constantFrom(...values);
const words = (text: string) => fc.constantFrom(...text.split(' '));
const some = <Value,>(value: fc.Arbitrary<Value>) => fc.array(value, { maxLength: 3 });
const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((texts) => texts.join(''));

const name = words('title color color price price active on * -title note shop _search objectID __proto__ $where');
const number = words('0 5.5 20 -5 1e3 1e999 99999999999999999999 .5 x');
const facetFilter = joined(name, words(': : :- :\\-'), fc.oneof(words('Red true $ne " 2020'), number));
const numericFilter = joined(name, words('< <= = != >= > :'), number, fc.constantFrom('', '', ' TO 30'));
const filterPiece = fc.oneof(facetFilter, numericFilter, words('AND OR NOT ( ) TO " \' \\ <score=1>'));
const coordinate = oneOf(0, 48.85, -16, 90, -90, 180, -179, 200, 1e21, '2.35', '');
const count = oneOf(0, 1, 2, 20, 100, '3', 1000, 99_999, -1, 1.5);
const tag = oneOf('<em>', '__ais-highlight__', '', '$&', 'x'.repeat(100));

const PARAMS: Record<string, fc.Arbitrary<unknown>> = {
  query: fc.oneof(words('bike bik bkie red a'), queryText),
  page: count,
  hitsPerPage: count,
  facets: fc.oneof(name, some(name)),
  maxValuesPerFacet: count,
  sortFacetValuesBy: words('alpha count'),
  facetFilters: some(fc.oneof(facetFilter, some(facetFilter))),
  numericFilters: some(fc.oneof(numericFilter, some(numericFilter))),
  filters: fc.array(filterPiece, { maxLength: 5 }).map((pieces) => pieces.join(' ')),
  restrictSearchableAttributes: some(name),
  attributesToRetrieve: some(name),
  attributesToHighlight: some(name),
  attributesToSnippet: some(joined(name, words(' :0 :2 :99999999999'))),
  highlightPreTag: tag,
  highlightPostTag: tag,
  snippetEllipsisText: tag,
  typoTolerance: oneOf(true, false, 'min'),
  synonyms: fc.boolean(),
  distinct: oneOf(true, false, 0, 1, 2),
  aroundLatLng: joined(coordinate.map(String), fc.constant(','), coordinate.map(String)),
  aroundRadius: oneOf(1, 5000, 'all', 1e300, 0),
  insideBoundingBox: fc.tuple(coordinate, coordinate, coordinate, coordinate).chain((box) => oneOf([box], box.join())),
  facetName: name,
  facetQuery: fc.oneof(words('re dark 2'), queryText),
  maxFacetHits: count,
};

const param = fc.constantFrom(...Object.entries(PARAMS)).chain(([key, usual]) => {
  const value = fc.oneof({ weight: 9, arbitrary: usual }, { weight: 1, arbitrary: fc.jsonValue({ maxDepth: 2 }) });
  return fc.tuple(fc.constant(key), value);
});

/** A text in Algolia's syntax, with the items that it should let through. */
interface Filters {
  readonly text: string;
  readonly admits: (item: Item) => boolean;
}

const term = fc.constantFrom<Filters>(
  { text: 'color:red', admits: ({ color }) => color === 'Red' },
  { text: '"color" : "Dark blue"', admits: ({ color }) => color === 'Dark blue' },
  { text: 'active:true', admits: ({ active }) => active === true },
  { text: 'price>=5.5', admits: ({ price }) => Number(price) >= 5.5 },
  { text: 'price != 20', admits: ({ price }) => price !== undefined && price !== 20 },
  { text: 'price:-5 TO 6', admits: ({ price }) => Number(price) >= -5 && Number(price) <= 6 },
);
const { filters } = fc.letrec<{ filters: Filters }>((tie) => ({
  filters: fc.oneof(
    { maxDepth: 4 },
    term,
    tie('filters').map(({ text, admits }) => ({ text: `NOT ${text}`, admits: (item: Item) => !admits(item) })),
    fc.tuple(tie('filters'), fc.boolean(), tie('filters')).map(([left, isAll, right]) => ({
      text: `(${left.text} ${isAll ? 'AND' : 'OR'} ${right.text})`,
      admits: (item: Item) =>
        isAll ? left.admits(item) && right.admits(item) : left.admits(item) || right.admits(item),
    })),
  ),
}));

export const instantSearchCase = fc.record({
  params: fc.array(param, { maxLength: 5 }).map((entries) => Object.fromEntries(entries)),
  isQueryString: fc.boolean(),
  filters,
});
type Case = typeof instantSearchCase extends fc.Arbitrary<infer Value> ? Value : never;

export async function createInstantSearchClient(connection: Connection): Promise<InstantSearchClient> {
  const texts = { shop: String, title: String, color: String, family: String, note: String };
  const schema = new Schema({ ...texts, price: Number, active: Boolean, on: Date, place: [Number] });
  const searchOn = ['title', 'color', 'price', 'active', 'on', 'note'];
  const model = connection.model('FuzzItem', searchable(schema, { searchOn }));
  await model.init();
  await model.insertMany([
    ...ITEMS.map((item) => ({ ...item, shop: 'a', note: 'classified bike' })),
    { ...ITEMS[0], shop: 'b', title: 'classified bike', color: 'classified' },
  ]);
  const facets = ['color', 'price', 'active', 'on'];
  const items = { model, filter: { shop: 'a' }, attributes: ['title'], facets, location: 'place', distinct: 'family' };
  return instantSearchClient({ items });
}

export async function checkInstantSearch(client: InstantSearchClient, each: Case): Promise<void> {
  const params = each.isQueryString ? queryStringOf(each.params) : each.params;
  const answer = await client.search([{ indexName: 'items', params }]).catch((error: unknown) => {
    if (!(error instanceof SearchQueryError)) throw error;
    return error.message;
  });
  assert.doesNotMatch(JSON.stringify(answer), /classified/, 'the answer holds what is not listed');

  const narrowed = { filters: each.filters.text, distinct: false };
  const { results } = await client.search([{ indexName: 'items', params: narrowed }]);
  const expected = ITEMS.filter(each.filters.admits).map(({ title }) => title);
  assert.deepEqual(results[0]?.hits.map(({ title }) => title).sort(), expected.sort(), 'the filters admit other hits');
}

/** As version 4 of Algolia's client writes it. */
function queryStringOf(params: Record<string, unknown>): string {
  const encoded = new URLSearchParams();
  for (const [key, value] of Object.entries(params)) {
    encoded.set(key, typeof value === 'string' ? value : JSON.stringify(value));
  }
  return String(encoded);
}
