import type { Chrono, ParsedComponents } from 'chrono-node';
import { conventionsOf } from './locale.js';
import type { WallTime } from './wall-time.js';

/** What chrono found in a text, with its tags for how it got there. */
export interface Reading {
  readonly components: ParsedComponents;
  readonly tags: ReadonlySet<string>;
}

/** Literal specifiers let bundlers find the modules; the functions put off loading them. */
const PARSERS: Readonly<Partial<Record<string, (dayBeforeMonth: boolean) => Chrono>>> = {
  ar: () => require('chrono-node/ar').casual,
  de: () => require('chrono-node/de').casual,
  en: (dayBeforeMonth) => require('chrono-node/en')[dayBeforeMonth ? 'GB' : 'casual'],
  es: () => require('chrono-node/es').casual,
  fi: () => require('chrono-node/fi').casual,
  fr: () => require('chrono-node/fr').casual,
  id: () => require('chrono-node/id').casual,
  it: () => require('chrono-node/it').casual,
  ja: () => require('chrono-node/ja').casual,
  nl: () => require('chrono-node/nl').casual,
  pt: () => require('chrono-node/pt').casual,
  ru: () => require('chrono-node/ru').casual,
  sv: () => require('chrono-node/sv').casual,
  uk: () => require('chrono-node/uk').casual,
  vi: () => require('chrono-node/vi').casual,
  zh: () => require('chrono-node/zh').casual,
};

export const REFERENCE_HOUR = 12;

/** Parses the text as if written at noon on the given day. It must be one date from end to end. */
export function parseWhole(text: string, locale: string, day: WallTime): Reading | undefined {
  const { language, dayBeforeMonth } = conventionsOf(locale);
  // chrono reckons in the process's zone, so it gets the day as a local date, at an hour that no zone skips.
  const date = new Date(day);
  const reference = new Date(date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate(), REFERENCE_HOUR);
  const [result] = PARSERS[language]?.(dayBeforeMonth).parse(text, reference) ?? [];
  if (!result || result.end || result.text.trim() !== text) return undefined;
  return { components: result.start, tags: result.tags() };
}
