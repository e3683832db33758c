import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { boxOver, ENGLISH, many } from '../support/box.js';
import { BARE, catalogueModel, catalogueRows, idsOn, type Row } from '../support/catalogue.js';
import { useDatabase } from '../support/database.js';
import type { Loose } from '../support/models.js';

/* What must hold for all matches, and not only for those that are ranked in Node. */

const db = useDatabase({ per: 'suite' });
const WINDOW = 60;
const isSorted = (numbers: readonly number[]) => numbers.every((each, at) => each >= (numbers[at - 1] ?? -Infinity));

describe.each([
  ['no language', {}],
  ['English', ENGLISH],
])('with %s', (title, language) => {
  describe('among 600 tents', () => {
    let box: Loose;
    let Item: Loose;
    beforeAll(async () => {
      const tents = many(600, (at) => ({ name: `Tent ${at}`, sales: at % 50 }));
      const best = { name: 'Family tent with a porch and two rooms', kind: 'top', sales: 1000 };
      ({ box, Item } = await boxOver(db, tents.toSpliced(450, 0, best), language));
    });

    it.each([{ boost: [{ where: { kind: 'top' }, weight: 1000 }] }, { tieBreak: '-sales' }])(
      'the one that %j favours leads',
      async (options) => {
        for (const text of ['tent', 'ten', 't', 'tnet', 'ent', 'tent zzqqxx', 'where is a tent', '']) {
          expect((await box(text, options)).hits[0].doc.kind, text).toBe('top');
        }
        expect((await Item.searchPage('tnet', options)).hits[0].doc.kind).toBe('top');
        expect((await Item.searchFor('ten', options).byRelevance().findOne()).kind).toBe('top');
      },
    );

    it('a tie-break orders them all, and finishing the word moves none', async () => {
      const pages = [];
      for (const text of ['te', 'ten', 'tent', 'tnet'])
        pages.push(await box(text, { tieBreak: 'sales', perPage: 999 }));
      expect(isSorted(pages[0].hits.map(({ doc }: Loose) => doc.sales))).toBe(true);
      for (const { names } of pages) expect(names).toEqual(pages[0].names);
    });
  });

  it.each<[string, string, object | string, object | string]>([
    ['a word, among fragments in a heavier field', 'case', 'Staircase', { name: 'Bag', text: 'in a soft old case' }],
    ['a start, among fragments', 'case', 'Staircase', { name: 'Bag', text: 'by the old casement' }],
    ['a heavier field', 'case', { name: 'Bag', text: 'soft case' }, 'Soft case'],
    ['a heavier field, half typed', 'cas', { name: 'Bag', text: 'soft case' }, 'Soft case'],
    ['a heavier field, misspelt', 'csae', { name: 'Bag', text: 'soft case' }, 'Soft case'],
    ['a whole word, among longer ones', 'tab', 'Old table', 'Old tab'],
    ['a shorter value', 'case', 'Big soft old case', 'Soft case'],
    ['a shorter value, half typed', 'ca', 'Big soft old case', 'Soft case'],
    ['a whole value', 'soft case', 'Soft case bag', 'Soft case'],
    ['more of the words', 'soft case zzqqxx', 'Old case', 'Big old case, soft'],
  ])('%s leads 150 others: %s', async (_, text, other, best) => {
    const { box } = await boxOver(db, many(150, () => other).toSpliced(110, 0, best), language);
    const name = typeof best === 'string' ? best : Reflect.get(best, 'name');
    const { names, total } = await box(text);
    expect([names[0], total]).toEqual([name, 151]);
  });

  describe('in a catalogue', () => {
    const rows = catalogueRows(900, 2);
    const textOf = ({ name, text, tags }: Row) => [name, text, ...tags].join(' ');
    let Item: Loose;
    beforeAll(async () => {
      Item = catalogueModel(db, title, language);
      await Item.init();
      await Item.insertMany(rows);
    });
    const hitsFor = async (text: string, options?: object): Promise<(Row & { score: number })[]> => {
      const { hits } = await Item.searchBox(text, { ...BARE, ...options, perPage: 1000 });
      return hits.map(({ doc, score }: Loose) => ({ ...rows[doc._id - 1], score }));
    };

    it('words come before fragments, and scores never rise', async () => {
      const words = fc.uniqueArray(fc.constantFrom('table', 'lamp', 'tabl', 'desk'), { minLength: 1, maxLength: 2 });
      const options = fc.constantFrom<object[]>(
        {},
        { boost: [{ by: 'sales', weight: 50 }] },
        { tieBreak: '-sales' },
        { filter: { shop: 'ash' } },
      );
      await fc.assert(
        fc.asyncProperty(words, options, async (typed, given) => {
          const hits = await hitsFor(typed.join(' '), given);
          const needsInside = (row: Row) => typed.some((word) => !new RegExp(`\\b${word}`, 'i').test(textOf(row)));
          expect(isSorted(hits.map(needsInside).map(Number))).toBe(true);
          expect(isSorted(hits.map(({ score }) => -score))).toBe(true);
        }),
        { seed: 1, numRuns: 20, endOnFailure: true },
      );
    });

    it.each(['desk', 'des', 'dsek'])('under a tie-break, %j is ordered by its field and then by that', async (text) => {
      const hits = await hitsFor(text, { tieBreak: '-sales' });
      const isWholeValue = ({ name, text, tags }: Row) => [name, text, ...tags].includes('desk');
      const others = hits.filter((row) => !isWholeValue(row));
      expect(others.length).toBeGreaterThan(2 * WINDOW);
      expect(isSorted(others.map(({ name, sales = -1 }) => (name.includes('desk') ? 0 : 100) - sales))).toBe(true);
    });

    it.each(['desk', 'chair', 'green copper'])(
      '%j has the same hits as in searchPage and byRelevance',
      async (text) => {
        const ids = idsOn(await Item.searchBox(text, { ...BARE, perPage: 1000 }));
        expect(idsOn(await Item.searchPage(text, { ...BARE, perPage: 1000 }))).toEqual(ids);
        expect((await Item.searchFor(text).byRelevance().lean()).map(({ _id }: Row) => _id)).toEqual(ids);
      },
    );
  });

  it('past the window, whole words stay in the order of BM25', async () => {
    const shapes = fc.sample(fc.record({ length: fc.integer({ min: 30, max: 90 }), mentions: fc.nat(3) }), {
      seed: 3,
      numRuns: 400,
      unbiased: true,
    });
    const texts = shapes.map(({ length, mentions }) => many(length, (at) => (at <= mentions ? 'oak' : `w${at}x`)));
    const { box } = await boxOver(
      db,
      texts.map((words, at) => ({ name: `${at}`, text: words.reverse().join(' ') })),
      language,
    );
    const average = shapes.reduce((sum, { length }) => sum + length, 0) / shapes.length;
    const bm25 = shapes.map(({ length, mentions }) => {
      return (mentions + 1) / (mentions + 1 + 1.2 * (0.25 + (0.75 * length) / average));
    });
    const { names } = await box('oak', { perPage: 1000, highlight: false });
    expect(names.map((at: string) => bm25[Number(at)])).toEqual(
      bm25.toSorted((a, b) => b - a).map((score) => expect.closeTo(score, 9)),
    );
  });

  it('short values stay in the order of their lengths, whichever way the window is chosen', async () => {
    const lengths = Array.from({ length: 300 }, (_, at) => 2 + ((at * 7) % 19));
    const names = lengths.map((length) => many(length, (at) => ['elm', 'oak'][at] ?? 'fir').join(' '));
    const { box } = await boxOver(db, names, language);
    for (const text of ['oak', 'oa', 'oak elm']) {
      const page = await box(text, { perPage: 1000, highlight: false });
      expect(isSorted(page.names.map((name: string) => name.split(' ').length)), text).toBe(true);
    }
  });
});
