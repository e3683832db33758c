import { isLocale, isTimeZone } from '../dates/period.js';
import { isLimits, isMarker } from '../query/syntax.js';
import { LANGUAGES } from '../text/language.js';
import type { FieldType } from './field.js';
import { optionHint } from './option-hints.js';
import type { FieldOptions, PluginOptions, SearchOptions, SharedOptions } from './options.js';
import { isSelectorName } from './selectors.js';

/** What an option accepts: the words for a message, and the test. */
export type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];
export type Rules<Options> = { readonly [Name in keyof Options]-?: Rule };

export const isText = (value: unknown): value is string => typeof value === 'string' && value !== '';
export const isFunction = (value: unknown): boolean => typeof value === 'function';
export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
export const listOf = (accepts: Rule[1]) => (value: unknown) => Array.isArray(value) && value.every(accepts);

export const FLAG: Rule = ['true or false', (value) => typeof value === 'boolean'];
export const OBJECT: Rule = ['an object', isRecord];
export const ANYTHING: Rule = ['anything', () => true];
const NAMES: Rule = ['a name or an array of names', (value) => [value].flat().every(isText)];
const NAME_LIST: Rule = ['an array of names', listOf(isText)];
const MARKER: Rule = ['punctuation that has no other meaning in a query, such as ":" or "/"', isMarker];
const SELECTORS: Rule = [
  'an array of selectors, or a function that returns one',
  (value) => isFunction(value) || listOf(isText)(value),
];

function oneOf(...choices: readonly unknown[]): Rule {
  return [`one of ${choices.map((choice) => JSON.stringify(choice)).join(', ')}`, (value) => choices.includes(value)];
}

const TYPES: ReadonlyMap<string, FieldType> = new Map([
  ['string', 'string'],
  ['number', 'number'],
  ['bigint', 'number'],
  ['date', 'date'],
  ['boolean', 'boolean'],
  ['mixed', 'mixed'],
  ['map', 'mixed'],
  ['object', 'mixed'],
]);

export function declaredType(type: unknown): FieldType | undefined {
  const single: unknown = Array.isArray(type) ? type[0] : type;
  return TYPES.get((typeof single === 'function' ? single.name : String(single)).toLowerCase());
}

export const FIELD_RULES: Rules<FieldOptions> = {
  as: ['a name of letters, digits and underscores, with single dots between them', isSelectorName],
  skipPrefix: FLAG,
  keepPunctuation: FLAG,
  markup: oneOf('html', 'markdown'),
  only: NAMES,
  except: NAMES,
  inverseOf: ['a name', isText],
  models: NAME_LIST,
  match: oneOf('fragment', 'prefix', 'word'),
  aliases: [
    'names of letters, digits and underscores, with single dots between them',
    (value) => [value].flat().every(isSelectorName),
  ],
  explicitOnly: FLAG,
  typos: FLAG,
  defaultOperator: oneOf('=', '~'),
  weight: ['a positive number', (value) => Number.isFinite(value) && Number(value) > 0],
  dateOnly: FLAG,
  type: ['String, Number, Date, Boolean or Map', (value) => declaredType(value) !== undefined],
  dependsOn: NAMES,
  sortIndex: FLAG,
  language: oneOf(...LANGUAGES, null),
};

const SHARED_RULES: Rules<SharedOptions> = {
  timeZone: ['an IANA time zone such as "Europe/Lisbon"', (value) => isText(value) && isTimeZone(value)],
  locale: ['a locale such as "en-GB"', (value) => isText(value) && isLocale(value)],
  allow: SELECTORS,
  deny: SELECTORS,
  strictSyntax: FLAG,
  operators: oneOf('upper-case', 'any-case'),
  limits: ['an object with positive whole numbers for characters, terms or levels', isLimits],
  boost: ["an array of rules, such as [{ by: 'sales' }]", listOf(isRecord)],
  tieBreak: ["a stored path such as '-popularity', or an array of them", NAMES[1]],
  synonyms: ['an array of arrays of words', listOf(listOf(isText))],
  oneWaySynonyms: [
    "an object from a word to those that it finds, such as { dog: ['terrier'] }",
    (value) => isRecord(value) && !(value instanceof Map) && Object.values(value).every(listOf(isText)),
  ],
};

const isKeyword = (value: unknown) => isFunction(value) || (isRecord(value) && isFunction(value.handle));

export const PLUGIN_RULES: Rules<PluginOptions> = {
  ...SHARED_RULES,
  separator: MARKER,
  presenceDetector: MARKER,
  defaultMode: oneOf('all', 'any'),
  doubleQuotes: oneOf('phrase', 'words'),
  indexPrefix: NAME_LIST,
  searchableValues: FLAG,
  keywords: [
    'an object of functions, or of { description, values, handle }',
    (value) => isRecord(value) && Object.values(value).every(isKeyword),
  ],
  parsers: ['an array of functions', listOf(isFunction)],
  language: oneOf(...LANGUAGES),
  cascade: oneOf('inline', 'deferred'),
  meaning: ['an object with an embedder and its name', isRecord],
};

export const SEARCH_RULES: Rules<SearchOptions> = {
  ...SHARED_RULES,
  mode: oneOf('all', 'any'),
  now: ['a valid Date', (value) => value instanceof Date && !Number.isNaN(value.getTime())],
  blank: oneOf('all', 'none'),
  typos: FLAG,
};

/** Calls `fail` on the first option that is unknown or has the wrong kind of value. */
export function checkOptions(
  options: unknown,
  rules: Readonly<Record<string, Rule>>,
  fail: (name: string, problem: string) => never,
): void {
  if (!isRecord(options)) fail('options', 'The options must be an object.');
  for (const [name, value] of Object.entries(options)) {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined;
    if (!rule) {
      const hint = optionHint(name, Object.keys(rules), (option) => rules[option]?.[1](value) ?? false);
      fail(name, `There is no option "${name}".${hint}`);
    }
    if (value !== undefined && !rule[1](value)) fail(name, `The option "${name}" must be ${rule[0]}.`);
  }
}
