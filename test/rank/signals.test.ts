import { describe, expect, it } from 'vitest';
import { boxOver, ENGLISH, many } from '../support/box.js';
import { useDatabase } from '../support/database.js';

const db = useDatabase({ per: 'suite' });
const filler = (words: number) => many(words, (at) => `w${at % 50}x`).join(' ');

describe.each([{}, ENGLISH])('the second leads, with %j', (options) => {
  it.each<[string, string | object, string | object]>([
    ['chocolate milk', 'Milk chocolate', 'Chocolate milk drink'],
    ['case', 'Staircase', { name: 'Long', text: `${filler(100)} case` }],
    ['case', 'Staircase', { name: 'Very long', text: `${filler(900)} case` }],
    ['tea', { name: 'a', tags: ['tea towel'] }, { name: 'b', tags: ['tea', ...filler(7).split(' ')] }],
    ['tea', { name: 'a', tags: ['my big tea towel'] }, { name: 'b', tags: ['my tea', ...filler(7).split(' ')] }],
    ['gar', 'Blue garden hose', 'Garden hose reel'],
    ['leather wallet', 'Leather sofa with oak legs and wallet', 'Leather travel wallet with six card slots'],
    ['leather wallet', 'Leather travel wallet', 'Leather wallet big red'],
    ['sea salt', 'We ship by sea. Salt is extra', 'We ship fine sea salt in bags'],
    ['sea salt', { name: 'a', tags: ['blue sea', 'salt mill'] }, { name: 'b', tags: ['blue mill', 'fine sea salt'] }],
    ['sea salt', { name: 'a', text: `sea ${filler(900)} salt` }, { name: 'b', text: `${filler(900)} sea salt` }],
    ['phone', 'Red GoPhone', 'Big red phone'],
    ['paper p', 'Paper bag', 'Paper plates, large, white'],
    ['oak', 'Old oak, oak and more oak', 'Old oak table'],
    ['oak', { name: 'a', text: `oak ${filler(902)}` }, { name: 'b', text: `oak oak oak ${filler(900)}` }],
    ['king of spain', 'A king in Spain of old', 'A king of Spain in old'],
    ['wifi router', 'Old router for Wi-Fi', 'Old Wi-Fi router for'],
  ])('%s: %j, %j', async (typed, first, second) => {
    const { Item, box } = await boxOver(db, [first, second], options);
    const expected = [second, first].map((row) => (typeof row === 'string' ? row : Reflect.get(row, 'name')));
    expect((await box(typed)).names).toEqual(expected);
    expect((await Item.searchFor(typed).byRelevance()).map(({ name }: { name: string }) => name)).toEqual(expected);
  });
});

it('puts words before fragments whatever the boost', async () => {
  const { box } = await boxOver(db, [
    { name: 'Staircase', kind: 'top' },
    { name: 'Bag', text: 'in a soft case' },
  ]);
  const { names, hits } = await box('case', { boost: [{ where: { kind: 'top' }, weight: 100_000 }] });
  expect(names).toEqual(['Bag', 'Staircase']);
  expect(hits[0].score).toBeGreaterThanOrEqual(hits[1].score);
});

it.each([
  ['launch new pad', ['Launch', 'Pad', 'New'], 'Old launch pad by a big lake'],
  ['new from hell', ['Hell', 'New'], 'From Hell'],
])('with a word too many, %j puts a value with more of the text first', async (typed, others, best) => {
  const { box } = await boxOver(db, [...others, best, ...many(20, (at) => `New thing ${at} here`)]);
  expect((await box(typed)).names[0]).toBe(best);
});

describe('tieBreak', () => {
  const phone = { name: 'Nova - Arc 4G with 32GB Memory Cell Phone - Black', sales: 20_000 };
  const cover = { name: 'Nova - Case for Nova Arc - Gray', sales: 5000 };

  it('orders the hits of one class, while a word is typed too', async () => {
    const other = { name: 'Nova strap', text: 'For the Arc', sales: 90_000 };
    const { box } = await boxOver(db, [other, cover, phone], { tieBreak: '-sales' });
    for (const typed of ['nova arc', 'nova ar', 'nvoa arc']) {
      expect((await box(typed)).names).toEqual([phone.name, cover.name, other.name]);
    }
    expect((await box('nova', { tieBreak: [] })).names).toEqual([other.name, cover.name, phone.name]);
    expect((await box('')).names).toEqual([other.name, phone.name, cover.name]);
  });

  it('has classes for a whole value, a whole number, fragments and missing words', async () => {
    const names = ['Phone 6', 'Old phone 6', 'Phone 64', 'Smartphone 6'];
    const { box } = await boxOver(
      db,
      names.map((name, sales) => ({ name, sales })),
      { tieBreak: '-sales' },
    );
    expect((await box('phone 6')).names).toEqual(names);
    expect((await box('old phone zzqqxx')).names).toEqual(['Old phone 6', 'Phone 64', 'Phone 6']);
  });

  it('takes several paths, puts a missing value last, and then follows the boosts', async () => {
    const rows = [
      { name: 'Mug e' },
      { name: 'Mug d', price: 9, sales: 1 },
      { name: 'Mug c', price: 9, sales: 1, kind: 'top' },
      { name: 'Mug b', price: 9, sales: 2 },
      { name: 'Mug a', price: 3 },
    ];
    const { box } = await boxOver(db, rows);
    const options = { tieBreak: ['price', '-sales'], boost: [{ where: { kind: 'top' } }] };
    for (const typed of ['mug', ''])
      expect((await box(typed, options)).names).toEqual(rows.map(({ name }) => name).reverse());
  });

  it('refuses a path that is not stored', async () => {
    const { box } = await boxOver(db, ['Mug']);
    await expect(box('mug', { tieBreak: '-sale' })).rejects.toThrow(/"tieBreak".*"sale".*"sales"/);
    await expect(boxOver(db, ['Mug'], { tieBreak: 'sale' })).rejects.toMatchObject({ name: 'SearchDefinitionError' });
  });
});

it('explains each hit, on any page', async () => {
  const { box } = await boxOver(
    db,
    many(170, (at) => ({ name: `Oak table ${at}`, sales: at })),
  );
  const [first] = (await box('oak tabel', { explain: true, boost: [{ by: 'sales' }] })).hits;
  expect(first.explanation.join('\n')).toMatch(
    /"oak" is in name, as a whole word.*\n"tabel" is in name, in another spelling.*near.*Boosts/s,
  );
  const [late] = (await box('oak', { explain: true, page: 4 })).hits;
  expect(late.explanation).toContainEqual(expect.stringMatching(/Past the best/));
  expect((await box('oak')).hits[0]).not.toHaveProperty('explanation');
});
