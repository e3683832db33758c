import { SearchQueryError } from '../errors.js';
import { Catalog } from '../fields/catalog.js';
import type { Field } from '../fields/field.js';
import { withBoxDeadline } from '../search/box.js';
import type { Bounds } from '../search/scope.js';
import { quoteForMessage } from '../text/escape.js';
import { type ByText, type Index, openIndex, requireLocation } from './indexes.js';
import { type Params, refuse } from './params.js';

/* A request's parameters and text decide some options of its search box: groups, distance, typos, pins and synonyms. */

/** Gives an option's value for a text. */
export type Ask = <Value>(option: ByText<Value>, text: string) => Promise<Value | undefined>;

/** The widgets send one text in several requests, and an app's function may read its database, so each is asked once. */
export function askingOnce(): Ask {
  const answers = new Map<unknown, Map<string, unknown>>();
  return async <Value>(option: ByText<Value>, text: string) => {
    if (typeof option !== 'function') return option;
    const byText = answers.get(option) ?? new Map<string, unknown>();
    answers.set(option, byText);
    // Resolved here, since a Mongoose query can be awaited only once.
    if (!byText.has(text)) byText.set(text, Promise.resolve((option as (text: string) => unknown)(text)));
    return ((await byText.get(text)) ?? undefined) as Value | undefined;
  };
}

/** Checks the parameters at once. The function that it returns asks the app, and gives the index for this request. */
export function prepareSetup(index: Index, params: Params, ask: Ask): (bounds: Bounds) => Promise<Index> {
  const { declared } = index;
  if (params.distinct && !declared.distinct) refuse(`The index "${index.name}" has no "distinct" path to group by.`);
  const near = nearOption(index, params);
  const searched = restrictedFields(index, params);

  return async (bounds) => {
    // The clock starts first, so that it also bounds the wait for the app.
    withBoxDeadline({ ...index.options, ...bounds });
    const [pin, synonyms, oneWaySynonyms] = await Promise.all([
      ask(declared.pin, params.query),
      params.synonyms ? ask(declared.synonyms, params.query) : [],
      params.synonyms ? ask(declared.oneWaySynonyms, params.query) : {},
    ]);
    const opened = openIndex(index.name, declared, {
      pin,
      synonyms,
      oneWaySynonyms,
      near,
      ...(params.distinct === false && { distinct: null }),
      ...(!params.typoTolerance && { typos: false }),
    });
    const context = searched ? { ...opened.context, catalog: new Catalog(searched) } : opened.context;
    return { ...opened, context, options: withBoxDeadline({ ...opened.options, ...bounds }) };
  };
}

function nearOption(index: Index, { aroundLatLng: point, aroundRadius, insideBoundingBox }: Params) {
  if (!point) return undefined;
  const path = requireLocation(index, 'aroundLatLng');
  // Once the map is moved, what it shows takes the place of the circle.
  const hasRadius = aroundRadius !== undefined && insideBoundingBox.length === 0;
  return { path, point, ...(hasRadius && { within: aroundRadius }) };
}

function restrictedFields({ name, context }: Index, params: Params): Field[] | undefined {
  if (params.restrictSearchableAttributes.length === 0) return undefined;
  const named = new Set<Field>();
  for (const attribute of new Set(params.restrictSearchableAttributes)) {
    const fields = context.catalog.coveredBy(attribute);
    if (fields.length === 0) {
      const problem = `"restrictSearchableAttributes" names ${quoteForMessage(attribute)}`;
      throw new SearchQueryError('unknown_selector', `${problem}, which the index "${name}" does not search.`);
    }
    for (const field of fields) named.add(field);
  }
  return context.catalog.fields.filter((field) => named.has(field));
}
