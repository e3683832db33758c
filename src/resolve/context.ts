import { readPeriod } from '../dates/period.js';
import { SearchQueryError } from '../errors.js';
import { Catalog } from '../fields/catalog.js';
import type { HandlerContext, Keyword, SearchOptions, SelectorList } from '../fields/options.js';
import { checkOptions, isText, listOf, type Rule, SEARCH_RULES } from '../fields/rules.js';
import type { Settings } from '../fields/settings.js';
import { limitsOf, type Syntax } from '../query/syntax.js';
import { fold } from '../text/fold.js';
import { spellingHint } from '../text/nearest.js';
import type { Condition, PlainWord, Reworded } from './condition.js';
import { type Thesaurus, thesaurusFor } from './text/thesaurus.js';

/** What can be searched on a model or schema. */
export interface Vocabulary {
  readonly catalog: Catalog;
  readonly settings: Settings;
  /** Hears of each name in `order` or `facets` that is ignored because the catalog lacks it. */
  readonly onIgnored?: ((name: string, option: 'order' | 'facets') => void) | undefined;
}

/** All that one search is compiled with. Its catalog holds only the fields it may reach. */
export interface Context extends Vocabulary, HandlerContext {
  readonly syntax: Syntax;
  readonly keywords: ReadonlyMap<string, Keyword>;
  readonly thesaurus: Thesaurus;
  readonly mode: 'all' | 'any';
  readonly typos: boolean;
  readonly blank: 'all' | 'none';
  /** Sees each plain word, in typed order, and gives what to search for in its place. */
  readonly reword?: (word: PlainWord) => Reworded;
  /** Gives what to exclude in the place of a negated plain word. */
  readonly negated?: (word: Condition) => Condition;
}

export function refuseOption(_name: string, problem: string): never {
  throw new SearchQueryError('invalid_option', problem);
}

/** `moreRules` admits the options of the calling method. */
export function contextOf(
  { catalog, settings, onIgnored }: Vocabulary,
  given: SearchOptions | null | undefined,
  moreRules?: Readonly<Record<string, Rule>>,
): Context {
  const options = given ?? {};
  checkOptions(options, moreRules ? { ...SEARCH_RULES, ...moreRules } : SEARCH_RULES, refuseOption);
  const { timeZone = settings.timeZone, locale = settings.locale, now = new Date() } = options;
  const calendar = { timeZone, locale, now };
  const keywords = new Map(Object.entries(settings.keywords).map(([name, keyword]) => [fold(name), keyword]));
  const deniedHere = namesIn(options.deny) ?? [];
  checkDenied(deniedHere, catalog, keywords);
  const denied = [...(namesIn(settings.deny) ?? []), ...deniedHere];
  for (const name of denied) keywords.delete(fold(name));
  // A keyword can reach any field, so a call's list has to name it. The plugin's list stands beside its keywords.
  const allowedHere = namesIn(options.allow);
  for (const name of keywords.keys()) if (allowedHere?.every((each) => fold(each) !== name)) keywords.delete(name);
  return {
    catalog: narrow(catalog, [namesIn(settings.allow), allowedHere], denied),
    settings,
    onIgnored,
    keywords,
    thesaurus: thesaurusFor(settings, options),
    syntax: {
      separator: settings.separator,
      presenceDetector: settings.presenceDetector,
      strictSyntax: options.strictSyntax ?? settings.strictSyntax ?? false,
      operators: options.operators ?? settings.operators ?? 'upper-case',
      limits: limitsOf(options.limits, settings.limits),
    },
    mode: options.mode ?? settings.defaultMode,
    typos: options.typos ?? false,
    blank: options.blank ?? 'all',
    timeZone,
    locale,
    now,
    period: (text) => readPeriod(String(text), calendar),
  };
}

export function namesIn(list: SelectorList | undefined): readonly string[] | undefined {
  if (typeof list !== 'function') return list;
  const names = list();
  if (!listOf(isText)(names)) refuseOption('allow', 'An allow or deny function must return an array of selectors.');
  return names;
}

/** A misspelt name would leave its field open, so it is an error. */
export function checkDenied(
  names: readonly string[],
  catalog: Catalog,
  keywords: { has(name: string): boolean },
  fail: typeof refuseOption = refuseOption,
): void {
  for (const name of names) {
    if (catalog.coveredBy(name).length > 0 || keywords.has(fold(name))) continue;
    fail(name, `The option "deny" names "${name}", which is not a selector.${spellingHint(name, catalog.selectors())}`);
  }
}

function narrow(catalog: Catalog, allowLists: (readonly string[] | undefined)[], denied: readonly string[]): Catalog {
  const fieldsOf = (names: readonly string[]) => new Set(names.flatMap((name) => catalog.coveredBy(name)));
  const allowed = allowLists.flatMap((names) => (names ? [fieldsOf(names)] : []));
  if (allowed.length === 0 && denied.length === 0) return catalog;
  const closed = fieldsOf(denied);
  return new Catalog(catalog.fields.filter((field) => !closed.has(field) && allowed.every((open) => open.has(field))));
}
