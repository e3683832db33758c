import { beforeAll, describe, expect, it } from 'vitest';
import { useDatabase } from '../support/database.js';
import { type Loose, modelOn, plugged } from '../support/models.js';

const db = useDatabase({ per: 'suite' });

const HEAD = 'A Cable for the shed that is 2.55 m long. ';
const BODY = 'It carries power to lamps and tools, and stays supple in frost. '.repeat(4);
const TEXTS = [
  `${HEAD}${BODY}Red, 2.5 mm.`,
  `${HEAD}${BODY}RED, 2.5 MM.`,
  `${HEAD}${BODY}Réd,  2.5 mm.`,
  `${HEAD}${BODY}Blue, 5.2 mm.`,
  `${HEAD}${BODY}Zinc, 2.5² mm.`,
  `Zip ties. ${BODY}$5 (each)`,
  `Adapter. ${BODY}`.trim(),
  HEAD.slice(0, 32),
  'Mains lead, 2.5 m',
];

describe('a long text', () => {
  let Part: Loose;
  const idsOf = async (query: Loose) => (await query.lean()).map(({ _id }: Loose) => _id);

  beforeAll(async () => {
    // `whole` holds the same texts, and is never abridged.
    const definition = { _id: Number, text: String, whole: [String], kind: String };
    Part = modelOn(db, 'Part', plugged(definition, ['text', 'whole', 'kind']));
    await Part.insertMany(TEXTS.map((text, _id) => ({ _id, text, whole: [text], kind: _id % 2 ? 'odd' : 'even' })));
    await Part.collection.insertOne({
      _id: 20,
      text: ['of', 'another type'],
      arrangeable_values: { text: ['of', 'another type'] },
    });
  });

  it('is stored again in folded form only if that is more than its lower case', async () => {
    const rows = await Part.collection
      .find({ _id: { $lt: 20 } })
      .sort({ _id: 1 })
      .toArray();
    expect(rows.filter(({ _search }: Loose) => _search.f.text.v.length > 50).map(({ _id }: Loose) => _id)).toEqual([
      2, 4,
    ]);
    expect(await Part.checkSearch({ filter: { _id: { $lt: 20 } } })).toMatchObject({ stale: 0 });
  });

  it.each<[string, number[]]>([
    [`= "${TEXTS[0]}"`, [0, 1, 2]],
    [`= "${HEAD.slice(0, 32)}"`, [7]],
    [`!= "${TEXTS[3]}"`, [0, 1, 2, 4, 5, 6, 7, 8, 20]],
    ['LIKE "%red, 2.5 mm."', [0, 1, 2]],
    ['LIKE "a cable%frost. blue%"', [3]],
    ['LIKE "%is 2.5"', [7]],
    ['LIKE "%$5 (each)"', [5]],
    [': "mm" FIELD:2.52', [4]],
    [':5.2', [3]],
    ['> "adapter"', [5, 6, 8]],
    [`> "${HEAD.slice(0, 32)}" FIELD < b`, [0, 1, 2, 3, 4, 6]],
    [`> "${TEXTS[3]}" FIELD < ad`, [0, 1, 2, 4]],
    [`>= "${TEXTS[1]}" FIELD <= "${TEXTS[0]}"`, [0, 1, 2]],
    [`< "${HEAD}${BODY}c"`, [3, 7]],
  ])('has the matches of a whole one, %#', async (term, expected) => {
    const query = (field: string) =>
      `${field}${term.startsWith(':') ? '' : ' '}${term.replace(': ', ':').replaceAll('FIELD', field)}`;
    expect(await idsOf(Part.searchFor(query('whole')).sort('_id'))).toEqual(expected);
    expect(await idsOf(Part.searchFor(query('text')).sort('_id'))).toEqual(expected);
    expect(await idsOf(Part.find(Part.searchFilter(query('text'))).sort('_id'))).toEqual(expected);
    const documents = await Part.find({ _id: { $lt: 20 } }).sort('_id');
    const inMemory = documents.filter((each: Loose) => each.matchesSearch(query('text')));
    expect(inMemory.map(({ _id }: Loose) => _id)).toEqual(expected.filter((id) => id < 20));
  });

  it('is counted and refined by its whole value', async () => {
    const options = (field: string) => ({
      facets: [field, 'kind'],
      refine: { [field]: [TEXTS[1], { gte: `${HEAD}${BODY}z`, lt: 'ad' }], kind: 'even' },
    });
    const [page, whole] = [await Part.searchPage('', options('text')), await Part.searchPage('', options('whole'))];
    expect([page.total, page.facets.text[0].count]).toEqual([3, 2]);
    expect(page.facets.kind).toEqual(whole.facets.kind);
    expect(page.facets.text).toEqual(whole.facets.whole);
  });

  it('sorts by its start, and with sortIndex by all of it', async () => {
    expect(
      await idsOf(
        Part.searchFor('')
          .where({ _id: [0, 5, 6, 7, 8] })
          .arrange('text'),
      ),
    ).toEqual([7, 0, 6, 8, 5]);
    const Sorted = modelOn(db, 'Sorted', plugged({ _id: Number, text: String }, { text: { sortIndex: true } }));
    await Sorted.createIndexes();
    await Sorted.insertMany(TEXTS.map((text, _id) => ({ _id, text })));
    expect(await idsOf(Sorted.searchFor('').arrange('text'))).toEqual([7, 3, 0, 1, 2, 4, 6, 8, 5]);
    const { executionStats } = await Sorted.collection.find(Sorted.searchFilter(`text >= "${TEXTS[5]}"`)).explain();
    expect(executionStats).toMatchObject({ nReturned: 1, totalDocsExamined: 1 });
  });
});
