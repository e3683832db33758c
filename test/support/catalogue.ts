import fc from 'fast-check';
import { type Connection, Schema, type SchemaOptions } from 'mongoose';
import { expect } from 'vitest';
import { searchMagic } from '../../src/index.js';
import type { Loose } from './models.js';

/* A seeded catalogue in which most words have more matches than the window holds, and its pages by brute force. */

const WORDS = 'table tables tablet stable lamp lamps clamp oak cloak desk chair green copper linen the for'.split(' ');
const FILLER = Array.from({ length: 24 }, (_, at) => `x${at}q`);
export const KINDS = ['bath', 'hall', 'yard'];
const RARE_NAMES = ['Zephyr lamp', 'Zephyr desk fan', 'Old zephyr'];

export interface Row {
  readonly _id: number;
  readonly shop: string;
  readonly name: string;
  readonly text: string;
  readonly tags: readonly string[];
  readonly kind: string;
  readonly price: number;
  readonly sales?: number;
  readonly family?: string | null;
  readonly place?: number[] | { type: 'Point'; coordinates: number[] };
}

const wordsUpTo = (maxLength: number, minLength = 0) =>
  fc.array(fc.constantFrom(...WORDS, ...FILLER), { minLength, maxLength, size: 'max' }).map((each) => each.join(' '));
const point = fc.tuple(fc.nat(40), fc.nat(40)).map(([east, north]) => [10 + east / 20, 50 + north / 20]);

export function catalogueRows(count: number, seed = 1): Row[] {
  const row = fc.record(
    {
      shop: fc.constantFrom('ash', 'ash', 'yew'),
      name: wordsUpTo(5, 1),
      text: wordsUpTo(12),
      tags: fc.array(wordsUpTo(2, 1), { maxLength: 2 }),
      kind: fc.constantFrom(...KINDS),
      price: fc.nat(60),
      sales: fc.nat(30),
      family: fc.oneof(
        { arbitrary: fc.nat(Math.floor(count / 6)).map((at) => `f${at}`), weight: 8 },
        fc.constant(null),
      ),
      place: fc.oneof(
        point,
        point.map((coordinates) => ({ type: 'Point' as const, coordinates })),
      ),
    },
    { requiredKeys: ['shop', 'name', 'text', 'tags', 'kind', 'price'], noNullPrototype: true },
  );
  return fc.sample(row, { numRuns: count, seed, unbiased: true }).map((each, at) => ({
    ...each,
    _id: at + 1,
    ...(at % 40 === 0 && { name: RARE_NAMES[(at / 40) % RARE_NAMES.length] as string }),
    // Long enough to stay on the server while it is ranked.
    ...(at % 25 === 0 && { text: `${`${FILLER.join(' ')} `.repeat(20)}${each.text}` }),
  }));
}

export function catalogueModel(
  db: Pick<Connection, 'model'>,
  name: string,
  options: object = {},
  schemaOptions?: SchemaOptions,
): Loose {
  const paths = { _id: Number, shop: String, name: String, text: String, tags: [String], kind: String };
  const more = { price: Number, sales: Number, family: String, place: Schema.Types.Mixed };
  const schema = new Schema({ ...paths, ...more }, schemaOptions as Loose);
  const filtering = { explicitOnly: true };
  const searchOn = { name: { weight: 3 }, text: true, tags: true, kind: filtering, price: filtering };
  return db.model(name, schema.plugin(searchMagic as Loose, { searchOn, ...options }));
}

export const sought = fc.constantFrom('table', 'tablet', 'lamp', 'oak', 'desk', 'chair', 'green', 'copper', 'zephyr');
const misspelt = sought.filter(({ length }) => length > 3).map((word) => word.replace(/(.)(.)$/, '$2$1'));
const halfTyped = fc.tuple(sought, fc.integer({ min: 1, max: 3 })).map(([word, length]) => word.slice(0, length));
const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((words) => words.join(' '));

/** Whole, half-typed, misspelt and partial texts, and questions. */
export const typedTexts = fc.oneof(
  sought,
  halfTyped,
  misspelt,
  joined(sought, sought),
  joined(sought, halfTyped),
  joined(misspelt, sought),
  joined(sought, fc.constant('zzqqxx'), fc.oneof(sought, misspelt)),
  joined(fc.constant('where is the'), fc.oneof(sought, misspelt), fc.constant('for a'), sought),
);

/** Calls one of the searches that give a page. */
export type Search = (text: string, options: Loose) => Promise<Loose>;

export const BARE = { lean: true, select: '_id', highlight: false } as const;
export const idsOn = ({ hits }: Loose): number[] => hits.map(({ doc }: Loose) => doc._id);

const RANKINGS = [
  {},
  {},
  { boost: [{ by: 'sales' }] },
  { tieBreak: '-sales' },
  { tieBreak: ['price', '-sales'], boost: [{ where: { kind: 'hall' } }] },
];
const ORDERS = [{ order: '-price' }, { order: 'kind, name' }];
const CENTRE = [11, 51];
const PRICE_BOUNDS = [15, 40];

function metresBetween(from: readonly number[], place: Row['place']): number | null {
  if (!place) return null;
  const to = Array.isArray(place) ? place : place.coordinates;
  const [x1 = 0, y1 = 0, x2 = 0, y2 = 0] = [...from, ...to].map((degrees) => (degrees * Math.PI) / 180);
  const haversine = Math.sin((y2 - y1) / 2) ** 2 + Math.cos(y1) * Math.cos(y2) * Math.sin((x2 - x1) / 2) ** 2;
  return 2 * 6_378_100 * Math.asin(Math.sqrt(haversine));
}

export interface PageCheck {
  readonly rows: readonly Row[];
  readonly seed: number;
  readonly numRuns: number;
  /** The shops to filter by; `undefined` for no filter. */
  readonly shops?: readonly (string | undefined)[];
  readonly hasOrder?: boolean;
  /** Which model a row is in. A group does not reach across models. */
  readonly modelOf?: (row: Row) => unknown;
}

/**
 * Every page is a cut of one list: the plain search's hits behind the pins, less those that a refinement or a radius takes
 * away, less all but the first of each group. Totals, facets and ranges count that list, and the reading is the same.
 */
export async function checkPages(search: Search, check: PageCheck): Promise<void> {
  const { rows, seed, numRuns, shops = [undefined, 'ash'], hasOrder = true, modelOf } = check;
  const maybe = <Value>(value: fc.Arbitrary<Value>) => fc.option(value, { nil: undefined, freq: 2 });
  const requests = fc.record({
    text: fc.oneof({ arbitrary: typedTexts, weight: 8 }, fc.constantFrom('', 'price < 30', 'qqqqq')),
    shop: fc.constantFrom(...shops),
    ranking: fc.constantFrom<Loose[]>(...RANKINGS, ...(hasOrder ? ORDERS : [])),
    kind: maybe(fc.constantFrom(...KINDS)),
    distinct: maybe(fc.constant('family')),
    pin: maybe(fc.array(fc.integer({ min: 1, max: rows.length + 5 }), { minLength: 1, maxLength: 6 })),
    near: maybe(fc.record({ within: maybe(fc.constantFrom(30_000, 90_000)) })),
    hasCounts: fc.boolean(),
    perPage: fc.constantFrom(7, 25, 45),
  });
  const byId = new Map(rows.map((row) => [row._id, row]));

  const property = fc.asyncProperty(requests, async (request) => {
    const { text, shop, ranking, kind, distinct, pin = [], near, hasCounts, perPage } = request;
    const nearest = near && { path: 'place', point: CENTRE };
    const plain = { ...BARE, ...ranking, filter: shop && { shop }, near: nearest };
    const whole = await search(text, { ...plain, perPage: 1000 });
    expect([new Set(idsOn(whole)).size, whole.hits.length]).toEqual([whole.total, whole.total]);

    const distanceOf = (row: Row) => metresBetween(CENTRE, row.place);
    const listed = [...new Set([...pin, ...idsOn(whole)])]
      .flatMap((id) => byId.get(id) ?? [])
      .filter((row) => (!shop || row.shop === shop) && (distanceOf(row) ?? Infinity) <= (near?.within ?? Infinity));
    const groupOf = (row: Row) => (distinct && row.family ? `${modelOf?.(row)} ${row.family}` : row._id);
    const countGroups = (some: Row[]) => new Set(some.map(groupOf)).size;
    const refined = listed.filter((row) => !kind || row.kind === kind);
    const groups = new Map<unknown, Row[]>();
    for (const row of refined) groups.set(groupOf(row), [...(groups.get(groupOf(row)) ?? []), row]);
    const expected = [...groups.values()].map((group) => {
      const first = group[0] as Row;
      const distance = distanceOf(first);
      return {
        id: first._id,
        isPinned: pin.includes(first._id) || undefined,
        variants: distinct && group.length,
        distance: near && distance && expect.closeTo(distance, 2),
      };
    });

    const counts = hasCounts && { facets: ['kind'], ranges: { price: PRICE_BOUNDS } };
    const options = { ...plain, ...counts, distinct, pin, perPage, near: near && { ...nearest, ...near } };
    // The first page, those around the window's end, the last, and the one after it.
    const pages = Math.ceil(expected.length / perPage);
    for (const page of new Set([1, Math.ceil(20 / perPage), Math.ceil(61 / perPage), pages || 1, pages + 1])) {
      const found = await search(text, { ...options, refine: kind && { kind }, page });
      const hits = found.hits.map(({ doc, isPinned, variants, distance }: Loose) => {
        return { id: doc._id, isPinned, variants, distance };
      });
      expect(hits, `page ${page}`).toEqual(expected.slice((page - 1) * perPage, page * perPage));
      expect([found.total, found.pages, found.relaxed]).toEqual([expected.length, pages, whole.relaxed]);
      if (!hasCounts) continue;
      for (const each of KINDS) {
        const count = found.facets.kind.find(({ value }: Loose) => value === each)?.count ?? 0;
        expect(count, each).toBe(countGroups(listed.filter((row) => row.kind === each)));
      }
      for (const { gte = -Infinity, lt = Infinity, count } of found.ranges.price) {
        expect(count).toBe(countGroups(refined.filter(({ price }) => price >= gte && price < lt)));
      }
    }
  });
  await fc.assert(property, { seed, numRuns, endOnFailure: true });
}
