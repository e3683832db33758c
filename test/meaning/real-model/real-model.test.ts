/* With all-MiniLM-L6-v2, which is downloaded and needs a large runtime. So `npm run test:meaning` runs these apart. */
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import type { Embedder } from '../../../src/index.js';
import { cosine, quantize } from '../../../src/meaning/vectors.js';
import type { Plain, TestModel } from '../../indexer/support.js';
import { createApp, fromRoot } from '../../support/app.js';
import { useDatabase } from '../../support/database.js';
import { codeOf, runnerFor, withAssertions } from '../../support/examples.js';
import { defineArticles } from '../support.js';

const EMBEDDER = pathToFileURL(fromRoot('examples/local-model/embedder.mjs')).href;

const ARTICLES = [
  ['Refund policy', 'You can ask for a refund of any payment within 30 days.'],
  ['Reset your password', 'Follow the link on the sign-in page, and choose a new password.'],
  ['Delivery times', 'Parcels arrive in three to five working days.'],
  ['Close your account', 'Closing an account erases your profile for good.'],
  ['Back up your data', 'Export a copy of everything, and get it by email.'],
  ['Supported browsers', 'The site works in Firefox, Chrome and Safari.'],
] as const;

describe('with a real model', () => {
  const db = useDatabase({ per: 'suite' });
  let embedder: Embedder;
  let Article: TestModel;

  beforeAll(async () => {
    embedder = (await import(EMBEDDER)).default;
    await embedder.embedQuery('');
    ({ Article } = await defineArticles(db.connection, { embedder }, { language: 'english' }));
    await Article.insertMany(ARTICLES.map(([title, body], _id) => ({ _id, title, body })));
    expect(await Article.syncSearch()).toMatchObject({ failed: [], unembedded: 0 });
  });

  const best = async (text: string, options?: Plain) => (await Article.searchBox(text, options)).hits[0]?.doc.title;

  it('8 bits keep a cosine to within 0.005', async () => {
    const vectors = (await embedder.embedDocuments(ARTICLES.map(([title]) => title))).map((each) => Array.from(each));
    for (const one of vectors) {
      for (const other of vectors) {
        const exact = one.reduce((sum, number, index) => sum + number * (other[index] as number), 0);
        expect(cosine(quantize(one), quantize(other))).toBeCloseTo(exact, 2);
      }
    }
  });

  it.each([
    ['how do I get my money back', 'Refund policy'],
    ['forgot login credentials', 'Reset your password'],
    ['how long does shipping take', 'Delivery times'],
  ])('"%s" finds "%s", which words alone do not', async (text, title) => {
    expect(await best(text)).toBe(title);
    expect(await best(text, { meaning: false })).not.toBe(title);
  });

  it.each(['xqzv blorft', 'asdfghjkl', 'zzqq wwxx kkjj', 'volcanic basalt erosion'])(
    '"%s" finds nothing',
    async (text) => {
      expect(await best(text)).toBeUndefined();
    },
  );
});

describe('the guide to a help centre', () => {
  const db = useDatabase();

  it('holds with its local model', async () => {
    const page = readFileSync(fromRoot('docs/help-centre.md'), 'utf8');
    const script = codeOf(page.replaceAll('```js local-model', '```js'), 'js');
    const files = {
      'page.mjs': withAssertions(script),
      'run.mjs': runnerFor(script),
      'embedder.mjs': `export { default } from '${EMBEDDER}';`,
    };
    const { status, stderr } = await createApp(files, { MONGODB_URI: db.uri }).node('run.mjs').finished;
    expect(status, stderr).toBe(0);
  });
});
