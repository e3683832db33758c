import { Schema } from 'mongoose';
import { describe, expect, it } from 'vitest';
import { formatQuery, parseQuery, searchable } from '../../src/index.js';
import { useDatabase } from '../support/database.js';
import { NOW, refusalOf, useShelf } from '../support/query/shelf.js';

const db = useDatabase({ per: 'suite' });

const shelf = useShelf(
  db,
  { at: Date, title: String, price: Number },
  { searchOn: ['at', 'title', 'price'] },
  {
    a: { at: '2017-06-30T12:00Z', title: 'Life after death', price: -9 },
    b: { at: '2017-07-01T23:00Z', title: 'He has salt and pepper', price: 5 },
    c: { at: '2024-03-05T09:00Z', title: 'Weekly report' },
    d: { at: '2024-03-12T17:10:11Z', title: 'Morning report', price: 20 },
    e: { at: '2024-03-15T12:00Z', title: 'March madness' },
    f: { at: '2024-12-31T12:00Z', title: 'Party like 1999' },
    g: { title: 'Undated' },
  },
);
const strictly = (query: string, more = {}) =>
  refusalOf(() => shelf.model.searchFilter(query, { now: NOW, strictSyntax: true, ...more }));

describe('ranges', () => {
  shelf.finds([
    ['at:3/1..3/31', 'c d e'],
    ['at:monday..friday', 'd e'],
    ['at:today..friday', 'e'],
    ['at:jan..dec', 'c d e f'],
    ['at:7/1..7/31/2017', 'b'],
    ['at:7/1/2017-', 'b c d e f'],
    ['at:-7/1/2017', 'a b'],
    ['at:3/1-3/31', 'c d e'],
    ['at:2017-07-01-2024-03-05', 'b c'],
    ['at:mon-fri', 'd e'],
    ['at:2024..2017', ''],
    ['-at:2024..2017', 'a b c d e f g'],
    ['at:31-apr-2024', ''],
    ["at:'7/1/2017-'", ''],
    ['at:"before 2024"', 'a b'],
    ['at:"since monday"', 'd'],
    ['price:-9', 'a'],
  ]);
  shelf.finds(
    [
      ['at:1.3.-12.3.', 'c d'],
      ['at:1.3...12.3.', 'c d'],
      ['at:12.3.-', 'd e f'],
    ],
    { locale: 'de-DE' },
  );
  shelf.finds([['at:friday..monday OR at:today..today OR at:3/1-3/5', 'c']], { strictSyntax: true });

  it.each(['at:2024..2017', 'at:3/31/2024-3/1/2024', 'at:tomorrow..yesterday', 'at:this week..last week'])(
    'refuses %s under strict syntax',
    (query) => {
      const message = expect.stringContaining('ends before it starts');
      expect(strictly(query)).toMatchObject({ code: 'invalid_value', position: 3, message });
    },
  );
});

describe('a date without quotes', () => {
  const rows = [
    ['at:1 day ago', 'd'],
    ['at:last week', 'c'],
    ['at: last week report', 'c'],
    ['at:last week madness', ''],
    ['report -at:last week', 'd'],
    ['at:last week OR at:in 2 days', 'c e'],
    ['at:(last week OR 1 day ago)', 'c d'],
    ['at >= 8 days ago price > 1', 'd'],
    ['at > (last week)', 'd e f'],
    ['at = (2024-03-12 09:10:11 -0800 OR last week)', 'c d'],
    ['at:5 March 2024', 'c'],
    ['at:last week..1 day ago', 'c d'],
    ['at:before:2024-03-12 17:10:11 +0000', 'a b c'],
    ['at:2024-03-12 09:10:11 -0800 report', 'd'],
    ['at:2024-03-12T18:10 +01:00', 'd'],
    ['at:2024-03-05 09:00..2024-03-12 17:00', 'c'],
    ['at:yesterday at 5 pm', 'd'],
    ['at:yesterday 4pm', ''],
    ['at:yesterday morning', 'd'],
    ['at:march madness', 'e'],
    ['at:march 12', 'd'],
    ['at:2024 -1999', 'c d e'],
  ] as const;
  shelf.finds(rows);
  shelf.finds(rows, { strictSyntax: true });
  shelf.finds([
    ['at:last "week"', ''],
    ['title:weekly 9 days ago', ''],
    ['at ^ (last) week', ''],
  ]);

  it.each([...rows.map(([text]) => text), 'title = (report at:last week)', 'at ^ last week', "at:july '17"])(
    'means the same once printed: %s',
    (text) => {
      const filterOf = (query: string) => shelf.model.searchFilter(query, { now: NOW });
      expect(filterOf(formatQuery(parseQuery(text)))).toEqual(filterOf(text));
    },
  );
});

it('reads a bare range of days through a parser that names the field', () => {
  const parsers = [({ raw }: { raw: string }) => (/^\d+\/\d+-/.test(raw) ? `due:${raw}` : undefined)];
  const Task = db.model('Task', searchable(new Schema({ due: Date }), { searchOn: ['due'], parsers }));
  for (const range of ['7/1-7/31', '7/1-']) {
    expect(Task.searchFilter(range, { now: NOW })).toEqual(Task.searchFilter(`due:${range}`, { now: NOW }));
  }
});

describe("operators: 'any-case'", () => {
  shelf.finds(
    [
      ['weekly or madness', 'c e'],
      ['report And not weekly', 'd'],
      ['salt "and" pepper', 'b'],
      ['weekly or', 'c'],
      ['party like 1999', 'f'],
      ['has price', 'a b d'],
      ['not has at', 'g'],
      ['report and HAS price', 'd'],
      ['price before 5', 'a'],
      ['price after -9', 'b d'],
      ['price at 5', 'b'],
      ['not price at 5 and has price', 'a d'],
      ['at at yesterday', 'd'],
      ['at before "last week"', 'a b'],
      ['at after 2 days ago report', 'd'],
      ['at after 2024-03-12T17:10:11', 'e f'],
      ['report before yesterday', 'c'],
      ['life after death', 'a'],
      ['has salt', 'b'],
      ['has price', '', { deny: ['price'] }],
      ['weekly or madness', '', { operators: 'upper-case' }],
    ],
    { operators: 'any-case' },
  );
  shelf.finds([
    ['has price', ''],
    ['life after death', 'a', { strictSyntax: true }],
  ]);

  it('names an unknown field under strict syntax', () => {
    const options = { operators: 'any-case' };
    expect(strictly('pirce before 5', options)).toMatchObject({ code: 'unknown_selector', position: 0 });
    expect(strictly('has pirce', options)).toMatchObject({ code: 'unknown_selector', position: 4 });
  });

  describe('the bare selector of a Boolean', () => {
    const stock = {
      a: { title: 'red', active: true },
      b: { title: 'active red', active: false },
      c: { title: 'blue' },
    };
    useShelf(
      db,
      { title: String, active: Boolean },
      { searchOn: ['title', 'active'], operators: 'any-case' },
      stock,
    ).finds([
      ['active', 'a'],
      ['red ACTIVE', 'a'],
      ['not active', 'b c'],
      ['active or blue', 'a c'],
      ['has active', 'a b'],
      ['active = false', 'b'],
      ['"active"', 'b'],
      ['title:(active)', 'b'],
      ['active', 'b', { deny: ['active'] }],
      ['active', 'b', { operators: 'upper-case' }],
    ]);
  });

  describe('on the plugin', () => {
    const stock = { a: { title: 'red' }, b: { title: 'blue' } };
    useShelf(db, { title: String }, { searchOn: ['title'], operators: 'any-case' }, stock).finds([
      ['red or blue', 'a b'],
      ['red or blue', '', { operators: 'upper-case' }],
    ]);
  });
});

it.each(['report at:1990s', 'report at:last december', 'report at:"early march"', 'at:2024..2017'])(
  'a search box does not relax the date of %s',
  async (query) => {
    expect((await shelf.model.searchBox(query, { now: NOW })).total).toBe(0);
  },
);
