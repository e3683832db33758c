import { conventionsOf } from './locale.js';
import type { Calendar, CalendarUnit, Period, Unit } from './types.js';
import { isClockUnit, MILLISECONDS, midnightOf, shift, startOf, type WallTime } from './wall-time.js';
import { toInstant, toWallTime } from './zone.js';

export function between(start: number, end: number): Period {
  return { start: new Date(start), end: new Date(end) };
}

export function instantAt(time: number): Period {
  return between(time, time + 1);
}

export function todayIn({ now, timeZone }: Calendar): WallTime {
  return midnightOf(toWallTime(now.getTime(), timeZone));
}

/** The whole day, week, month, quarter or year around a day. */
export function wholeUnit(unit: CalendarUnit, day: WallTime | undefined, calendar: Calendar): Period | undefined {
  if (day === undefined) return undefined;
  const start = startOf(unit, day, conventionsOf(calendar.locale).firstWeekday);
  return between(toInstant(start, calendar.timeZone), toInstant(shift(start, 1, unit), calendar.timeZone));
}

/** A written time, `length` milliseconds long. A written offset beats the calendar's zone. */
export function clockTime(time: WallTime, length: number, offset: number | undefined, calendar: Calendar): Period {
  const start = offset === undefined ? toInstant(time, calendar.timeZone) : time - offset;
  return between(start, start + length);
}

/** `3 days ago` is a calendar day, `3 hours ago` an instant. */
export function pointFromNow(amount: number, unit: Unit, calendar: Calendar): Period | undefined {
  if (isClockUnit(unit)) return instantAt(shiftNow(amount, unit, calendar));
  return wholeUnit('day', shift(todayIn(calendar), amount, unit), calendar);
}

/** `last 7 days`, or `next 7 days`. Both hold the present instant. */
export function spanFromNow(amount: number, unit: Unit, calendar: Calendar): Period {
  const now = calendar.now.getTime();
  if (amount === 0) return instantAt(now);
  const farEnd = shiftNow(amount, unit, calendar);
  return amount < 0 ? between(farEnd, now + 1) : between(now, farEnd);
}

/** `last month`, `this week`, `next year`. */
export function unitFromNow(amount: number, unit: CalendarUnit, calendar: Calendar): Period | undefined {
  return wholeUnit(unit, shift(todayIn(calendar), amount, unit), calendar);
}

/** Hours are elapsed time, while days keep the time on the clock across a daylight-saving change. */
function shiftNow(amount: number, unit: Unit, { now, timeZone }: Calendar): number {
  if (isClockUnit(unit)) return now.getTime() + amount * MILLISECONDS[unit];
  return toInstant(shift(toWallTime(now.getTime(), timeZone), amount, unit), timeZone);
}
