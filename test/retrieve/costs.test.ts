import mongoose, { type mongo } from 'mongoose';
import { beforeAll, describe, expect, it } from 'vitest';
import { boxOver, ENGLISH, many } from '../support/box.js';
import { catalogueModel, catalogueRows } from '../support/catalogue.js';
import { useDatabase } from '../support/database.js';
import type { Loose } from '../support/models.js';

const db = useDatabase({ per: 'suite' });

/** By the server's profiler. */
async function documentsExamined(action: () => unknown): Promise<number> {
  const profile = db.connection.collection('system.profile');
  await db.connection.db?.command({ profile: 2 });
  await action();
  await db.connection.db?.command({ profile: 0 });
  const entries = await profile.find().toArray();
  await profile.drop();
  return entries.reduce((sum, { docsExamined = 0 }) => sum + docsExamined, 0);
}

async function bytesRead(action: () => unknown): Promise<number> {
  let bytes = 0;
  const add = ({ reply }: mongo.CommandSucceededEvent) => {
    bytes += mongoose.mongo.BSON.calculateObjectSize(reply as object);
  };
  const client = db.connection.getClient();
  client.on('commandSucceeded', add);
  await action();
  client.off('commandSucceeded', add);
  return bytes;
}

describe('in a catalogue that grows fivefold', () => {
  let Small: Loose;
  let Large: Loose;
  beforeAll(async () => {
    [Small, Large] = ['Small', 'Large'].map((name) => catalogueModel(db, name, ENGLISH));
    await Promise.all([Small.init(), Large.init()]);
    await Small.insertMany(catalogueRows(500));
    await Large.insertMany(catalogueRows(2500));
    // The first search of a process also samples the collection.
    for (const model of [Small, Large]) await model.searchBox('linen x1q');
  });

  it.each(['t', 'ta', 'tab', 'table', 'la', 'tabel'])('%j examines a window, a page and its count', async (text) => {
    expect((await Large.searchBox(text)).total).toBeGreaterThan(900);
    expect(await documentsExamined(() => Large.searchBox(text, { countUpTo: 50 }))).toBeLessThan(500);
  });

  it.each([{}, { _id: { $ne: 0 } }])('orders a page with pins within %j, and tries no other index', async (filter) => {
    const profile = db.connection.collection('system.profile');
    await db.connection.db?.command({ profile: 2 });
    const { hits } = await Large.searchBox('table', { pin: [3, 2, 1], order: 'price', filter });
    await db.connection.db?.command({ profile: 0 });
    const sorts = await profile.find({ 'command.pipeline.$sort': { $exists: true } }).toArray();
    await profile.drop();
    expect(hits.slice(0, 3).map(({ doc }: Loose) => doc._id)).toEqual([3, 2, 1]);
    expect(sorts.map(({ fromMultiPlanner = false }) => fromMultiPlanner)).toEqual([false]);
  });

  const storefront = {
    distinct: 'family',
    pin: [3, 2, 1],
    near: { path: 'place', point: [11, 51], within: 90_000 },
    refine: { kind: 'hall' },
    facets: ['kind', 'tags'],
    ranges: { price: [10, 50] },
  };

  it.each<[string, object, number]>([
    ['de', {}, 12],
    ['desk', {}, 12],
    ['desk', { page: 5 }, 13],
    ['green ch', {}, 14],
    ['coppre', {}, 16],
    ['where is the green coppre lamp', {}, 24],
    ['desk', { tieBreak: '-sales' }, 8],
    ['desk', storefront, 14],
    ['desk', { ...storefront, perPage: 200 }, 14],
    ['', storefront, 8],
  ])('%j with %j sends at most %i commands at either size', async (text, options, most) => {
    for (const model of [Small, Large]) {
      expect((await db.commands(() => model.searchBox(text, options))).length).toBeLessThanOrEqual(most);
    }
  });

  it.each([
    'desk',
    'green copper desk lamp chair linen',
    'mode:any green copper desk lamp ch',
    `mode:any ${many(200, (at) => `x${at}q`).join(' ')}`,
    many(24, (at) => `x${at}q`).join(' '),
  ])('the first ranked query of a process sends at most 30 commands: %#', async (text) => {
    const Cold = catalogueModel(db, `Cold ${text}`, ENGLISH, { collection: Small.collection.name });
    expect((await db.commands(() => Cold.searchFor(text).byRelevance().limit(100))).length).toBeLessThanOrEqual(30);
  });

  it.each([
    ['words', many(60, (at) => `x${at}q`).join(' ')],
    ['misspelt words', many(60, (at) => `copp${'bcdfgh'[at % 6]}r${'klmnpqstvw'[at % 10]}`).join(' ')],
    ['a question', `where is ${many(58, (at) => (at % 2 ? `x${at}q` : `lam${at}ps`)).join(' ')}?`],
  ])('sixty %s keep each pipeline within 50 stages', async (_, text) => {
    const stagesIn = (value: unknown): number => {
      if (typeof value !== 'object' || value === null) return 0;
      const { pipeline = [], $facet = {} } = value as Loose;
      const inner = Object.values(value).reduce((sum: number, each) => sum + stagesIn(each), 0);
      return pipeline.length + Object.values($facet).flat().length + inner;
    };
    for (const options of [{}, { ...storefront, mode: 'any' }]) {
      const sent = await db.commands(() => Small.searchBox(text, { ...options, maxTimeMS: 0 }));
      expect(Math.max(...sent.map(({ command }) => stagesIn(command)))).toBeLessThanOrEqual(50);
      expect(sent.length).toBeLessThanOrEqual(100);
    }
  });
});

describe('among 100 articles of 10 KB', () => {
  let box: Loose;
  beforeAll(async () => {
    const body = (at: number) => `${many(1500, (word) => `word${word % 90}`).join(' ')} refund policy ${at}`;
    const articles = many(100, (at) => ({ name: `Article ${at}`, text: body(at), tags: [body(at).slice(-2500)] }));
    ({ box } = await boxOver(db, articles, ENGLISH));
  });

  it.each(['refund', 'ref', 'refund policy', 'refnud policy', 'what is the refund policy', 'refund zzqqxx'])(
    '%j reads the text of no candidate that is not on the page',
    async (text) => {
      const search = async () => expect((await box(text, { perPage: 1, select: 'name' })).total).toBe(100);
      // The window alone has 600 KB of text.
      expect(await bytesRead(search)).toBeLessThan(150_000);
    },
  );
});

it('seeks the spaced spelling of `skin` by "sk", and not among all that have "in"', async () => {
  const { box } = await boxOver(db, ['Skin cream', ...many(200, (at) => `Lamp ${at} in red`)], ENGLISH);
  await box('cream');
  expect(await documentsExamined(() => box('skin'))).toBeLessThan(20);
});
