import { describe, expect, it } from 'vitest';
import { boxOver, ENGLISH, many } from '../support/box.js';
import { useDatabase } from '../support/database.js';

const db = useDatabase({ per: 'suite' });

type Row = [stored: (string | object)[], typed: string, names: string[], page?: object, call?: object];

function reads(title: string, options: object, rows: Row[]) {
  it.each(rows)(`${title}: among %j, %j finds %j`, async (stored, typed, names, page = {}, call = undefined) => {
    const { box } = await boxOver(db, stored, options);
    expect(await box(typed, call)).toMatchObject({ names, total: names.length, ...page });
  });
}

const FAQ = { name: 'Billing FAQ', text: 'How do I edit my VAT number? Cancel the subscription and start again.' };
const ANY = { mode: 'any' };

describe.each([{}, ENGLISH])('with %j', (options) => {
  reads('stop words', options, [
    [
      [FAQ, 'Cancel your subscription'],
      'how do I cancel my subscription',
      ['Cancel your subscription', 'Billing FAQ'],
      { relaxed: [] },
    ],
    [
      ['Phone wall charger', 'Car mount for phone, holds a charger'],
      'charger for phone',
      ['Phone wall charger', 'Car mount for phone, holds a charger'],
    ],
    [
      ['Phone wall charger', 'Charger for phone'],
      'charger for phone',
      ['Charger for phone'],
      {},
      { relax: ['spelling'] },
    ],
    [['Down jacket', 'Denim jacket'], 'down jacket', ['Down jacket']],
    [['Down jacket', 'Denim jacket'], 'down jakcet', ['Down jacket'], { didYouMean: 'down jacket' }],
    [['Vitamin A', 'Vitamin C'], 'vitamni a', ['Vitamin A']],
    [['The Box', 'The Piano'], 'the pinao', ['The Piano'], {}, ANY],
    [['Will Smith', 'Maggie Smith'], 'will smith', ['Will Smith']],
    [['Downplay', 'Play', 'Play house'], 'down play', ['Downplay'], { didYouMean: 'downplay' }],
    [['Away', 'Long way'], 'a way', ['Long way', 'Away'], { didYouMean: null }],
    [['Vitamin A', 'Vitamin C'], 'vitamin a', ['Vitamin A']],
    [['Theater for a home', 'Home gym'], 'home the', ['Theater for a home']],
    [['Home gym'], 'home the', ['Home gym'], { relaxed: [] }],
    [['The Box', 'The Piano'], 'the zzqqxx', []],
    [['The Box', 'The Piano'], 'the zzqqxx', [], {}, ANY],
    [['The Who', 'The Piano'], 'the who', ['The Who']],
    [
      ['The extension does not work in private mode'],
      'extension doesn’t work',
      ['The extension does not work in private mode'],
      { didYouMean: null },
    ],
  ]);

  reads('questions', options, [
    [
      ['Refund', { name: 'Terms', text: 'You get nothing from us, not even a small refund' }],
      'can I get a refund',
      ['Terms', 'Refund'],
    ],
    [
      ['Refund', { name: 'Terms', text: 'You get nothing from us, not even a small refund' }],
      'get refund?',
      ['Terms', 'Refund'],
    ],
    [['Refund', { name: 'Terms', text: 'You get nothing from us, not even a small refund' }], 'get refund', ['Terms']],
    [['What Women Want', 'Little Women'], 'what do women want', ['What Women Want']],
    [
      ['What Women Want', 'Little Women'],
      'what do wmoen want',
      ['What Women Want'],
      { didYouMean: 'what do women want' },
    ],
    [
      ['Corn syrup', 'Maple syrup'],
      'where can i get mapel syrup',
      ['Maple syrup', 'Corn syrup'],
      { didYouMean: 'where can i get maple syrup' },
    ],
    [
      ['Subscription plans', 'Cancel your subscription'],
      'cancle subscription',
      ['Cancel your subscription', 'Subscription plans'],
      { didYouMean: 'cancel subscription' },
      ANY,
    ],
    [['Refund policy', 'Refund form'], 'how do I get a refund -form', ['Refund policy']],
  ]);

  reads('short words', options, [
    [
      ['Micro USB cable', 'Braided USB-C to Lightning charging cable, white'],
      'usb c cable',
      ['Braided USB-C to Lightning charging cable, white'],
    ],
    [['Micro USB cable', 'USB-C cable'], 'usb-c cable', ['USB-C cable']],
    [['Tall shirt', 'T-shirt'], 't-shirt', ['T-shirt']],
    [['Wi-Fi router'], 'wi-f', ['Wi-Fi router']],
    [['Phone 7 128GB', 'Phone 8'], 'phone 8', ['Phone 8']],
    [['Phone 7 128GB'], 'phone 28', ['Phone 7 128GB']],
    [['Textured case', 'Red case'], 'red case', ['Red case']],
    [['John Smith', 'Raj Smith'], 'j smith', ['John Smith']],
    [['John Smith', 'Raj Smith'], 'j smtih', ['John Smith']],
    [['Leather boots men', 'Leather boots women'], 'boots -men', ['Leather boots women']],
    [['Leather boots men', 'Leather boots women'], "men's boots", ['Leather boots men']],
    [['OtterBox case for iPhone'], 'xbox one', [], { didYouMean: null }],
    [['OtterBox case', 'OtterBox case for One', 'Box'], 'xbox one', ['OtterBox case for One'], { didYouMean: null }],
    [['Desk lamp', 'Desk'], 'desk xamp', ['Desk lamp'], { didYouMean: 'desk lamp' }],
    [['Make a call'], 'coffee maker', [], { didYouMean: null }],
    [['Six foot cable', 'Dog bowl'], 'dog food', ['Dog bowl'], { didYouMean: null, hits: [{ missing: ['food'] }] }],
    [[{ name: 'Cancel', text: 'Your plan' }, 'Plan a trip'], 'how do I cancel my plam', ['Cancel', 'Plan a trip']],
    [
      ['Lightening cable', ...many(3, (at) => `Lightning cable ${at}`)],
      'lightening',
      ['Lightening cable', ...many(3, (at) => `Lightning cable ${at}`)],
    ],
    [['Staircase', 'Oak shelf'], 'oak case zzqqxx', ['Oak shelf']],
    [['東京の安いホテル'], 'テル', ['東京の安いホテル']],
  ]);

  reads('corrections', options, [
    [
      ['The Box', 'Remote controller'],
      'xbox controller',
      ['Remote controller'],
      { didYouMean: null, relaxed: ['words'], hits: [{ missing: ['xbox'] }] },
    ],
    [
      [...many(5, (at) => `Adapter ${at}`), 'Audio cable with adaptor'],
      'adaptor',
      ['Audio cable with adaptor', ...(many(5, (at) => `Adapter ${at}`) as string[])],
      { relaxed: [], didYouMean: null },
    ],
    [
      [...many(4, (at) => `Color ${at}`), { name: 'Paint', text: 'in any colour' }],
      'colour',
      ['Paint', ...(many(4, (at) => `Color ${at}`) as string[])],
    ],
    [
      ['Maple syrup', 'Walnut oil'],
      'mapel walnit -oil',
      ['Maple syrup'],
      { didYouMean: 'maple walnit -oil', hits: [{ missing: ['walnit'] }] },
    ],
    [['Adapter', 'Adaptor'], 'adaptor', ['Adaptor']],
    [
      ['Bath mat', 'Big red bathmat hook'],
      'bathmat',
      ['Big red bathmat hook', 'Bath mat'],
      { relaxed: [], didYouMean: null },
    ],
    [['Bathmat', 'Big red bath mat hook'], 'bath mat', ['Big red bath mat hook', 'Bathmat'], { relaxed: [] }],
    [['Bath mat', 'Bathmat hook'], 'bathmat', ['Bathmat hook'], {}, { relax: ['words'] }],
    [['Rain jacket', 'Cast iron pan'], 'rainjackets', ['Rain jacket'], { didYouMean: 'rain jacket' }],
    [['Rain jacket', 'Cast iron pan'], 'rainjaket', ['Rain jacket']],
    [['Rain jacket', 'Cast iron pan'], 'rianjacket', ['Rain jacket']],
    [['Rain jacket', 'Cast iron pan'], 'castironpan', ['Cast iron pan'], { didYouMean: 'cast iron pan' }],
    [
      [
        { name: 'Star Wars', kind: 'action' },
        { name: 'Bride Wars', kind: 'comedy' },
      ],
      'star wars',
      [],
      {},
      { refine: { kind: 'comedy' } },
    ],
  ]);

  reads(
    'synonyms',
    {
      ...options,
      synonyms: [
        ['couch', 'sofa'],
        ['cell phone', 'mobile'],
      ],
      oneWaySynonyms: { dog: ['terrier', 'poodle'] },
    },
    [
      [['Velvet sofa'], 'couches', ['Velvet sofa']],
      [['Velvet sofa'], 'cuoch', ['Velvet sofa'], { didYouMean: 'couch' }],
      [['Velvet sofa'], 'velvet couc', ['Velvet sofa']],
      [['Velvet couch', 'Sofa bed'], 'sfoa', ['Sofa bed', 'Velvet couch']],
      [['Mobile'], 'cell phones', ['Mobile']],
      [['Mobile'], 'cell pho', ['Mobile']],
      [['Mobile'], 'cell phnoe', ['Mobile']],
      [['Dog', 'Terrier', 'Poodle'], 'dog', ['Dog', 'Terrier', 'Poodle']],
      [['Dog', 'Terrier', 'Poodle'], 'terrier', ['Terrier']],
      [['Sofa', 'Settee'], 'couch', ['Settee'], {}, { synonyms: [['couch', 'settee']] }],
      [['Terrier', 'Pug'], 'dog', ['Pug'], {}, { oneWaySynonyms: { Dog: ['pug'] } }],
    ],
  );
});

reads('inflections', ENGLISH, [[['Cases', 'Casement', 'Bookcase'], '-case', ['Casement', 'Bookcase']]]);

it("takes a model's stop words from the locale where it has no language", async () => {
  const { box } = await boxOver(db, ['Das Boot', 'Boot mit Motor']);
  expect((await box('motor für boot', { locale: 'de-AT' })).relaxed).toEqual([]);
  expect((await box('motor für boot')).relaxed).toEqual(['words']);
});

it('keeps corrections out of a field with typos: false', async () => {
  const searchOn = { name: true, text: { typos: false } };
  const { Item, box } = await boxOver(
    db,
    ['Lamp', { name: 'Coded', text: 'LAMP' }, { name: 'Other', text: 'QWERTY' }],
    { searchOn },
  );
  expect((await box('lmap')).names).toEqual(['Lamp']);
  expect((await box('qwrety')).total).toBe(0);
  expect((await Item.searchPage('qwrety')).total).toBe(0);
});

it('gives the same reading to explainSearch and searchFacet under relax', async () => {
  const { Item } = await boxOver(db, [{ name: 'Oak table', kind: 'wood' }, 'Elm shelf']);
  expect(await Item.explainSearch('cheap tabel', { relax: true })).toMatchObject({
    matches: 1,
    reading: expect.stringContaining('table'),
  });
  expect((await Item.explainSearch('cheap tabel')).matches).toBe(0);
  expect(await Item.searchFacet('kind', '', { query: 'cheap tabel', relax: true })).toEqual([
    { value: 'wood', count: 1 },
  ]);
});

it('puts a habitual slip before the insides of words, and another after them', async () => {
  const { box } = await boxOver(db, ['Postpone', 'Stop sign', 'Smartphone', 'Phony']);
  expect(await box('stpo')).toMatchObject({ names: ['Stop sign', 'Postpone'], didYouMean: 'stop' });
  expect((await box('phone')).names).toEqual(['Smartphone', 'Phony']);
});

reads('typos', {}, [
  // The first word has a near correction, and the second only one that takes a wider search.
  [['Walnut keyboard', 'Walnut desk'], 'wlanut kxybzoard', ['Walnut keyboard'], { didYouMean: 'walnut keyboard' }],
  [['Desk', { name: 'Mouse', text: 'remote control' }], 'contrl', ['Mouse'], { didYouMean: 'control' }],
  // A neighbour in the heaviest field does not hide one in a lighter field that the other words bear out.
  [['Contra', { name: 'Mouse', text: 'remote control' }], 'remote contrl', ['Mouse'], { didYouMean: 'remote control' }],
  [
    ['Remote control', { name: 'Cloth', text: 'will remove dust' }],
    'cloth remore',
    ['Cloth'],
    { didYouMean: 'cloth remove' },
  ],
  [
    ['Champion', { name: 'Soup', text: 'with champignon' }],
    'champigon soup',
    ['Soup'],
    { didYouMean: 'champignon soup' },
  ],
  [['Keyboard'], 'keybxoard', ['Keyboard'], { didYouMean: 'keyboard' }],
  [['Absolute', 'Absolutely'], 'absolutey ', ['Absolutely', 'Absolute'], { didYouMean: 'absolutely ' }],
]);

it('ranks a few matches under $where', async () => {
  const { Item, box } = await boxOver(
    db,
    many(4, (price) => ({ name: 'Oak table', price })),
  );
  const filter = { $where: 'this.price > 1' };
  for (const typed of ['table', 'oak tabel']) expect((await box(typed, { filter })).total).toBe(2);
  expect(await Item.searchFor('oak').where(filter).byRelevance()).toHaveLength(2);
});

reads('a plural is read as its singular', ENGLISH, [
  [['Down jacket', 'Denim jacket'], 'down jackets', ['Down jacket']],
  [['Adaptor', ...many(3, (at) => `Adapter ${at}`)], 'adaptors', ['Adaptor', ...many(3, (at) => `Adapter ${at}`)]],
]);
