import { all } from '../compile/condition.js';
import { type Context, contextOf } from '../compile/context.js';
import { type Cursor, cursorOf } from '../compile/suggest/cursor.js';
import { keySource } from '../compile/suggest/keys.js';
import { conditionBesides, endsNegated, withRoomToComplete } from '../compile/suggest/last-term.js';
import type { Suggestion } from '../compile/suggest/suggestion.js';
import { syntaxSuggestions } from '../compile/suggest/syntax.js';
import type { Candidate } from '../compile/suggest/tally.js';
import { valueSource } from '../compile/suggest/values.js';
import { SearchQueryError } from '../errors.js';
import { ANYTHING } from '../fields/rules.js';
import type { AnyModel } from '../graph/models.js';
import { planFor } from './filters.js';
import { type Count, countOf, SCOPED_RULES, type ScopedOptions } from './page-options.js';
import { profileOf } from './profile.js';
import { findsAny, sampleOf } from './sample.js';

/** The options of `suggestSearch`. */
export interface SuggestOptions extends ScopedOptions {
  /** How many suggestions. Default 10, at most 100. */
  readonly limit?: Count;
}

export async function suggestSearch(model: AnyModel, partial: unknown, given?: SuggestOptions): Promise<Suggestion[]> {
  const options = given ?? {};
  const strict = contextOf(profileOf(model), options, { ...SCOPED_RULES, limit: ANYTHING });
  // Half-typed text is faulty by nature.
  const context: Context = { ...strict, syntax: { ...strict.syntax, strictSyntax: false } };
  const limit = countOf('limit', options.limit, 10, 100);
  const text = partial ?? '';
  if (typeof text !== 'string' && typeof text !== 'number') {
    throw new SearchQueryError('invalid_query', 'A search must be text, not a list or an object.');
  }
  const cursor = cursorOf(String(text), context);
  if (!cursor) return [];

  const syntax = syntaxSuggestions(cursor, context);
  const mayGoOn = cursor.at === 'word' && cursor.earlier.length > 0;
  const found = syntax.length < limit || mayGoOn ? await fromDocuments(model, cursor, limit, options, context) : [];
  // In the middle of a title its completions matter more than selectors, but they leave room for some.
  const leading = found.filter(({ goesOn }) => goesOn).slice(0, Math.ceil(limit / 2));
  const byQuery = new Map<string, Suggestion>();
  for (const { query, label, kind } of [...leading, ...syntax, ...found]) {
    if (!byQuery.has(query)) byQuery.set(query, { query, label, kind });
  }
  return [...byQuery.values()].slice(0, limit);
}

async function fromDocuments(
  model: AnyModel,
  cursor: Cursor,
  limit: number,
  options: SuggestOptions,
  context: Context,
): Promise<Candidate[]> {
  // The documents that have a value do not show that any is left once it is excluded.
  const isNegated = endsNegated(cursor.before, context);
  const isDeadEnd = async ({ kind, query }: Candidate) =>
    isNegated &&
    kind === 'value' &&
    !(await findsAny(model, planFor(model, query, withRoomToComplete(context)), options));

  const found: Candidate[] = [];
  for (const source of [keySource(cursor, context), valueSource(cursor, context)]) {
    if (!source || found.length >= limit) continue;
    const condition = all([conditionBesides(cursor.finished, context), source.condition]);
    const sample = await sampleOf(model, source.wanted, condition, options);
    for (const candidate of source.suggest(sample).slice(0, limit)) {
      if (!(await isDeadEnd(candidate))) found.push(candidate);
    }
  }
  return found;
}
