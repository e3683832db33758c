import { Schema, Types } from 'mongoose';
import { beforeAll, describe, expect, it } from 'vitest';
import { SearchQueryError, searchAcross, searchable } from '../../src/index.js';
import { boxOver, ENGLISH, many } from '../support/box.js';
import { BARE, catalogueModel, catalogueRows, checkPages, idsOn, type Row } from '../support/catalogue.js';
import { useDatabase } from '../support/database.js';
import type { Loose } from '../support/models.js';

const db = useDatabase({ per: 'suite' });
const rows = catalogueRows(480);

async function filled(name: string, options?: object, some: readonly Row[] = rows): Promise<Loose> {
  const Item = catalogueModel(db, name, options);
  await Item.init();
  await Item.insertMany(some);
  return Item;
}

let Item: Loose;
/** The same with a geo index. */
let Indexed: Loose;
beforeAll(async () => {
  [Item, Indexed] = [await filled('Plain'), await filled('Indexed')];
  await Indexed.collection.createIndex({ place: '2dsphere' });
});

describe('pages with pins, groups, distances and refinements are those of brute force', () => {
  it('in searchBox', () => checkPages(Item.searchBox.bind(Item), { rows, seed: 1, numRuns: 16 }));

  it('in searchPage', () => checkPages(Item.searchPage.bind(Item), { rows, seed: 2, numRuns: 8 }));

  it('with a language and tenants', async () => {
    const Tenant = await filled('Tenant', { ...ENGLISH, indexPrefix: ['shop'] });
    const shops = ['ash', 'ash', 'yew', undefined];
    await checkPages(Tenant.searchBox.bind(Tenant), { rows, seed: 3, numRuns: 12, shops });
  });

  it('in a transaction, with its own writes', async () => {
    const Pending = await filled('Pending', {}, rows.slice(0, 400));
    await db.connection.transaction(async (session) => {
      await Pending.insertMany(rows.slice(400), { session });
      const search = (text: string, options: object) => Pending.searchBox(text, { ...options, session });
      await checkPages(search, { rows, seed: 4, numRuns: 6 });
    });
  });

  it.each<[string, object, (row: Row) => unknown]>([
    ['$or', { $or: [{ _id: { $lt: 300 } }, { kind: 'hall' }] }, (row) => row._id < 300 || row.kind === 'hall'],
    ['ids', { _id: { $gt: 100 } }, (row) => row._id > 100],
    ['the path of the groups', { family: { $ne: null } }, (row) => row.family],
    ['$near', { place: { $near: { $geometry: { type: 'Point', coordinates: [10, 50] } } } }, (row) => row.place],
  ])('within a filter on %s', async (_, filter, admits) => {
    const search = (text: string, options: object) => Indexed.searchBox(text, { ...options, filter });
    await checkPages(search, { rows: rows.filter(admits), seed: 9, numRuns: 4, shops: [undefined] });
  });

  it('in searchAcross', async () => {
    const modelOf = ({ _id }: Row) => _id % 2;
    const [even, odd] = [0, 1].map((rest) => rows.filter((row) => modelOf(row) === rest));
    const models = [await filled('Even', {}, even), await filled('Odd', ENGLISH, odd)];
    const search = (text: string, options: object) => searchAcross(models, text, options);
    await checkPages(search, { rows, seed: 5, numRuns: 8, hasOrder: false, modelOf });
  });
});

describe('near', () => {
  const near = { path: 'place', point: [11, 51] };
  const isAscending = (numbers: number[]) => numbers.every((each, at) => each >= (numbers[at - 1] ?? 0));

  it.each(['', 'price < 30'])('orders %j by distance, with documents that have no point last', async (text) => {
    const { hits } = await Item.searchBox(text, { ...BARE, near, perPage: 1000 });
    const distances = hits.map(({ distance }: Loose) => distance ?? Infinity);
    expect([isAscending(distances), distances.at(-1)]).toEqual([true, Infinity]);
  });

  it.each(['cafe', 'caf', 'cfae'])('puts the nearest of 300 first for %j, before any other tie-break', async (text) => {
    const cafes = many(300, (at) => ({ name: `Cafe ${'old '.repeat(at % 4)}${at}`, sales: at, place: [-at / 100, 0] }));
    const { box } = await boxOver(db, cafes, { tieBreak: '-sales' });
    const { hits } = await box(text, { near: { path: 'place', point: [-1.501, 0] }, perPage: 100 });
    expect(hits[0].doc.sales).toBe(150);
    expect(isAscending(hits.map(({ distance }: Loose) => distance))).toBe(true);
  });

  it('breaks the ties of an order', async () => {
    const { hits } = await Item.searchBox('lamp', { near, order: 'kind', perPage: 1000 });
    const inHall = hits.filter(({ doc }: Loose) => doc.kind === 'hall');
    expect(isAscending(inHall.map(({ distance }: Loose) => distance ?? Infinity))).toBe(true);
  });

  it('measures across the date line and the pole, and passes over what is no point', async () => {
    const places = [[-179.9, 0], [0, 89.9], 'here', [], [1], ['1', '2'], [200, 100], { type: 'Point' }, null];
    const { box } = await boxOver(
      db,
      places.map((place, at) => ({ name: `Hut ${at}`, place })),
    );
    const from = async (point: number[], within?: number) =>
      (await box('hut', { near: { path: 'place', point, within } })).hits.map(({ distance }: Loose) => distance);
    expect(await from([179.9, 0], 50_000)).toEqual([expect.closeTo(22_264, -1)]);
    expect(await from([180, 89.9], 50_000)).toEqual([expect.closeTo(22_264, -1)]);
    expect((await from([0, 0])).slice(2)).toEqual(Array(7).fill(null));
    expect(await from([0, 0], 40_000_000)).toHaveLength(2);
  });

  it('gives the same page with a geo index, and from text as a URL gives it', async () => {
    const inUrl = { path: 'place', point: ['11', '51'], within: '40000' };
    expect(idsOn(await Indexed.searchBox('lmap', { near: inUrl }))).toEqual(
      idsOn(await Item.searchBox('lmap', { near: { ...near, within: 40_000 } })),
    );
  });
});

describe('pin', () => {
  it('does not change the reading, and says what a pinned document lacks', async () => {
    const { Item, box } = await boxOver(db, ['Oak table', 'Tabel poster', 'Gift card']);
    const [card] = await Item.find({ name: 'Gift card' });
    expect(await box('oak tabel', { pin: [card.id] })).toMatchObject({
      names: ['Gift card', 'Oak table'],
      relaxed: ['spelling'],
      didYouMean: 'oak table',
      hits: [{ isPinned: true, missing: ['oak', 'tabel'] }, { missing: [] }],
    });
  });

  it('must pass the hooks, and skips an id that no document has', async () => {
    const schema = new Schema({ name: String, isDraft: Boolean });
    schema.pre('find', function () {
      this.where({ isDraft: false });
    });
    const Post = db.model('Post', searchable(schema, { searchOn: ['name'] }));
    const posts = await Post.insertMany(['Draft', 'Elm', 'Oak'].map((name) => ({ name, isDraft: name === 'Draft' })));
    const pin = [new Types.ObjectId(), posts[0]?.id, posts[1]?.id, posts[1]?._id];
    const { hits, total } = await Post.searchBox('oak', { pin });
    expect([hits.map(({ doc }) => doc.name), total]).toEqual([['Elm', 'Oak'], 2]);
  });

  it('takes more pins than the window holds', async () => {
    const pin = rows.map(({ _id }) => _id).slice(0, 200);
    const page = await Item.searchBox('lamp', { ...BARE, pin: pin.toReversed(), perPage: 150, page: 2 });
    expect(idsOn(page).slice(0, 50)).toEqual(pin.slice(0, 50).reverse());
    expect(Math.min(...idsOn(page).slice(50))).toBeGreaterThan(200);
  });
});

describe('distinct', () => {
  it.each<[string, unknown, (at: number) => unknown]>([
    ['a number', Number, (at) => at],
    ['a date', Date, (at) => new Date(at)],
    ['an id', Schema.Types.ObjectId, (at) => Types.ObjectId.createFromTime(at)],
    ['a decimal', Schema.Types.Decimal128, (at) => `${at}.5`],
    ['a UUID', Schema.Types.UUID, (at) => `00000000-0000-4000-8000-${String(at).padStart(12, '0')}`],
    ['text that looks like an operator', String, (at) => `$name${at || ''}`],
    ['an object', Schema.Types.Mixed, (at) => ({ alone: at })],
  ])('groups by %s', async (title, type, valueAt) => {
    const schema = new Schema({ name: String, line: { key: type as Loose } });
    const Line: Loose = db.model(`By ${title}`, searchable(schema, { searchOn: ['name'] }));
    await Line.insertMany(many(150, (at) => ({ name: 'Desk lamp', line: { key: valueAt(at % 75) } })));
    const { hits, total } = await Line.searchBox('lamp', { distinct: 'line.key', perPage: 200 });
    expect([total, hits.map(({ variants }: Loose) => variants)]).toEqual([75, Array(75).fill(2)]);
  });

  it('stops counting groups at countUpTo, and says so', async () => {
    const { total } = await Item.searchBox('lamp', { distinct: 'family' });
    const capped = await Item.searchBox('lamp', { distinct: 'family', countUpTo: 30 });
    expect(capped.isTotalExact).toBe(false);
    expect(capped.total).toBeLessThanOrEqual(Math.min(30, total));
  });
});

it.each<[string, unknown, string]>([
  ['distinct', 5, 'must be a stored path'],
  ['distinct', 'famliy', 'Did you mean "family"'],
  ['distinct', 'tags', 'holds many values'],
  ['distinct', '$name', '"$name"'],
  ['pin', 5, 'must be an array'],
  ['pin', [null], 'id of a document'],
  ['pin', [{ $gt: 0 }], 'id of a document'],
  ['pin', ['five'], '"five"'],
  ['pin', Array(1001).fill(1), 'at most 1,000'],
  ['near', [11, 51], 'must be an object'],
  ['near', { path: 'place', point: [11, 51], radius: 5 }, '"within"'],
  ['near', { point: [11, 51] }, 'path'],
  ['near', { path: 'name', point: [11, 51] }, '"name"'],
  ['near', { path: 'place' }, '"point"'],
  ['near', { path: 'place', point: [51, 111] }, '"point"'],
  ['near', { path: 'place', point: ['', null] }, '"point"'],
  ['near', { path: 'place', point: [11, 51], within: -1 }, '"within"'],
  ['near', { path: 'place', point: [11, 51], within: '5km' }, '"within"'],
  ['tieBreak', 5, 'must be'],
  ['tieBreak', '-sale', 'Did you mean "sales"'],
  ['explain', 'yes', 'must be'],
  ['synonyms', ['sofa', 'couch'], 'must be'],
  ['oneWaySynonyms', { dog: 5 }, 'must be'],
])('refuses %s: %j', async (name, value, message) => {
  const options = { [name]: value };
  for (const search of [Item.searchBox, Item.searchPage, searchAcross.bind(null, [Item])]) {
    const error = await search.call(Item, 'lamp', options).catch((thrown: unknown) => thrown);
    expect(error).toBeInstanceOf(SearchQueryError);
    expect(error.message).toContain(`"${name}"`);
    expect(error.message).toContain(message);
  }
});
