import { SearchQueryError } from '../errors.js';
import { planFor } from '../execute/filters.js';
import { profileOf } from '../execute/profile.js';
import { ANYTHING } from '../fields/rules.js';
import { withTimeLeft } from '../mongo/commands.js';
import { withDeadline } from '../mongo/options.js';
import { all } from '../resolve/condition.js';
import { type Context, contextOf } from '../resolve/context.js';
import type { AnyModel } from '../schema/models.js';
import { boxOf, boxShapeOf } from '../search/box.js';
import { type Count, countOf } from '../search/page-options.js';
import { SCOPED_RULES, type ScopedOptions } from '../search/scope.js';
import { inSlices } from '../text/slices.js';
import { type Cursor, cursorOf } from './cursor.js';
import { keySource } from './keys.js';
import { conditionBesides, endsNegated, withRoomToComplete } from './last-term.js';
import { findsAny, sampleOf } from './sample.js';
import type { Suggestion } from './suggestion.js';
import { syntaxSuggestions } from './syntax.js';
import type { Completion } from './tally.js';
import { valueSource } from './values.js';

/** The options of `suggestSearch`. */
export interface SuggestOptions extends ScopedOptions {
  /** How many suggestions. Default 10, at most 100. */
  readonly limit?: Count;
}

export async function suggestSearch(model: AnyModel, partial: unknown, given?: SuggestOptions): Promise<Suggestion[]> {
  const strict = contextOf(profileOf(model), given, { ...SCOPED_RULES, limit: ANYTHING });
  const options = withDeadline(given ?? {});
  // Half-typed text is faulty by nature.
  const context: Context = { ...strict, syntax: { ...strict.syntax, strictSyntax: false } };
  const limit = countOf('limit', options.limit, 10, 100);
  const text = partial ?? '';
  if (typeof text !== 'string' && typeof text !== 'number') {
    throw new SearchQueryError('invalid_query', 'A search must be text, not a list or an object.');
  }
  const asTyped = await suggestionsFor(model, String(text), limit, options, context);
  if (asTyped.length > 0 || options.typos === false) return asTyped;
  const corrected = await correctedText(model, String(text), options, context);
  return corrected === null ? [] : suggestionsFor(model, corrected, limit, options, withRoomToComplete(context));
}

async function correctedText(model: AnyModel, text: string, options: SuggestOptions, context: Context) {
  if (text.trim() === '') return null;
  const box = { ...options, relax: ['spelling' as const], select: '_id', lean: true };
  const shape = boxShapeOf({ highlight: false, countUpTo: 1 }, context);
  return (await boxOf(model, text, { ...box, meaning: false }, { ...context, typos: false }, shape)).page.didYouMean;
}

async function suggestionsFor(
  model: AnyModel,
  text: string,
  limit: number,
  options: SuggestOptions,
  context: Context,
): Promise<Suggestion[]> {
  const cursor = cursorOf(text, context);
  if (!cursor) return [];

  const syntax = syntaxSuggestions(cursor, context);
  const mayGoOn = cursor.at === 'word' && cursor.earlier.length > 0;
  const found = syntax.length < limit || mayGoOn ? await fromDocuments(model, cursor, limit, options, context) : [];
  // In the middle of a title its completions matter more than selectors, but they leave room for some.
  const leading = found.filter(({ goesOn }) => goesOn).slice(0, Math.ceil(limit / 2));
  return distinguished([...leading, ...syntax, ...found]).slice(0, limit);
}

/** Each query once. A label that an earlier suggestion has gets its field beside it: `Linen`, then `Linen (tag)`. */
function distinguished(suggestions: readonly (Suggestion & Pick<Completion, 'selector'>)[]): Suggestion[] {
  const byQuery = new Map<string, Suggestion>();
  const labels = new Set<string>();
  for (const { query, label: plain, kind, selector } of suggestions) {
    const choices = selector ? [plain, `${plain} (${selector})`] : [plain];
    const label = choices.find((each) => !labels.has(each.toLowerCase()));
    if (label === undefined || byQuery.has(query)) continue;
    labels.add(label.toLowerCase());
    byQuery.set(query, { query, label, kind });
  }
  return [...byQuery.values()];
}

async function fromDocuments(
  model: AnyModel,
  cursor: Cursor,
  limit: number,
  options: SuggestOptions,
  context: Context,
): Promise<Completion[]> {
  // The documents that have a value do not show that any is left once it is excluded.
  const isNegated = endsNegated(cursor.before, context);
  const isDeadEnd = async ({ kind, query, mayBeDeadEnd }: Completion) =>
    (mayBeDeadEnd || (isNegated && kind === 'value')) &&
    !(await findsAny(model, planFor(model, query, withRoomToComplete(context)), options));

  const found: Completion[] = [];
  for (const source of [keySource(cursor, context), valueSource(cursor, context)]) {
    if (!source || found.length >= limit) continue;
    const condition = all([conditionBesides(cursor.finished, context), source.condition]);
    const sample = await sampleOf(model, source.wanted, condition, options);
    const completions = await inSlices(source.suggest(sample), () => withTimeLeft(model, options));
    // One to spare, for a dead end.
    for (const completion of completions.slice(0, limit + 1)) {
      if (!(await isDeadEnd(completion))) found.push(completion);
    }
  }
  return found;
}
