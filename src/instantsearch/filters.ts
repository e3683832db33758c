import { SearchQueryError } from '../errors.js';
import { choiceCondition, type Refinement } from '../facets/refinements.js';
import { canHold } from '../fields/field.js';
import { all, any, type Condition, NOTHING, not, type Target, testOn } from '../resolve/condition.js';
import { quoteForMessage } from '../text/escape.js';
import { type FilterTerm, parseFilters } from './filter-syntax.js';
import { insideBoxes } from './geo.js';
import { type Index, requireLocation } from './indexes.js';
import { type Params, refuse } from './params.js';

const NUMBER = String.raw`[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;
const IS_NUMBER = new RegExp(`^${NUMBER}$`, 'i');
const COMPARISON = new RegExp(String.raw`^([^<>=!]+)(<=|>=|!=|<|>|=)\s*(${NUMBER})\s*$`, 'i');
const BETWEEN = new RegExp(String.raw`^([^:]+):\s*(${NUMBER})\s+TO\s+(${NUMBER})\s*$`, 'i');
const BOUNDS: Readonly<Record<string, readonly string[]>> = {
  '<': ['lt'],
  '<=': ['lte'],
  '>': ['gt'],
  '>=': ['gte'],
  '=': ['gte', 'lte'],
  '!=': ['gte', 'lte'],
};

/**
 * A request's filters. They have no target, so they bound every count: InstantSearch sends a request of its own for
 * each facet that is to be counted without its refinement.
 */
export function refinementsOf(params: Params, index: Index): Refinement[] {
  const { facetFilters, numericFilters, filters, insideBoundingBox: boxes } = params;
  const conditions = [
    ...facetFilters.map((group) => any(group.map((filter) => facetCondition(filter, index)))),
    ...numericFilters.map((group) => any(group.map((filter) => comparison(parseNumericFilter(filter), index)))),
  ];
  if (filters) conditions.push(parseFilters(filters, (term) => termCondition(term, index)));
  if (boxes.length > 0) conditions.push(insideBoxes(requireLocation(index, 'insideBoundingBox'), boxes));
  return conditions.map((condition) => ({ condition }));
}

/** One of `facetFilters`: `color:red`, `color:-red` for all but red, `size:\-1` for -1, or `size:-\-1` for all but -1. */
export function parseFacetFilter(filter: string, index: Index): { name: string; value: string; isNegated: boolean } {
  // A value may have colons, and so may the name of a hash key.
  const listed = [...index.facets.keys()].filter((name) => filter.startsWith(`${name}:`));
  const name = listed.sort((a, b) => b.length - a.length)[0] ?? filter.split(':', 1)[0] ?? '';
  if (name === filter) refuse(`The facet filter ${quoteForMessage(filter)} is not of the form "facet:value".`);
  const value = filter.slice(name.length + 1);
  return { name, value: value.replace(/^-?(?:\\(?=-))?/, ''), isNegated: value.startsWith('-') };
}

export function listedTarget(targets: ReadonlyMap<string, Target>, name: string, index: Index): Target {
  const target = targets.get(name);
  if (target) return target;
  throw new SearchQueryError('unknown_selector', `The index "${index.name}" has no facet ${quoteForMessage(name)}.`);
}

function facetCondition(filter: string, index: Index): Condition {
  const { name, value, isNegated } = parseFacetFilter(filter, index);
  const equal = equality(name, listedTarget(index.facets, name, index), value, index);
  return isNegated ? not(equal) : equal;
}

/** A term of `filters` reaches what `facetFilters` and `numericFilters` do, and the id that every hit shows. */
function termCondition(term: FilterTerm, index: Index): Condition {
  const { name, operator, value, to } = term;
  if (operator !== ':' || to !== undefined) return comparison(term, index);
  if (name === 'objectID') return idCondition(value, index);
  return equality(name, listedTarget(index.facets, name, index), value, index);
}

function equality(name: string, target: Target, value: string, { context }: Index): Condition {
  // No document has a blank value.
  return choiceCondition(name, target, value, context) ?? NOTHING;
}

function idCondition(id: string, { model }: Index): Condition {
  try {
    return { kind: 'filter', filter: model.find().cast(model, { _id: id }), raw: `objectID:${id}` };
  } catch (error) {
    // No document has such an id.
    if (error instanceof model.base.Error.CastError) return NOTHING;
    throw error;
  }
}

/** One of `numericFilters`: `price>=10` or `price:10 TO 20`. */
function parseNumericFilter(filter: string): FilterTerm {
  const [, compared, operator = '', value = ''] = COMPARISON.exec(filter) ?? [];
  if (compared) return { name: compared.trim(), operator, value };
  const [, bounded, from = '', to = ''] = BETWEEN.exec(filter) ?? [];
  if (bounded) return { name: bounded.trim(), operator: ':', value: from, to };
  return refuse(`The numeric filter ${quoteForMessage(filter)} is not understood.`);
}

function comparison(term: FilterTerm, index: Index): Condition {
  const { name, operator, value, to = value } = term;
  const target = listedTarget(index.comparable, name, index);
  const notNumber = [value, to].find((text) => !IS_NUMBER.test(text));
  if (notNumber !== undefined)
    refuse(`${quoteForMessage(name)} is compared with ${quoteForMessage(notNumber)}, which is not a number.`);
  // Algolia reads true as 1 and false as 0.
  const isFlag = target.field.type === 'boolean' && (operator === '=' || operator === '!=');
  const within = isFlag ? equality(name, target, value, index) : rangeCondition(term, target, index);
  return operator === '!=' ? all([testOn(target, { kind: 'present' }), not(within)]) : within;
}

/** A date is compared as its milliseconds. */
function rangeCondition({ name, operator, value, to }: FilterTerm, target: Target, index: Index): Condition {
  const isDate = target.field.type === 'date';
  if (!isDate && !canHold(target.field, 'number')) refuse(`${quoteForMessage(name)} is neither a number nor a date.`);
  const ends = BOUNDS[operator]?.map((bound) => [bound, value]) ?? Object.entries({ gte: value, lte: to });
  const range = Object.fromEntries(ends.map(([bound, text]) => [bound, isDate ? new Date(Number(text)) : text]));
  return choiceCondition(name, target, range, index.context) ?? NOTHING;
}
