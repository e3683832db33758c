import { boundedCache } from '../text/bounded-cache.js';
import { MILLISECONDS, type WallTime } from './wall-time.js';

const offsetFormat = boundedCache(
  500,
  (timeZone) => new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }),
);

export function isTimeZone(name: string): boolean {
  try {
    offsetFormat(name);
    // Intl takes a missing zone for the process's own.
    return typeof name === 'string';
  } catch {
    return false;
  }
}

/** The milliseconds in an offset such as `+05:30`, `-0800` or `+01`; zero if the text ends in none. */
export function readOffset(text: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] = /([+−-])(\d\d):?(\d\d)?:?(\d\d)?$/.exec(text) ?? [];
  const size = (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * MILLISECONDS.second;
  return sign === '+' ? size : -size;
}

function offsetAt(instant: number, timeZone: string): number {
  return timeZone === 'UTC' ? 0 : readOffset(offsetFormat(timeZone).format(instant));
}

export function toWallTime(instant: number, timeZone: string): WallTime {
  return instant + offsetAt(instant, timeZone);
}

/** A time that the clocks show twice is the first of the two; one that they skip moves forward by the gap. */
export function toInstant(time: WallTime, timeZone: string): number {
  const byOldOffset = time - offsetAt(time - MILLISECONDS.day, timeZone);
  if (toWallTime(byOldOffset, timeZone) === time) return byOldOffset;
  const byNewOffset = time - offsetAt(time + MILLISECONDS.day, timeZone);
  return toWallTime(byNewOffset, timeZone) === time ? byNewOffset : byOldOffset;
}
