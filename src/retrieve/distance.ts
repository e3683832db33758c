import type { Filter } from '../mongo/rows.js';
import type { Near } from '../schema/tie-breaks.js';
import type { Expression } from './expression.js';

/** As MongoDB has it, so that these distances agree with those of its own `$near`. */
const EARTH_RADIUS = 6_378_100;
const RADIANS = Math.PI / 180;

/** The haversine distance in metres, or `null` where the path holds neither a GeoJSON point nor a pair. */
export function distanceFrom({ path, point: [longitude, latitude] }: Near): Expression {
  const pair = { $cond: [{ $isArray: `$${path}` }, `$${path}`, `$${path}.coordinates`] };
  const coordinate = (at: number) => ({ $cond: [{ $isArray: '$$pair' }, { $arrayElemAt: ['$$pair', at] }, null] });
  const isWithin = (value: string, most: number) => ({ $and: [{ $gte: [value, -most] }, { $lte: [value, most] }] });
  const inRadians = (degrees: Expression, factor = 1) => ({ $multiply: [{ $toDouble: degrees }, factor * RADIANS] });
  const haversine = (to: string, from: number) => ({ $pow: [{ $sin: inRadians({ $subtract: [to, from] }, 0.5) }, 2] });

  const eastWest = [Math.cos(latitude * RADIANS), { $cos: inRadians('$$y') }, haversine('$$x', longitude)];
  const chord = {
    $sqrt: { $max: [0, { $min: [1, { $add: [haversine('$$y', latitude), { $multiply: eastWest }] }] }] },
  };
  const metres = { $multiply: [2 * EARTH_RADIUS, { $asin: chord }] };
  const ofPoint = { $cond: [{ $and: [isWithin('$$x', 180), isWithin('$$y', 90)] }, metres, null] };
  return { $let: { vars: { pair }, in: { $let: { vars: { x: coordinate(0), y: coordinate(1) }, in: ofPoint } } } };
}

/** It needs no geo index, and can use one. */
export function withinRadius({ path, point }: Near, metres: number): Filter {
  return { [path]: { $geoWithin: { $centerSphere: [point, metres / EARTH_RADIUS] } } };
}
