import { asError } from '../../errors.js';
import { FLAG, isText, type Rule } from '../../fields/rules.js';
import { distinctIds } from '../../mongo/rows.js';
import { refuseOption } from '../../resolve/context.js';
import { storedPath } from '../../schema/boosts.js';
import type { AnyModel } from '../../schema/models.js';
import { mayHoldPoint, type Near } from '../../schema/tie-breaks.js';
import { quoteForMessage } from '../../text/escape.js';
import { isHash } from '../../values/atoms.js';

/** The `near` option. Its numbers may be text, as a URL gives them. */
export interface NearOptions<Path extends string = string> {
  /** A stored path that holds a GeoJSON point or a pair `[longitude, latitude]`. It needs no geo index. */
  readonly path: Path;
  /** `[longitude, latitude]`. */
  readonly point: readonly (number | string)[];
  /** A radius in metres, which a hit must lie within. */
  readonly within?: number | string | null;
}

/** The options of a page that name stored paths and ids, where the others name selectors. */
export interface StorefrontOptions<Name extends string = string> {
  /** A stored path: one hit for each of its values, with `variants`. Totals, pages and facets then count groups. */
  readonly distinct?: Name | null;
  /** The ids of documents to show first, whether or not the text matches them. At most 1,000. */
  readonly pin?: readonly unknown[] | null;
  /** Gives each hit its `distance` from a point, and makes nearest first the first tie-break. */
  readonly near?: NearOptions<Name> | null;
  /** Gives each hit an `explanation` of its rank. */
  readonly explain?: boolean;
}

/** The same, checked against a model. */
export interface Storefront {
  readonly distinct: string | undefined;
  readonly pins: readonly unknown[];
  readonly near: (Near & { readonly within: number | undefined }) | undefined;
  readonly explain: boolean;
}

const MOST_PINS = 1000;
const NEAR_KEYS = ['path', 'point', 'within'];

export const STOREFRONT_RULES: Readonly<Record<keyof StorefrontOptions, Rule>> = {
  distinct: ['a stored path', (value) => value === null || isText(value)],
  pin: [
    `an array of at most ${MOST_PINS.toLocaleString('en-US')} ids`,
    (value) => value === null || (Array.isArray(value) && value.length <= MOST_PINS),
  ],
  near: [
    'an object with a path, a point and perhaps a radius "within"',
    (value) => value === null || (isHash(value) && Object.keys(value).every((key) => NEAR_KEYS.includes(key))),
  ],
  explain: FLAG,
};

export function storefrontOf(model: AnyModel, { distinct, pin, near, explain = false }: StorefrontOptions): Storefront {
  return {
    distinct: distinct ? distinctPath(model, distinct) : undefined,
    pins: distinctIds(Array.from(pin ?? [], (id) => castId(model, id))),
    near: near ? checkedNear(model, near) : undefined,
    explain,
  };
}

function distinctPath(model: AnyModel, path: string): string {
  const refuse = (_name: string, problem: string) => refuseOption('distinct', `In "distinct": ${problem}`);
  const { isList } = storedPath(model, path, undefined, refuse);
  return isList ? refuse(path, `"${path}" holds many values, and a document can be in only one group.`) : path;
}

function castId(model: AnyModel, id: unknown): unknown {
  const refuse = (problem: string) => refuseOption('pin', `In "pin": ${problem}`);
  // An object could be read as an operator, and a pattern would pin whatever it matches.
  const isOperator =
    id instanceof RegExp || Array.isArray(id) || (isHash(id) && Object.keys(id).some((key) => key.startsWith('$')));
  if (id === undefined || id === null || isOperator) refuse('each entry must be the id of a document.');
  try {
    return model.find().cast(model, { _id: { $in: [id] } })._id.$in[0];
  } catch (error) {
    return refuse(asError(error).message);
  }
}

function checkedNear(model: AnyModel, { path, point, within }: NearOptions): NonNullable<Storefront['near']> {
  const refuse = (problem: string) => refuseOption('near', `In "near": ${problem}`);
  if (path === undefined) refuse('"path" is missing.');
  if (!isText(path) || !mayHoldPoint(model, path)) {
    refuse(`${quoteForMessage(String(path))} is no stored path that holds a GeoJSON point or a pair of numbers.`);
  }
  const [longitude = Number.NaN, latitude = Number.NaN] =
    Array.isArray(point) && point.length === 2 ? point.map(toNumber) : [];
  if (!(Math.abs(longitude) <= 180 && Math.abs(latitude) <= 90)) {
    refuse('"point" must be [longitude, latitude], from -180 to 180 and from -90 to 90.');
  }
  const radius = within === undefined || within === null || within === '' ? Infinity : toNumber(within);
  if (!(radius >= 0)) refuse('"within" must be a number of metres, and not below 0.');
  return { path, point: [longitude, latitude], within: Number.isFinite(radius) ? radius : undefined };
}

function toNumber(value: unknown): number {
  return typeof value === 'number' || (typeof value === 'string' && value.trim() !== '') ? Number(value) : Number.NaN;
}
