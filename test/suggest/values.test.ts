import { Schema } from 'mongoose';
import { describe, expect, it, vi } from 'vitest';
import { searchable } from '../../src/index.js';
import { useDatabase } from '../support/database.js';
import { useShelf } from '../support/query/shelf.js';

const db = useDatabase({ per: 'suite' });

describe('short values', () => {
  const shelf = useShelf(
    db,
    { name: String, tags: [String], int: Number },
    { searchOn: ['name', 'tags', 'int'], operators: 'any-case' },
    { a: { name: 'Linen', tags: ['linen'], int: 9 }, b: { name: 'Linen', int: 22 }, c: { int: 30 } },
  );

  it('tells two fields with one value apart', async () => {
    expect(await shelf.model.suggestSearch('lin')).toEqual([
      { query: 'name:Linen', label: 'Linen', kind: 'value' },
      { query: 'tag:linen', label: 'linen (tag)', kind: 'value' },
    ]);
  });

  it.each([
    ['int > 2', ['int > 22']],
    ['int < 2', ['int < 22']],
    ['int > 3', []],
    ['int > ', ['int > 9', 'int > 22']],
    ['has nam', ['has name']],
    ['linen and not HAS ta', ['linen and not HAS tag']],
    ['name = has nam', ['name = has name:']],
  ])('%s is completed to %j', async (typed, queries) => {
    const suggestions = await shelf.model.suggestSearch(typed, { typos: false });
    expect(suggestions.map(({ query }) => query)).toEqual(queries);
  });
});

describe('long articles', () => {
  async function openLibrary(name: string, articles: number, afterFind = () => {}) {
    const schema = searchable(new Schema({ body: String }), { searchOn: { body: { match: 'prefix' } } });
    schema.post('find', afterFind);
    const Article = db.model(name, schema);
    const filler = `the ${'x'.repeat(50)} `.repeat(4000);
    await Article.insertMany(Array.from({ length: articles }, (_, at) => ({ body: `${filler}theme${at}` })));
    return Article;
  }

  it('are read to their ends, but only up to two megabytes of them', async () => {
    const Article = await openLibrary('Article', 14);
    const labels = (await Article.suggestSearch('th', { limit: 100 })).map(({ label }) => label);
    expect(labels[0]).toBe('the');
    expect(labels.filter((label) => label.startsWith('theme'))).toHaveLength(10);
    expect(await Article.suggestSearch('theme9')).toMatchObject([{ label: 'theme9' }]);
  });

  it('are given up when the time runs out while they are analysed', async () => {
    // Once the server has answered, each look at the clock finds it a minute later.
    let [late, step] = [0, 0];
    const Article = await openLibrary('SlowArticle', 1, () => {
      step = 60_000;
    });
    const now = performance.now.bind(performance);
    const clock = vi.spyOn(performance, 'now');
    try {
      clock.mockImplementation(() => {
        late += step;
        return now() + late;
      });
      await expect(Article.suggestSearch('th', { maxTimeMS: 60_000 })).rejects.toMatchObject({ code: 50 });
    } finally {
      clock.mockRestore();
    }
  });
});
