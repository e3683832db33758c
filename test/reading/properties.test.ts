import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { instantSearchClient } from '../../src/index.js';
import { ENGLISH } from '../support/box.js';
import {
  BARE,
  catalogueModel,
  catalogueRows,
  idsOn,
  KINDS,
  type Row,
  sought,
  typedTexts,
} from '../support/catalogue.js';
import { useDatabase } from '../support/database.js';
import type { Loose } from '../support/models.js';

const db = useDatabase({ per: 'suite' });
const rows = catalogueRows(400, 3);
const wordsIn = ({ name, text, tags }: Row) => [name, text, ...tags].join(' ').toLowerCase().split(' ');
const runs = (seed: number, numRuns: number) => ({ seed, numRuns, endOnFailure: true });

describe.each([
  ['no language', {}],
  ['English', ENGLISH],
])('with %s', (title, language) => {
  let Item: Loose;
  beforeAll(async () => {
    Item = catalogueModel(db, title, language);
    await Item.init();
    await Item.insertMany(rows);
  });
  const allHits = (text: string, options?: object) => Item.searchBox(text, { ...BARE, ...options, perPage: 1000 });

  it('a refinement or an order changes neither the reading nor what each hit lacks', async () => {
    const missingById = ({ hits }: Loose) => new Map(hits.map(({ doc, missing }: Loose) => [doc._id, missing]));
    await fc.assert(
      // One price leaves few of the matches, and often none.
      fc.asyncProperty(typedTexts, fc.nat(60), async (text, price) => {
        const whole = await allHits(text);
        const ordered = await allHits(text, { order: '-price' });
        expect([missingById(ordered), ordered.relaxed]).toEqual([missingById(whole), whole.relaxed]);
        const refined = await allHits(text, { refine: { price: [price] } });
        expect(idsOn(refined)).toEqual(idsOn(whole).filter((id) => rows[id - 1]?.price === price));
        expect(refined.relaxed).toEqual(whole.relaxed);
        for (const page of [whole, ordered, refined]) {
          expect(page.didYouMean !== null).toBe(page.total > 0 && whole.relaxed.includes('spelling'));
        }
      }),
      runs(1, 25),
    );
  });

  it('missing is true of each hit, and relaxed of the best', async () => {
    const word = fc.constantFrom('desk', 'chair', 'green', 'copper', 'zephyr', 'zzqqxx', 'cahir');
    const forms = fc.constantFrom(['', {}], ['where is the ', {}], ['', { mode: 'any' }]);
    const steps = new Set<string>();
    await fc.assert(
      fc.asyncProperty(fc.uniqueArray(word, { minLength: 2, maxLength: 4 }), forms, async (typed, [start, options]) => {
        const { hits, relaxed, total } = await allHits(start + typed.join(' '), options);
        const lacking = (row: Row) => typed.filter((each) => !wordsIn(row).includes(each.replace('cahir', 'chair')));
        expect(hits.map(({ missing }: Loose) => missing)).toEqual(
          idsOn({ hits }).map((id) => lacking(rows[id - 1] as Row)),
        );
        expect(relaxed.includes('words')).toBe(hits[0].missing.length > 0);
        const isPartial = hits.some(({ missing }: Loose) => missing.length > 0);
        expect(total).toBe(rows.filter((row) => lacking(row).length < (isPartial ? typed.length : 1)).length);
        steps.add(String(relaxed));
      }),
      runs(2, 30),
    );
    expect(steps.size).toBeGreaterThan(2);
  });

  it('no loosened hit breaks a filter, a comparison, a negation or a phrase', async () => {
    const held = fc.oneof(
      fc.constantFrom('desk', 'chair', 'green').map((word) => ({
        text: `-${word}`,
        holds: (row: Row) => !wordsIn(row).includes(word),
      })),
      fc.nat(60).map((most) => ({ text: `price < ${most}`, holds: (row: Row) => row.price < most })),
      fc.constantFrom(...KINDS).map((kind) => ({ text: `kind:${kind}`, holds: (row: Row) => row.kind === kind })),
      fc.tuple(sought, sought).map((pair) => ({
        text: `"${pair.join(' ')}"`,
        holds: ({ name, text, tags }: Row) => [name, text, ...tags].join('\n').toLowerCase().includes(pair.join(' ')),
      })),
    );
    const steps = new Set<string>();
    await fc.assert(
      fc.asyncProperty(typedTexts, held, fc.boolean(), async (plain, { text, holds }, isFirst) => {
        const page = await allHits(isFirst ? `${text} ${plain}` : `${plain} ${text}`, { filter: { shop: 'ash' } });
        // That step reads the signs as text, where a document has them so.
        fc.pre(!page.relaxed.includes('literal'));
        const found = idsOn(page).map((id) => rows[id - 1] as Row);
        expect(found.filter((row) => row.shop !== 'ash' || !holds(row))).toEqual([]);
        for (const step of page.relaxed) steps.add(step);
      }),
      runs(3, 50),
    );
    expect([...steps].sort()).toEqual(['spelling', 'words']);
  });

  it.each([{}, { distinct: 'family' }])('through InstantSearch with %j, a count is the total once ticked', (more) => {
    const client = instantSearchClient({ items: { model: Item, attributes: ['name'], facets: ['kind'], ...more } });
    const search = async (params: object): Promise<Loose> =>
      (await client.search([{ indexName: 'items', params }])).results[0];
    return fc.assert(
      fc.asyncProperty(typedTexts, fc.constantFrom(...KINDS), async (query, kind) => {
        const before = await search({ query, facets: ['kind'], hitsPerPage: 0 });
        const after = await search({ query, facets: ['kind'], facetFilters: [[`kind:${kind}`]] });
        expect(after.nbHits).toBe(before.facets.kind?.[kind] ?? 0);
        expect(after.relaxed).toEqual(before.relaxed);
      }),
      runs(4, 15),
    );
  });
});
