import { afterEach, describe, expect, it, vi } from 'vitest';
import { retryDelay } from '../../src/indexer/vectors/embed.js';
import { embedTexts } from '../../src/meaning/embedder.js';
import type { Meaning } from '../../src/meaning/meaning.js';
import { found } from '../indexer/support.js';
import { useDatabase } from '../support/database.js';
import { defineArticles, embedderWarnings, never, TopicEmbedder, untilEmbedded, vectorFor } from './support.js';

const db = useDatabase();
const articles = (count: number) => Array.from({ length: count }, (_, _id) => ({ _id, title: `Refund ${_id}` }));
const rateLimit = () => Promise.reject(Object.assign(new Error('Slow down'), { status: 429 }));

/** Documents that were written before `meaning` was turned on, so that nothing embeds them in the background. */
async function unembedded(count: number) {
  await (await defineArticles(await db.connect(), false)).Article.insertMany(articles(count));
  return defineArticles(db.connection);
}

describe('the error of an embedder names the cause', () => {
  afterEach(() => void vi.useRealTimers());

  it.each<[(texts: string[]) => unknown, string]>([
    [() => Promise.reject(new Error('No key')), 'failed: No key'],
    [() => Promise.reject('No key'), 'failed: No key'],
    [rateLimit, 'is rate-limited: Slow down'],
    [never, 'timed out: it gave no answer within 500 ms'],
    [() => undefined, 'gave no array of vectors'],
    [() => [[1, 2]], 'gave the wrong number of vectors: 1 for 2 texts'],
    [() => [[1, 2], [1]], 'gave a vector of the wrong size: 1 dimensions, where others have 2'],
    [() => [[1], [Number.NaN]], 'gave a vector that is not an array of finite numbers'],
    [() => [[], []], 'gave a vector that is not an array of finite numbers'],
  ])('%#', async (answer, message) => {
    vi.useFakeTimers({ toFake: ['setTimeout'] });
    const embedder = Object.assign(new TopicEmbedder(), { answer });
    const asking = embedTexts({ embedder, name: 'topics' } as unknown as Meaning, ['a', 'b'], 500).catch(String);
    await vi.advanceTimersByTimeAsync(500);
    expect(await asking).toContain(`The embedder of "topics" ${message}`);
  });
});

describe('a failing embedder', () => {
  it('is retried at delays that double, up to five minutes', () => {
    expect([0, 1, 2, 3, 50].map(retryDelay)).toEqual([250, 500, 1000, 2000, 300_000]);
  });

  it.each<[string, (texts: string[]) => unknown, string]>([
    ['throws', () => Promise.reject(new Error('No key')), 'No key'],
    ['is rate-limited', rateLimit, 'rate-limited'],
    ['gives too few vectors', () => [], 'wrong number'],
    ['gives vectors of another size than those stored', (texts) => texts.map(() => [1, 2]), 'wrong size'],
  ])('that %s loses no write, warns once, and is retried', async (_, answer, cause) => {
    const warnings = embedderWarnings();
    const { Article, embedder } = await defineArticles(db.connection);
    await Article.create({ _id: 1, title: 'Refund' });
    await untilEmbedded(Article);
    embedder.answer = answer;
    await Article.create({ _id: 2, title: 'Parcel' });
    expect(await found(Article, 'parcel')).toEqual([2]);
    await expect.poll(() => embedder.calls.length).toBeGreaterThan(2);
    expect(await Article.checkSearch()).toMatchObject({ stale: 0, unembedded: 1 });
    embedder.recover();
    await untilEmbedded(Article);
    expect(warnings).toEqual([expect.stringContaining(cause)]);
  });

  it('that hangs holds up no write, and no sync for long', async () => {
    const { Article, embedder } = await defineArticles(db.connection);
    const held = embedder.holdNext();
    await Article.create({ _id: 1, title: 'Refund' });
    await held;
    await Article.create({ _id: 2, title: 'Parcel' });
    expect(await Article.syncSearch()).toMatchObject({ embedded: 2, unembedded: 0 });
  });

  it('ends a rebuild after a few calls, with the words done and the cause in the report', async () => {
    const { Article, embedder } = await unembedded(100);
    embedder.answer = () => Promise.reject(new Error('No key'));
    const report = await Article.rebuildSearch();
    expect(report).toMatchObject({ scanned: 100, embedded: 0, unembedded: 100 });
    expect(report.failed[0]?.error).toMatchObject({ cause: { message: 'No key' } });
    expect(embedder.calls).toHaveLength(4);
  });

  it('that is rate-limited now and then lets a rebuild finish', async () => {
    const { Article, embedder } = await unembedded(70);
    embedder.answer = (texts) => (embedder.calls.length % 2 === 1 ? rateLimit() : texts.map(vectorFor));
    expect(await Article.rebuildSearch()).toMatchObject({ failed: [], embedded: 70, unembedded: 0 });
  });

  it('that refuses one text has only that document reported', async () => {
    const { Article, embedder } = await unembedded(40);
    const isRefused = (texts: string[]) => texts.includes('Refund 7');
    embedder.answer = (texts) => (isRefused(texts) ? Promise.reject(new Error('Too long')) : texts.map(vectorFor));
    expect(await Article.syncSearch()).toMatchObject({ failed: [{ id: 7 }], embedded: 39, unembedded: 1 });
  });

  it('that hangs does not keep a rebuild from being stopped, and the next goes on from there', async () => {
    const { Article, embedder } = await unembedded(70);
    const stopping = new AbortController();
    embedder.answer = (texts) => {
      if (embedder.calls.length === 1) return texts.map(vectorFor);
      stopping.abort(new Error('Stopped'));
      return never();
    };
    await expect(Article.rebuildSearch({ signal: stopping.signal })).rejects.toThrow('Stopped');
    embedder.recover();
    expect(await Article.rebuildSearch()).toMatchObject({ embedded: 38, unembedded: 0 });
  });
});
