import { Schema } from 'mongoose';
import { describe, expect, it } from 'vitest';
import { searchAcross, searchable } from '../../src/index.js';
import { useDatabase } from '../support/database.js';
import type { Loose } from '../support/models.js';

const db = useDatabase({ per: 'suite' });
let models = 0;

const isShown = ({ title }: Loose) => !title.includes('Secret');
const overwrite = (change: (docs: Loose[]) => Loose[]) => (docs: Loose[]) =>
  (db.connection.base as Loose).overwriteMiddlewareResult(change(docs));
const copy = (doc: Loose) => ({ title: doc.title });

const HOOKS: Record<string, (docs: Loose[]) => unknown> = {
  'takes it out': (docs) => void docs.splice(0, docs.length, ...docs.filter(isShown)),
  'gives another list': overwrite((docs) => docs.filter(isShown)),
  'gives copies of the others': overwrite((docs) => docs.filter(isShown).map(copy)),
  'puts a notice in its place': overwrite((docs) => docs.map((doc) => (isShown(doc) ? doc : { title: 'Withheld' }))),
  'adds a notice at the end': overwrite((docs) => [...docs.filter(isShown), { title: 'Withheld' }]),
};

describe.each(Object.entries(HOOKS))('where a post hook drops a document and %s', (title, hook) => {
  async function define(titles: readonly string[]): Promise<Loose> {
    const schema = new Schema({ title: String });
    schema.post('find', hook as Loose);
    const Post = db.model(`Post${models++}`, searchable(schema, { searchOn: ['title'] }));
    await Post.init();
    await Post.insertMany(titles.map((each) => ({ title: each })));
    return Post;
  }
  const callsOn = (Post: Loose) =>
    [Post.searchBox, searchAcross.bind(null, [Post]), Post.searchPage].flatMap((search) =>
      [true, false].map((lean) => (text: string) => search.call(Post, text, { select: '-_id', lean, explain: true })),
    );

  it('no hit gets its highlights', async () => {
    for (const search of callsOn(await define(['Oak Secret', 'Oak dining table', 'Oak shelf for a hall']))) {
      const page = await search('oak');
      expect(JSON.stringify(page)).not.toContain('Secret');
      expect(page.hits.length).toBeGreaterThanOrEqual(2);
      for (const { doc, highlights } of page.hits) expect([doc.title, undefined]).toContain(highlights.title?.[0].text);
    }
  });

  it('didYouMean does not quote it', async () => {
    for (const search of callsOn(await define(['Secret merger', 'Oak table']))) {
      // A notice that takes the place of a page's only hit cannot be told from a copy of it.
      const findingNoOther = title.includes('notice') ? [] : ['mreger', 'secretmerger'];
      for (const text of [...findingNoOther, 'oak mreger', 'oak OR mreger', 'where is the oak mreger']) {
        expect((await search(text)).didYouMean ?? null, text).toBeNull();
      }
    }
  });
});
