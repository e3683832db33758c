import { Schema } from 'mongoose';
import { beforeAll, expect, it } from 'vitest';
import { type PageOptions, SearchQueryError, searchable } from '../../src/index.js';
import { useDatabase } from '../support/database.js';
import { openShop, type Shop } from '../support/shop.js';

const db = useDatabase({ per: 'suite' });
let Product: Shop;
beforeAll(async () => {
  Product = await openShop(db);
});

const OPENING = new Date('2024-03-09T16:00Z');

it('still counts the other values of a refined facet', async () => {
  const Mug = db.model('Mug', searchable(new Schema({ name: String, color: String }), { searchOn: ['name', 'color'] }));
  await Mug.insertMany(['red', 'red', 'blue', 'green'].map((color) => ({ name: 'Mug', color })));
  const page = await Mug.searchPage('mug', { refine: { color: 'red' }, facets: ['color'] });
  expect([page.total, page.hits.map(({ doc }) => doc.color)]).toEqual([2, ['red', 'red']]);
  expect(page.facets.color).toEqual([
    { value: 'red', count: 2 },
    { value: 'blue', count: 1 },
    { value: 'green', count: 1 },
  ]);
});

it.each<[PageOptions['refine'], number]>([
  [{ color: ['RED', 'ble'] }, 4],
  [{ color: 're' }, 0],
  [{ color: ['red', 'blue'], hue: 'blue' }, 1],
  [{ color: 'red', active: 'true' }, 2],
  [{ active: false }, 1],
  [{ active: '0' }, 1],
  [{ color: 'red', active: 'on' }, 2],
  [{ tags: ['c++', 'OR'] }, 2],
  [{ tag: ['*', 'null', 'a..z', '"co-op"'] }, 0],
  [{ price: ['20', -5.5] }, 3],
  [{ price: { gte: '20', lt: 50 } }, 2],
  [{ price: { gt: 20, lte: Infinity } }, 2],
  [{ price: { gte: '', lt: '0' } }, 1],
  [{ price: [{ lt: 0 }, { gte: 50 }] }, 3],
  [{ price: { gte: 50, lte: 20 } }, 0],
  [{ openedOn: OPENING }, 2],
  [{ openedOn: '2024-03-09' }, 2],
  [{ openedOn: { gt: OPENING } }, 0],
  [{ openedOn: { gte: OPENING.toJSON(), lte: '2024' } }, 2],
  [{ 'extra.os': 'ubuntu', maker_name: 'North Wind' }, 2],
  [{ 'extra.screen size': { gt: '9' } }, 1],
  [{ color: [], price: {}, tag: '', active: null, openedOn: undefined }, 6],
  [null, 6],
])('refines by %j', async (refine, total) => {
  const page = await Product.searchPage('', { refine });
  expect([page.total, page.hits.length]).toEqual([total, total]);
  expect((await Product.searchPage('', { refine, perPage: 0 })).total).toBe(total);
});

it('finds what each value of a facet counted, also by way of JSON', async () => {
  const { facets } = await Product.searchPage('', { facets: 'color tag price active opened_on extra.os extra' });
  const listed: typeof facets = JSON.parse(JSON.stringify(facets));
  for (const [name, values] of Object.entries(listed)) {
    for (const { value, count } of values) {
      const page = await Product.searchPage('', { refine: { [name]: String(value) }, perPage: 0 });
      expect(page.total, `${name} ${value}`).toBe(count);
    }
  }
});

it.each(['fragment', 'prefix', 'word'] as const)('finds any text that a facet lists, under %s', async (match) => {
  const searchOn = { label: { match }, extra: { match } };
  const Odd = db.model(`Odd_${match}`, searchable(new Schema({ label: String, extra: {} }), { searchOn }));
  const texts = [
    '---',
    '🚀',
    '$gt',
    'null',
    '-1',
    'C#',
    'C++',
    '2.5 m',
    '東京の店',
    '한국어',
    'a\0b',
    'x'.repeat(900),
    'A > B',
  ];
  await Odd.insertMany(texts.map((text) => ({ label: text, extra: { kind: text } })));
  for (const name of ['label', 'extra.kind']) {
    const values = (await Odd.searchPage('', { facets: [name] })).facets[name]?.map(({ value }) => String(value));
    expect(values?.toSorted()).toEqual(texts.toSorted());
    for (const text of texts) {
      const { hits } = await Odd.searchPage('', { refine: { [name]: text } });
      expect(hits.map(({ doc }) => doc.label)).toEqual([text]);
      const found = await Odd.searchFacet(name, text);
      if (/\p{L}/u.test(text)) expect(found).toContainEqual({ value: text, count: 1 });
    }
  }
  const many = Array.from({ length: 999 }, (_, at) => `value ${at}`);
  for (const name of ['label', 'extra.kind']) {
    expect((await Odd.searchPage('', { refine: { [name]: [...many, 'c#'] }, facets: [name] })).total).toBe(1);
  }
  expect((await Odd.searchPage('', { refine: { 'extra.k\0(': 'c#' }, stats: ['extra.k\0('] })).total).toBe(0);
});

it('keeps the day of a date without a time, in any zone', async () => {
  const Day = db.model('Day', searchable(new Schema({ on: Date }), { searchOn: { on: { dateOnly: true } } }));
  const on = new Date('2024-03-09');
  await Day.insertMany([{ on }, { on: new Date('2024-03-08') }]);
  for (const value of [on, on.toJSON(), '2024-03-09']) {
    const { hits } = await Day.searchPage('', { refine: { on: value }, timeZone: 'America/Denver' });
    expect(hits.map(({ doc }) => doc.on)).toEqual([on]);
  }
});

it('gives statistics without their own refinement, and no hits for a page of 0', async () => {
  const stats = ['price', 'opened_on', 'extra.screen size', 'extra.os'];
  const page = await Product.searchPage('', { refine: { price: { lt: 30 } }, stats, perPage: '0' });
  expect(page).toMatchObject({ hits: [], total: 3, page: 1, pages: 0 });
  expect(page.stats).toEqual({
    price: { min: -5.5, max: 99 },
    opened_on: { min: new Date(0), max: OPENING },
    'extra.screen size': { min: 13, max: 13 },
    'extra.os': null,
  });
  expect((await Product.searchPage('xylophone', { stats: 'price' })).stats).toEqual({ price: null });
});

it('neither highlights nor scores a refinement', async () => {
  const [plain, refined] = await Promise.all(
    [{}, { color: ['red', 'green'] }].map((refine) => Product.searchPage('lamp', { refine, lean: true })),
  );
  expect(refined?.hits).toEqual(plain?.hits);
});

it('sends as many commands for many values as for one', async () => {
  const sentFor = async (refine: PageOptions['refine']) => {
    const search = () => Product.searchPage('lamp', { refine, facets: 'color tag price', stats: 'price', perPage: 1 });
    await search();
    return (await db.commands(search)).length;
  };
  const many = { color: ['red', 'blue', 'green'], tag: ['co-op', 'tall', 'covert'], price: [20, 50, 99] };
  const forOne = await sentFor({ color: 'red' });
  expect(forOne).toBeLessThanOrEqual(5);
  expect(await sentFor(many)).toBe(forOne);
});

it.each<[object, string | RegExp]>([
  [{ refine: { colr: 'red' } }, 'There is no field "colr" to refine by. Did you mean "color"?'],
  [{ refine: { colr: [] } }, '"colr"'],
  [{ refine: { supplier: 'x' }, deny: ['supplier'] }, /^There is no field "supplier" to refine by\.$/],
  [{ refine: { 'extra.os': 'x' }, allow: ['title'] }, '"extra.os"'],
  [{ refine: JSON.parse('{ "__proto__": "x" }') }, '"__proto__"'],
  [{ refine: { price: ['20', 'cheap'] } }, 'Cannot refine by "price": "cheap" is not a number.'],
  [{ refine: { price: { gte: 1, lt: '5x' } } }, '"5x" is not a number'],
  [{ refine: { price: Number.NaN } }, '"NaN" is not a number'],
  [{ refine: { price: { $ne: 1 } } }, '"$ne" is none of gt, gte, lt and lte'],
  [{ refine: { price: { gt: { $ne: 1 } } } }, 'an object is not a number'],
  [{ refine: { price: { gt: 1, gte: 2 } } }, 'one bound at each end'],
  [{ refine: { color: [['red']] } }, 'an array is not text'],
  [{ refine: { color: /r/ } }, 'an object is not text'],
  [{ refine: { color: 'r'.repeat(5000) } }, 'is too long'],
  [{ refine: { color: Array(1001).fill('red') } }, 'at most 32 selectors and 1,000 values'],
  [{ refine: { active: 'maybe' } }, '"maybe" is not true or false'],
  [{ refine: { active: { gt: false } } }, 'no range'],
  [{ refine: { openedOn: 'soonish' } }, '"soonish" is not a date'],
  [{ refine: { openedOn: new Date(Number.NaN) } }, '"Invalid Date" is not a date'],
  [{ refine: new URLSearchParams('color=red') }, '"refine" must be an object'],
  [{ stats: ['prise'] }, 'Did you mean "price"'],
  [{ stats: ['price'], deny: ['price'] }, 'There is no field "price"'],
  [{ stats: ['color'] }, '"color" is neither'],
])('refuses bad input, case %#', async (options, message) => {
  const page = Product.searchPage('lamp', options);
  await expect(page).rejects.toThrow(SearchQueryError);
  await expect(page).rejects.toThrow(message);
});
