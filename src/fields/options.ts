import type { QueryLimits } from '../query/syntax.js';
import type { QueryNode } from '../query/tree.js';
import type { Language } from '../text/language.js';
import type { Boost } from './boost.js';
import type { ByName } from './by-name.js';
import type { FieldType, MatchKind } from './field.js';
import type { MeaningOptions } from './meaning.js';

/** A virtual's or method's type, by name or by constructor. */
export type DeclaredType =
  | FieldType
  | Capitalize<FieldType>
  | StringConstructor
  | NumberConstructor
  | BigIntConstructor
  | DateConstructor
  | BooleanConstructor
  | MapConstructor
  | ObjectConstructor;

/** How one name in `searchOn` is searched. On a relation, an option applies to every field the relation brings. */
export interface FieldOptions {
  /** The name to use in the selector. */
  readonly as?: string;
  /** Add nothing to the selector; beats `as`. A plain field with no selector left is stored as bare words. */
  readonly skipPrefix?: boolean;
  /** Split on white space only, so that `c++` stays one word. */
  readonly keepPunctuation?: boolean;
  /** Search and highlight the text that a reader sees: no tags, attributes, scripts or link targets. */
  readonly markup?: 'html' | 'markdown';
  /** Take only these of the related schema's `searchOn` names. */
  readonly only?: string | readonly string[];
  /** Take all of the related schema's `searchOn` names but these. */
  readonly except?: string | readonly string[];
  /** The relation on the related schema that points back, where it cannot be inferred. */
  readonly inverseOf?: string;
  /** For a `refPath`: the names of the models it can point to. */
  readonly models?: readonly string[];
  /** What a term must be of a word. Default `'fragment'`; the other two index far less. */
  readonly match?: MatchKind;
  /** More selectors for the same field. */
  readonly aliases?: string | readonly string[];
  /** Searched only when the query names it. */
  readonly explicitOnly?: boolean;
  /** With `'='`, a term without an operator must equal the whole value. */
  readonly defaultOperator?: '=' | '~';
  /** With `false`, no correction or typo matches in it, as befits a code. */
  readonly typos?: boolean;
  /** Its share in ranking. Default 1; multiplies along a relation. */
  readonly weight?: number;
  /** A Date stored at UTC midnight, compared by calendar day in every time zone. */
  readonly dateOnly?: boolean;
  /** For a virtual or method: the type it returns, in an array if it returns several. */
  readonly type?: DeclaredType | readonly [DeclaredType];
  /** For a virtual or method: the paths it reads. Without them, any change recomputes it. */
  readonly dependsOn?: string | readonly string[];
  /** Create indexes for `arrange` and comparisons on this field. */
  readonly sortIndex?: boolean;
  /** The language of its stems and stop words; `null` turns the plugin's off for this field. */
  readonly language?: Language | null;
}

/** A MongoDB filter. */
export type SearchFilter = Record<string, unknown>;

/** A stretch of time, from `start` up to but not including `end`. */
export interface DatePeriod {
  /** Its first moment. */
  readonly start: Date;
  /** The first moment after it. */
  readonly end: Date;
}

/** What keyword handlers and token parsers get beside their term. */
export interface HandlerContext {
  /** Reads a date as a search would, in the search's time zone and locale. */
  period(text: string): DatePeriod | undefined;
  /** The moment that relative dates count from. */
  readonly now: Date;
  /** The search's IANA time zone. */
  readonly timeZone: string;
  /** The search's locale. */
  readonly locale: string;
}

/** A filter, a query (as text or as a tree) to compile in the term's place, or `undefined` to pass. */
type HandlerResult = SearchFilter | QueryNode | string | undefined;

/** Handles the value after a keyword. */
export type KeywordHandler = (value: string, context: HandlerContext) => HandlerResult;

/** A custom selector such as `has:attachment`. The long form feeds completion. */
export type Keyword =
  | KeywordHandler
  | { readonly description?: string; readonly values?: readonly string[]; readonly handle: KeywordHandler };

/** A term as a token parser sees it, before its selector is looked up. */
export interface QueryToken {
  /** The text before the separator or operator, if any. */
  readonly selector: string | undefined;
  /** The operator or separator as typed; absent for a bare word. */
  readonly operator: string | undefined;
  /** The value, without quotes. */
  readonly value: string;
  /** Whether the value was in quotes. */
  readonly quoted: boolean;
  /** The whole term as typed, without a leading negation. */
  readonly raw: string;
}

/** Sees each term first. */
export type TokenParser = (token: QueryToken, context: HandlerContext) => HandlerResult;

/** Selectors, or a function called on every search that returns them. */
export type SelectorList<Name extends string = string> = readonly Name[] | (() => readonly string[]);

/** The options that a plugin sets for all searches and a call for its own. An editor offers `Name` for a field. */
export interface SharedOptions<Name extends string = string> {
  /** The IANA zone that dates are read in. Default `'UTC'`. */
  readonly timeZone?: string;
  /** Decides day and month order, the week's first day and the language of dates. Default `'en-US'`. */
  readonly locale?: string;
  /** The only fields a query can reach. A call can only narrow the plugin's list. */
  readonly allow?: SelectorList<Name>;
  /** Fields that no query can reach. A call can only add to the plugin's list. */
  readonly deny?: SelectorList<Name>;
  /** Throw a `SearchQueryError` on faults instead of forgiving them, for REST parameters and rules. */
  readonly strictSyntax?: boolean;
  /** With `'any-case'`, `and`, `or`, `not`, `has`, `before`, `after` and `at` are operators. Default `'upper-case'`. */
  readonly operators?: 'upper-case' | 'any-case';
  /** Bounds on a query's size. */
  readonly limits?: QueryLimits;
  /** Rules that multiply the scores of a ranked search. A call's list replaces the plugin's, so `[]` turns it off. */
  readonly boost?: readonly Boost<Name>[];
  /**
   * Stored paths, such as `'-popularity'`, that order the hits which match about equally well. A call's replace the
   * plugin's, so `[]` turns them off.
   */
  readonly tieBreak?: Name | readonly Name[];
  /** Groups of words or phrases that find each other. They need no rebuild, and a call's replace the plugin's. */
  readonly synonyms?: readonly (readonly string[])[];
  /** From a word or phrase to those that it also finds, while they do not find it: `{ dog: ['terrier'] }`. */
  readonly oneWaySynonyms?: Readonly<Record<string, readonly string[]>>;
}

/** The plugin's options apart from `searchOn`. */
export interface PluginOptions<Name extends string = string> extends SharedOptions<Name> {
  /** Between selector and value, in queries and stored entries. Default `':'`. */
  readonly separator?: string;
  /** After a selector, to test for presence. Default `'?'`. */
  readonly presenceDetector?: string;
  /** Whether adjacent terms must all match, or any. Default `'all'`. */
  readonly defaultMode?: 'all' | 'any';
  /** With `'words'`, double quotes act like single ones. Default `'phrase'`. */
  readonly doubleQuotes?: 'phrase' | 'words';
  /** Paths put before the search keys in the index, such as a tenant id that every search filters by. */
  readonly indexPrefix?: readonly Name[];
  /** `false` leaves `searchable_values` out of the documents, which no search needs. Default `true`. */
  readonly searchableValues?: boolean;
  /** Custom selectors such as `has:attachment`. */
  readonly keywords?: Readonly<Record<string, Keyword>>;
  /** Functions that see each term first. */
  readonly parsers?: readonly TokenParser[];
  /** Adds stem matches and stop words. */
  readonly language?: Language;
  /** With `'deferred'`, related documents follow a change when `sync` or `watch` runs. Default `'inline'`. */
  readonly cascade?: 'inline' | 'deferred';
  /** Has `searchBox` heed what a text means, with the app's own embedding model. */
  readonly meaning?: MeaningOptions<Name>;
}

/** The options of `schema.plugin(searchMagic, options)`. */
export interface SearchMagicOptions<Name extends string = string> extends PluginOptions<Name> {
  /** The searchable names: paths, virtuals, methods, subdocuments, refs and hashes. */
  readonly searchOn: readonly Name[] | ByName<Name, true | FieldOptions>;
}

/** The options of one search. */
export interface SearchOptions<Name extends string = string> extends SharedOptions<Name> {
  /** Whether adjacent terms must all match, or any. `mode:` in the query wins. */
  readonly mode?: 'all' | 'any';
  /** The moment that relative dates count from. */
  readonly now?: Date;
  /** What a blank query matches. Default `'all'`. */
  readonly blank?: 'all' | 'none';
  /** Allow typos in every word, as `word~` does for one. */
  readonly typos?: boolean;
}
