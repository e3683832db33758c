import { clockTime, instantAt, todayIn, wholeUnit } from './bounds.js';
import { parseWhole, REFERENCE_HOUR, type Reading } from './chrono.js';
import type { Calendar, Period } from './types.js';
import { latestDay, latestWeekday, MILLISECONDS, shift, type WallTime, wallDay } from './wall-time.js';

type Parse = (referenceDay: WallTime) => Reading | undefined;

/** In a leap year, and weeks away from any zone's daylight-saving change. */
const QUIET_DAY = Date.UTC(2004, 6, 15);
const DAY_IN_EVERY_MONTH = 28;

/** chrono also takes `5 days`, `for a week` and other languages' spans for single days, which they are not. */
const COUNTS_TO_A_POINT = /^in |\b(?:ago|before|earlier|after|later|from now)\b/;

/** chrono picks one day for these. */
const SEVERAL_DAYS = /weekend|weekday/;

/** Dates in free wording. chrono finds the figures; which day they mean, and for how long, is settled here. */
export function readProse(text: string, locale: string, calendar: Calendar): Period | undefined {
  const parse: Parse = (referenceDay) => parseWhole(text, locale, referenceDay);
  const today = todayIn(calendar);
  const reading = parseWithLeapDay(text, parse, today);
  if (!reading || SEVERAL_DAYS.test(text)) return undefined;
  const { components, tags } = reading;

  if (tags.has('casualReference/now')) return instantAt(calendar.now.getTime());
  if (tags.has('result/relativeDate') && !COUNTS_TO_A_POINT.test(text)) return undefined;
  if (tags.has('result/relativeDateAndTime')) return elapsedFromNow(parse, calendar);

  if (!tags.has('result/relativeDate') && components.isCertain('month') && !components.isCertain('day')) {
    return wholeMonth(text, reading, calendar);
  }
  const day = dayMeant(reading, parse, today);
  if (day !== undefined && components.isCertain('hour')) return timeOn(day, text, reading, calendar);
  return namesNoDay(reading) ? undefined : wholeUnit('day', day, calendar);
}

/** A time of day in free wording, such as `at 5pm`, on a day that is already known. */
export function readProseTime(text: string, locale: string, day: WallTime, calendar: Calendar): Period | undefined {
  const reading = parseWhole(text, locale, day);
  if (!reading?.components.isCertain('hour') || !namesNoDay(reading)) return undefined;
  return timeOn(day, text, reading, calendar);
}

/** Without a year, chrono knows 29 February only when it is asked in a leap year. */
function parseWithLeapDay(text: string, parse: Parse, today: WallTime): Reading | undefined {
  const reading = parse(today);
  if (isDay(reading) || !text.includes('29')) return reading;
  const inLeapYear = parse(QUIET_DAY);
  return isDay(inLeapYear) ? inLeapYear : reading;
}

function isDay(reading: Reading | undefined): boolean {
  return reading?.components.isCertain('day') ?? false;
}

function namesNoDay({ components }: Reading): boolean {
  return !(['year', 'month', 'day', 'weekday'] as const).some((name) => components.isCertain(name));
}

function dayOf(reading: Reading | undefined): WallTime | undefined {
  if (!reading) return undefined;
  const { components } = reading;
  return wallDay(components.get('year') ?? 0, components.get('month') ?? 0, components.get('day') ?? 0);
}

function timeOfDay({ components }: Reading): number {
  const minutes = (components.get('hour') ?? 0) * 60 + (components.get('minute') ?? 0);
  return (minutes * 60 + (components.get('second') ?? 0)) * 1000 + (components.get('millisecond') ?? 0);
}

function dayMeant(reading: Reading, parse: Parse, today: WallTime): WallTime | undefined {
  const { components, tags } = reading;
  if (namesNoDay(reading)) return today;
  if (tags.has('result/relativeDate')) return isDay(reading) ? dayOf(reading) : monthsFrom(today, parse);
  if (isDay(reading)) {
    if (components.isCertain('year')) return dayOf(reading);
    return latestDay(components.get('month') ?? 0, components.get('day') ?? 0, today);
  }
  if (!components.isCertain('weekday')) return undefined;
  const latest = latestWeekday(components.get('weekday') ?? 0, today);
  // Only a weekday without `last`, `this` or `next` is the same day seen from the day before and the day after.
  const isBare = [-1, 1].every((days) => dayOf(parse(shift(latest, days, 'day'))) === latest);
  return isBare ? latest : dayOf(reading);
}

/** chrono runs over the end of a short month, so the months are counted from a day on which it cannot. */
function monthsFrom(today: WallTime, parse: Parse): WallTime | undefined {
  const from = new Date(today);
  from.setUTCDate(Math.min(from.getUTCDate(), DAY_IN_EVERY_MONTH));
  const to = new Date(dayOf(parse(from.getTime())) ?? Number.NaN);
  const months = (to.getUTCFullYear() - from.getUTCFullYear()) * 12 + to.getUTCMonth() - from.getUTCMonth();
  return Number.isNaN(months) ? undefined : shift(today, months, 'month');
}

function elapsedFromNow(parse: Parse, { now }: Calendar): Period | undefined {
  const reading = parse(QUIET_DAY);
  const day = dayOf(reading);
  if (!reading || day === undefined) return undefined;
  return instantAt(now.getTime() + day + timeOfDay(reading) - (QUIET_DAY + REFERENCE_HOUR * MILLISECONDS.hour));
}

function wholeMonth(text: string, { components }: Reading, calendar: Calendar): Period | undefined {
  if (components.isCertain('hour')) return undefined;
  const month = components.get('month') ?? 0;
  if (!components.isCertain('year')) return wholeUnit('month', latestDay(month, 1, todayIn(calendar)), calendar);
  // chrono would make February 2030 of the impossible `Feb 30`.
  if (/(?<![\d'])\d\d?$/.test(text) && !/\d{4}/.test(text)) return undefined;
  return wholeUnit('month', wallDay(components.get('year') ?? 0, month, 1), calendar);
}

function timeOn(day: WallTime, text: string, reading: Reading, calendar: Calendar): Period {
  const { components } = reading;
  const minutesEast = components.isCertain('timezoneOffset') ? components.get('timezoneOffset') : null;
  const offset = minutesEast === null ? undefined : minutesEast * MILLISECONDS.minute;
  return clockTime(day + timeOfDay(reading), precisionOf(text, reading), offset, calendar);
}

/** chrono calls the minute of `5pm` certain, so the text has to show whether one was written. */
function precisionOf(text: string, { components }: Reading): number {
  if (components.isCertain('millisecond')) return 1;
  if (components.isCertain('second')) return MILLISECONDS.second;
  return components.get('minute') || /\d[:h.]00(?!\d)/.test(text) ? MILLISECONDS.minute : MILLISECONDS.hour;
}
