import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Meaning } from '../../src/meaning/meaning.js';
import { mixScores } from '../../src/meaning/mix.js';
import { queryVectorsFor } from '../../src/meaning/query-vector.js';
import { cosine, quantize } from '../../src/meaning/vectors.js';
import { embedderWarnings, never, TopicEmbedder } from './support.js';

describe('a vector in 8 bits', () => {
  it('keeps its direction, whatever its scale', () => {
    expect([...quantize([0.1, -0.4, 0.2])]).toEqual([32, -127, 64]);
    expect(cosine(quantize([3, 4]), quantize([4e-9, 3e-9]))).toBeCloseTo(0.96, 2);
    expect(cosine(quantize([0, 0]), quantize([1, 1]))).toBe(0);
  });
});

describe('mixScores', () => {
  const mix = (weight: number, ...pairs: [number, number?][]) =>
    mixScores(pairs.map(([score, similarity]) => ({ score, coverage: 1, similarity, weight })));

  it('gives meaning its share', () => {
    const three = (weight: number) => mix(weight, [8, 0.25], [6, 0.75], [2, 0.5]);
    expect(three(0.5)).toEqual([4, 7, 3]);
    expect(three(0)).toEqual([8, 6, 2]);
    expect(three(1)).toEqual([0, 8, 4]);
  });

  it('lets the nearest hit pass one that has few of the words', () => {
    const chance = { score: 2, coverage: 0.25, similarity: 0.25, weight: 0.5 };
    expect(mixScores([chance, { score: 0, coverage: 0, similarity: 0.75, weight: 0.5 }])).toEqual([1, 2]);
  });

  it('copes with one hit, no vectors and no words', () => {
    expect(mix(0.5, [3, 0.1])).toEqual([3]);
    expect(mix(0.5, [4], [2])).toEqual([4, 2]);
    expect(mix(0.5, [0, 0.5], [0, 0.75])).toEqual([0, 0.5]);
  });

  it('leaves a hit without a vector in its place', () => {
    const similarities = fc.array(fc.option(fc.integer({ min: 0, max: 1000 }), { nil: undefined }), { maxLength: 12 });
    const property = fc.property(similarities, (all) => {
      const given = all.map((similarity, place) => ({ score: 20 - place, coverage: 1, similarity, weight: 0.5 }));
      const scores = mixScores(given);
      for (const [place, score] of scores.entries()) {
        if (all[place] !== undefined) continue;
        expect(scores.filter((other) => other > score).length).toBeLessThanOrEqual(place);
        expect(scores.filter((other) => other >= score).length).toBeGreaterThan(place);
      }
    });
    fc.assert(property, { seed: 1 });
  });
});

describe("a query's vector", () => {
  function setUp() {
    const embedder = new TopicEmbedder();
    return { embedder, vectors: queryVectorsFor({ embedder, name: 'topics' } as unknown as Meaning) };
  }

  it('is asked for once, until a thousand other texts have been', async () => {
    const { embedder, vectors } = setUp();
    await Promise.all([vectors.get('refund'), vectors.get('refund')]);
    expect(await vectors.get('refund')).toEqual(Int8Array.of(127, 0, 0, 0));
    expect(embedder.queries).toHaveLength(1);
    for (let other = 0; other < 1000; other++) await vectors.get(`text ${other}`);
    await vectors.get('refund');
    expect(embedder.queries).toHaveLength(1002);
  });

  it.each([never, () => Promise.reject(new Error('No key')), () => 'text'])(
    'is missing while the embedder fails, with one warning (%#)',
    async (answerQuery) => {
      const warnings = embedderWarnings();
      const { embedder, vectors } = setUp();
      embedder.answerQuery = answerQuery;
      expect([await vectors.get('refund', 5), await vectors.get('parcel', 5)]).toEqual([undefined, undefined]);
      embedder.recover();
      expect(await vectors.get('refund')).toBeDefined();
      await expect.poll(() => warnings).toHaveLength(1);
    },
  );

  it('serves the next search if it came too late for one', async () => {
    const { embedder, vectors } = setUp();
    const late = new Promise((answer) => setTimeout(answer, 30, [1, 0]));
    embedder.answerQuery = () => late;
    expect(await vectors.get('refund', 5)).toBeUndefined();
    await late;
    await new Promise(setImmediate);
    expect(await vectors.get('refund', 5)).toEqual(Int8Array.of(127, 0));
    expect(embedder.queries).toHaveLength(1);
  });
});
