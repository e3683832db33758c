import { Schema } from 'mongoose';
import { type BoxOptions, type FieldOptions, searchable } from 'mongoose-search-magic';
import { describe, expect, it } from 'vitest';
import { useDatabase } from '../support/database.js';

const db = useDatabase();

async function shop(rows: (string | object)[], field: FieldOptions, more: object = {}) {
  const schema = new Schema({ name: String, note: String, price: Number, shop: Number });
  const Item = db.model('Item', searchable(schema, { searchOn: { name: field, note: field, price: {} }, ...more }));
  await Item.init();
  await Item.insertMany(rows.map((row) => (typeof row === 'string' ? { name: row } : row)));
  const box = async (text: string, options?: BoxOptions) => {
    const page = await Item.searchBox(text, options);
    return { ...page, names: page.hits.map(({ doc }) => doc.name) };
  };
  return { Item, box };
}

describe.each(['fragment', 'prefix'] as const)('searchBox under match: %s', (match) => {
  it.each([
    [['Blue Moon soda', 'Moon over the blue sea'], 'bluemoon', ['Blue Moon soda'], 'blue moon'],
    [['Moonboot', 'Half moon'], 'moon boot', ['Moonboot'], 'moonboot'],
    [['Keyboard', 'Key ring'], 'keybp', ['Keyboard'], 'keyboard'],
    [['Headphones'], 'hedph', ['Headphones'], 'headphones'],
    [['Keyboard'], 'keyborad', ['Keyboard'], 'keyboard'],
    [['Keyboard'], 'keyboarf ', ['Keyboard'], 'keyboard '],
    [['Keyboard'], 'jeyboard', ['Keyboard'], 'keyboard'],
    [['Desk lamp'], 'Dsek lmp', ['Desk lamp'], 'desk lamp'],
    [['Tomorrow'], 'tommorow', ['Tomorrow'], 'tomorrow'],
    [['International'], 'intrenatoinal', ['International'], 'international'],
    [['Oak dining table'], 'dinning-table', ['Oak dining table'], 'dining-table'],
    [['Crème brûlée'], 'creme brulle', ['Crème brûlée'], 'creme brûlée'],
    [['Клавиатура'], 'клавеатура', ['Клавиатура'], 'клавиатура'],
    [['Πληκτρολόγιο'], 'πλικτρολογιο', ['Πληκτρολόγιο'], 'πληκτρολόγιο'],
    [['Wine glass', 'Wind chime', 'Glass bowl'], 'wind glass', ['Wine glass'], 'wine glass'],
    [['Batman'], 'btman', ['Batman'], 'batman'],
    [['Edward Scissorhands'], 'edwardscissorhands', ['Edward Scissorhands'], 'edward scissorhands'],
    [["Brooklyn's Finest"], 'brooklynsfinest', ["Brooklyn's Finest"], "brooklyn's finest"],
    [['Blue Moon soda'], 'bluemo', ['Blue Moon soda'], 'blue moon'],
    [['Accommodation'], 'acomodation', ['Accommodation'], 'accommodation'],
    [['Night Drive -Live Mix-'], 'drivelive', ['Night Drive -Live Mix-'], 'drive live'],
    [['Wait...what'], 'waitwhat', ['Wait...what'], 'wait what'],
    [['İstanbul'], 'istambul', ['İstanbul'], 'istanbul'],
    [['Blue Moon soda'], 'name:bluemoon', ['Blue Moon soda'], 'name:"blue moon"'],
    [['Keyboard'], 'name:keybord', ['Keyboard'], 'name:keyboard'],
  ])('corrects: among %j, %j', async (stored, typed, names, didYouMean) => {
    const { box } = await shop(stored, { match });
    expect(await box(typed)).toMatchObject({ names, didYouMean, relaxed: ['spelling'], usedTypos: true });
  });

  it('corrects a word that is found only inside another', async () => {
    const { box } = await shop(['Stop sign', 'Postpone'], { match });
    const { names, didYouMean } = await box('stpo');
    expect(names.sort()).toEqual(match === 'fragment' ? ['Postpone', 'Stop sign'] : ['Stop sign']);
    expect(didYouMean).toBe('stop');
  });

  it.runIf(match === 'fragment')('finds any two edits at the start of a long word', async () => {
    const { box } = await shop(['International'], { match });
    expect(await box('xnxernational')).toMatchObject({ names: ['International'], didYouMean: 'international' });
  });

  it.each([{}, { filter: { shop: 1 } }])('corrects a slip at each place of a long word, with %j', async (options) => {
    // Each of the others starts as a misspelling does, and so points to a later place than the slip's.
    const rows = ['Thermometer', 'Thxrmomancy', 'Xhermomex'].map((name) => ({ name, shop: 1 }));
    const { box } = await shop(rows, { match });
    for (const at of Array.from('thermometer').keys()) {
      const typed = `${'thermometer'.slice(0, at)}x${'thermometer'.slice(at + 1)}`;
      expect((await box(typed, options)).names, typed).toContain('Thermometer');
    }
  });

  it('does not respell a word because a refinement hides its matches', async () => {
    const { Item, box } = await shop(
      [
        { name: 'Red wine', price: 5 },
        { name: 'Wind chime', price: 9 },
      ],
      { match },
    );
    const options = { refine: { price: [9] }, facets: ['price'] };
    const nothing = {
      total: 0,
      usedTypos: false,
      facets: { price: [expect.objectContaining({ value: 5, count: 1 })] },
    };
    expect(await box('wine', options)).toMatchObject(nothing);
    expect(await Item.searchPage('wine', options)).toMatchObject(nothing);
    expect((await box('wnid', options)).names).toEqual(['Wind chime']);
  });

  it('leaves alone what matches as typed', async () => {
    const { box } = await shop(['Desk lamp', 'Desk ramp', 'Lamb'], { match });
    const page = { names: ['Desk lamp'], relaxed: [], didYouMean: null, usedTypos: false, isTotalExact: true };
    expect(await box('lamp')).toMatchObject(page);
    expect(await box('desk lam')).toMatchObject(page);
  });

  it.each([
    [['Oak shelf', 'Oak dining table'], 'cheap oak dining table', 'Oak dining table'],
    [['Samsung TV', 'Tomato'], 'cheap tv', 'Samsung TV'],
  ])('drops words: among %j, %j', async (stored, typed, first) => {
    const { names, relaxed, didYouMean } = await (await shop(stored, { match })).box(typed);
    expect([names[0], relaxed, didYouMean]).toEqual([first, ['words'], null]);
    expect(names).not.toContain('Tomato');
  });

  it.each([
    [['Dog bed', 'Gift for mom'], 'bed for dog', 'Dog bed'],
    [['Reset password', 'Tomato', 'My account'], 'how to reset my password', 'Reset password'],
  ])('needs no stop word: among %j, %j', async (stored, typed, name) => {
    const { box } = await shop(stored, { match });
    expect(await box(typed)).toMatchObject({ names: [name], relaxed: [], didYouMean: null, hits: [{ missing: [] }] });
  });

  it('finds nothing by a stop word or an unfinished word of two letters alone', async () => {
    const { box } = await shop(['Bag of tricks'], { match });
    for (const typed of ['xylophone of', 'xylophone tr']) expect((await box(typed)).total, typed).toBe(0);
  });

  it('corrects each alternative from a hit of its own', async () => {
    const { box } = await shop(['Espresso', 'Jacket'], { match });
    expect((await box('expresso OR jaket')).didYouMean).toBe('espresso OR jacket');
    expect((await box('expresso jaket', { mode: 'any' })).didYouMean).toBe('espresso jacket');
  });

  it('names a whole correction sooner than a longer word that starts with it', async () => {
    const { box } = await shop(
      ['Tablet', 'Table'].map((name, price) => ({ name, price })),
      { match },
    );
    expect(await box('tabel', { order: 'price' })).toMatchObject({ names: ['Tablet', 'Table'], didYouMean: 'table' });
  });

  it('corrects and drops at once', async () => {
    const page = await (await shop(['Oak shelf', 'Oak dining table'], { match })).box('cheap oak dinning tab');
    expect(page).toMatchObject({ relaxed: ['spelling', 'words'], didYouMean: 'cheap oak dining tab' });
    expect(page.hits[0]?.highlights.name?.[0]?.html).toBe('<mark>Oak</mark> <mark>dining</mark> <mark>tab</mark>le');
  });

  it('finds each name that looks like syntax by itself', async () => {
    const stored = [
      'DO NOT DISTURB sign',
      'Night Drive -Live Mix-',
      'Freezer -18 C',
      'Home > Garden',
      'Love <3 mug',
      'M*A*S*H',
    ];
    const { box } = await shop(stored, { match });
    for (const name of stored) expect((await box(name)).names, name).toEqual([name]);
    expect((await box('freezer −18 c')).relaxed).toEqual(['literal']);
  });

  it.each([
    'lamp -red',
    'lamp price < 5',
    'lmap -red',
    'cheap lamp price < 5',
    '"red lmap"',
    '"lamp red" cheap',
    'xylophone',
  ])('finds nothing for %j', async (typed) => {
    const { box } = await shop([{ name: 'Red lamp', price: 20 }], { match });
    expect(await box(typed)).toMatchObject({ names: [], total: 0, relaxed: [], didYouMean: null });
  });

  it('takes only the steps that it is allowed', async () => {
    const { box } = await shop(['Oak table', 'Freezer -18 C'], { match });
    const found = async (options: BoxOptions) =>
      Promise.all(['freezer -18 c', 'tabel', 'cheap oak'].map(async (text) => (await box(text, options)).total));
    expect(await found({})).toEqual([1, 1, 1]);
    expect(await found({ relax: false })).toEqual([0, 0, 0]);
    expect(await found({ relax: ['spelling'] })).toEqual([0, 1, 0]);
    expect(await found({ relax: ['literal', 'words'] })).toEqual([1, 0, 1]);
    expect(await found({ typos: false })).toEqual([1, 0, 1]);
    await expect(box('oak', { relax: ['typos'] as never })).rejects.toThrow(/"relax".*"spelling"/);
  });

  it('lets suggestSearch allow typos when it has nothing else', async () => {
    const { Item } = await shop(['Keyboard', 'Lamp', 'Lamb'], { match });
    const labels = async (text: string, options = {}) =>
      (await Item.suggestSearch(text, options)).map(({ label }) => label);
    expect(await labels('keyborad')).toEqual(['Keyboard']);
    expect(await labels('name:keybp')).toEqual(['Keyboard']);
    expect(await labels('lamp')).toEqual(['Lamp']);
    expect(await labels('keyborad', { typos: false })).toEqual([]);
    expect(await labels('keyborad', { filter: { name: 'Lamp' } })).toEqual([]);
  });

  it('sees a write as soon as it has resolved', async () => {
    const { Item, box } = await shop(['Lamp'], { match });
    expect((await box('keybord')).total).toBe(0);
    const item = await Item.create({ name: 'Keyboard' });
    expect((await box('keybord')).didYouMean).toBe('keyboard');
    await item.deleteOne();
    expect(await box('keybord')).toMatchObject({ total: 0, didYouMean: null });
  });

  it.each([{}, { indexPrefix: ['shop'] }])(
    'reveals nothing from outside the filter or a denied field, with %j',
    async (more) => {
      const rows = [
        { shop: 1, name: 'Plane', note: 'Secret' },
        ...Array.from({ length: 30 }, () => ({ shop: 2, name: 'Plant keyboard' })),
      ];
      const { box } = await shop(rows, { match }, more);
      const own = { filter: { shop: 1 }, deny: ['note'] };
      expect(await box('planr', own)).toMatchObject({ names: ['Plane'], didYouMean: 'plane' });
      for (const typed of ['keybord', 'secert'])
        expect(await box(typed, own)).toMatchObject({ total: 0, didYouMean: null });
    },
  );

  it('does not let a common correction crowd out a rare one', async () => {
    const { box } = await shop([...Array.from({ length: 600 }, () => 'Bake well'), 'Wake call', 'Call'], { match });
    expect(await box('xake call')).toMatchObject({ names: ['Wake call'], didYouMean: 'wake call' });
  });

  it('stops counting at countUpTo, and still gives the pages past it', async () => {
    const { box } = await shop(
      Array.from({ length: 50 }, (_, index) => `Lamp ${index}`),
      { match },
    );
    expect(await box('lamp', { countUpTo: 30 })).toMatchObject({ total: 30, pages: 2, isTotalExact: false });
    expect((await box('lamp', { countUpTo: '10', page: 2 })).names).toHaveLength(20);
    expect(await box('lamp', { countUpTo: 50 })).toMatchObject({ total: 50, isTotalExact: true });
    expect(await box('lamp', { countUpTo: Infinity })).toMatchObject({ total: 50, isTotalExact: true });
  });

  it.each([true, false])('takes all pages from one search once counting stops; index: %s', async (hasIndex) => {
    const inside = Array.from({ length: 12 }, () => 'Lockeyboard');
    const { Item } = await shop(
      ['Keybaord', ...inside].map((name, price) => ({ name, price })),
      { match },
    );
    if (!hasIndex) await Item.collection.dropIndexes();
    const pages = await Promise.all(
      [1, 2, 3].map((page) => Item.searchBox('keyboard', { page, perPage: 5, countUpTo: 3, order: 'price' })),
    );
    const prices = pages.flatMap(({ hits }) => hits.map(({ doc }) => doc.price));
    expect(prices).toEqual(match === 'fragment' ? [...Array(13).keys()] : [0]);
    for (const { relaxed } of pages) expect(relaxed).toEqual(['spelling']);
  });

  it('names the same steps whichever hits the page shows', async () => {
    const rows = [
      { name: 'Oak dining table', price: 9 },
      { name: 'Oak shelf', price: 1 },
    ];
    const { box } = await shop(rows, { match });
    for (const options of [{}, { perPage: 0 }, { perPage: 1, page: 2 }]) {
      expect((await box('cheap oak dinning', options)).relaxed).toEqual(['spelling', 'words']);
      expect((await box('cheap oak dinning price > 0', options)).relaxed).toEqual(['spelling', 'words']);
      expect((await box('cheap oak dinning price < 5', options)).relaxed).toEqual(['words']);
    }
  });

  it('corrects in a transaction, from its own writes', async () => {
    const { Item, box } = await shop(['Lamp'], { match });
    await db.connection.transaction(async (session) => {
      await Item.create([{ name: 'Wireless keyboard' }], { session });
      expect((await box('wirless keybord', { session })).didYouMean).toBe('wireless keyboard');
    });
  });

  it('still forgives a typo without its index', async () => {
    const { Item, box } = await shop(['Keyboard'], { match });
    await Item.collection.dropIndexes();
    expect(await box('keybord')).toMatchObject({ names: ['Keyboard'], relaxed: ['spelling'] });
  });
});
