import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { chromium, type Page } from 'playwright-core';
import { afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { findChromium, NO_CHROMIUM } from '../../examples/chromium.mjs';
import { createInstantSearch } from '../../examples/instantsearch/server.mjs';
import { loadFilms } from '../../fixtures/films/load.mjs';
import { type FilmRecord, readFilms } from '../../fixtures/films/records.mjs';
import { useDatabase } from '../support/database.js';

const MARKUP = '<img src=x onerror="document.title=1"> Zebra &amp; <b>co</b>';
const odd: FilmRecord = { title: MARKUP, director: `-${MARKUP}`, genre: MARKUP, releasedOn: new Date(0), extra: {} };
const films = [...readFilms().filter(({ director }) => /Spielberg|Burton|Lucas|Woo$|Scott$/.test(director ?? '')), odd];
const db = useDatabase({ per: 'suite' });
const executablePath = findChromium();
let url: string;

beforeAll(async () => {
  const server = createInstantSearch((await loadFilms(db.connection, films)).Film);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return () => server.close().closeAllConnections();
});

it.each(['{', 'null', ' '.repeat(200_000)])('the route refuses a body without requests, case %#', async (body) => {
  const response = await fetch(`${url}/search`, { method: 'POST', body });
  expect([response.status, await response.json()]).toEqual([400, { error: 'The requests must be an array.' }]);
});

describe.skipIf(!executablePath)(executablePath ? 'InstantSearch in Chromium' : NO_CHROMIUM, () => {
  let page: Page;
  let errors: string[];

  beforeAll(async () => {
    const browser = await chromium.launch({ executablePath });
    page = await browser.newPage();
    page.on('pageerror', ({ message }) => errors.push(message));
    return () => browser.close();
  });
  beforeEach(async () => {
    errors = [];
    await page.goto(url);
    await expectFilms(() => true);
  });
  afterEach(() => expect(errors).toEqual([]));

  const texts = (selector: string) => expect.poll(() => page.locator(selector).allTextContents(), { timeout: 15_000 });
  const type = (text: string) => page.locator('#box input').fill(text);
  const count = (isMatch: (film: FilmRecord) => boolean) => films.filter(isMatch).length;
  const expectFilms = (isMatch: (film: FilmRecord) => boolean) =>
    texts('#stats').toEqual([expect.stringMatching(new RegExp(`^${count(isMatch)} results? found`))]);
  const item = (list: string, label: string) => page.locator(`${list} li`, { hasText: label });

  it('highlights as you type, and forgives a typo', async () => {
    await type('ssorhand');
    await texts('#hits h3').toEqual(['Edward Scissorhands']);
    await texts('#hits mark').toEqual(['ssorhand']);
    await type('minorty report');
    await texts('#hits h3').toEqual(['Minority Report']);
    await texts('#notice').toEqual(['Showing results for “minority report”']);
    await type('cheap minority report');
    await texts('#notice').toEqual(['Nothing has all your words. Missing: cheap']);
    await texts('#notice s').toEqual(['cheap']);
  });

  it('ticks several values, and still counts the others', async () => {
    await item('#genres', 'Drama').getByRole('checkbox').click();
    await expectFilms(({ genre }) => genre === 'Drama');
    const action = String(count(({ genre }) => genre === 'Action'));
    expect(await item('#genres', 'Action').locator('.ais-RefinementList-count').textContent()).toBe(action);
    await item('#genres', 'Action').getByRole('checkbox').click();
    await expectFilms(({ genre }) => genre === 'Drama' || genre === 'Action');
  });

  it('searches the values of a facet', async () => {
    await page.getByPlaceholder('Find a director').fill('luc');
    await texts('#directors .ais-RefinementList-labelText').toEqual(['George Lucas']);
    await texts('#directors mark').toEqual(['Luc']);
    await page.locator('#directors').getByRole('checkbox').click();
    await expectFilms(({ director }) => director === 'George Lucas');
  });

  it('narrows by a range, which keeps its ends, and by a toggle', async () => {
    const least = page.locator('#imdb input').first();
    await least.fill('7.5');
    await least.press('Enter');
    await expectFilms(({ imdb = 0 }) => imdb >= 7.5);
    expect(Number(await least.getAttribute('min'))).toBe(Math.min(...films.flatMap(({ imdb }) => imdb ?? [])));
    await page.getByLabel('Rated G or PG').click();
    await expectFilms(({ imdb = 0, rating = '' }) => imdb >= 7.5 && ['G', 'PG'].includes(rating));
  });

  it('lets a range be lifted when nothing matches', async () => {
    await page.getByLabel('Least rating').fill('8.8');
    await page.keyboard.press('Enter');
    await type('zzqqxx');
    await texts('#stats').toEqual([expect.stringMatching(/^No results/)]);
    await page.getByLabel('Least rating').fill('');
    await page.keyboard.press('Enter');
    await type('');
    await expectFilms(() => true);
  });

  it('shows hits on a phone while someone types', async () => {
    await page.setViewportSize({ width: 390, height: 450 });
    await type('jaws');
    await texts('#hits h3').toEqual(['Jaws']);
    await expect.poll(async () => (await page.locator('#hits h3').boundingBox())?.y).toBeLessThan(350);
    await page.setViewportSize({ width: 1280, height: 720 });
  });

  it('says so when the server does not answer', async () => {
    await page.route('**/search', (route) => route.abort());
    await type('jaws');
    await texts('#notice').toEqual([expect.stringContaining('The server does not answer')]);
    await page.unrouteAll();
  });

  it('sorts and pages', async () => {
    const ratings = films
      .flatMap(({ imdb }) => imdb?.toFixed(1) ?? [])
      .sort()
      .reverse();
    await page.locator('#sort select').selectOption('Best rated');
    await texts('#hits data').toEqual(ratings.slice(0, 10));
    await page.getByRole('link', { name: 'Page 2', exact: true }).click();
    await texts('#hits data').toEqual(ratings.slice(10, 20));
  });

  it('shows markup in a title and in a facet as text', async () => {
    await page.getByPlaceholder('Find a director').fill('zeb');
    await texts('#directors .ais-RefinementList-labelText').toEqual([`-${MARKUP}`]);
    expect(await page.locator('main img, main b').count()).toBe(0);
    await page.locator('#directors').getByRole('checkbox').click();
    await expectFilms((film) => film === odd);
    await type('zeb');
    await texts('#hits h3 mark').toEqual(['Zeb']);
    await texts('#hits h3').toEqual([MARKUP]);
    expect(await page.locator('main img, main b').count()).toBe(0);
  });

  it('reaches no field that is not listed', async () => {
    const post = (params: object) =>
      page.evaluate(
        async (body) => (await fetch('/search', { method: 'POST', body })).json(),
        JSON.stringify({ requests: [{ indexName: 'films', params }] }),
      );
    expect(await post({ numericFilters: ['budget>0'] })).toEqual({ error: 'The index "films" has no facet "budget".' });
    const answer = await post({ attributesToRetrieve: ['budget', 'title'], facets: ['budget', 'distributor_name'] });
    expect(JSON.stringify(answer)).not.toMatch(/budget|distributor/);
    expect(count(({ distributor }) => distributor === 'Universal')).toBeGreaterThan(0);
    await type('universal');
    await texts('#stats').toEqual([expect.stringMatching(/^No results/)]);
  });

  it('shows why a text was refused', async () => {
    await type('('.repeat(40));
    await texts('#notice').toEqual([expect.stringContaining('at most')]);
  });
});
