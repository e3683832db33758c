import fc from 'fast-check';
import { Schema } from 'mongoose';
import { describe, expect, test } from 'vitest';
import { searchable } from '../../src/index.js';
import { useDatabase } from '../support/database.js';
import type { Loose } from '../support/models.js';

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

function modelOf(name: string, { collation, ...options }: Loose): Loose {
  const schema = new Schema({ title: String, body: String, tags: [String], shop: Number }, collation && { collation });
  return db.model(name, searchable(schema, options));
}

const idsOf = async (query: Loose) => (await query.select('_id').lean()).map(({ _id }: Loose) => String(_id));

// Long enough for words to repeat, which takes another way through the index.
const essay = fc.record({ title: text(3), body: text(300), shop: fc.nat(2) });

const echo = fc
  .tuple(document, text(8), fc.constantFrom(...WORDS))
  .map(([one, title, word]) => ({ ...one, title: `${title} ${word}`, body: `${word} ${one.body}` }));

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
    ['with words in two fields', { searchOn: { title: { weight: 2 }, body: true } }, echo],
    ['with words in two fields, stemmed', { searchOn: ['title', 'body', 'tags'], language: 'english' }, echo],
    ['under a collation', { searchOn: ['title', 'body', 'tags'], collation: { locale: 'en', strength: 1 } }],
    ['by tenant', { searchOn: ['title', 'body', 'tags'], indexPrefix: ['shop'] }],
  ])('%s', async (name, options, documents = document) => {
    const Item = modelOf(name, options);
    await Item.init();
    await Item.insertMany(fc.sample(documents, { numRuns: 300, seed: 11 }));
    const word = fc.constantFrom(...WORDS);
    const query = fc.oneof(
      word,
      word,
      word.map((one) => `body:${one}`),
      fc.tuple(word, word).map(([a, b]) => `title:${a} ${b}`),
      fc.tuple(word, word).map(([a, b]) => `${a} -${b}`),
      fc.tuple(word, word).map(([a, b]) => `${a} OR title:${b}`),
      fc.array(word, { minLength: 2, maxLength: 9 }).map((words) => `mode:any ${words.join(' ')}`),
    );
    const request = fc.record({
      query,
      skip: fc.constantFrom(0, 3, 57, 70),
      limit: fc.constantFrom(1, 5, 10),
      filter: fc.constantFrom({}, { shop: 1 }),
    });
    await fc.assert(
      fc.asyncProperty(request, async ({ query, skip, limit, filter }) => {
        const search = () => Item.find(filter).searchFor(query).byRelevance();
        const all = await idsOf(search());
        expect(all.toSorted()).toEqual((await idsOf(Item.find(filter).searchFor(query))).sort());
        expect(await idsOf(search().skip(skip).limit(limit))).toEqual(all.slice(skip, skip + limit));
      }),
      { numRuns: 15, seed: 12, endOnFailure: true },
    );
  });
});

test('a page is right after its best hits have gone behind the back of the process', async () => {
  const Item = modelOf('Thinned', { searchOn: ['body'] });
  await Item.insertMany(Array.from({ length: 400 }, (_, index) => ({ body: `oak ${'elm '.repeat(index % 40)}` })));
  const search = () => Item.searchFor('oak').byRelevance();
  await search().limit(10);
  await Item.collection.deleteMany({ body: /^oak (elm ){0,5}$/ });
  expect(await search().limit(10).lean()).toMatchObject(Array(10).fill({ body: `oak ${'elm '.repeat(6)}` }));
});

test('a rare word takes three reads: to list its matches, to rank them, and to fetch the page', async () => {
  const Item = modelOf('Rare', { searchOn: ['title'] });
  await Item.insertMany([{ title: 'oak elm ash' }, { title: 'oak elm' }, { title: 'yew fir' }, { title: 'yew' }]);
  await Item.searchFor('yew').byRelevance();
  const commands = await db.commands(() => Item.searchFor('oak').byRelevance().limit(10));
  expect(commands.length).toBeLessThanOrEqual(3);
});
