import { Schema } from 'mongoose';
import { describe, expect, test } from 'vitest';
import { searchable } from '../../src/index.js';
import { useDatabase } from '../support/database.js';

const db = useDatabase({ per: 'suite' });
let models = 0;

// With the padding there are more matches than the window holds, so the server chooses those to rank.
describe.each([
  ['few matches', 0],
  ['many matches', 64],
])('with %s', (_, padding) => {
  async function ranked(query: string, documents: (string | object)[], options = {}) {
    const schema = new Schema({ title: String, body: String, tags: [String], padding: Boolean });
    const Item = db.model(
      `Item${models++}`,
      searchable(schema, { searchOn: ['title', 'body', 'tags', 'padding'], ...options }),
    );
    const rows = documents.map((each) => (typeof each === 'string' ? { title: each } : each));
    // Stored worst first, so that the order of insertion cannot pass the test.
    await Item.insertMany([...rows.toReversed(), ...Array.from({ length: padding }, () => ({ padding: true }))]);
    const hits = await Item.searchFor(`(${query}) OR padding?`).byRelevance().lean();
    expect(hits.filter((hit) => !hit.padding)).toMatchObject(rows);
  }

  test('a word beats a prefix, which beats a fragment, which beats a typo', () =>
    ranked('york~', ['old york', 'old yorkshire', 'old newyork', 'old yolk']));

  test('a whole value beats a word', () => ranked('york', ['York', 'York Road', 'New York']));

  test('a whole value of several words beats the same words in another order', () =>
    ranked('night day', ['Night, Day', 'Day, Night']));

  test('a whole value is recognised without its apostrophe', () =>
    ranked('oceans eleven', ["Ocean's Eleven", 'Eleven Oceans']));

  test('one of an array is a whole value', () => ranked('red', [{ tags: ['red', 'blue'] }, { tags: ['red blue'] }]));

  test('a term for another field does not spoil the whole value', () =>
    ranked('night day tags:old', [
      { title: 'Night, Day', tags: ['old'] },
      { title: 'Day, Night', tags: ['old'] },
    ]));

  test('more mentions beat fewer in a long value', () =>
    ranked(
      'oak',
      [3, 2, 1].map((mentions) => 'elm '.repeat(40 - mentions) + 'oak '.repeat(mentions)),
    ));

  test('a word counts once in a short value', () => ranked('oak', ['old oak elm', 'old oak oak oak']));

  test('a short field beats a long one', () => ranked('oak', ['oak elm', 'oak elm ash', 'oak elm ash fir yew']));

  test('a rare word beats a common one', () =>
    ranked('oak OR elm', ['oak one', 'elm two', 'elm two three', 'elm two three four']));

  test('two words beat one', () => ranked('oak OR elm', ['oak elm', 'oak ash', 'elm ash fir']));

  test('a weight moves a field up', () =>
    ranked(
      'oak',
      [
        { title: 'elm ash', body: 'oak ash' },
        { title: 'oak ash', body: 'elm ash' },
      ],
      { searchOn: { title: true, body: { weight: 2 }, padding: true } },
    ));

  test('fragments in every field do not add up to a word', () =>
    ranked('oak', [
      { title: 'oak elm', body: 'ash elm' },
      { title: 'oaks elm', body: 'oaks elm', tags: ['oaks elm'] },
    ]));

  test('the word as typed beats another with its stem, which beats a longer word', () =>
    ranked('running', ['running shoe', 'runs shoe', 'runningmate shoe'], { language: 'english' }));

  test('a stop word does not count', () =>
    ranked('the oak', ['oak the elm', 'the the the oak'], { language: 'english' }));

  test('the word as typed beats its synonym', () =>
    ranked('tv', ['old tv', 'old television'], { synonyms: [['tv', 'television']] }));

  test('a word typed twice weighs twice', async () => {
    await ranked('mode:any oak elm fir elm', ['elm one', 'oak one']);
    await ranked('mode:any oak elm fir oak', ['oak one', 'elm one']);
  });

  test.each<[string, string[], object?]>([
    ['red wine', ['Dry red wine from Spain', 'Red chair, wine rack']],
    ['chocolate milk', ['Chocolate milk drink', 'Milk chocolate bar']],
    ['chocolate mi', ['Chocolate milk drink', 'Milk chocolate bar']],
    ['"dark chocolate" milk', ['Dark chocolate milk drink', 'Milk dark chocolate bar']],
    ['chocolates milk', ['Chocolate milk drink', 'Milk chocolate bar'], { language: 'english' }],
    ['king of spain', ['The king of Spain', 'Spain of the king'], { language: 'english' }],
    ['c++ book', ['Old C++ book', 'Book on C++'], { searchOn: { title: { keepPunctuation: true }, padding: true } }],
  ])('typed neighbours come first: %s', (query, titles, options = {}) => ranked(query, titles, options));

  test('neighbours must be in one value', () =>
    ranked('red wine', [{ tags: ['dry', 'red wine', 'rack'] }, { tags: ['dry red', 'wine rack'] }]));

  test.each<[string, (string | object)[]]>([
    ['bán', ['bán', 'bàn']],
    ['BẠN', ['bạn', 'bán']],
    ['bán', ['bán'.normalize('NFD'), 'ban']],
    ['bán'.normalize('NFD'), ['Bán xe', 'Bàn xe']],
    ['bán', ['bán bánh', 'bàn bánh']],
    ['cá', ['cám', 'cam']],
    ['øl', ['Øl', 'Ol']],
    ['côte', [{ tags: ['vin', 'côte'] }, { tags: ['vin', 'coté'] }]],
    ['pâte fraîche', ['pâte fraîche', 'pâté fraîche', 'pate fraiche']],
  ])('the typed accents come first: %s', (query, documents) => ranked(query, documents));

  test('a word without the typed accents still beats a longer word with them', () =>
    ranked('bán', ['ban xe', 'bánh xe']));

  test('a phrase is ranked by its words', () => ranked('"red oak"', ['old red oak', 'old red oak elm ash']));

  test('text that starts with a dollar sign stays text', () =>
    ranked('$title', ['$title one', '$titles one'], { searchOn: { title: { keepPunctuation: true }, padding: true } }));
});
