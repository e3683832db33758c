// npm run bench:titles   whether each film is found by its title, typed right and with one typo
import { loadFilms } from '../fixtures/films/load.mjs';
import { asTyped, withTypo } from '../fixtures/films/typing.mjs';
import { seeded } from './support/random.mjs';
import { printTable, whole } from './support/report.mjs';
import { withServer } from './support/server.mjs';

await withServer(async (connection) => {
  const { Film } = await loadFilms(connection);
  const titles = (await Film.distinct('title')).filter((title) => typeof title === 'string');
  const random = seeded(1);
  const trial = async (name: string, depth: number, type: (title: string) => string | undefined) => {
    const typed = titles.flatMap((title) => [type(title) ?? []].flat().map((text) => ({ title, text })));
    const missed: string[] = [];
    for (const { title, text } of typed) {
      const { hits } = await Film.searchPage(text, {
        perPage: depth,
        tieBreak: [],
        highlight: false,
        select: 'title',
        lean: true,
      });
      if (!hits.some(({ doc }) => asTyped(doc.title ?? '') === asTyped(title))) missed.push(text);
    }
    if (process.argv.includes('--missed')) console.log(missed);
    return [name, whole(typed.length), `${(100 - (100 * missed.length) / typed.length).toFixed(1)}%`];
  };
  printTable(
    'Films by title',
    ['typed', 'titles', 'found'],
    [
      await trial('as written: first', 1, (title) => title),
      await trial('lower case, without punctuation: first', 1, asTyped),
      await trial('one typo in a word of four letters or more: in the top five', 5, (title) =>
        withTypo(title, random.below),
      ),
    ],
  );
});
