import { dateWords } from '../dates/period.js';
import { canHold, type Field } from '../fields/field.js';
import { formatValue } from '../query/format.js';
import { COMPARISON_WORDS, isComparison, OPERATORS } from '../query/operators.js';
import { fold, foldValue } from '../text/fold.js';
import type { Target } from './condition.js';
import type { Context } from './context.js';
import type { Cursor } from './cursor.js';

/** One way to go on with a half-typed query. */
export interface Suggestion {
  /** The whole text of the search box once it is taken. */
  readonly query: string;
  /** What to show in a list. It is plain text, and may come from a document. */
  readonly label: string;
  /** What it completes. Later releases may add kinds. */
  readonly kind: 'selector' | 'operator' | 'keyword' | 'key' | 'value';
}

/** Text as one value of a query, in quotes where it would otherwise be read as syntax. */
export function asQueryValue(text: string): string {
  const isPlain = /^[\p{L}\p{N}][\p{L}\p{N}\p{M}]*$/u.test(text) && !/^(?:and|or|not|like|null)$/i.test(text);
  return isPlain ? text : formatValue({ text, quote: 'double' });
}

/** The completions that need no documents: selectors, operators, keywords and date words. */
export function completionsOf(cursor: Cursor, context: Context): Suggestion[] {
  const { separator } = context.syntax;
  const typed = foldValue(cursor.typed);
  const offer = (kind: Suggestion['kind'], start: string, text = start, label = start): Suggestion[] =>
    fold(start).startsWith(typed) ? [{ query: cursor.before + text, label, kind }] : [];

  switch (cursor.at) {
    case 'word': {
      const selectors = context.catalog.fields.flatMap((field) => {
        const names = typed ? [field.selector, ...field.aliases] : [field.selector];
        return names
          .filter(Boolean)
          .flatMap((name) => offer('selector', name, name + separator))
          .slice(0, 1);
      });
      const keywords = [...context.keywords].flatMap(([name, keyword]) => {
        const description = typeof keyword === 'function' ? undefined : keyword.description;
        return offer('keyword', name, name + separator, description ? `${name}: ${description}` : name);
      });
      return [...selectors, ...keywords];
    }
    case 'operator':
      return Object.entries(OPERATORS).flatMap(([symbol, { meaning, label, takesList }]) => {
        const { field } = cursor.target;
        const fits = isComparison(meaning) ? field.type !== 'boolean' : meaning === 'equal' || canHold(field, 'string');
        return label && fits
          ? offer('operator', symbol, `${symbol} ${takesList ? '(' : ''}`, `${symbol} ${label}`)
          : [];
      });
    case 'keyword': {
      const keyword = context.keywords.get(fold(cursor.name));
      const values = fold(cursor.name) === 'mode' ? ['all', 'any'] : typeof keyword === 'object' ? keyword.values : [];
      return (values ?? []).flatMap((value) => offer('keyword', value, asQueryValue(value)));
    }
    case 'value': {
      const words = cursor.isOpen ? comparisonWordsOf(cursor.target.field) : [];
      return [
        ...words.flatMap((word) => offer('operator', word, word + separator)),
        ...fixedValuesOf(cursor.target, context).flatMap((value) => offer('value', value, asQueryValue(value))),
      ];
    }
    case 'nothing':
      return [];
  }
}

function comparisonWordsOf({ type }: Field): string[] {
  const isForDates = (word: string) => word === 'before' || word === 'after';
  return type === 'date' || type === 'number'
    ? [...COMPARISON_WORDS.keys()].filter((word) => isForDates(word) === (type === 'date'))
    : [];
}

function fixedValuesOf({ field }: Target, { locale }: Context): readonly string[] {
  return field.type === 'date' ? dateWords(locale) : field.type === 'boolean' ? ['true', 'false'] : [];
}
