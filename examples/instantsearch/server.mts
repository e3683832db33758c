import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import { createRequire } from 'node:module';
import { instantSearchClient, SearchQueryError } from 'mongoose-search-magic';
import type { FilmModels } from '../../fixtures/films/models.mjs';

const LIBRARY = createRequire(import.meta.url).resolve('instantsearch.js/dist/instantsearch.production.min.js');
/** The two pages share their look and their wording. */
const PLAYGROUND = new URL('../playground/public/', import.meta.url);
const FILES = new Map<string | undefined, [file: string | URL, type: string]>([
  ['/', [new URL('public/index.html', import.meta.url), 'text/html']],
  ['/app.mjs', [new URL('public/app.mjs', import.meta.url), 'text/javascript']],
  ['/widgets.css', [new URL('public/widgets.css', import.meta.url), 'text/css']],
  ['/range.mjs', [new URL('public/range.mjs', import.meta.url), 'text/javascript']],
  ['/theme.css', [new URL('theme.css', PLAYGROUND), 'text/css']],
  ['/api.mjs', [new URL('api.mjs', PLAYGROUND), 'text/javascript']],
  ['/dom.mjs', [new URL('dom.mjs', PLAYGROUND), 'text/javascript']],
  ['/notice.mjs', [new URL('notice.mjs', PLAYGROUND), 'text/javascript']],
  ['/instantsearch.js', [LIBRARY, 'text/javascript']],
]);
const LONGEST_BODY = 100_000;

/** Serves the page, and the one route that its widgets post to. */
export function createInstantSearch(Film: FilmModels['Film']): Server {
  const films = {
    model: Film,
    attributes: ['title', 'director.name', 'genre', 'releasedOn', 'imdb'],
    facets: ['director.name', 'genre', 'rating', 'imdb'],
    populate: 'director',
  };
  // A sort order is another index.
  const client = instantSearchClient({
    films,
    films_best: { ...films, order: '-imdb' },
    films_newest: { ...films, order: '-releasedOn' },
  });

  return createServer(async (request, response) => {
    const send = (status: number, type: string, body: string | Buffer) =>
      response.writeHead(status, { 'content-type': `${type}; charset=utf-8` }).end(body);
    const sendJson = (status: number, body: object) => send(status, 'application/json', JSON.stringify(body));
    try {
      if (request.method === 'POST' && request.url === '/search') {
        return sendJson(200, await client.search((await jsonOf(request))?.requests));
      }
      const file = FILES.get(request.url?.split('?')[0]);
      return file ? send(200, file[1], await readFile(file[0])) : sendJson(404, { error: 'Not found.' });
    } catch (error) {
      if (error instanceof SearchQueryError) return sendJson(error.status, { error: error.message });
      console.error(error);
      return sendJson(500, { error: 'The search failed.' });
    }
  });
}

/** What a framework's body parser does. A body that is too long or is no JSON gives `undefined`. */
async function jsonOf(request: IncomingMessage): Promise<{ requests?: unknown } | undefined> {
  let text = '';
  for await (const chunk of request.setEncoding('utf8')) if (text.length <= LONGEST_BODY) text += chunk;
  try {
    return text.length > LONGEST_BODY ? undefined : JSON.parse(text);
  } catch {
    return undefined;
  }
}
