import { SearchQueryError, type SearchQueryErrorCode } from '../errors.js';
import { canHold, type Field } from '../fields/field.js';
import { isComparison } from '../query/operators.js';
import type { QueryValue, TermNode } from '../query/tree.js';
import { quoteForMessage } from '../text/escape.js';
import { any, type Condition, NOTHING, not, type Target, testOn } from './condition.js';
import type { Context } from './context.js';
import type { Reading } from './readings.js';
import { textCondition } from './text-conditions.js';
import {
  equalCondition,
  likeCondition,
  rangeCondition,
  rangeEnds,
  withoutWildcardEscapes,
} from './value-conditions.js';

const EXPECTED: Readonly<Record<Field['type'], string>> = {
  string: 'text',
  number: 'a number, such as 20',
  date: 'a date, such as 2024-03-09 or "last week"',
  boolean: 'true or false',
  mixed: 'text, a number or a date',
};

/** Throws under strict syntax. Otherwise the caller goes on with its forgiving reading. */
export function fault(context: Context, code: SearchQueryErrorCode, message: string, position: number): void {
  if (context.syntax.strictSyntax) throw new SearchQueryError(code, message, position);
}

/** Returns `undefined` for a term that is dropped. */
export function termCondition(reading: Reading, term: TermNode, context: Context): Condition | undefined {
  const { target, meaning, negated, values } = reading;
  const signed = (condition: Condition) => (negated ? not(condition) : condition);
  if (target && meaning === 'present') return signed(testOn(target, { kind: 'present' }));
  if (values.length === 0) {
    fault(context, 'missing_value', `${quoteForMessage(term.raw)} needs a value.`, term.end);
    return undefined;
  }
  const conditions = values.flatMap((value) => {
    const condition = valueCondition(reading, value, term.typo, context);
    const quoted = quoteForMessage(value.text);
    const position = term.start + Math.max(0, term.raw.lastIndexOf(value.text));
    if (!condition) fault(context, 'empty_term', `${quoted} has nothing to search for.`, position);
    if (condition === NOTHING && (target || meaning !== 'default')) {
      const needs = target && `${target.field.selector || term.selector} needs ${EXPECTED[target.field.type]}`;
      fault(
        context,
        'invalid_value',
        `${quoted} does not fit here: ${needs ?? 'no field can be compared with it'}.`,
        position,
      );
    }
    return condition ?? [];
  });
  return conditions.length > 0 ? signed(any(conditions)) : undefined;
}

function valueCondition({ target, meaning }: Reading, given: QueryValue, typo: boolean, context: Context) {
  const targets: readonly Target[] = target ? [target] : context.catalog.implicit.map((field) => ({ field }));
  const inEach = (find: (each: Target) => Condition) => any(targets.map(find));
  if (meaning === 'like') return inEach((each) => likeCondition(each, given.text));

  const value = { text: withoutWildcardEscapes(given.text), quote: given.quote, typo };
  if (isComparison(meaning)) return inEach((each) => rangeCondition(each, [[meaning, value.text]], context, !!target));
  if (meaning === 'contains')
    return textCondition(
      targets.map((each) => ({ ...each, byType: each.key !== undefined })),
      value,
      context,
    );
  if (!target && meaning === 'equal') return inEach((each) => equalCondition(each, value.text, context, true));
  if (!target) {
    const asText = textCondition(
      targets.filter(({ field }) => !field.equalsByDefault),
      value,
      context,
    );
    const whole = targets.filter(({ field }) => field.equalsByDefault);
    return asText && any([asText, ...whole.map((each) => equalCondition(each, value.text, context, true))]);
  }

  const { field } = target;
  const isWhole = meaning === 'equal' || field.equalsByDefault;
  const isSyntax = value.quote === 'none';
  if (isSyntax && value.text.toLowerCase() === 'null' && (isWhole || !canHold(field, 'string'))) {
    return not(testOn(target, { kind: 'present' }));
  }
  const ends = isSyntax && (meaning === 'default' || !canHold(field, 'string')) && rangeEnds(value.text);
  if (ends) return rangeCondition(target, ends, context, true);
  const isPattern = isSyntax && meaning === 'default' && value.text.includes('*');
  if (!isPattern && (isWhole || !canHold(field, 'string'))) return equalCondition(target, value.text, context, true);
  const asText = textCondition([target], value, context);
  return asText && any([asText, equalCondition(target, value.text, context, false)]);
}
