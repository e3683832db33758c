import { Schema } from 'mongoose';
import { beforeAll, expect, test } from 'vitest';
import { searchable } from '../../src/index.js';
import { useDatabase } from '../support/database.js';
import type { Loose } from '../support/models.js';

const db = useDatabase({ per: 'suite' });
const LETTERS = [...'bcdfghjklmnpqrstvwxz'];
/** Distinct words, none of which is a part of another. */
const wordAt = (index: number) => `q${[1, 20, 400].map((unit) => LETTERS[Math.floor(index / unit) % 20]).join('')}y`;
const wordsFrom = (start: number, length: number) => Array.from({ length }, (_, index) => wordAt(start + index));
let Item: Loose;

beforeAll(async () => {
  Item = db.model('Item', searchable(new Schema({ body: String }), { searchOn: ['body'] }));
  await Item.init();
  const common = Array.from({ length: 2100 }, (_, index) => `oak elm ${index % 100 ? 'ash' : 'fir'}`);
  await Item.insertMany([...wordsFrom(0, 60), 'yew', ...common].map((body) => ({ body })));
  await Item.searchPage('yew');
});

const searchCommands = async (query: string) =>
  (await db.commands(() => Item.searchPage(query))).filter(({ collection }) => collection === Item.collection.name);

test.each([
  ['250 words', `mode:any oak elm ash ${wordsFrom(0, 247).join(' ')}`],
  ['250 required words', wordsFrom(300, 250).join(' ')],
  ['a word of 200 parts', `oak OR ${wordsFrom(600, 200).join('-')}`],
])('%s take a few commands', async (_, query) => {
  expect((await searchCommands(query)).length).toBeLessThanOrEqual(30);
});

test('required words are weighed by the counts that chose the access path', async () => {
  // One count for each word, one list and one read of the 21 matches, and one read of the page.
  expect((await searchCommands('fir oak')).length).toBeLessThanOrEqual(5);
});

test('the weightiest words are scored, and the others still match', async () => {
  const query = `mode:any ash ${wordsFrom(0, 60).join(' ')} ${wordAt(59)}`;
  const { hits, total } = await Item.searchPage(query, { perPage: 60 });
  expect(total).toBe(60 + 2079);
  expect(hits[0].doc.body).toBe(wordAt(59));
  expect(hits.filter(({ score }: Loose) => score > 0)).toHaveLength(48);
});

test('words that no document has do not crowd out those that some have', async () => {
  const { hits } = await Item.searchPage(`mode:any ${wordsFrom(1000, 100).join(' ')} fir ash`);
  expect(hits[0].doc.body).toBe('oak elm fir');
});

test('where counting stops, a sample tells the rarer of two common words', async () => {
  const schema = new Schema({ body: String });
  const Common: Loose = db.model('Common', searchable(schema, { searchOn: { body: { match: 'word' } } }));
  const bodies = ['oak ash', 'oak elm', 'oak fir', 'elm yew', 'oak elm'];
  await Common.insertMany(Array.from({ length: 3500 }, (_, index) => ({ body: bodies[index % 5] })));
  // Of these two, the one with `elm` was stored later and would lose a tie.
  const { hits } = await Common.searchPage('oak OR elm', {
    filter: { body: { $in: ['oak ash', 'elm yew'] } },
    perPage: 1,
  });
  expect(hits[0].doc.body).toBe('elm yew');
});
