import { readFile } from 'node:fs/promises';
import { createServer, type Server } from 'node:http';
import { inspect } from 'node:util';
import { q, SearchQueryError } from 'mongoose-search-magic';
import type { FilmModels } from '../../fixtures/films/models.mjs';
import { findMistake } from '../find-mistake.mjs';
import { withBlanksLast } from './blanks-last.mjs';

const TYPES: Record<string, string> = { html: 'text/html', css: 'text/css', mjs: 'text/javascript' };
const FACETS = { genre: 20, rating: 20, director_name: 5 };

/** Serves the page and its three calls. The parameters go to the plugin as the URL has them. */
export function createPlayground(Film: FilmModels['Film']): Server {
  async function answer({ pathname, searchParams: params }: URL): Promise<object | undefined> {
    const query = params.get('q');
    // The values that are ticked, as in ?genre=Drama&genre=Comedy.
    const refine = Object.fromEntries(Object.keys(FACETS).map((name) => [name, params.getAll(name)]));

    if (pathname === '/api/search') {
      const options = { refine, page: params.get('page'), perPage: 10, order: params.get('order'), facets: FACETS };
      const page = await withBlanksLast(options, (each) =>
        Film.searchBox(query, { ...each, populate: ['director', 'distributor'], lean: true }),
      );
      return { ...page, mistake: findMistake(Film, query, page) };
    }

    const ticked = Object.entries(refine).flatMap(([name, values]) => (values.length > 0 ? q.oneOf(name, values) : []));
    const filter = ticked.length > 0 ? Film.searchFilter(q.and(...ticked)) : {};
    if (pathname === '/api/suggest') return Film.suggestSearch(query, { filter, limit: 8 });
    if (pathname === '/api/explain') {
      const explanation = await Film.explainSearch(query, { filter });
      // JSON has no regular expressions.
      return { ...explanation, filter: inspect(explanation.filter, { depth: null, breakLength: 100 }) };
    }
    return undefined;
  }

  return createServer(async (request, response) => {
    const send = (status: number, type: string, body: string | Buffer) =>
      response.writeHead(status, { 'content-type': `${type}; charset=utf-8` }).end(body);
    const sendJson = (status: number, body: object) => send(status, 'application/json', JSON.stringify(body));
    try {
      const url = new URL(`http://localhost${request.url}`);
      const [, name, extension = ''] =
        /^\/(\w+\.(html|css|mjs))$/.exec(url.pathname.replace(/^\/$/, '/index.html')) ?? [];
      const file = name && (await readFile(new URL(`public/${name}`, import.meta.url)).catch(() => undefined));
      if (file) return send(200, TYPES[extension] ?? 'text/plain', file);
      const body = await answer(url);
      return body ? sendJson(200, body) : sendJson(404, { error: 'Not found.' });
    } catch (error) {
      // Its message is written for the person who typed the query.
      if (error instanceof SearchQueryError) return sendJson(400, { error: error.message });
      console.error(error);
      return sendJson(500, { error: 'The search failed.' });
    }
  });
}
