import fc from 'fast-check';
import { Schema } from 'mongoose';
import { describe, expect, test } from 'vitest';
import { searchable } from '../../src/index.js';
import type { Loose } from '../core/support.js';
import { useDatabase } from '../support/database.js';

const db = useDatabase({ per: 'suite' });

const WORDS = [
  'oak',
  'oaks',
  'cloak',
  'elm',
  'ash',
  'ashes',
  "o'ak",
  'run',
  'running',
  'fir',
  'yew',
  'box',
  'bay',
  'fig',
];
const FILLER = Array.from({ length: 30 }, (_, index) => `x${index}`);
const text = (maxLength: number) =>
  fc.array(fc.constantFrom(...WORDS, ...FILLER), { maxLength, size: 'max' }).map((words) => words.join(' '));
const document = fc.record({
  title: text(3),
  body: fc.oneof(text(12), text(70)),
  tags: fc.array(text(2), { maxLength: 2 }),
  shop: fc.nat(2),
});

function modelOf(name: string, options: Loose) {
  return db.model(name, searchable(new Schema({ title: String, body: String, tags: [String], shop: Number }), options));
}

const idsOf = async (query: Loose) => (await query.select('_id').lean()).map(({ _id }: Loose) => String(_id));

// Long enough for words to repeat, which takes another way through the index.
const essay = fc.record({ title: text(3), body: text(300), shop: fc.nat(2) });

describe('a page is a slice of the whole ranking, however it is found', () => {
  test.each([
    ['plain', { searchOn: ['title', 'body', 'tags'] }],
    [
      'weighted',
      { searchOn: { title: { weight: 8 }, body: { match: 'prefix' }, tags: { weight: 0.3, match: 'word' } } },
    ],
    ['stemmed', { searchOn: ['title', 'body', 'tags'], language: 'english' }],
    ['half stemmed', { searchOn: { title: { language: 'english' }, body: true, tags: true } }],
    ['long', { searchOn: ['title', 'body'] }, essay],
    ['long and stemmed', { searchOn: ['title', 'body'], language: 'english' }, essay],
    ['by tenant', { searchOn: ['title', 'body', 'tags'], indexPrefix: ['shop'] }],
  ])('%s', async (name, options, documents = document) => {
    const Item = modelOf(name, options);
    await Item.init();
    await Item.insertMany(fc.sample(documents, { numRuns: 400, seed: 11 }));
    const word = fc.constantFrom(...WORDS);
    const query = fc.oneof(
      word,
      word,
      word.map((one) => `body:${one}`),
      fc.tuple(word, word).map(([a, b]) => `title:${a} ${b}`),
      fc.tuple(word, word).map(([a, b]) => `${a} -${b}`),
    );
    const request = fc.record({
      query,
      skip: fc.constantFrom(0, 0, 3, 20),
      limit: fc.constantFrom(1, 5, 10),
      filter: fc.constantFrom({}, { shop: 1 }),
    });
    await fc.assert(
      fc.asyncProperty(request, async ({ query, skip, limit, filter }) => {
        const search = () => Item.find(filter).searchFor(query).byRelevance();
        // With a sort of its own and no limit, the server scores every match.
        const all = await idsOf(search().sort({ _id: 1 }));
        expect(await idsOf(search().skip(skip).limit(limit))).toEqual(all.slice(skip, skip + limit));
      }),
      { numRuns: 40, seed: 12 },
    );
  });
});

test('the best hits of a common word are found without scoring the rest', async () => {
  const Item = modelOf('Common', { searchOn: ['title', 'body'] });
  await Item.init();
  await Item.insertMany(
    Array.from({ length: 1500 }, (_, index) => ({ body: `oak ${'elm '.repeat(1 + (index % 40))}` })),
  );
  const commands = await db.commands(() => Item.searchFor('oak').byRelevance().limit(10));
  const scoring = commands.filter(({ command }) => JSON.stringify(command.pipeline ?? []).includes('$split'));
  expect(scoring).toHaveLength(1);
  const { executionStats } = await Item.collection
    .find(scoring[0]?.command.pipeline[0].$match)
    .explain('executionStats');
  expect(executionStats.totalDocsExamined).toBeLessThan(150);
});

test('a rare word is ranked with one plain find', async () => {
  const Item = modelOf('Rare', { searchOn: ['title'] });
  await Item.insertMany([{ title: 'oak elm ash' }, { title: 'oak elm' }, { title: 'yew fir' }, { title: 'yew' }]);
  await Item.searchFor('yew').byRelevance();
  const commands = await db.commands(() => Item.searchFor('oak').byRelevance().limit(10));
  expect(commands.map(({ name }) => name)).toEqual(['find']);
});
