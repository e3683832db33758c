import { Schema } from 'mongoose';
import { SearchQueryError, searchAcross, searchable } from 'mongoose-search-magic';
import { describe, expect, it } from 'vitest';
import { useDatabase } from '../support/database.js';
import { failing } from '../support/fail-point.js';

const db = useDatabase();

async function shop(count = 60) {
  const Maker = db.model('Maker', new Schema({ name: String }));
  const schema = new Schema({
    name: String,
    color: String,
    maker: { type: Schema.Types.ObjectId, ref: 'Maker' },
    place: { type: [Number], index: '2dsphere' },
  });
  const Lamp = db.model('Lamp', searchable(schema, { searchOn: ['name', 'color'] }));
  await Lamp.init();
  const maker = await Maker.create({ name: 'Lumen' });
  await Lamp.insertMany(
    Array.from({ length: count }, (_, index) => ({
      name: 'Desk lamp',
      color: index % 2 ? 'red' : 'blue',
      maker,
      place: [0, (count - index) / 100],
    })),
  );
  return Lamp;
}

type Lamp = Awaited<ReturnType<typeof shop>>;

const CALLS: Record<string, (Lamp: Lamp, bounds: object) => Promise<unknown>> = {
  searchPage: (Lamp, bounds) => Lamp.searchPage('desk lamp', { facets: ['color'], populate: 'maker', ...bounds }),
  'searchPage with a typo': (Lamp, bounds) => Lamp.searchPage('desk lmap', bounds),
  searchBox: (Lamp, bounds) => Lamp.searchBox('cheap dsek lamp', { facets: ['color'], populate: 'maker', ...bounds }),
  searchFacet: (Lamp, bounds) => Lamp.searchFacet('color', 'r', { query: 'dsek lamp', ...bounds }),
  searchAcross: (Lamp, bounds) => searchAcross([Lamp], 'dsek lamp', bounds),
  suggestSearch: (Lamp, bounds) => Lamp.suggestSearch('desk la', bounds),
  explainSearch: (Lamp, bounds) => Lamp.explainSearch('desk lamp', bounds),
  byRelevance: (Lamp, bounds) => Lamp.searchFor('desk lamp').byRelevance().limit(5).setOptions(bounds).exec(),
  countDocuments: (Lamp, bounds) => Lamp.searchFor('desk lamp').countDocuments().setOptions(bounds).exec(),
};

describe.each(Object.entries(CALLS))('%s', (_name, call) => {
  it('gives its bounds to every command of a first search', async () => {
    const Lamp = await shop();
    const bounds = { maxTimeMS: 40_000, readPreference: 'secondaryPreferred', comment: 'box' };
    const sent = await db.commands(() => call(Lamp, bounds));
    expect(sent.length).toBeGreaterThan(2);
    for (const { command } of sent) {
      expect(command).toMatchObject({ comment: 'box', $readPreference: { mode: 'secondaryPreferred' } });
      expect(command.maxTimeMS).toBeLessThanOrEqual(40_000);
    }
    expect(sent.at(-1)?.command.maxTimeMS).toBeLessThan(40_000);
  });

  it('sends nothing once aborted', async () => {
    const Lamp = await shop();
    const reason = new Error('The user typed on.');
    const sent = await db.commands(() =>
      expect(call(Lamp, { signal: AbortSignal.abort(reason) })).rejects.toBe(reason),
    );
    expect(sent).toEqual([]);
  });
});

describe('maxTimeMS', () => {
  it('bounds the whole call, although each command would be in time', async () => {
    const Lamp = await shop();
    const slow = { commands: ['find', 'count', 'aggregate'], blockConnection: true, blockTimeMS: 100 };
    const searching = failing(db, slow, () => Lamp.searchPage('desk lamp', { maxTimeMS: 250 }));
    await expect(searching).rejects.toMatchObject({ code: 50 });
  });
});

it('does not let the abort of one search end another that needs the same statistics', async () => {
  const Lamp = await shop();
  await Lamp.searchFor('red');
  const controller = new AbortController();
  db.connection.getClient().once('commandStarted', () => controller.abort());
  const [aborted, other] = await Promise.allSettled([
    Lamp.searchPage('desk lamp', { signal: controller.signal }),
    Lamp.searchPage('desk lamp'),
  ]);
  expect(aborted.status).toBe('rejected');
  expect(other).toMatchObject({ value: { total: 60 } });
});

it.each([{ maxTimeMS: -1 }, { maxTimeMS: '5' }, { signal: true }, { readPreference: 'any' }])(
  'refuses %o with status 400',
  async (bounds) => {
    const error = await (await shop(1)).searchPage('lamp', bounds as object).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SearchQueryError);
    expect(error).toMatchObject({ code: 'invalid_option', status: 400, statusCode: 400 });
    expect(error.message).toContain(Object.keys(bounds)[0]);
  },
);

it('counts under a snapshot', async () => {
  const Lamp = await shop();
  await Lamp.updateOne({}, { place: [1, 1] }, { writeConcern: { w: 'majority' } });
  expect(await Lamp.searchFor('red').readConcern('snapshot').countDocuments()).toBe(30);
});

describe.each(['$near', '$nearSphere'])('a filter with %s', (operator) => {
  const $geometry = { type: 'Point', coordinates: [0, 0] };

  it.each([10, 60])('gives the %i matches that find gives, and of equals the nearest first', async (count) => {
    const Lamp = await shop(count + 5);
    const filter = { place: { [operator]: { $geometry, $maxDistance: (count + 0.5) * 1113 } } };
    const near = await Lamp.find(filter).lean();
    expect(near).toHaveLength(count);
    for (const text of ['', 'lamp', 'desk lamp']) {
      const page = await Lamp.searchPage(text, { filter, facets: ['color'], perPage: 8, lean: true });
      expect(page.total).toBe(count);
      expect(page.hits.map(({ doc }) => doc)).toEqual(near.slice(0, 8));
      expect(page.facets.color?.map((each) => each.count)).toEqual([count / 2, count / 2]);
    }
    expect(await Lamp.suggestSearch('des', { filter })).not.toEqual([]);
  });
});
