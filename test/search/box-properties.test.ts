import fc from 'fast-check';
import { Schema } from 'mongoose';
import { searchable } from 'mongoose-search-magic';
import { beforeAll, describe, expect, it } from 'vitest';
import { useDatabase } from '../support/database.js';

const db = useDatabase({ per: 'suite' });

const WORDS = 'table tablet cable stable lamp lamb clamp red blue oak dining desk chair tall tan a to'.split(' ');
const word = fc.constantFrom(...WORDS);
const words = (maxLength: number) => fc.array(word, { minLength: 1, maxLength }).map((each) => each.join(' '));
const rows = fc.sample(fc.record({ name: words(3), note: words(5), price: fc.nat(50), shop: fc.nat(1) }), {
  seed: 14,
  numRuns: 700,
});
const filler = fc.sample(fc.stringMatching(/^[m-z]{5,9} [m-z]{5,9} [m-z]{5,9}$/), { seed: 14, numRuns: 4000 });

/** A word as typed: right, unfinished, misspelt, run together with another, or unknown. */
const typed = fc.oneof(
  word,
  word.map((each) => each.slice(0, 2)),
  word.map((each) => each.replace(/(.)(.)$/, '$2$1')),
  word.map((each) => each.replace(/[aeiou]/, '')).filter(Boolean),
  fc.tuple(word, word).map((pair) => pair.join('')),
  fc.constant('cheap'),
);
const held = fc.oneof(
  word.map((each) => `-${each}`),
  fc.nat(50).map((price) => `price < ${price}`),
  fc.tuple(word, word).map((pair) => `"${pair.join(' ')}"`),
  fc.constant('is:dear'),
);

describe.each(['fragment', 'prefix'] as const)('searchBox under match: %s', (match) => {
  const define = () => {
    const schema = new Schema({ name: String, note: String, price: Number, shop: Number });
    const searchOn = { name: { match, weight: 3 }, note: { match }, price: {} };
    return db.model(match, searchable(schema, { searchOn, keywords: { is: () => ({ price: { $gte: '40' } }) } }));
  };
  let Item: ReturnType<typeof define>;

  beforeAll(async () => {
    Item = define();
    await Item.init();
    await Item.insertMany([...rows, ...filler.map((note) => ({ note, shop: 2 })), { name: 'Jackfruit jam', shop: 2 }]);
  });

  it('never relaxes a filter, a comparison, a negation, a phrase or a handler', async () => {
    const steps = new Set<string>();
    const texts = fc.tuple(
      fc.array(typed, { minLength: 1, maxLength: 3 }),
      fc.array(held, { minLength: 1, maxLength: 2 }),
    );
    await fc.assert(
      fc.asyncProperty(texts, fc.boolean(), async ([plain, holding], isLast) => {
        const text = (isLast ? [...holding, ...plain] : [...plain, ...holding]).join(' ');
        const page = await Item.searchBox(text, { filter: { shop: 1 }, perPage: 100, highlight: false, lean: true });
        // In the box a negated word excludes that word alone, and not those that contain it.
        const others = holding.filter((each) => !each.startsWith('-'));
        const allowed = new Set((await Item.find({ shop: 1 }).searchFor(others.join(' ')).distinct('_id')).map(String));
        for (const { doc } of page.hits) {
          expect(allowed.has(String(doc._id))).toBe(true);
          for (const each of `${doc.name} ${doc.note}`.split(' ')) expect(holding).not.toContain(`-${each}`);
        }
        for (const step of page.relaxed) steps.add(step);
        const shown = page.hits.flatMap(({ doc }) => `${doc.name} ${doc.note}`.split(' '));
        for (const each of page.didYouMean?.split(' ') ?? []) expect([...text.split(' '), ...shown]).toContain(each);
      }),
      { seed: 14, numRuns: 60, endOnFailure: true },
    );
    expect([...steps].sort()).toEqual(['spelling', 'words']);
  });

  it('gives pages that neither overlap nor skip', async () => {
    const texts = [
      't',
      'ta',
      'tab',
      'a t',
      'tabel',
      'lamp',
      ...fc
        .sample(fc.array(typed, { minLength: 1, maxLength: 3 }), { seed: 2, numRuns: 4 })
        .map((each) => each.join(' ')),
    ];
    for (const [at, text] of texts.entries()) {
      const options = { filter: { shop: { $lt: 2 } }, highlight: false, lean: true, select: '_id' } as const;
      const idsOf = async (page: number, perPage: number) =>
        (await Item.searchBox(text, { ...options, page, perPage })).hits.map(({ doc }) => String(doc._id));
      const whole = await idsOf(1, 1000);
      const perPage = 170 + 7 * at;
      const pages: string[] = [];
      for (let page = 1; page <= Math.ceil(whole.length / perPage) + 1; page++)
        pages.push(...(await idsOf(page, perPage)));
      expect(pages, text).toEqual(whole);
      expect(new Set(whole).size, text).toBe((await Item.searchBox(text, options)).total);
    }
  });

  it('keeps its order where a page passes the end of the window', async () => {
    const idsOf = async (page: number, perPage: number) =>
      (await Item.searchBox('ta', { page, perPage, highlight: false })).hits.map(({ doc }) => doc.id);
    const pages = await Promise.all(Array.from({ length: 7 }, (_, at) => idsOf(at + 1, 13)));
    expect(pages.flat()).toEqual(await idsOf(1, 91));
  });

  it('ranks whole words as searchPage does', async () => {
    for (const text of ['lamp', 'table', 'red', 'dining desk']) {
      const [box, page] = [await Item.searchBox(text), await Item.searchPage(text)];
      expect(box.hits.map(({ doc }) => doc.id)).toEqual(page.hits.map(({ doc }) => doc.id));
    }
  });

  it('puts whole values, then whole words, then word starts first for a short term', async () => {
    expect((await Item.searchBox('to')).hits[0]?.doc.name).toBe('to');
    for (const { doc } of (await Item.searchBox('ta')).hits) expect(doc.name).toMatch(/\bta/);
  });

  async function examined(text: string) {
    const { connection } = db;
    const comment = `${match} ${text}`;
    await Item.searchBox('warm lamp');
    await connection.db?.command({ profile: 2 });
    const page = await Item.searchBox(text, { comment });
    await connection.db?.command({ profile: 0 });
    const entries = await connection.collection('system.profile').find({ 'command.comment': comment }).toArray();
    await connection.collection('system.profile').drop();
    const sum = (name: string) => entries.reduce((total, entry) => total + (entry[name] ?? 0), 0);
    return { page, commands: entries.length, keys: sum('keysExamined'), documents: sum('docsExamined') };
  }

  it.each([
    ['jakcfruit', 1],
    ['jacfkr', 1],
    ['jakcfruti', 1],
    ['jackfruitjam', 1],
    ['jackfruit jma', 1],
    ['jiggedbaffle', 0],
  ])('reads no more than the hits and a few keys for %j', async (text, total) => {
    const { page, commands, keys, documents } = await examined(text);
    expect(page.total).toBe(total);
    expect(commands).toBeGreaterThan(1);
    expect(commands).toBeLessThanOrEqual(20);
    expect(keys).toBeLessThan(1000);
    expect(documents).toBeLessThan(10);
  });

  it('sends no more commands for a very long text than for a long one', async () => {
    const misspelt = filler.flatMap((note) => note.split(' ')).map((word) => `${word}e`);
    for (const length of [15, 150]) {
      expect((await examined(misspelt.slice(0, length).join(' '))).commands).toBeLessThanOrEqual(100);
    }
  });

  it('reads a window and its count for one letter', async () => {
    const { page, documents } = await examined('t');
    expect(page).toMatchObject({ total: 1000, isTotalExact: false });
    expect(documents).toBeLessThan(1200);
  });
});
