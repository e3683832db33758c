import fc from 'fast-check';
import { Schema, Types } from 'mongoose';
import { beforeAll, describe, expect, test } from 'vitest';
import { SearchDefinitionError, SearchQueryError, searchable } from '../../src/index.js';
import { useDatabase } from '../support/database.js';
import type { Loose } from '../support/models.js';

const db = useDatabase({ per: 'suite' });
const now = new Date('2024-03-13T00:00:00Z');
const daysAgo = (days: number) => new Date(now.getTime() - days * 86_400_000);
let models = 0;

function define(options: object = {}): Loose {
  const schema = new Schema({
    name: String,
    body: String,
    sales: { type: Number, select: false },
    price: Schema.Types.Decimal128,
    at: Date,
    featured: Boolean,
    brand: { type: String, lowercase: true },
    maker: { type: Schema.Types.ObjectId, ref: 'Maker' },
    tags: [String],
    offers: [{ sold: Number, sizes: [String] }],
    extra: Schema.Types.Mixed,
    stats: { views: Number },
  });
  schema.virtual('label').get(() => 'label');
  return db.model(`Product${models++}`, searchable(schema, { searchOn: ['name', 'body'], ...options }));
}

const namesOf = ({ hits }: Loose) => hits.map(({ doc }: Loose) => doc.name);

// With the padding there are more matches than the window holds.
describe.each([
  ['few matches', 0],
  ['many matches', 70],
])('with %s', (_, padding) => {
  /** What the rules multiply each row's score by. The rows go in past Mongoose, so that they may hold anything. */
  async function factorsOf(boost: object[], rows: object[]): Promise<number[]> {
    const Product = define();
    await Product.insertMany(Array.from({ length: rows.length + padding }, () => ({ name: 'desk lamp' })));
    const ids = await Product.distinct('_id');
    for (const [at, $set] of rows.entries()) await Product.collection.updateOne({ _id: ids[at] }, { $set });
    const [{ score: plain }] = (await Product.searchPage('lamp')).hits;
    const { hits, total } = await Product.searchPage('lamp', { boost, now, perPage: 100 });
    expect(total).toBe(ids.length);
    const scoreOf = (id: Loose) => hits.find(({ doc }: Loose) => id.equals(doc._id)).score;
    return rows.map((_, at) => Number((scoreOf(ids[at]) / plain).toFixed(3)));
  }
  const maker = new Types.ObjectId();

  test.each<[object[], object[], number[]]>([
    [[{ by: 'sales' }], [{ sales: 0 }, { sales: 99 }, { sales: 9999 }], [1, 2, 3]],
    [[{ by: 'stats.views', weight: 0.5 }], [{ stats: { views: 99 } }], [1.5]],
    [[{ by: 'price' }], [{ price: Types.Decimal128.fromString('99') }, { price: 99n }], [2, 2]],
    [[{ by: 'offers.sold' }], [{ offers: [{ sold: 9 }, { sold: 99 }, {}] }, { offers: [] }], [2, 1]],
    [[{ by: 'extra.rank' }], [{ extra: { rank: 99 } }, { extra: 'none' }], [2, 1]],
    [
      [{ by: 'sales' }],
      [null, -5, Number.NaN, Number.POSITIVE_INFINITY, '99', [99], true, now].map((sales) => ({ sales })),
      [1, 1, 1, 1, 1, 1, 1, 1],
    ],
    [
      [{ recent: 'at', halfLifeDays: 100 }],
      [daysAgo(-50), now, daysAgo(100), daysAgo(200), null, 'today', 5].map((at) => ({ at })),
      [2, 2, 1.5, 1.25, 1, 1, 1],
    ],
    [[{ where: { featured: true } }], [{ featured: true }, { featured: false }, { featured: null }], [2, 1, 1]],
    [[{ where: { featured: 'false' }, weight: 0.5 }], [{ featured: false }, { brand: 'none' }], [0.5, 1]],
    [
      [{ where: { brand: 'ACME', featured: true }, weight: 3 }],
      [{ brand: 'acme', featured: true }, { brand: 'acme' }],
      [3, 1],
    ],
    [[{ where: { brand: ['$name', 'b'] } }], [{ brand: '$name' }, { brand: 'b' }, { brand: 'desk lamp' }], [2, 2, 1]],
    [[{ where: { maker: String(maker) } }], [{ maker }, { maker: new Types.ObjectId() }], [2, 1]],
    [[{ where: { tags: 'sale' } }], [{ tags: ['new', 'sale'] }, { tags: ['new'] }, { tags: null }], [2, 1, 1]],
    [
      [{ where: { 'offers.sizes': 'XL' } }],
      [{ offers: [{ sizes: ['S'] }, { sizes: ['XL'] }] }, { offers: [{}] }],
      [2, 1],
    ],
    [[{ by: 'sales' }, { where: { featured: true } }], [{ sales: 99, featured: true }], [4]],
  ])('%j', async (boost, rows, factors) => {
    expect(await factorsOf(boost, rows)).toEqual(factors);
  });
});

describe('a boost on the plugin', () => {
  let Product: Loose;
  beforeAll(async () => {
    Product = define({ boost: [{ by: 'sales' }] });
    await Product.insertMany([
      { name: 'Desk lamp', sales: 0, at: daysAgo(900) },
      { name: 'LED desk lamp', sales: 9000, at: daysAgo(1000) },
      { name: 'Sofa with a clamp', sales: 9500, at: daysAgo(950) },
    ]);
  });
  const [DESK, LED, SOFA] = ['Desk lamp', 'LED desk lamp', 'Sofa with a clamp'];
  const found = async (query: Loose) => (await query.lean()).map(({ name }: Loose) => name);
  const byDate = { boost: [{ recent: 'at', halfLifeDays: 1 }], now };

  test('lifts a good match that sells, and not a poor one', async () => {
    expect(namesOf(await Product.searchPage('lamp'))).toEqual([LED, DESK, SOFA]);
    expect(await found(Product.searchFor('lamp').byRelevance())).toEqual([LED, DESK, SOFA]);
  });

  test('orders a blank query', async () => {
    expect(namesOf(await Product.searchPage(''))).toEqual([SOFA, LED, DESK]);
    expect(await found(Product.find().byRelevance())).toEqual([SOFA, LED, DESK]);
  });

  test('gives way to the list of a call, and to an order', async () => {
    expect(namesOf(await Product.searchPage('lamp', { boost: [] }))).toEqual([DESK, LED, SOFA]);
    expect(await found(Product.searchFor('lamp', { boost: [] }).andFor('desk').byRelevance())).toEqual([DESK, LED]);
    expect(await found(Product.find().byRelevance({ boost: [] }).searchFor('desk').clone())).toEqual([DESK, LED]);
    expect(namesOf(await Product.searchPage('lamp', { order: 'name' }))).toEqual([DESK, LED, SOFA]);
  });

  test('keeps dates in order hundreds of half-lives on', async () => {
    expect(await found(Product.find().byRelevance(byDate))).toEqual([DESK, SOFA, LED]);
  });

  test.each(['', 'name', '-body'])('adds nothing to the documents under select(%j)', async (select) => {
    const [first] = await Product.searchFor('desk').byRelevance().select(select).lean();
    expect(first).toEqual(await Product.findOne({ name: LED }).select(select).lean());
  });

  test('costs a sale no index work', async () => {
    const commands = await db.commands(() => Product.updateOne({ name: DESK }, { $inc: { sales: 0 } }));
    expect(commands.filter(({ collection }) => collection === Product.collection.name)).toHaveLength(1);
  });
});

test('a discriminator has its own boosts, and the base can name its paths', async () => {
  const Product = define();
  const schema = searchable(new Schema({ pages: Number }), { searchOn: [], boost: [{ by: 'pages' }] });
  const Book = Product.discriminator('Book', schema);
  await Book.insertMany([5, 500].map((pages) => ({ name: `atlas ${pages}`, pages })));
  expect(namesOf(await Book.searchPage('atlas'))).toEqual(['atlas 500', 'atlas 5']);
  expect(namesOf(await Product.searchPage('atlas'))).toEqual(['atlas 5', 'atlas 500']);
  const boost = [{ where: { pages: '500' } }];
  expect(namesOf(await Product.searchPage('atlas', { boost }))).toEqual(['atlas 500', 'atlas 5']);
});

test.each<[unknown, string]>([
  [{ by: 'sales' }, 'must be an array of rules'],
  [['sales'], 'must be an array of rules'],
  [[{}], 'In boost[0]: A rule needs exactly one of'],
  [[{ by: 'sales' }, { by: 'sales', recent: 'at' }], 'In boost[1]: A rule needs exactly one of'],
  [[{ by: 'sale' }], 'no path "sale". Did you mean'],
  [[{ by: 'extra.$x' }], 'no path "extra.$x"'],
  [[{ by: 'name' }], '"name" does not hold a number'],
  [[{ recent: 'sales' }], '"sales" does not hold a date'],
  [[{ by: 'label' }], '"label" is not stored'],
  [[{ by: 'sales', wieght: 2 }], 'There is no option "wieght"'],
  [[{ by: 'sales', weight: -1 }], '"weight" must be a number above 0'],
  [[{ recent: 'at', halfLifeDays: 0 }], '"halfLifeDays" must be a positive number'],
  [[{ where: {} }], '"where" needs a path'],
  [[{ where: { stats: 1 } }], '"stats" holds other paths'],
  [[{ where: { sales: { $gt: 5 } } }], 'tests only for equality'],
  [[{ where: { brand: undefined } }], 'tests only for equality'],
  [[{ where: { maker: 'acme' } }], 'Cast to ObjectId failed'],
  [Array(17).fill({ by: 'sales' }), 'at most 16 rules'],
])('%j is refused', async (boost, message) => {
  const Product = define();
  const onCall = await Product.searchPage('lamp', { boost }).catch((error: unknown) => error);
  expect(onCall).toBeInstanceOf(SearchQueryError);
  expect(onCall.message).toContain(message);
  expect(() => Product.searchFor('lamp', { boost })).toThrow(message);
  expect(() => Product.find().byRelevance({ boost })).toThrow(message);
  const onPlugin = await (async () => define({ boost }).searchPage('lamp'))().catch((error) => error);
  expect(onPlugin).toBeInstanceOf(SearchDefinitionError);
  expect(onPlugin.message).toContain(message);
});

test('a boosted page is the one that scoring every match and multiplying gives', async () => {
  const WORDS = ['oak', 'oaks', 'cloak', 'elm', 'ash', 'fir'];
  const word = fc.constantFrom(...WORDS, 'x1', 'x2', 'x3', 'x4', 'x5', 'x6');
  const text = (maxLength: number) => fc.array(word, { maxLength, size: 'max' }).map((words) => words.join(' '));
  const row = fc.record(
    {
      // One field, which no sought word starts: the signals that only the window has then add nothing.
      body: text(20).map((words) => `x0 ${words}`),
      sales: fc.oneof(fc.nat(5), fc.nat(100_000)),
      at: fc.nat(400).map(daysAgo),
      featured: fc.nat(9).map((one) => one === 0),
    },
    { requiredKeys: ['body'] },
  );
  const Product = define();
  await Product.init();
  await Product.insertMany(fc.sample(row, { numRuns: 600, seed: 5 }));
  const weight = fc.constantFrom(0.2, 1, 3);
  const rule = fc.oneof(
    fc.record({ by: fc.constant('sales'), weight }),
    fc.record({ recent: fc.constant('at'), halfLifeDays: fc.constant(100), weight }),
    fc.record({ where: fc.constant({ featured: true }), weight }),
  );
  const factorOf = ({ by, recent, weight }: Loose, { sales = 0, at, featured }: Loose) => {
    if (by) return 1 + (weight * Math.log10(1 + sales)) / 2;
    if (recent) return at ? 1 + weight * 0.5 ** ((now.getTime() - at) / 8_640_000_000) : 1;
    return featured ? weight : 1;
  };
  const sought = fc.constantFrom(...WORDS);
  const request = fc.record({
    query: sought,
    boost: fc.array(rule, { minLength: 1, maxLength: 3 }),
    page: fc.constantFrom(1, 2, 3),
    perPage: fc.constantFrom(5, 25),
  });
  const plainly = new Map<string, Loose[]>();
  const options = { select: 'body sales at featured', lean: true, highlight: false, now };
  // With a rule, although it lifts none, every match is scored: none is taken by the order of its key.
  const unboosted = { ...options, boost: [{ where: { brand: 'none' } }], perPage: 1000 };
  await fc.assert(
    fc.asyncProperty(request, async ({ query, boost, page, perPage }) => {
      const all = plainly.get(query) ?? (await Product.searchPage(query, unboosted)).hits;
      plainly.set(query, all);
      const expected = all
        // Fragments follow all the words, whatever the boost.
        .filter(({ doc }: Loose) => doc.body.includes(` ${query}`))
        .map(({ doc, score }: Loose) => boost.reduce((product, each) => product * factorOf(each, doc), score))
        .sort((a: number, b: number) => b - a)
        .slice((page - 1) * perPage, page * perPage);
      const { hits } = await Product.searchPage(query, { ...options, boost, page, perPage });
      expect(hits.map(({ score }: Loose) => score)).toEqual(expected.map((score: number) => expect.closeTo(score, 7)));
    }),
    { numRuns: 40, seed: 6 },
  );
});
