import fc from 'fast-check';
import { Schema } from 'mongoose';
import { expect, it } from 'vitest';
import { profileOf } from '../../src/execute/profile.js';
import { countResults } from '../../src/facets/counts.js';
import { type FacetValue, searchable } from '../../src/index.js';
import { contextOf } from '../../src/resolve/context.js';
import type { AnyModel } from '../../src/schema/models.js';
import { shapeOf } from '../../src/search/page-options.js';
import { useDatabase } from '../support/database.js';

const db = useDatabase();

const maybe = <Value>(values: fc.Arbitrary<Value>) => fc.option(values, { nil: undefined });
const color = fc.constantFrom('red', 'dark red', 'blue', 'green');
const tag = fc.constantFrom('new', 'sale', 'eco');
const number = fc.constantFrom(-1, 0, 0.1, 2.5, 7, 30);
const item = fc.record({
  shop: fc.constantFrom('a', 'a', 'b'),
  name: fc.constantFrom('mug', 'jug', 'big mug'),
  family: fc.constantFrom(undefined, null, '', 'x', 'x', 'y', 'z', 'u', 'v', 'w'),
  color: maybe(color),
  tags: fc.array(tag, { maxLength: 3 }),
  price: maybe(number),
  sizes: fc.array(number, { maxLength: 2 }),
  extra: fc.record({ volume: number, lid: tag }, { requiredKeys: [] }),
});
type Item = typeof item extends fc.Arbitrary<infer Value> ? Value : never;
type Choice = string | number | { gte: number; lt: number };

const VALUES: Record<string, (each: Item) => (string | number | undefined)[]> = {
  color: (each) => [each.color],
  tag: (each) => each.tags,
  price: (each) => [each.price],
  size: (each) => each.sizes,
  'extra.volume': (each) => [each.extra.volume],
  'extra.lid': (each) => [each.extra.lid],
};
const valuesOf = (each: Item, name: string) => [...new Set(VALUES[name]?.(each))].flatMap((value) => value ?? []);
const numeric = fc.oneof(number, fc.record({ gte: number, lt: number }));
const some = (choice: fc.Arbitrary<Choice>) => fc.array(choice, { minLength: 1, maxLength: 3 });
const refinement = fc.oneof(
  fc.tuple(fc.constant('color'), some(color)),
  fc.tuple(fc.constantFrom('tag', 'extra.lid'), some(tag)),
  fc.tuple(fc.constantFrom('price', 'size', 'extra.volume'), some(numeric)),
);
const search = fc.record({
  text: fc.constantFrom('', 'mug', 'big mug'),
  refine: fc.array(refinement, { maxLength: 3 }).map((entries) => Object.fromEntries(entries)),
  facets: fc.subarray(Object.keys(VALUES)),
  stats: fc.subarray(['price', 'size', 'extra.volume']),
  ranges: fc.dictionary(
    fc.constantFrom('price', 'size', 'extra.volume'),
    fc.subarray([-1, 0.1, 2, 7], { minLength: 1 }),
  ),
  facetSize: fc.constantFrom<number>(2, 20),
  perPage: fc.constantFrom(0, 3, 100),
  order: fc.constantFrom(null, 'price'),
});
type Search = typeof search extends fc.Arbitrary<infer Value> ? Value : never;

const items = fc.sample(item, { seed: 1, numRuns: 90 });

async function load() {
  const paths = {
    shop: String,
    name: String,
    family: String,
    color: String,
    tags: [String],
    price: Number,
    sizes: [Number],
    extra: {},
  };
  const schema = searchable(new Schema(paths), { searchOn: ['name', 'color', 'tags', 'price', 'sizes', 'extra'] });
  schema.pre('find', function () {
    this.where({ shop: 'a' });
  });
  const Item = db.model('Item', schema);
  await Item.insertMany(items);
  return Item;
}

function bruteForce({ text, refine, facets, stats, ranges, facetSize }: Search, isGrouped = false) {
  const fits = (value: string | number, choice: Choice) =>
    typeof choice === 'object' ? Number(value) >= choice.gte && Number(value) < choice.lt : value === choice;
  const matches = (except?: string) =>
    items.filter(
      (each) =>
        each.shop === 'a' &&
        each.name.includes(text) &&
        Object.entries(refine).every(
          ([name, choices]) =>
            name === except || valuesOf(each, name).some((value) => choices.some((choice) => fits(value, choice))),
        ),
    );
  const seenBy = (name: string) => matches(name).flatMap((each) => valuesOf(each, name));
  const countOf = (some: Item[]) => new Set(some.map((each) => (isGrouped && each.family) || each)).size;
  const having = (name: string, choice: Choice) =>
    countOf(matches(name).filter((each) => valuesOf(each, name).some((value) => fits(value, choice))));
  const facetOf = (name: string) =>
    [...new Set(seenBy(name))]
      .map((value) => ({ value, count: having(name, value) }))
      .sort((a, b) => b.count - a.count || (a.value < b.value ? -1 : 1))
      .slice(0, facetSize);
  const rangesOf = (name: string, bounds: number[]) =>
    [undefined, ...bounds].map((gte, at) => {
      const lt = bounds[at];
      return { gte, lt, count: having(name, { gte: gte ?? -Infinity, lt: lt ?? Infinity }) };
    });
  const rangeOf = (values: number[]) => (values.length ? { min: Math.min(...values), max: Math.max(...values) } : null);
  return {
    total: countOf(matches()),
    facets: Object.fromEntries(facets.map((name) => [name, facetOf(name)])),
    ranges: Object.fromEntries(Object.entries(ranges).map(([name, bounds]) => [name, rangesOf(name, bounds)])),
    stats: Object.fromEntries(stats.map((name) => [name, rangeOf(seenBy(name).map(Number))])),
  };
}

it('counts as brute force does, inside the hooks’ filter', async () => {
  const Item = await load();
  const property = fc.asyncProperty(search, async (each) => {
    const { text, ...options } = each;
    const { total, facets, stats, ranges, hits } = await Item.searchPage(text, { ...options, typos: false });
    expect({ total, facets, stats, ranges }).toEqual(bruteForce(each));
    expect(hits).toHaveLength(Math.min(total, options.perPage));
  });
  await fc.assert(property, { seed: 15, numRuns: 150 });
});

it.each([undefined, 'family'])(
  'gives lower bounds under a cap, and says when they are exact (distinct: %s)',
  async (distinct) => {
    const Item = await load();
    const model = Item as unknown as AnyModel;
    const seen = new Set<boolean>();
    const property = fc.asyncProperty(search, fc.constantFrom(1, 5, 20, 90), async (each, countUpTo) => {
      const filter = { shop: 'a', ...Item.searchFilter(each.text) };
      const shape = shapeOf(each, contextOf(profileOf(model), {}));
      const {
        isExact,
        ranges = {},
        ...counts
      } = await countResults(model, filter, { ...shape, countUpTo, distinct }, {});
      const all = bruteForce({ ...each, facetSize: Infinity }, Boolean(distinct));
      seen.add(isExact);
      if (isExact) expect({ ...counts, ranges }).toEqual(bruteForce(each, Boolean(distinct)));
      for (const [name, list] of Object.entries(ranges)) {
        expect(list.filter(({ count }, at) => count > Number(all.ranges[name]?.[at]?.count))).toEqual([]);
      }
      expect([counts.total, counts.stats]).toEqual([Math.min(all.total, countUpTo), all.stats]);
      expect(isExact || countUpTo < 90).toBe(true);
      for (const [name, values] of Object.entries(counts.facets)) {
        const truth = ({ value }: FacetValue) => all.facets[name]?.find((other) => other.value === value)?.count ?? 0;
        expect(values.filter((one) => one.count > truth(one))).toEqual([]);
      }
    });
    await fc.assert(property, { seed: 16, numRuns: 150 });
    expect(seen.size).toBe(2);
  },
);

it('counts facets, ranges and statistics in one command, however much is ticked', async () => {
  const Item = await load();
  const refine = { color: 'red', price: { gte: 0 } };
  const options = { refine, facets: ['color', 'tag'], ranges: { price: [2] }, stats: ['price'], perPage: 0 };
  await Item.searchBox('mug', options);
  const sent = await db.commands(() => Item.searchBox('mug', options));
  expect(sent.filter(({ command }) => command.pipeline?.at(-1).$facet)).toHaveLength(1);
});
