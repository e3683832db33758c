import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { readFilms } from '../fixtures/films/records.mjs';

describe('the film records', () => {
  const films = readFilms();
  const titled = (title: string) => films.find((film) => film.title === title);

  it('are all there, the untitled one too', () => {
    expect(films).toHaveLength(3201);
    expect(films.filter((film) => film.title === undefined)).toHaveLength(1);
  });

  it.each([
    ['300', '2007-03-09'],
    ['Léon', '1994-11-18'],
    ['The Birth of a Nation', '1915-02-08'],
    ['Restless', '2011-01-28'],
  ])('have %s on %s', (title, day) => {
    expect(titled(title)?.releasedOn).toEqual(new Date(day));
  });
});

describe('the demo', () => {
  it('finds films for every example, follows the rename and exits when piped', { timeout: 180_000 }, () => {
    const { status, stdout, stderr } = spawnSync(process.execPath, ['--import', 'tsx', 'examples/demo/main.mts'], {
      encoding: 'utf8',
      timeout: 170_000,
    });
    expect(status, stderr).toBe(0);
    expect(stdout).toContain('3,201 films');
    expect(stdout).not.toContain('(0 hits');
    expect(stdout).toContain('Showing results for “jurassic park”');
    expect(stdout).toMatch(/Nothing has all your words\. Missing: .*~~movie~~/);
    expect(stdout).toMatch(/had 0 hits before\n.*\n.*Steven Allan Spielberg/);
  });
});
