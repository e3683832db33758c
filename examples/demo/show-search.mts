import { styleText } from 'node:util';
import type { FilmModels } from '../../fixtures/films/models.mjs';
import { findMistake } from '../find-mistake.mjs';

const STEPS = { literal: 'taken literally', spelling: 'allowing for typos', words: 'with some of the words' };

const paint = (style: 'bold' | 'dim', text: string) => (process.stdout.isTTY ? styleText(style, text) : text);
const strikeOut = (word: string) => (process.stdout.isTTY ? styleText('strikethrough', word) : `~~${word}~~`);

/** Prints the best hits of a query, with their total and the time that finding and counting them took. */
export async function showSearch(Film: FilmModels['Film'], query: string, { perPage = 10, note = '' } = {}) {
  const started = performance.now();
  const page = await Film.searchBox(query, { perPage, populate: 'director', lean: true });
  const milliseconds = (performance.now() - started).toFixed(1);

  const { hits, total, isTotalExact, relaxed, didYouMean } = page;
  const found = `${total}${isTotalExact ? '' : '+'} ${total === 1 ? 'hit' : 'hits'}`;
  const summary = [found, ...relaxed.map((step) => STEPS[step]), `${milliseconds} ms`].join(', ');
  if (note) console.log(paint('dim', `# ${note}`));
  console.log(`${paint('bold', query)}  ${paint('dim', `(${summary})`)}`);
  const mistake = findMistake(Film, query, page);
  if (mistake) console.log(`  ${mistake}`);
  if (didYouMean) console.log(`  Showing results for “${paint('bold', didYouMean)}”`);
  const missing = relaxed.includes('words') ? (hits[0]?.missing ?? []) : [];
  if (missing.length > 0) console.log(`  Nothing has all your words. Missing: ${missing.map(strikeOut).join(' ')}`);
  for (const { doc } of hits) {
    const title = `${doc.title ?? 'Untitled'} (${doc.releasedOn?.getUTCFullYear()})`;
    const director = doc.director as { name?: string } | undefined;
    const details = [director?.name, doc.genre, doc.imdb && `IMDb ${doc.imdb}`].filter(Boolean);
    console.log(`  ${title.padEnd(58)} ${paint('dim', details.join(', '))}`);
  }
  console.log();
}
