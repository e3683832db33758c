import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { seeded } from '../../bench/support/random.mjs';
import { loadFilms } from '../../fixtures/films/load.mjs';
import type { FilmModels } from '../../fixtures/films/models.mjs';
import { asTyped, withTypo } from '../../fixtures/films/typing.mjs';
import { useDatabase } from '../support/database.js';

// A sample keeps this quick; `npm run bench:titles` tries every title.
const EVERY = 20;

const db = useDatabase({ per: 'suite' });
let Film: FilmModels['Film'];
let titles: string[];

beforeAll(async () => {
  ({ Film } = await loadFilms(db.connection));
  titles = (await Film.distinct('title')).filter((title, index) => title && index % EVERY === 0);
});

async function shareFound(depth: number, type: (title: string) => string | undefined) {
  const typed = titles.map((title) => [title, type(title)] as const).filter(([, text]) => text);
  let found = 0;
  for (const [title, text] of typed) {
    const { hits } = await Film.searchPage(text, { perPage: depth, highlight: false, lean: true });
    if (hits.some(({ doc }) => asTyped(doc.title ?? '') === asTyped(title))) found++;
  }
  return found / typed.length;
}

test('a title typed in full comes first', async () => {
  expect(await shareFound(1, (title) => title)).toBeGreaterThanOrEqual(0.99);
});

test('a title with one typo is among the first five', async () => {
  const { below } = seeded(1);
  expect(await shareFound(5, (title) => withTypo(title, below))).toBeGreaterThanOrEqual(0.95);
});

test("the README's first table shows what the box finds first", async () => {
  const readme = readFileSync(new URL('../../README.md', import.meta.url), 'utf8');
  const rows = [...readme.slice(0, readme.indexOf('```')).matchAll(/^\| `(.+)` \| (.+?) \|/gm)];
  expect(rows.length).toBeGreaterThan(3);
  for (const [, typed, shown = ''] of rows) {
    // The table is of the plugin's defaults, and the films add a tie-break.
    expect((await Film.searchBox(typed, { tieBreak: [] })).hits[0]?.doc.title).toBe(shown.replaceAll('**', ''));
  }
});
