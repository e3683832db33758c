import { styleText } from 'node:util';
import type { FilmModels } from '../../fixtures/films/models.mjs';

const paint = (style: 'bold' | 'dim', text: string) => (process.stdout.isTTY ? styleText(style, text) : text);

/** Prints the best hits of a query, with their total and the time that finding and counting them took. */
export async function showSearch(Film: FilmModels['Film'], query: string, { perPage = 10, note = '' } = {}) {
  const started = performance.now();
  const { hits, total, usedTypos } = await Film.searchPage(query, { perPage, populate: 'director', lean: true });
  const milliseconds = (performance.now() - started).toFixed(1);

  const summary = `${total} ${total === 1 ? 'hit' : 'hits'}${usedTypos ? ' allowing for typos' : ''}, ${milliseconds} ms`;
  if (note) console.log(paint('dim', `# ${note}`));
  console.log(`${paint('bold', query)}  ${paint('dim', `(${summary})`)}`);
  for (const { doc } of hits) {
    const title = `${doc.title ?? 'Untitled'} (${doc.releasedOn?.getUTCFullYear()})`;
    const director = doc.director as { name?: string } | undefined;
    const details = [director?.name, doc.genre, doc.imdb && `IMDb ${doc.imdb}`].filter(Boolean);
    console.log(`  ${title.padEnd(52)} ${paint('dim', details.join(', '))}`);
  }
  console.log();
}
