import { Schema } from 'mongoose';
import { beforeAll, expect, it } from 'vitest';
import { type Ranges, searchAcross, searchable } from '../../src/index.js';
import { useDatabase } from '../support/database.js';

const db = useDatabase({ per: 'suite' });

async function load() {
  const paths = { name: String, price: Number, added: Date, extra: {} };
  const Mug = db.model('Mug', searchable(new Schema(paths), { searchOn: ['name', 'price', 'added', 'extra'] }));
  const Jug = db.model('Jug', searchable(new Schema(paths), { searchOn: ['name', 'price'] }));
  const Note = db.model('Note', searchable(new Schema(paths), { searchOn: ['name'] }));
  await Mug.insertMany([
    { name: 'Tall mug', price: 9.99, added: '2024-02-29T23:59:59Z', extra: { volume: 'large' } },
    { name: 'Travel mug', price: 10, added: '2024-03-01T00:00:00Z', extra: { volume: 300 } },
    { name: 'Sample mug' },
  ]);
  await Jug.insertMany([{ name: 'Tall jug', price: 5 }]);
  await Note.insertMany([{ name: 'Tall tales' }]);
  return { Mug, Jug, Note };
}
let models: Awaited<ReturnType<typeof load>>;
beforeAll(async () => {
  models = await load();
});

it('lists every range, without its own refinement, and reads bounds as a URL gives them', async () => {
  const page = await models.Mug.searchBox('mgu', { ranges: { price: ['10', 50] }, refine: { price: { lt: 10 } } });
  expect(page.total).toBe(1);
  expect(page.ranges.price).toStrictEqual([
    { lt: 10, count: 1 },
    { gte: 10, lt: 50, count: 1 },
    { gte: 50, count: 0 },
  ]);
});

it('counts dates, and only the numbers of a hash key', async () => {
  const march = new Date('2024-03-01T00:00:00Z');
  for (const bound of [march, '2024-03']) {
    const options = { ranges: { added: [bound], 'extra.volume': [100] }, timeZone: 'UTC' };
    expect((await models.Mug.searchPage('', options)).ranges).toEqual({
      added: [
        { lt: march, count: 1 },
        { gte: march, count: 1 },
      ],
      'extra.volume': [
        { lt: 100, count: 0 },
        { gte: 100, count: 1 },
      ],
    });
  }
});

it('has empty ranges where nothing matches', async () => {
  const { ranges } = await models.Mug.searchBox('zzqqxx', { ranges: { price: [10] } });
  expect(ranges.price?.map(({ count }) => count)).toEqual([0, 0]);
});

it('adds up the models that have the field', async () => {
  const { total, ranges } = await searchAcross(Object.values(models), 'tall', { ranges: { price: [10] } });
  expect([total, ranges?.price?.map(({ count }) => count)]).toEqual([3, [2, 0]]);
});

it.each<[unknown, string]>([
  [[10], '"ranges" must be an object'],
  [{ prize: [1] }, 'no field "prize" for "ranges"'],
  [{ name: [1] }, '"name" is neither a number nor a date'],
  [{ price: 10 }, 'an array of 1 to 100 bounds'],
  [{ price: [] }, 'an array of 1 to 100 bounds'],
  [{ price: [50, 10] }, 'above the one before'],
  [{ price: [10, '10'] }, 'above the one before'],
  [{ price: [1, 'cheap'] }, 'index 1 that is not a number'],
  [{ price: [Number.NaN] }, 'not a number'],
  [{ price: [Infinity] }, 'not a number'],
  [{ price: [null] }, 'not a number'],
  [{ price: [{ $gt: 1 }] }, 'not a number'],
  [{ added: [new Date(Number.NaN)] }, 'not a date'],
  [{ 'extra.volume': [1, new Date()] }, 'mixes numbers and dates'],
])('refuses %j', async (ranges, message) => {
  await expect(models.Mug.searchBox('', { ranges: ranges as Ranges })).rejects.toMatchObject({
    name: 'SearchQueryError',
    message: expect.stringContaining(message),
  });
});

it('counts further where the page shows counts, and furthest for a blank text', async () => {
  const limit = async (text: string, options: object) => {
    const sent = await db.commands(() => models.Mug.searchBox(text, { ...options, perPage: 0 }));
    return sent.find(({ command }) => command.pipeline?.at(-1).$facet)?.command.pipeline[1].$limit;
  };
  expect(await limit('mug', { facets: ['name'] })).toBe(10_001);
  expect(await limit('mug', { ranges: { price: [1] } })).toBe(10_001);
  expect(await limit(' ', { facets: ['name'] })).toBe(100_001);
  expect(await limit('', { facets: ['name'], countUpTo: 2 })).toBe(3);
});
