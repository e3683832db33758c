import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { findChromium, NO_CHROMIUM } from '../examples/chromium.mjs';
import { createPlayground } from '../examples/playground/server.mjs';
import { loadFilms } from '../fixtures/films/load.mjs';
import { type FilmRecord, readFilms } from '../fixtures/films/records.mjs';
import { useDatabase } from './support/database.js';

const MARKUP = '<img src=x onerror="document.title=1"> Zebra & <b>co</b>';
const db = useDatabase({ per: 'suite' });
const executablePath = findChromium();
let url: string;
let films: FilmRecord[];

beforeAll(async () => {
  const some = readFilms().filter(
    ({ title, director }) => /Spielberg|Burton|Lucas|Woo$/.test(director ?? '') || title === 'Spider-Man',
  );
  const odd = { title: MARKUP, director: MARKUP, genre: MARKUP, releasedOn: new Date(0), extra: {} };
  films = [...some, odd];
  const server = createPlayground((await loadFilms(db.connection, films)).Film);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return () => server.close().closeAllConnections();
});

it.each([
  ['/', 200, '<!doctype html>'],
  ['/api/search?q=jaws', 200, '<mark>Jaws</mark>'],
  ['/api/search?page=0', 400, 'must be a whole number'],
  ['/missing.css', 404, 'Not found'],
  ['/..%2fserver.mts', 404, 'Not found'],
])('the server answers %s with %i', async (path, status, text) => {
  const response = await fetch(url + path);
  expect([response.status, await response.text()]).toEqual([status, expect.stringContaining(text)]);
});

it.each([
  ['imdb', (film: FilmRecord) => film.imdb],
  ['director_name', (film: FilmRecord) => film.director?.toLowerCase()],
])('sorts up by %s with the blanks last, and loses no film', async (order, read) => {
  const docs: (Omit<FilmRecord, 'director'> & { _id: string; director?: { name: string } })[] = [];
  for (let page = 1; page <= Math.ceil(films.length / 10); page++) {
    const response = await fetch(`${url}/api/search?order=${order}&page=${page}`);
    docs.push(...((await response.json()) as { hits: { doc: never }[] }).hits.map(({ doc }) => doc));
  }
  // `sort` puts undefined last.
  const expected = films.map((film) => read(film)).sort((a = 0, b = 0) => (a < b ? -1 : 1));
  expect(docs.map((doc) => read({ ...doc, director: doc.director?.name }))).toEqual(expected);
  expect(new Set(docs.map(({ _id }) => _id)).size).toBe(films.length);
});

describe.skipIf(!executablePath)(executablePath ? 'in Chromium' : NO_CHROMIUM, () => {
  let browser: Browser;
  let page: Page;
  let errors: string[];

  beforeAll(async () => {
    browser = await chromium.launch({ executablePath });
    page = await browser.newPage();
    page.on('pageerror', ({ message }) => errors.push(message));
    return () => browser.close();
  });
  beforeEach(async () => {
    errors = [];
    await page.goto(url);
    await settled();
  });
  afterEach(() => expect(errors).toEqual([]));

  const box = () => page.getByRole('combobox');
  const button = (name: string | RegExp) => page.getByRole('button', { name });
  const checkbox = (name: string) => page.getByRole('checkbox', { name });
  const settled = () => page.locator('main[aria-busy=false]').waitFor();
  const texts = (selector: string) => settled().then(() => page.locator(selector).allTextContents());
  const titles = () => texts('td.title > span');
  const search = (query: string) =>
    box()
      .fill(query)
      .then(() => box().press('Enter'));

  it('highlights and explains as you type', async () => {
    await page.keyboard.type('ssorhand');
    expect(await titles()).toEqual(['Edward Scissorhands']);
    expect(await texts('mark')).toEqual(['ssorhand']);
    expect(await texts('#reading')).toEqual([expect.stringContaining('contains "ssorhand"')]);
  });

  it('completes a selector and then a value by keyboard', async () => {
    await box().fill('direc');
    await page.getByRole('option', { name: 'director_name selector' }).waitFor();
    await page.keyboard.press('ArrowDown');
    const chosen = await page.getByRole('option', { selected: true }).getAttribute('id');
    expect(await box().getAttribute('aria-activedescendant')).toBe(chosen);
    await page.keyboard.press('Tab');
    await page.getByRole('option', { name: 'Tim Burton' }).waitFor();
    for (const key of ['ArrowDown', 'ArrowDown', 'ArrowDown', 'ArrowUp', 'Enter']) await page.keyboard.press(key);
    expect(await box().inputValue()).toBe('director_name:"Tim Burton"');
    expect(await box().getAttribute('aria-expanded')).toBe('false');
    expect(new Set(await texts('td.director'))).toEqual(new Set(['Tim Burton']));
  });

  it('closes the list on Escape, takes an option on a click, and focuses on a slash', async () => {
    await box().fill('minority rep');
    await page.getByRole('listbox').waitFor();
    await page.keyboard.press('Escape');
    expect(await page.getByRole('listbox').isVisible()).toBe(false);
    await page.keyboard.press('ArrowDown');
    await page.getByRole('option').click();
    expect(await box().inputValue()).toBe('title:"Minority Report"');
    await page.keyboard.press('Tab');
    await page.keyboard.type('/hook');
    expect(await titles()).toEqual(['Hook']);
  });

  it('narrows by a facet, under an OR too, and undoes it with the focus kept', async () => {
    await search('jaws OR hook');
    await settled();
    await checkbox('Horror 1').press('Space');
    expect(await titles()).toEqual(['Jaws']);
    expect(await checkbox('Horror 1').isChecked()).toBe(true);
    await page.keyboard.press('Space');
    expect(await titles()).toHaveLength(2);
  });

  it('takes several values of a facet, and narrows the other facets by them', async () => {
    await search('jaws OR hook OR munich');
    await settled();
    await checkbox('Horror 1').click();
    expect(await texts('[aria-label=Genre] label')).toEqual(['Adventure 1', 'Drama 1', 'Horror 1']);
    await checkbox('Drama 1').click();
    expect((await titles()).sort()).toEqual(['Jaws', 'Munich']);
    expect(await texts('[aria-label=Director] label')).toEqual(['Steven Spielberg 2']);
  });

  it('offers the corrected text', async () => {
    await search('jurasic prak');
    expect(await titles()).toContain('Jurassic Park');
    await page.getByRole('status').getByRole('button', { name: 'jurassic park' }).click();
    expect(await texts('#status')).toEqual([expect.not.stringContaining('Showing results')]);
    expect(await box().inputValue()).toBe('jurassic park');
  });

  it('sorts by a column both ways, pages, and goes back', async () => {
    await search('spielberg');
    await button(/^IMDb/).click();
    expect((await titles())[0]).toBe("Schindler's List");
    expect(await texts('th[aria-sort=descending]')).toEqual(['IMDb']);
    await button('Year').click();
    await settled();
    await button('Year').click();
    const first = await titles();
    expect(first[0]).toBe('Jaws');
    await button('Next page').click();
    expect(await texts('#position')).toEqual(['Page 2 of 3']);
    expect((await titles()).filter((title) => first.includes(title))).toEqual([]);
    await page.goBack();
    await page.getByText('Page 1 of 3').waitFor();
    expect(await titles()).toEqual(first);
  });

  it('goes back to the search before, whether it was entered or only typed', async () => {
    await search('jaws');
    for (const text of ['mun', 'munich', 'hook']) {
      await box().fill(text);
      await settled();
    }
    for (const text of ['munich', 'jaws', '']) {
      await page.goBack();
      await expect.poll(() => box().inputValue()).toBe(text);
    }
  });

  it('stops at the last page, after quick clicks or from a stale link', async () => {
    await search('burton');
    await settled();
    await page.evaluate("for (const _ of [1, 2, 3]) document.getElementById('next').click()");
    expect(await texts('#position')).toEqual(['Page 2 of 2']);
    await page.goto(`${url}/?q=burton&page=9`);
    expect(await texts('#position')).toEqual(['Page 2 of 2']);
  });

  it('lists every genre, and keeps the suggestions off the total', async () => {
    expect(await texts('[aria-label=Genre] label')).toHaveLength(
      new Set(films.flatMap(({ genre }) => genre ?? [])).size,
    );
    await box().fill('s');
    await page.getByRole('listbox').waitFor();
    const [list, total] = [await page.getByRole('listbox').boundingBox(), await page.locator('#total').boundingBox()];
    expect(Number(list?.y) + Number(list?.height)).toBeLessThanOrEqual(Number(total?.y));
  });

  it('says so when the server does not answer', async () => {
    await page.route('**/api/**', (route) => route.abort());
    await search('jaws');
    expect(await texts('#notice')).toEqual([expect.stringContaining('The server does not answer')]);
    await page.unrouteAll();
  });

  it('finds films for every example', async () => {
    const examples = await page.locator('#examples button').all();
    expect(examples).not.toEqual([]);
    for (const example of examples) {
      await example.click();
      expect(await titles(), await box().inputValue()).not.toEqual([]);
    }
  });

  it('shows markup in a title, a facet and a suggestion as text', async () => {
    await box().fill('title:zeb');
    expect(await page.getByRole('option').locator('span').textContent()).toBe(MARKUP);
    expect([await titles(), await texts('td.director'), await texts('mark')]).toEqual([[MARKUP], [MARKUP], ['Zeb']]);
    expect(await page.locator('img, td b, #facets b, #suggestions b').count()).toBe(0);
    await page.keyboard.press('Escape');
    await page.getByRole('group', { name: 'Genre' }).getByRole('checkbox').click();
    expect([await titles(), await texts(':checked + span')]).toEqual([[MARKUP], [MARKUP]]);
  });

  it.each([
    ['jurasic', 'Showing results for jurassic'],
    ['imbd >= 8', 'There is no field "imbd". Did you mean "imdb"?'],
    ['imdb >= abc', 'imdb needs a number'],
    ["released:'Decmber 1997'", 'needs a date'],
    ['director:burton year:1990', '1 film'],
    ['xylophone', '0 films'],
    ['('.repeat(40), 'at most 32'],
  ])('says what became of %s', async (query, status) => {
    await search(query);
    expect(await texts('#status')).toEqual([expect.stringContaining(status)]);
  });

  it('strikes out the words that nothing has, and puts the best known film first', async () => {
    await search('cheap jurassic park');
    expect([await texts('#notice'), await texts('#notice s')]).toEqual([
      [expect.stringContaining('Nothing has all your words')],
      ['cheap'],
    ]);
    await search('spielberg');
    const his = films.filter(({ director }) => director === 'Steven Spielberg');
    expect((await titles())[0]).toBe(his.sort((a, b) => (b.votes ?? 0) - (a.votes ?? 0))[0]?.title);
  });

  it('fits a narrow screen', async () => {
    await page.setViewportSize({ width: 340, height: 700 });
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(340);
  });
});
