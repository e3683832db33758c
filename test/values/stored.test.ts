import { describe, expect, it } from 'vitest';
import { useDatabase } from '../support/database.js';
import {
  childOf,
  found,
  type Loose,
  Mixed,
  modelOn,
  plain,
  plugged,
  refTo,
  rowOf,
  warningsOf,
} from '../support/models.js';

const db = useDatabase({ per: 'suite' });
const STORED = /searchable_values|arrangeable_values|_search/;

describe('the stored fields', () => {
  it('hold each distinct word, and each value as it is', async () => {
    const definition = { name: String, note: String, tags: [String], openedOn: Date, price: Number, extra: Mixed };
    const searchOn = {
      name: true,
      note: { skipPrefix: true },
      tags: true,
      openedOn: true,
      price: true,
      extra: true,
    } as const;
    const Shop = modelOn(db, 'Shop', plugged(definition, searchOn));
    const [openedOn, extra] = [new Date('1996-01-24T23:30Z'), { Door: { colour: 'Red' } }];
    const shop = await Shop.create({
      name: "O'Brien's Café, café",
      note: 'Straße',
      tags: ['Søl'],
      openedOn,
      price: 0,
      extra,
    });
    const row = await rowOf(Shop, shop);
    expect(row.searchable_values.sort()).toEqual([
      'extra:door.colour:red',
      'name:brien',
      'name:cafe',
      'name:o',
      'name:obriens',
      'name:s',
      'opened_on:1996-01-24',
      'price:0',
      'strasse',
      'tag:sol',
    ]);
    expect(row.arrangeable_values).toEqual({ name: shop.name, tag: ['Søl'], opened_on: openedOn, price: 0, extra });
    expect(row._search.v).toBeGreaterThan(0);
  });

  it('show in nothing that Mongoose returns, unless selected', async () => {
    const Maker = modelOn(db, 'Maker', plugged({ name: String }, ['name']));
    const part = plugged({ label: String }, ['label']);
    const Toy = modelOn(
      db,
      'Toy',
      plugged({ name: String, maker: refTo('Maker'), parts: [part] }, ['name', 'maker', 'parts']),
    );
    const given = { name: 'Kite', maker: (await Maker.create({ name: 'Acme' }))._id, parts: [{ label: 'tail' }] };
    const returned: Record<string, () => unknown> = {
      create: () => Toy.create(given),
      insertMany: () => Toy.insertMany([given], { populate: 'maker' }),
      'lean insertMany': () => Toy.insertMany([{ ...given }], { lean: true }),
      'raw insertMany': () => Toy.insertMany([given], { rawResult: true, ordered: false }),
      save: async () => (await Toy.findOne()).set({ name: 'Kite 2' }).save(),
      populate: () => Toy.searchFor('kite').arrange('name').populate('maker'),
      lean: () => Toy.searchFor('kite').populate('maker').lean(),
      exclusion: () => Toy.searchFor('kite').select('-maker'),
      byRelevance: () => Toy.searchFor('kite').byRelevance().lean(),
      findOneAndUpdate: () => Toy.findOneAndUpdate({}, { name: 'Kite 3' }, { returnDocument: 'after' }),
      findOneAndReplace: () => Toy.findOneAndReplace({}, given, { returnDocument: 'after' }),
      findOneAndDelete: () => Toy.findOneAndDelete({}),
    };
    for (const [call, result] of Object.entries(returned)) {
      const text = JSON.stringify(await result());
      expect(text, call).toContain('Kite');
      expect(text, call).not.toMatch(STORED);
    }
    const toy = await Toy.findOne().select('+searchable_values');
    expect(toy.searchable_values).toEqual(['name:kite', 'maker_name:acme', 'part_label:tail']);
    expect(Object.keys(toy.toObject()).filter((path) => STORED.test(path))).toEqual(['searchable_values']);
    expect(Object.keys((await rowOf(Toy, toy)).parts[0]).sort()).toEqual(['_id', 'label']);
  });

  it('cannot be set by the caller', async () => {
    const Note = modelOn(db, 'Note', plugged({ name: String }, ['name']));
    const note = await Note.create({ name: 'Real', searchable_values: ['name:fake'], _search: { k: [] } });
    expect((await rowOf(Note, note)).searchable_values).toEqual(['name:real']);
  });

  it('change neither updatedAt nor __v, in a cascade or a rebuild', async () => {
    const Author = modelOn(db, 'Author', plugged({ name: String }, ['name']));
    const Book = modelOn(
      db,
      'Book',
      plugged(
        { name: String, author: refTo('Author') },
        ['name', 'author'],
        {},
        { timestamps: true, optimisticConcurrency: true },
      ),
    );
    const author = await Author.create({ name: 'Ana' });
    const book = await Book.create({ name: 'B', author: author._id });
    await author.set({ name: 'Anita' }).save();
    await Book.rebuildSearch();
    expect(await rowOf(Book, book)).toMatchObject({ __v: 0, updatedAt: book.updatedAt });
    await book.set({ name: 'C' }).save();
    expect(await found(Book, 'anita')).toEqual(['C']);
    expect(await rowOf(Book, book)).toMatchObject({ __v: 1, updatedAt: book.updatedAt });
  });

  it('come from what was written, after setters and hooks and without getters', async () => {
    const schema = plugged({ name: { type: String, set: (text: string) => `${text} set`, get: () => 'got' } }, [
      'name',
    ]);
    schema.pre('save', function () {
      this.set('name', 'hooked');
    });
    const Hooked = modelOn(db, 'Hooked', schema);
    expect((await rowOf(Hooked, await Hooked.create({ name: 'x' }))).searchable_values).toEqual([
      'name:hooked',
      'name:set',
    ]);
  });
});

describe('searchableValues: false', () => {
  const define = async (options: Loose) =>
    modelOn(await db.connect(), 'Lamp', plugged({ name: String }, ['name'], options));

  it('leaves them out of every write, and a rebuild takes them from older documents', async () => {
    await (await define({})).create([{ name: 'older' }, { name: 'oldest' }]);
    const Lamp = await define({ searchableValues: false });
    const listing = () => Lamp.collection.countDocuments({ searchable_values: { $exists: true } });
    const [saved, updated, replaced] = await Lamp.insertMany([{ name: 'a' }, { name: 'b' }, { name: 'c' }]);
    await Lamp.create({ name: 'red created' });
    await saved.set({ name: 'red saved' }).save();
    await Lamp.updateOne({ _id: updated._id }, { name: 'red updated' });
    await Lamp.replaceOne({ _id: replaced._id }, { name: 'red replaced' });
    await Lamp.updateMany({ name: 'older' }, { name: 'red older' });
    expect(await warningsOf(async () => expect(await found(Lamp, 'red')).toHaveLength(5))).toEqual([]);
    expect(saved.valuesMatching('red')).toEqual(['name:red']);
    expect(await listing()).toBe(1);
    expect(await Lamp.findOne({ name: 'oldest' }).lean()).not.toHaveProperty('searchable_values');
    expect(await Lamp.rebuildSearch()).toMatchObject({ updated: 1 });
    expect(await listing()).toBe(0);
  });

  it('must be true or false', async () => {
    const Lamp = await define({ searchableValues: 'no' });
    expect(() => Lamp.searchFilter('a')).toThrow(/searchableValues.*true or false/s);
  });
});

describe('an old document with a value of the wrong type', () => {
  const rows: [string, unknown, string][] = [
    ['title', 300, 'title:300'],
    ['title', ['one', 'two'], 'title:two'],
    ['title', { en: 'Hello' }, 'title:hello'],
    ['price', '19.5', 'price:below:20'],
    ['price', 'free', 'price? -price:below:20'],
    ['day', '2009-01-02', 'day:2009'],
    ['day', 0, 'day:1970-01-01'],
    ['active', 'yes', 'active:true'],
    ['active', 0, 'active:false'],
    ['tags', 'lonely', 'tag:lonely'],
    ['tags', [null, 7, ['deep']], 'tag:deep tag:7'],
    ['extra', 'bare', 'extra:bare'],
    ['parts', { label: 'single' }, 'part_label:single'],
    ['parts', ['stray', null, { label: 'kept' }], 'part_label:kept'],
  ];

  it('is indexed as well as it can be', async () => {
    const definition = {
      title: String,
      price: Number,
      day: Date,
      active: Boolean,
      tags: [String],
      extra: Map,
      parts: [{ label: String }],
    };
    const Old = modelOn(db, 'Old', plugged({ name: String, ...definition }, Object.keys(definition)));
    await Old.collection.insertMany(rows.map(([path, value, name]) => ({ name, [path]: value })));
    expect(await Old.rebuildSearch()).toMatchObject({ updated: rows.length, failed: [] });
    for (const [, , query] of rows) expect(await found(Old, query)).toEqual([query]);
  });
});

describe('the warning about an older declaration', () => {
  const define = async (name: string, searchOn: Loose) =>
    modelOn(await db.connect(), name, plugged({ name: String, city: String }, searchOn));
  const searching = (model: Loose) => warningsOf(async () => [await found(model, 'a'), await found(model, 'b')]);

  it('comes once, names rebuild, and ends with it', async () => {
    const Older = await define('Town', ['name']);
    await Older.create({ name: 'A', city: 'B' });
    // Left open, it would notice the rebuild a second later, and warn in whichever test runs then.
    await Older.init();
    await Older.db.close();
    const Town = await define('Town', ['name', 'city']);
    expect(await searching(Town)).toEqual([expect.stringMatching(/another declaration.*search-magic rebuild Town/)]);
    await Town.rebuildSearch();
    expect(await searching(await define('Town', ['name', 'city']))).toEqual([]);
  });

  it('comes for documents from before the plugin', async () => {
    const Relic = await define('Relic', ['name']);
    await Relic.collection.insertOne({ name: 'A' });
    expect(await searching(Relic)).toEqual([expect.stringContaining('are not indexed yet')]);
  });

  it('comes for text that another version of ICU has cut into words', async () => {
    const City = await define('City', ['name', 'city']);
    await City.create({ name: '東京の安いホテル', city: 'Zürich' });
    const { name, city } = (await City.collection.findOne())?._search.f ?? {};
    expect([name.u, city.u]).toEqual([Number.parseInt(process.versions.icu ?? '', 10), undefined]);
    await City.collection.updateOne({}, { $inc: { '_search.f.name.u': -1 } });
    expect(await searching(City)).toEqual([expect.stringMatching(/Unicode data.*search-magic rebuild City/)]);
    expect(await City.rebuildSearch()).toMatchObject({ updated: 1 });
  });

  it('does not come for what only queries read', async () => {
    await (await define('Port', ['name', 'city'])).create({ name: 'A' });
    expect(await searching(await define('Port', { city: { aliases: 'town' }, name: { weight: 2 } }))).toEqual([]);
  });

  it('does not come for documents that have no searchable field', async () => {
    const Thing = modelOn(db, 'Thing', plain({ name: String }));
    await Thing.create({ name: 'A' });
    expect(await searching(childOf(Thing, 'Gadget', plugged({}, ['name'])))).toEqual([]);
  });
});
