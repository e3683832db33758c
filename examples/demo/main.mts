// npm start              a tour of the films, then a prompt
// npm start -- "query"   one search
import { createInterface } from 'node:readline';
import mongoose from 'mongoose';
import { loadFilms } from '../../fixtures/films/load.mjs';
import type { FilmModels } from '../../fixtures/films/models.mjs';
import { startMongo } from '../../scripts/mongod/start.mjs';
import { showSearch } from './show-search.mjs';
import { showCascade, showExamples } from './tour.mjs';

async function takeQueries({ Film }: FilmModels): Promise<void> {
  console.log(`Your turn; Ctrl-D leaves. Fields: ${Object.keys(Film.searchables()).join(', ')}\n`);
  const lines = createInterface({ input: process.stdin, output: process.stdout, prompt: 'search> ' });
  let open = true;
  lines.once('close', () => {
    open = false;
  });
  lines.prompt();
  for await (const line of lines) {
    if (line.trim()) await showSearch(Film, line).catch((error: Error) => console.error(`${error.message}\n`));
    if (open) lines.prompt();
  }
  console.log();
}

async function demonstrate(connection: mongoose.Connection, query: string): Promise<void> {
  const started = performance.now();
  const models = await loadFilms(connection);
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  const films = await models.Film.countDocuments();
  console.log(`Loaded and indexed ${films.toLocaleString('en-US')} films in ${seconds} s.\n`);

  if (query) return showSearch(models.Film, query);
  await showExamples(models);
  await showCascade(models);
  if (process.stdin.isTTY && process.stdout.isTTY) await takeQueries(models);
}

async function main(): Promise<void> {
  // Ctrl-C reaches the server too, and only a standalone one can then be stopped without an error.
  const mongo = await startMongo({ members: 0 });
  console.log(`Started MongoDB ${mongo.version}.`);
  try {
    await mongoose.connect(mongo.uri);
    await demonstrate(mongoose.connection, process.argv.slice(2).join(' ').trim());
  } finally {
    await mongoose.disconnect();
    await mongo.stop();
  }
}

await main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
