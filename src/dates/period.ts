import { boundedCache } from '../text/bounded-cache.js';
import { between, todayIn, wholeUnit } from './bounds.js';
import { CACHED_LOCALES, conventionsOf } from './locale.js';
import { type LeadingDay, readIsoHour, readLeadingDay, readNumericPeriod, readNumericTime } from './numeric.js';
import { CALENDAR_UNITS, readPhrase, relativeFormat, respell } from './phrasebook.js';
import { readProse, readProseTime } from './prose.js';
import { readRelative, withoutLeadingFillers } from './relative.js';
import { tidy } from './tidy.js';
import type { Calendar, Period } from './types.js';
import { VOCABULARIES } from './vocabularies.js';
import { midnightOf, shift } from './wall-time.js';
import { toWallTime } from './zone.js';

export { isLocale } from './locale.js';
export type { Calendar, Period } from './types.js';
export { isTimeZone } from './zone.js';

const LONGEST_TEXT = 100;
const LETTER = /\p{L}/u;

/** The period that the whole text names, if it names one. Never throws. */
export function readPeriod(text: string, calendar: Calendar): Period | undefined {
  if (text.length > LONGEST_TEXT) return undefined;
  try {
    const whole = tidy(text);
    const bare = withoutLeadingFillers(whole, calendar.locale);
    const period = readTidy(whole, calendar) ?? (bare === whole ? undefined : readTidy(bare, calendar));
    // This also drops invalid dates, and a day that the zone skipped.
    return period && period.start < period.end ? period : undefined;
  } catch {
    // Intl throws on times beyond the range of a Date, as in `999999999 years ago`.
    return undefined;
  }
}

/** The calendar days that the period touches in the zone, from UTC midnight to UTC midnight. */
export function asUtcDays({ start, end }: Period, timeZone: string): Period {
  const firstDay = midnightOf(toWallTime(start.getTime(), timeZone));
  const lastDay = midnightOf(toWallTime(end.getTime() - 1, timeZone));
  return between(firstDay, shift(lastDay, 1, 'day'));
}

/** Common dates in the locale's words, for completion. `readPeriod` reads each of them. */
export const dateWords: (locale: string) => readonly string[] = boundedCache(CACHED_LOCALES, (locale) => {
  const format = relativeFormat(locale, { numeric: 'auto' });
  const recent = CALENDAR_UNITS.flatMap((unit) => [format.format(0, unit), format.format(-1, unit)]);
  const future = CALENDAR_UNITS.map((unit) => format.format(1, unit));
  const lastDays = VOCABULARIES[conventionsOf(locale).language]?.lastDays;
  const spans = lastDays ? [lastDays(7), lastDays(30)] : [];
  return Object.freeze([...new Set([...recent, ...spans, ...future])]);
});

/** The cheapest readers go first, so that chrono is loaded only for what they cannot read. */
function readTidy(text: string, calendar: Calendar): Period | undefined {
  const leadingDay = readLeadingDay(text, calendar);
  if (leadingDay) return readDayAndTime(text, leadingDay, calendar);

  const numeric = readNumericPeriod(text, calendar) ?? readNumericTime(text, todayIn(calendar), calendar);
  if (numeric || !LETTER.test(text)) return numeric;

  return (
    inLocaleOrEnglish(
      calendar,
      (locale) => readPhrase(text, locale, calendar) ?? readRelative(text, locale, calendar),
    ) ?? inLocaleOrEnglish(calendar, (locale) => readProse(respell(text, locale), locale, calendar))
  );
}

function readDayAndTime(text: string, { day, rest }: LeadingDay, calendar: Calendar): Period | undefined {
  if (day === undefined || rest === undefined) return wholeUnit('day', day, calendar);
  const numeric = readNumericTime(rest, day, calendar) ?? readIsoHour(text, day, calendar);
  if (numeric || !LETTER.test(rest)) return numeric;
  return inLocaleOrEnglish(calendar, (locale) => readProseTime(respell(rest, locale), locale, day, calendar));
}

function inLocaleOrEnglish({ locale }: Calendar, read: (locale: string) => Period | undefined): Period | undefined {
  const { language, dayBeforeMonth } = conventionsOf(locale);
  const own = read(locale);
  if (own || (language === 'en' && !dayBeforeMonth)) return own;
  // British English goes first for the order of `1/2 5pm`, but only American English reads `March 20` as a day.
  return (dayBeforeMonth ? read('en-GB') : undefined) ?? read('en-US');
}
