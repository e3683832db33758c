import { SearchDefinitionError } from '../errors.js';
import type { PluginOptions } from './options.js';
import { checkOptions, isRecord, PLUGIN_RULES } from './rules.js';

const BUILT_IN = {
  separator: ':',
  presenceDetector: '?',
  defaultMode: 'all',
  doubleQuotes: 'phrase',
  timeZone: 'UTC',
  locale: 'en-US',
  indexPrefix: [],
  searchableValues: true,
  keywords: {},
  parsers: [],
  synonyms: [],
  cascade: 'inline',
} as const satisfies PluginOptions;

/** A plugin's options with every default filled in. */
export type Settings = PluginOptions & Required<Pick<PluginOptions, keyof typeof BUILT_IN>>;

let configured: PluginOptions = {};

export function withoutUndefined<Options extends object>(options: Options): Options {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as Options;
}

/** Sets defaults for the schemas plugged afterwards. `null` restores an option's built-in default. */
export function configure(options: { readonly [Name in keyof PluginOptions]?: PluginOptions[Name] | null }): void {
  const fail = (name: string, problem: string): never => {
    throw new SearchDefinitionError('configure()', name, problem);
  };
  if (!isRecord(options)) fail('options', 'The options must be an object.');
  const changes = Object.entries(withoutUndefined(options)).map(([name, value]) => [name, value ?? undefined]);
  const next: PluginOptions = { ...configured, ...Object.fromEntries(changes) };
  checkOptions(next, PLUGIN_RULES, fail);
  configured = withoutUndefined(next);
}

export function currentDefaults(): Settings {
  return { ...BUILT_IN, ...configured };
}
