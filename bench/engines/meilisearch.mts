import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { batchesOf, type Corpus, type Declaration, type Entry } from '../corpora/corpus.mjs';
import { note, whole } from '../support/report.mjs';
import { type Engine, PAGE } from './engine.mjs';

export const MEILISEARCH = 'Meilisearch';

/** It indexes fastest in large batches, and a request holds at most 100 MB. */
const BATCH = 150_000;

type Task = { taskUid: number };

/** Opens a connection for each request: on a kept one, delayed acknowledgements add 40 ms to many answers. */
export async function send<Result>(url: string, method: string, path: string, body?: unknown): Promise<Result> {
  const sent = request(url + path, { method, agent: false, headers: { 'content-type': 'application/json' } });
  const [response] = (await once(sent.end(JSON.stringify(body)), 'response')) as [IncomingMessage];
  const result = await json(response);
  if (Number(response.statusCode) >= 400) throw new Error(`Meilisearch refused ${path}: ${(result as Error).message}`);
  return result as Result;
}

async function finished(url: string, { taskUid }: Task): Promise<void> {
  for (;;) {
    const { status, error } = await send<{ status: string; error?: Error }>(url, 'GET', `/tasks/${taskUid}`);
    if (status === 'succeeded') return;
    if (status === 'failed' || status === 'canceled') throw new Error(`Meilisearch failed: ${error?.message}`);
    await sleep(100);
  }
}

const indexOf = (corpus: Declaration) => `/indexes/bench_${corpus.name}_${corpus.size}`;

/** Fills the corpus's index, unless an earlier run did. The settings name the fields, and are otherwise the defaults. */
export async function loadMeilisearch(url: string, corpus: Corpus): Promise<void> {
  const index = indexOf(corpus);
  const stats = await send<{ numberOfDocuments: number }>(url, 'GET', `${index}/stats`).catch(() => undefined);
  if (stats?.numberOfDocuments === corpus.size) return;
  note(`Loading ${whole(corpus.size)} documents of ${corpus.name} into Meilisearch`);
  const filterableAttributes = [...(corpus.facet ? [corpus.facet] : []), ...(corpus.tenants ? ['tenant'] : [])];
  const sortableAttributes = corpus.tieBreak ? [corpus.tieBreak] : [];
  const settings = { searchableAttributes: corpus.fields, filterableAttributes, sortableAttributes };
  await finished(url, await send(url, 'PATCH', `${index}/settings`, settings));
  let id = 0;
  for (const batch of batchesOf(corpus, BATCH)) {
    const documents = batch.map((entry) => ({ id: id++, ...entry }));
    await finished(url, await send(url, 'POST', `${index}/documents?primaryKey=id`, documents));
  }
}

export async function dropMeilisearch(url: string, corpus: Corpus): Promise<void> {
  const exists = await send(url, 'GET', indexOf(corpus)).catch(() => false);
  if (exists) await finished(url, await send(url, 'DELETE', indexOf(corpus)));
}

/** `sort` is its like of a tie-break: by default, that rule follows those of words, typos, proximity and attribute. */
export function meilisearchEngine(url: string, corpus: Declaration): Engine {
  return {
    name: MEILISEARCH,
    async search({ text, withFacet, withTieBreak, tenant }) {
      const { hits } = await send<{ hits: Entry[] }>(url, 'POST', `${indexOf(corpus)}/search`, {
        q: text,
        hitsPerPage: PAGE,
        attributesToHighlight: corpus.fields,
        ...(withFacet && { facets: [corpus.facet] }),
        ...(withTieBreak && { sort: [`${corpus.tieBreak}:desc`] }),
        ...(tenant !== undefined && { filter: `tenant = ${tenant}` }),
      });
      return { hits };
    },
  };
}
