import type { FilmModels } from '../../fixtures/films/models.mjs';
import { showSearch } from './show-search.mjs';

const EXAMPLES: [query: string, note: string][] = [
  ['star wars', 'Words, best match first'],
  ['ssorhand', 'A fragment from inside a word'],
  ['amelie', 'Accents do not matter'],
  ['jurasic prak', 'Nor do typos'],
  ['ghost busters', 'Nor does a space too many'],
  ['that old indiana jones movie', 'Nor do words too many'],
  ['director:burton -genre:adventure', 'A field of a related model, and a negation'],
  ["released:'December 1997' imdb >= 7.5", 'A date as people write it, and a comparison'],
  ['extra:source:comic (batman OR superman)', 'A key of a hash, and a group'],
];

export async function showExamples({ Film }: FilmModels): Promise<void> {
  for (const [query, note] of EXAMPLES) await showSearch(Film, query, { perPage: 3, note });
}

/** Saves one director; the films that refer to him follow with no further call. */
export async function showCascade({ Film, Director }: FilmModels): Promise<void> {
  const query = "director_name:'steven allan spielberg'";
  const director = await Director.findOne({ name: 'Steven Spielberg' }).orFail();
  const before = await Film.searchFor(query).countDocuments();

  const started = performance.now();
  director.name = 'Steven Allan Spielberg';
  await director.save();
  const milliseconds = (performance.now() - started).toFixed(1);

  console.log(`Renamed Steven Spielberg to ${director.name}: one save, ${milliseconds} ms.`);
  await showSearch(Film, query, { perPage: 3, note: `His films follow; this had ${before} hits before` });
}
