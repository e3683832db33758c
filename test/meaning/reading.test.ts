import { describe, expect, it } from 'vitest';
import { instantSearchClient, type MeaningOptions, type SearchMagicOptions, searchAcross } from '../../src/index.js';
import { modelOf, type Plain, schemaOf, type TestModel } from '../indexer/support.js';
import { useDatabase } from '../support/database.js';
import { defineArticles, embedderWarnings, never, untilEmbedded, vectorFor } from './support.js';

const db = useDatabase();

const searchOn = { title: { weight: 3 }, body: true, kind: true, price: true } as const;
const ARTICLES = [
  { _id: 1, title: 'Refund policy', body: 'We repay you', kind: 'policy', price: 10, tenant: 'a', views: 1 },
  { _id: 2, title: 'Refund of a gift', body: 'Ask the giver', kind: 'guide', price: 50, tenant: 'a', views: 2 },
  { _id: 3, title: 'Parcel tracking', body: 'Ask the courier', kind: 'guide', price: 10, tenant: 'a', views: 3 },
  { _id: 4, title: 'Invoice copy', body: 'Ask for a receipt', kind: 'guide', price: 10, tenant: 'a', views: 4 },
  { _id: 5, title: 'Refund rules', body: 'None', kind: 'policy', price: 10, tenant: 'b', views: 5 },
];
const QUESTION = 'how do I get my money back';

async function help(
  articles: Plain[] = ARTICLES,
  options: Partial<SearchMagicOptions> = {},
  meaning: Partial<MeaningOptions> = {},
) {
  const from = ['title', 'body'];
  const defined = await defineArticles(db.connection, { from, ...meaning }, { searchOn, ...options });
  await defined.Article.insertMany(articles);
  await untilEmbedded(defined.Article);
  return defined;
}

const idsOf = (page: Plain): number[] => page.hits.map(({ doc }: Plain) => doc._id);
const ids = async (Article: TestModel, text: string, options?: Plain) => idsOf(await Article.searchBox(text, options));
const many = (count: number, from: number, make: (_id: number) => Plain) =>
  Array.from({ length: count }, (_, at) => ({ _id: from + at, ...make(from + at) }));

describe('the word hits', () => {
  /** All have "guide", and the words favour the first. Only the last is about refunds alone. */
  const GUIDES = [
    { _id: 1, title: 'Guide money', body: 'parcel parcel parcel', views: 1 },
    { _id: 2, title: 'Guide money tips', body: 'parcel parcel', views: 1 },
    { _id: 3, title: 'Guide money and other tips', body: 'refund', views: 1 },
    { _id: 4, title: 'Refund', views: 1 },
  ];

  it('are scored again, which changes no total', async () => {
    const { Article } = await help(GUIDES);
    const page = await Article.searchBox('guide money', { explain: true });
    expect(page).toMatchObject({ total: 3, usedMeaning: true, relaxed: [] });
    expect(idsOf(page)[0]).toBe(3);
    expect(page.hits[0]?.explanation).toContain('Its meaning counts too, with a similarity of 1.00');
    expect(await ids(Article, 'guide money', { meaning: 0.01 })).toEqual([1, 2, 3]);
    expect(await ids(Article, 'guide money', { meaning: 1 })).toEqual([3, 2, 1]);
  });

  it('keep their boosts', async () => {
    const { Article } = await help(GUIDES);
    expect((await ids(Article, 'guide money', { boost: [{ where: { _id: 3 }, weight: 0.01 }] })).at(-1)).toBe(3);
    expect((await ids(Article, 'guide money', { boost: [{ where: { _id: 1 }, weight: 100 }] }))[0]).toBe(1);
  });

  it.each([
    [1, [1, 3, 2]],
    [2, [3, 2, 1]],
    [3, [2, 1, 3]],
  ])('keep their place without a vector (%i)', async (_id, order) => {
    const { Article } = await help(GUIDES);
    await (Article.collection as Plain).updateOne({ _id }, { $unset: { '_search.e': 1 } });
    expect(await ids(Article, 'guide money', { meaning: 0.9 })).toEqual(order);
  });

  it('are measured against the corrected text where that has hits', async () => {
    const { Article, embedder } = await help(GUIDES);
    expect((await ids(Article, 'guide moeny'))[0]).toBe(3);
    expect(embedder.queries).toEqual(['guide money']);
  });
});

describe('near documents', () => {
  it('are hits where no document has all the words, and say what they lack', async () => {
    const { Article } = await help();
    const page = await Article.searchBox('money gift', { facets: ['kind'] });
    expect(page).toMatchObject({ total: 3, usedMeaning: true, relaxed: ['words'], didYouMean: null });
    expect(page.hits.map(({ doc, missing }: Plain) => [doc._id, missing])).toEqual([
      [2, ['money']],
      [1, ['money', 'gift']],
      [5, ['money', 'gift']],
    ]);
    expect(page.facets.kind).toEqual([
      { value: 'policy', count: 2 },
      { value: 'guide', count: 1 },
    ]);
    expect(await Article.searchBox('reimburse')).toMatchObject({ total: 3, hits: { 0: { missing: ['reimburse'] } } });
  });

  it('are none where one has all the words, without the step "words", and for gibberish', async () => {
    const { Article } = await help();
    expect(await ids(Article, 'repay')).toEqual([1]);
    expect(await ids(Article, 'how do we repay you?')).toEqual([1]);
    expect(await ids(Article, QUESTION, { relax: false })).toEqual([]);
    expect(await Article.searchBox('xqzv blorft')).toMatchObject({ total: 0, usedMeaning: false });
  });

  it('wait for a word that only starts others to be ended', async () => {
    const { Article } = await help([...ARTICLES.slice(0, 1), { _id: 2, title: 'Backup' }]);
    expect(await ids(Article, 'money back')).toEqual([2]);
    expect(await ids(Article, 'money back ')).toContain(1);
  });

  it('are at least minSimilarity near', async () => {
    const articles = [...ARTICLES.slice(0, 1), { _id: 2, title: 'Refund parcel' }];
    const { Article } = await help(articles, {}, { minSimilarity: 0.8 });
    expect(await ids(Article, QUESTION)).toEqual([1]);
  });

  it.each<[string, Plain, number[]]>([
    ['money -gift', {}, [1, 5]],
    ['money price > 20', {}, [2]],
    ['money kind:guide', {}, [2]],
    ['money "the giver"', {}, [2]],
    ['money "no such phrase"', {}, []],
    ['money cash -gift', { mode: 'any' }, [1, 5]],
    ['money', { refine: { kind: 'guide' } }, [2]],
    ['money', { filter: { tenant: 'b' } }, [5]],
    ['money', { distinct: 'kind' }, [1, 2]],
    ['money', { pin: [4, 5] }, [4, 5, 1, 2]],
  ])('obey %s %j', async (text, options, expected) => {
    const { Article, embedder } = await help();
    const page = await Article.searchBox(text, options);
    expect([idsOf(page), page.total]).toEqual([expected, expected.length]);
    expect(embedder.queries.join()).not.toMatch(/gift|price|guide|"/);
  });

  it.each([3, 70])(
    'fill pages beside %i word hits that neither overlap nor skip, with one embedding',
    async (count) => {
      const kind = (_id: number) => (_id % 2 ? 'odd' : 'even');
      const { Article, embedder } = await help([
        ...many(count, 0, (_id) => ({ title: `Gift ${'parcel '.repeat(_id % 5)}`, kind: kind(_id) })),
        ...many(80, 100, (_id) => ({ title: `${'refund '.repeat(2 + (_id % 7))} parcel`, kind: kind(_id) })),
        ...many(5, 200, () => ({ title: 'Invoice' })),
      ]);
      const pages = await Promise.all(
        [1, 2, 3, 4].map((page) => Article.searchBox('money gift', { page, perPage: 45 })),
      );
      const all = pages.flatMap(idsOf);
      expect(pages.map(({ total }) => total)).toEqual(Array(4).fill(count + 80));
      expect([all.length, new Set(all).size]).toEqual([count + 80, count + 80]);
      const scores = pages.flatMap(({ hits }) => hits.map(({ score }: Plain) => score));
      expect(scores).toEqual(scores.toSorted((a, b) => b - a));
      const odd = await ids(Article, 'money gift', { refine: { kind: 'odd' }, perPage: 200 });
      expect(odd).toEqual(all.filter((id) => id % 2));
      expect(embedder.queries).toEqual(['money gift']);
    },
  );

  it("are sought among a tenant's 5,000 documents by an index, and not among more", async () => {
    const { Article } = await help(ARTICLES, { indexPrefix: ['tenant'] });
    await (Article.collection as Plain).insertMany(many(4996, 10, () => ({ tenant: 'a' })));
    expect(await ids(Article, QUESTION, { filter: { tenant: 'a' } })).toEqual([1, 2]);
    await (Article.collection as Plain).insertOne({ _id: 9, tenant: 'a' });
    expect(await ids(Article, QUESTION, { filter: { tenant: 'a' } })).toEqual([]);

    const commands = await db.commands(() => Article.searchBox(QUESTION, { filter: { tenant: 'b' } }));
    const reading = commands.find(({ command }) => JSON.stringify(command.pipeline ?? []).includes('_search.e.v'));
    const explain = { find: 'articles', filter: reading?.command.pipeline[0].$match };
    const plan = await db.connection.db?.command({ explain, verbosity: 'executionStats' });
    expect(plan?.executionStats).toMatchObject({ totalKeysExamined: 1, totalDocsExamined: 1 });
  });

  it("stay within the filter of the app's hooks", async () => {
    const { Article, embedder } = await help();
    const meaning = { embedder, name: 'topics', from: ['title', 'body'] };
    const schema = schemaOf({ _id: Number, title: String, body: String }, { searchOn: ['title', 'body'], meaning });
    schema.pre('find', function () {
      this.where({ tenant: 'b' });
    });
    expect(await ids(modelOf(await db.connect(), Article.modelName, schema), QUESTION)).toEqual([5]);
  });

  it('are found in a transaction', async () => {
    const { Article } = await help();
    expect(await db.connection.transaction((session) => ids(Article, 'money gift', { session }))).toEqual([2, 1, 5]);
  });

  it('have no vector of another name, nor one whose text a crashed write has changed', async () => {
    const { Article } = await help();
    const renamed = await defineArticles(await db.connect(), { name: 'newer' }, { searchOn });
    expect(await ids(renamed.Article, QUESTION)).toEqual([]);
    const crashed = { $set: { title: 'Parcel', body: '' }, $push: { '_search.p': 'abc0o' } };
    await (Article.collection as Plain).updateOne({ _id: 1 }, crashed);
    expect(await ids(Article, QUESTION)).toEqual([2, 5]);
  });
});

describe('meaning is left out', () => {
  it.each<[string, Plain]>([
    ['money gif', {}],
    ['refu', {}],
    ['', {}],
    ['price > 20', {}],
    ['money gift', { meaning: false }],
    ['money gift', { order: 'price' }],
    ['money gift', { tieBreak: '-views' }],
    ['money gift', { deny: ['body'] }],
    ['money gift', { allow: ['title'] }],
  ])('of "%s" %j', async (text, options) => {
    const { Article, embedder } = await help();
    const page = await Article.searchBox(text, options);
    expect(page).toEqual(await Article.searchBox(text, { ...options, meaning: false }));
    expect([page.usedMeaning, embedder.queries]).toEqual([false, []]);
  });

  it('of the other calls, but not where a field outside from is denied', async () => {
    const { Article, embedder } = await help();
    await Promise.all([Article.searchPage('money'), Article.searchFor('money'), Article.suggestSearch('money')]);
    expect(embedder.queries).toEqual([]);
    expect(await ids(Article, 'money', { deny: ['kind'] })).toEqual([1, 2, 5]);
  });

  it.each<[string, (text: string) => unknown, string]>([
    ['throws', () => Promise.reject(new Error('No key')), 'No key'],
    ['hangs', never, 'timed out'],
    ['gives the wrong size', () => [1, 0], 'wrong size'],
  ])("while the embedder %s, which leaves the words' page and one warning", async (_, answerQuery, cause) => {
    const warnings = embedderWarnings();
    const { Article, embedder } = await help();
    const byWords = await Article.searchBox('money gift', { meaning: false });
    embedder.answerQuery = answerQuery;
    expect(await Article.searchBox('money gift')).toEqual(byWords);
    expect(await Article.searchBox('money gift', { maxTimeMS: 950 })).toEqual(byWords);
    embedder.answerQuery = vectorFor;
    expect(await ids(Article, 'money gift')).toEqual([2, 1, 5]);
    expect(warnings).toEqual([expect.stringContaining(cause)]);
  });

  it('by no value but false or a weight', async () => {
    const { Article } = await help();
    for (const meaning of [true, 2, -1, 'much', Number.NaN]) {
      await expect(Article.searchBox('money', { meaning } as Plain)).rejects.toThrow(
        '"meaning" must be false, or a weight',
      );
    }
  });
});

describe('what is built on the box', () => {
  it('searchAcross mixes models with and without meaning', async () => {
    const { Article, embedder } = await help();
    const Note = modelOf(db.connection, 'Note', schemaOf({ _id: Number, text: String }, { searchOn: ['text'] }));
    await Note.init();
    await Note.create({ _id: 9, text: 'Gift wrapping' });
    const page = await searchAcross([Article, Note], 'money gift');
    expect(page).toMatchObject({ total: 4, usedMeaning: true });
    expect(idsOf(page)).toEqual([2, 9, 1, 5]);
    expect(embedder.queries).toEqual(['money gift']);

    await Note.create({ _id: 10, text: 'Gift money' });
    expect(idsOf(await searchAcross([Article, Note], 'money gift'))).toEqual([10]);
  });

  it('InstantSearch counts near documents, unless its index leaves out a field of from', async () => {
    const { Article } = await help();
    const client = instantSearchClient({
      whole: { model: Article, attributes: ['title', 'body'], facets: ['kind'] },
      titles: { model: Article, attributes: ['title'] },
    });
    const params = { query: QUESTION, facets: ['kind'] };
    const { results } = await client.search(['whole', 'titles'].map((indexName) => ({ indexName, params })));
    expect(results).toMatchObject([
      { nbHits: 3, usedMeaning: true, facets: { kind: { policy: 2, guide: 1 } } },
      { nbHits: 0 },
    ]);
    const values = await Article.searchFacet('kind', 'pol', { query: QUESTION, relax: true });
    expect(values).toEqual([{ value: 'policy', count: 2 }]);
  });
});
