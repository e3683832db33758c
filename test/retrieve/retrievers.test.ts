import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { boxOver, ENGLISH, many } from '../support/box.js';
import { BARE, catalogueModel, catalogueRows, idsOn, typedTexts } from '../support/catalogue.js';
import { useDatabase } from '../support/database.js';
import type { Loose } from '../support/models.js';

/* Each way to choose the window: that it is taken, and that it gives the right hits. */

const db = useDatabase({ per: 'suite' });
const AS_TYPED = { relax: false };

/** What a search finds, and whether the server worked out a score for it. */
async function observed(search: () => Promise<Loose>) {
  let page: Loose;
  const sent = await db.commands(async () => {
    page = await search();
  });
  return { ...page, sent, isScored: sent.some(({ command }) => JSON.stringify(command).includes('_searchStanding')) };
}

describe('a few matches', () => {
  let box: Loose;
  let Item: Loose;
  beforeAll(async () => {
    const stools = many(4, (at) => ({ name: `Oak tabouret ${at}`, price: at, sales: 9 - at, kind: 'stool' }));
    const large = { name: 'Oak bench', price: 5, family: 'x'.repeat(30_000) };
    ({ box, Item } = await boxOver(db, [...many(300, (at) => `Oak desk ${at}`), ...stools, large, 'Elm bench']));
    await box('oak tabouret', AS_TYPED);
  });

  it('come with their documents, in one command once the words are counted', async () => {
    const { sent, names } = await observed(() => box('oak tabouret', AS_TYPED));
    expect(names).toEqual(many(4, (at) => `Oak tabouret ${at}`));
    expect(sent.map(({ name }: Loose) => name)).toEqual(['aggregate']);
  });

  it.each([undefined, 'name', '-name', 'name -_id', '-_id', { tags: { $slice: 1 } }])(
    'are shaped by select: %j as a find shapes them, whatever is computed to rank them',
    async (select) => {
      const ranking = { tieBreak: 'price', boost: [{ by: 'sales' }], lean: true, select };
      for (const text of ['tabouret', 'oak bench']) {
        const { hits } = await box(text, ranking);
        const found = await Item.find({ name: new RegExp(text, 'i') }, select)
          .sort('price')
          .lean();
        expect(hits.map(({ doc }: Loose) => doc)).toEqual(found);
        expect(hits[0].highlights.name[0].html).toContain('<mark>');
      }
    },
  );

  it('leave a large document on the server unless it is shown', async () => {
    const pageOf = (page: number) =>
      observed(() => box('bench', { ...AS_TYPED, tieBreak: '-price', perPage: 1, page }));
    await pageOf(1);
    const [first, second] = [await pageOf(1), await pageOf(2)];
    expect([first.hits[0].doc.family.length, first.sent.length]).toEqual([30_000, 2]);
    expect([second.names, second.sent.length]).toEqual([['Elm bench'], 1]);
  });

  it('are not sought where a word is nowhere, yet found as soon as another process writes it', async () => {
    const { sent, total } = await observed(() => box('desk walnut', AS_TYPED));
    expect([total, new Set(sent.map(({ name }: Loose) => name))]).toEqual([0, new Set(['count'])]);
    const { Item: Other } = await boxOver(db, ['Walnut desk']);
    await Item.collection.insertOne(await Other.collection.findOne());
    expect((await box('desk walnut', AS_TYPED)).names).toEqual(['Walnut desk']);
  });

  it('are found in the transaction that wrote them', async () => {
    await db.connection.transaction(async (session) => {
      await Item.create([{ name: 'Cedar desk' }], { session });
      expect((await box('desk cedar', { session })).names).toEqual(['Cedar desk']);
    });
  });

  it('are those of the filter that the app has put in the place of the search', async () => {
    const query = Item.searchFor('oak zzqqxx').byRelevance();
    query.setQuery({ kind: 'stool' });
    expect(await query).toHaveLength(4);
  });
});

describe.each([{}, ENGLISH])('many matches, with %j', (options) => {
  it('of two words are read by keys where a page of them has both in the name', async () => {
    const both = many(25, (at) => `Oak desk ${at}`);
    const shelves = many(200, () => ({ name: 'Oak shelf', text: 'above a desk' }));
    const { box } = await boxOver(
      db,
      [...shelves, ...many(50, () => 'Desk'), ...many(500, () => 'Elm bed'), ...both],
      options,
    );
    const { names, total, isScored } = await observed(() => box('oak desk', { perPage: 26 }));
    expect([names, total, isScored]).toEqual([[...both, 'Oak shelf'], 225, false]);
  });

  it.each(['acme lamp', 'tag:acme lamp', 'tag:acme name:lamp'])(
    'of %j lead with the best name, although the rarer word is in another field',
    async (text) => {
      const others = many(300, (at) => `Tall floor lamp ${at}`);
      const shades = many(200, (at) => ({ name: `Spare shade for a tall floor lamp ${at}`, tags: ['Acme'] }));
      const { box } = await boxOver(db, [...others, ...shades, { name: 'Lamp', tags: ['Acme'] }], options);
      expect((await box(text)).names[0]).toBe('Lamp');
    },
  );

  it('stay within a search that is the filter, which changes no later score', async () => {
    const rows = [...many(200, () => 'Black cap'), ...many(200, (at) => `Black leather belt ${at}`), 'Leather cap'];
    const { box, Item } = await boxOver(db, rows, options);
    const filter = Item.searchFilter('leather');
    const ranked = await Item.searchFor('black').where(filter).byRelevance();
    expect(ranked.map(({ name }: Loose) => name.slice(0, 13))).toEqual(many(200, () => 'Black leather'));
    expect((await box('black', { filter })).total).toBe(200);
    const { box: fresh } = await boxOver(db, rows, options);
    expect((await box('black belt')).hits[0].score).toBe((await fresh('black belt')).hits[0].score);
  });

  it('of a model number are read by keys, and its parts alone make no hit', async () => {
    const rows = [...many(200, (at) => `Nova 4G LTE phone ${at}`), ...many(100, () => 'LTE 4 cable'), '4G LTE'];
    const { box } = await boxOver(db, rows, options);
    const { names, total, isScored } = await observed(() => box('4g lte'));
    expect([names[0], total, isScored]).toEqual(['4G LTE', 201, false]);
    expect(names).not.toContain('LTE 4 cable');
  });

  it.each(['oak -pine', '"old oak"', 'oak price > 0', 'oak text:solid', 'old oak'])(
    'of %j are all matches, however short the names of the others',
    async (text) => {
      const matching = many(200, () => ({ name: 'Big old oak', text: 'solid', price: 1 }));
      const { box } = await boxOver(db, [...matching, ...many(100, () => ({ name: 'Oak', text: 'pine' }))], options);
      for (const ranking of [{}, { tieBreak: 'price' }])
        expect(new Set((await box(text, { ...ranking, perPage: 100 })).names)).toEqual(new Set(['Big old oak']));
    },
  );

  it('under a tie-break are found by their class, behind the whole values', async () => {
    const cases = many(200, (at) => ({ name: `Nova Arc case ${at}`, sales: at }));
    const rows = [...cases, { name: 'Nova Arc', sales: 0 }, { name: 'Dock', text: 'Nova Arc', sales: 0 }];
    const { box } = await boxOver(db, [...rows, { name: 'Cable', text: 'for Nova Arc', sales: 999 }], options);
    const { names, isScored } = await observed(() => box('nova arc', { tieBreak: '-sales' }));
    expect([names.slice(0, 3), isScored]).toEqual([['Nova Arc', 'Dock', 'Nova Arc case 199'], false]);
  });

  it.each([
    ['wool scarf', 'Wool hat and matching long scarf', 'Soft wool scarf'],
    ['wool sc', 'Scarf of wool', 'Soft wool scarf'],
    ['marble ma', 'Marble vase', 'Marble mantel'],
  ])('of %j under a tie-break lead with the nearest, however little it sells', async (text, usual, nearest) => {
    const rows = many(300, (at) => ({ name: usual, sales: at + 1 }));
    const { box } = await boxOver(db, [...rows, { name: nearest, sales: 0 }], options);
    const { hits } = await box(text, { tieBreak: '-sales', perPage: 301 });
    expect(hits.map(({ doc }: Loose) => doc.sales)).toEqual([0, ...many(300, (at) => 300 - at)]);
  });

  it.each([
    ['ink cart', 'Ink cartridge xyz', 'Ink cart xyz'],
    ['usb c', 'Slim USB cable set', 'Slim USB-C hub'],
    ['red cart old', 'Old red cartridge', 'Old red cart'],
  ])('of %j lead with a whole word, behind however many of its completions', async (text, usual, whole) => {
    const others = many(400, () => 'Cable cartridge');
    const { box } = await boxOver(db, [...others, ...many(300, () => usual), whole], options);
    const { names, isScored } = await observed(() => box(text));
    expect([names.slice(0, 2), isScored]).toEqual([[whole, usual], false]);
  });

  it('under a tie-break keep its order where a value only looks whole', async () => {
    const { box } = await boxOver(
      db,
      [{ name: 'C++', sales: 0 }, ...many(200, (at) => ({ name: `Vitamin C ${at}`, sales: at + 1 }))],
      options,
    );
    expect((await box('c', { tieBreak: '-sales' })).names[0]).toBe('Vitamin C 199');
  });

  it('of a long question lead with its rare words, and are all counted', async () => {
    const usual = many(400, (at) => ({ name: `Note ${at}`, text: at % 2 ? 'change a plan' : 'plan and account' }));
    const rows = [...usual, { name: 'Moving', text: 'change the bathmat on my account' }, 'Bath mat', 'Bathmat'];
    const { box } = await boxOver(db, rows, options);
    const { names, total } = await box('how do I change the bathmat plan on my account', { perPage: 500 });
    expect([new Set(names.slice(0, 2)), names.at(-1), total]).toEqual([
      new Set(['Moving', 'Bathmat']),
      'Bath mat',
      403,
    ]);
  });
});

it('never leaves $where out to choose among many matches', async () => {
  const { box } = await boxOver(
    db,
    many(400, (at) => ({ name: 'Oak desk', price: at % 2 })),
  );
  await expect(box('oak desk', { filter: { $where: 'this.price > 0' } })).rejects.toThrow(/\$where/);
});

it('has the same window whatever a process has counted before', async () => {
  const Warm = catalogueModel(db, 'Warm', ENGLISH);
  await Warm.init();
  await Warm.insertMany(catalogueRows(2500, 4));
  let models = 0;
  const options = fc.constantFrom<object[]>({}, { tieBreak: '-sales' }, { filter: { shop: 'yew' } });
  const property = fc.asyncProperty(typedTexts, options, async (text, given) => {
    const Cold = catalogueModel(db, `Cold${models++}`, ENGLISH, { collection: Warm.collection.name, autoIndex: false });
    const call = { ...BARE, ...given, perPage: 200 };
    for (const word of text.split(' ')) await Warm.searchBox(word, BARE);
    await Warm.searchBox(text, { ...call, facets: ['kind'] });
    expect(idsOn(await Warm.searchBox(text, call))).toEqual(idsOn(await Cold.searchBox(text, call)));
  });
  await fc.assert(property, { seed: 5, numRuns: 25, endOnFailure: true });
});
