import type { SearchFilter } from '../fields/options.js';
import { isRecord } from '../fields/rules.js';
import { any, type Condition } from '../resolve/condition.js';
import { refuseOption } from '../resolve/context.js';

/* The places of `geoSearch`. Algolia puts the latitude first, and MongoDB the longitude. */

export type Point = readonly [lng: number, lat: number];

/** A rectangle on a map. Where `west` is greater than `east`, it lies across the 180th meridian. */
export interface BoundingBox {
  readonly south: number;
  readonly north: number;
  readonly west: number;
  readonly east: number;
}

const MOST_BOXES = 20;

/** Reads `'48.85, 2.35'`. */
export function parsePoint(given: unknown): Point {
  const [lat = Number.NaN, lng = Number.NaN, ...more] = numbersIn(given);
  if (more.length === 0 && Math.abs(lat) <= 90 && Number.isFinite(lng)) return [wrapped(lng), lat];
  return refuseOption('aroundLatLng', '"aroundLatLng" must be a latitude and a longitude, such as "48.85, 2.35".');
}

/** Reads `'49,3,48,2'` or `[[49, 3, 48, 2]]`: for each box, two opposite corners. */
export function parseBoxes(given: unknown): BoundingBox[] {
  const numbers = numbersIn(given);
  const isValid = numbers.every((number, at) => Number.isFinite(number) && (at % 2 === 1 || Math.abs(number) <= 90));
  if (!isValid || numbers.length % 4 !== 0 || numbers.length > 4 * MOST_BOXES) {
    const expected = `the latitude and longitude of two corners, for each of at most ${MOST_BOXES} boxes`;
    refuseOption('insideBoundingBox', `"insideBoundingBox" must be ${expected}.`);
  }
  return Array.from({ length: numbers.length / 4 }, (_, at) => boxBetween(numbers.slice(4 * at, 4 * at + 4)));
}

function numbersIn(given: unknown): number[] {
  const items: unknown[] = typeof given === 'string' ? given.split(',') : [given].flat(2);
  return items.map((item) => {
    if (typeof item === 'number') return item;
    return typeof item === 'string' && item.trim() !== '' ? Number(item) : Number.NaN;
  });
}

function boxBetween([lat1 = 0, lng1 = 0, lat2 = 0, lng2 = 0]: readonly number[]): BoundingBox {
  const [south, north] = [Math.min(lat1, lat2), Math.max(lat1, lat2)];
  const [least, most] = [Math.min(lng1, lng2), Math.max(lng1, lng2)];
  if (most - least >= 360) return { south, north, west: -180, east: 180 };
  // The widget sends the north-east corner first. Over Fiji that is at -178, and the south-west one at 177.
  const isAcross = lat1 > lat2 && lng2 - lng1 > 180;
  return { south, north, west: wrapped(isAcross ? most : least), east: wrapped(isAcross ? least : most) };
}

/** A map that is dragged round the world goes on counting past 180. */
function wrapped(lng: number): number {
  return Math.abs(lng) <= 180 ? lng : lng - 360 * Math.round(lng / 360);
}

/** Plain comparisons, since the edges of a `$geoWithin` polygon are great circles, which a map shows as curves. */
export function insideBoxes(path: string, boxes: readonly BoundingBox[]): Condition {
  const filters = [`${path}.coordinates`, path].flatMap((pair) =>
    boxes.flatMap(({ south, north, west, east }): SearchFilter[] => {
      const spans = west <= east ? [{ $gte: west, $lte: east }] : [{ $gte: west }, { $lte: east }];
      return spans.map((span) => ({ [`${pair}.0`]: span, [`${pair}.1`]: { $gte: south, $lte: north } }));
    }),
  );
  return any(filters.map((filter) => ({ kind: 'filter', filter, raw: 'insideBoundingBox' })));
}

/** A hit's `_geoloc`, from the GeoJSON point or the pair at a path of its document. */
export function geolocAt(path: string, json: unknown): { lat: number; lng: number } | undefined {
  const value = path.split('.').reduce((outer, key) => (isRecord(outer) ? outer[key] : undefined), json);
  const pair = isRecord(value) ? value.coordinates : value;
  const [lng, lat]: unknown[] = Array.isArray(pair) ? pair : [];
  return typeof lng === 'number' && typeof lat === 'number' ? { lat, lng } : undefined;
}
