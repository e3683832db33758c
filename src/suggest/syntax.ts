import { dateWords } from '../dates/period.js';
import { canHold, type Field } from '../fields/field.js';
import { COMPARISON_WORDS, isComparison, OPERATORS } from '../query/operators.js';
import type { Context } from '../resolve/context.js';
import { fold, foldValue } from '../text/fold.js';
import type { Cursor } from './cursor.js';
import { asQueryValue, type Suggestion } from './suggestion.js';

type At<Place extends Cursor['at']> = Cursor & { readonly at: Place };

const CONNECTIVES = ['AND', 'OR', 'NOT'];
const MODES = ['all', 'any'];
/** With less typed, a rarely wanted completion would crowd out the likely ones. */
const TELLING_LENGTH = 2;

/** The completions that need no documents: selectors, operators, keywords and date words. */
export function syntaxSuggestions(cursor: Cursor, context: Context): Suggestion[] {
  switch (cursor.at) {
    case 'word':
      if (cursor.isQuoted) return [];
      if (cursor.followsHas) return selectors(cursor, context, '');
      return [
        ...restOfDateWords(cursor, context),
        ...connectives(cursor),
        ...selectors(cursor, context, context.syntax.separator),
        ...keywords(cursor, context),
      ];
    case 'selector':
      return selectors(cursor, context, '');
    case 'operator':
      return operators(cursor, context);
    case 'keyword': {
      const keyword = context.keywords.get(cursor.name);
      const values = typeof keyword === 'function' ? [] : keyword ? (keyword.values ?? []) : MODES;
      return listed('keyword', values, cursor, context);
    }
    case 'value':
      return [
        ...comparisonWords(cursor, context),
        ...listed('value', fixedValuesOf(cursor.target.field, context), cursor, context),
      ];
    case 'key':
      return [];
  }
}

function starts(name: string, typed: string): boolean {
  return fold(name).startsWith(foldValue(typed));
}

/** Those that start with the text, then those with a later part that does: `name` finds `developer_name`. */
function selectors({ before, typed }: Cursor, { catalog }: Context, ending: string): Suggestion[] {
  const byStart = catalog.fields.flatMap(({ selector, aliases, path }) => {
    const name = [selector, ...aliases].find((each) => each && starts(each, typed));
    return name ?? (selector && starts(path, typed) ? selector : []);
  });
  const hasPart = (selector: string) => fold(selector).includes(`_${foldValue(typed)}`);
  const byPart = typed.length < TELLING_LENGTH ? [] : catalog.selectors().filter(hasPart);
  return [...byStart, ...byPart].map((name) => ({ query: before + name + ending, label: name, kind: 'selector' }));
}

function keywords({ before, typed }: Cursor, context: Context): Suggestion[] {
  const described = [...context.keywords].map(([name, keyword]) => ({
    name,
    description: typeof keyword === 'function' ? undefined : keyword.description,
  }));
  if (typed.length >= TELLING_LENGTH) described.push({ name: 'mode', description: 'all words, or any' });
  return described
    .filter(({ name }) => starts(name, typed))
    .map(({ name, description }) => ({
      query: before + name + context.syntax.separator,
      label: description ? `${name}: ${description}` : name,
      kind: 'keyword',
    }));
}

function connectives({ before, typed }: Cursor): Suggestion[] {
  const followsTerm = /[^\s(]\s+$/.test(before) && !/\b(?:AND|OR|NOT)\s+$/.test(before);
  const words = typed && followsTerm ? CONNECTIVES.filter((word) => word.startsWith(typed)) : [];
  return words.map((word) => ({ query: `${before}${word} `, label: word, kind: 'operator' }));
}

function operators({ before, typed, target: { field } }: At<'operator'>, { syntax }: Context): Suggestion[] {
  const space = /\s$/.test(before) ? ' ' : '';
  const found = Object.entries(OPERATORS).flatMap(([symbol, { meaning, label, takesList }]): Suggestion[] => {
    const fits = isComparison(meaning) ? field.type !== 'boolean' : meaning === 'equal' || canHold(field, 'string');
    if (!label || !fits || !symbol.startsWith(typed)) return [];
    return [{ query: before + symbol + space + (takesList ? '(' : ''), label: `${symbol} ${label}`, kind: 'operator' }];
  });
  const mark = syntax.presenceDetector;
  return typed ? found : [...found, { query: before.trimEnd() + mark, label: `${mark} has a value`, kind: 'operator' }];
}

function comparisonWords({ before, typed, isOpen, target }: At<'value'>, { syntax }: Context): Suggestion[] {
  const { type } = target.field;
  const fits = (word: string) =>
    type === 'mixed' ? typed.length >= TELLING_LENGTH : type === (/before|after/.test(word) ? 'date' : 'number');
  const words = isOpen ? [...COMPARISON_WORDS.keys()].filter((word) => fits(word) && starts(word, typed)) : [];
  return words.map((word) => ({ query: before + word + syntax.separator, label: word, kind: 'operator' }));
}

function fixedValuesOf({ type }: Field, { locale }: Context): readonly string[] {
  return type === 'date' ? dateWords(locale) : type === 'boolean' ? ['true', 'false'] : [];
}

function listed(
  kind: Suggestion['kind'],
  values: readonly string[],
  { before, typed }: Pick<Cursor, 'before' | 'typed'>,
  { syntax }: Context,
): Suggestion[] {
  return values
    .filter((value) => starts(value, typed))
    .map((value) => ({ query: before + asQueryValue(value, syntax), label: value, kind }));
}

/** `opened_on:last w`, typed without the quotes it needs. */
function restOfDateWords({ earlier, typed }: At<'word'>, context: Context): Suggestion[] {
  const first = earlier.at(-1);
  if (first?.target?.field.type !== 'date') return [];
  const whole = [...earlier.map(({ text }) => text).reverse(), typed].join(' ');
  const longer = dateWords(context.locale).filter((words) => words.includes(' '));
  return listed('value', longer, { before: first.beforeValue, typed: whole }, context);
}
