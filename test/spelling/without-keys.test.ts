import { type Connection, Schema } from 'mongoose';
import { beforeAll, describe, expect, it } from 'vitest';
import { searchable } from '../../src/index.js';
import { ENGLISH, many } from '../support/box.js';
import { useDatabase } from '../support/database.js';
import type { Loose } from '../support/models.js';

const db = useDatabase({ per: 'suite' });

const TITLES = [
  'The Terminator',
  'Toy Story',
  'Moonboot',
  'Cast iron pan',
  'International',
  'Audio adaptor',
  'Crème brûlée',
  ...many(5, (at) => `Adapter ${at}`),
  ...many(70, (at) => `Garden lantern ${at}`),
];
const NEAR = { place: { $near: { $geometry: { type: 'Point', coordinates: [0, 0] } } } };

function filmsOn(connection: Connection, collection: string, options: object = {}, isBuilt = true): Loose {
  const schema = new Schema(
    { title: String, shop: Number, place: [Number] },
    { autoIndex: isBuilt, autoCreate: false },
  );
  schema.index({ place: '2dsphere' });
  return connection.model(collection, searchable(schema, { searchOn: ['title'], ...options }), collection);
}

async function filled(Film: Loose): Promise<Loose> {
  await Film.init();
  await Film.insertMany(TITLES.map((title, at) => ({ title, shop: at % 2, place: [at / 100, 0] })));
  return Film;
}

describe.each([
  ['plain', {}],
  ['english', ENGLISH],
])('a %s model', (name, language) => {
  let Film: Loose;
  beforeAll(async () => {
    Film = await filled(filmsOn(db.connection, name, language));
  });

  const PLACES: Record<string, () => Promise<[model: Loose, options?: object]>> = {
    'under the strict Stable API': async () => {
      const connection = await db.connect({ serverApi: { version: '1', strict: true } });
      return [filmsOn(connection, name, language, false)];
    },
    'before its index is built': async () => [await filled(filmsOn(db.connection, `${name}_bare`, language, false))],
    'on a view': async () => {
      await db.connection.createCollection(`${name}_view`, {
        viewOn: name,
        pipeline: [{ $match: { shop: { $lt: 2 } } }],
      });
      return [filmsOn(db.connection, `${name}_view`, language, false)];
    },
    'under $near': async () => [Film, { filter: NEAR }],
    'with an open indexPrefix': async () => [
      await filled(filmsOn(db.connection, `${name}_tenants`, { ...language, indexPrefix: ['shop'] })),
    ],
  };

  it.each(Object.entries(PLACES))('finds as much %s', async (_, open) => {
    const [Other, more] = await open();
    const summary = async (model: Loose, text: string, options?: object) => {
      const { hits, total, relaxed, didYouMean } = await model.searchBox(text, { ...options, perPage: 100 });
      return { titles: hits.map(({ doc }: Loose) => doc.title).sort(), total, relaxed, didYouMean };
    };
    for (const text of [
      ...['termian', 'terminater', 'toystory', 'toystroy', 'moon boot', 'castironpan', 'intrenatoinal', 'adaptor'],
      ...['creme brulle', 'ga', 'lantren', 'garden lantern', 'cheap toy stroy', 'where is the gadren', 'the term'],
    ]) {
      const expected = await summary(Film, text);
      expect(expected.total, text).toBeGreaterThan(0);
      expect.soft(await summary(Other, text, more), text).toEqual(expected);
    }
    const storefront = { distinct: 'shop', facets: ['title'], tieBreak: 'shop', explain: true };
    expect((await Other.searchBox('lantren', { ...more, ...storefront })).total).toBe(2);
  });
});
