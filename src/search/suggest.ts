import { all } from '../compile/condition.js';
import { type Context, contextOf } from '../compile/context.js';
import { cursorOf } from '../compile/suggest/cursor.js';
import { keySource } from '../compile/suggest/keys.js';
import { conditionBesides, endsNegated, withRoomToComplete } from '../compile/suggest/last-term.js';
import type { Suggestion } from '../compile/suggest/suggestion.js';
import { syntaxSuggestions } from '../compile/suggest/syntax.js';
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

  const byQuery = new Map(syntaxSuggestions(cursor, context).map((each) => [each.query, each]));
  const isNegated = endsNegated(String(text), context);
  for (const source of [keySource(cursor, context), valueSource(cursor, context)]) {
    if (!source || byQuery.size >= limit) continue;
    const condition = all([conditionBesides(cursor.finished, context), source.condition]);
    const sample = await sampleOf(model, source.wanted, condition, options);
    for (const each of source.suggest(sample).slice(0, limit)) {
      // The documents that have a value do not show that any is left without it.
      const isUnsure = isNegated && each.kind === 'value';
      if (isUnsure && !(await findsAny(model, planFor(model, each.query, withRoomToComplete(context)), options)))
        continue;
      if (!byQuery.has(each.query)) byQuery.set(each.query, each);
    }
  }
  return [...byQuery.values()].slice(0, limit);
}
