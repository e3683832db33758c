import { readFileSync } from 'node:fs';
import { mongo } from 'mongoose';
import { beforeEach, describe, expect, test } from 'vitest';
import { searchable, watchSearch } from '../../src/index.js';
import { useDatabase } from '../support/database.js';
import { type Loose, warningsOf } from '../support/models.js';
import { defineArticle, defineModels } from './models.js';

/*
 * Release 0.2.0 wrote both files: its database, after a rebuild and then several processes that were killed in the
 * middle of a write, and the ids that it found for each query before those. Never regenerate them.
 */
const read = (name: string) => readFileSync(new URL(name, import.meta.url), 'utf8');
const database = () => mongo.BSON.EJSON.parse(read('format-2-database.json'), { useBigInt64: true, relaxed: false });
const found: Record<string, Record<string, number[]>> = JSON.parse(read('format-2-found.json'));

/** The documents with unfinished work have ids from here on. */
const SETTLED = { _id: { $lt: 40 } };

describe('a database of format 2', () => {
  const db = useDatabase();
  let models: Record<string, Loose>;
  const idsOf = async (name: string, query: string, filter = {}): Promise<number[]> =>
    (await models[name].find(filter).searchFor(query).distinct('_id')).sort((a: number, b: number) => a - b);
  const entries = () => db.connection.collection<{ _id: string }>('search_magic_state');

  beforeEach(async () => {
    models = { ...defineModels(db.connection, searchable), Article: defineArticle(db.connection, searchable) };
    await Promise.all(Object.values(models).map((model) => model.init()));
    for (const [name, documents] of Object.entries<mongo.Document[]>(database())) {
      await db.connection.collection(name).insertMany(documents);
    }
  });

  async function foundNow() {
    const now: typeof found = {};
    for (const [name, queries] of Object.entries(found)) {
      const ids = await Promise.all(
        Object.keys(queries).map(async (query) => [query, await idsOf(name, query, SETTLED)]),
      );
      now[name] = Object.fromEntries(ids);
    }
    return now;
  }

  test('has the matches that it had, and the same after a rebuild', async () => {
    expect(Object.keys(found.Item ?? {}).length).toBeGreaterThan(250);
    expect(await foundNow()).toEqual(found);
    for (const name of ['Maker', 'Shelf', 'Item', 'Saying', 'Article']) {
      expect((await models[name].rebuildSearch()).failed).toEqual([]);
      expect(await models[name].checkSearch()).toMatchObject({ stale: 0, missingIndexes: [] });
    }
    expect(await foundNow()).toEqual(found);
    expect(await entries().countDocuments({ _id: /^rebuild/ })).toBe(0);
  }, 60_000);

  test('is searched and written beside new documents, with no warning', async () => {
    const { Article } = models;
    await Article.collection.deleteOne({ _id: 46 });
    const { title, body } = await Article.findById(1);
    const warnings = await warningsOf(async () => {
      await Article.create({ _id: 5, title, body });
      for (const [query, ids] of Object.entries(found.Article ?? {})) {
        const isAboutTopics = query.includes('topic') || query === 'lamps';
        if (!isAboutTopics) expect(await idsOf('Article', query), query).toEqual(ids.includes(1) ? [...ids, 5] : ids);
      }
      expect(await Article.syncSearch()).toMatchObject({ updated: 0 });
    });
    expect(warnings).toEqual([]);
    const page = await Article.searchPage('hanging', { facets: ['body'] });
    expect(page.facets.body[0]).toEqual({ value: body, count: 2 });
    expect(await Article.updateOne({ _id: 1 }, { title })).toMatchObject({ matchedCount: 1, modifiedCount: 0 });
  });

  test.each([
    ['lamp', [1, 2, 3]],
    ['la', [1, 2]],
    ['experimentla', [3]],
    ['batteries', [4, 1, 2]],
  ])('is found by the box: %s', async (text, expected) => {
    const ids = (await models.Article.searchBox(text)).hits.map(({ doc }: Loose) => doc._id);
    expect(ids).toEqual(expect.arrayContaining(expected));
    expect(expected.slice(0, 2)).toContain(ids[0]);
  });

  test('has its unfinished work finished by sync', async () => {
    const unfinished = { newname: [41], attic: [43], 'stock:77': [44], cellar: [45] };
    const stored = (query: string) => models.Item.collection.distinct('_id', models.Item.searchFilter(query));
    for (const query of Object.keys(unfinished)) expect(await stored(query)).toEqual([]);
    expect(await stored('vanished')).toEqual([42]);

    expect((await models.Item.syncSearch()).failed).toEqual([]);
    for (const [query, ids] of Object.entries(unfinished)) expect(await stored(query)).toEqual(ids);
    expect(await stored('vanished')).toEqual([]);
    expect(await entries().countDocuments({ _id: /^(delete|backlog)/ })).toBe(0);
    for (const { collection } of Object.values(models)) {
      expect(await collection.countDocuments({ '_search.p.0': { $exists: true } })).toBe(0);
    }
  });

  test('has a document of another declaration restored by sync, and no other rewritten', async () => {
    expect(await models.Article.syncSearch()).toMatchObject({ updated: 1, failed: [] });
    expect(await idsOf('Article', 'unsearched')).toEqual([46]);
  });

  test('follows a cascade by its links', async () => {
    await models.Maker.updateOne({ _id: 1 }, { name: 'Eastgate' });
    expect(await idsOf('Item', 'maker_name:eastgate')).toEqual([1]);
  });

  test('is watched again under the entry that it has', async () => {
    const before = await entries().distinct('_id', { _id: /^watch/ });
    // The token is another server's, so the watcher reports a gap and rebuilds.
    const watcher = await watchSearch(db.connection, { onError: () => {} });
    await expect.poll(() => idsOf('Item', 'stock:77'), { timeout: 30_000 }).toEqual([44]);
    await watcher.close();
    expect(await entries().distinct('_id', { _id: /^watch/ })).toEqual(before);
  });
});
