import { planOf } from '../compile/compile.js';
import { asQueryValue, completionsOf, type Suggestion } from '../compile/completions.js';
import { all, any, type Condition, type Target, testOn } from '../compile/condition.js';
import { type Context, contextOf } from '../compile/context.js';
import { type Cursor, cursorOf } from '../compile/cursor.js';
import { keyPattern } from '../compile/probes.js';
import { SearchQueryError } from '../errors.js';
import { canHold } from '../fields/field.js';
import { ANYTHING } from '../fields/rules.js';
import type { AnyModel } from '../graph/models.js';
import { readRows } from '../sync/rows.js';
import { foldValue } from '../text/fold.js';
import { splitWords } from '../text/words.js';
import { type Atom, atomsOf } from '../values/atoms.js';
import { spaced } from '../values/format.js';
import { sharedOptions } from './fetch.js';
import { planFor } from './filters.js';
import { narrowed } from './narrow.js';
import { type Count, countOf, SCOPED_RULES, type ScopedOptions } from './page-options.js';
import { profileOf } from './profile.js';
import { addPlan, scopedFind } from './query.js';
import type { Intent } from './reads.js';

/** The options of `suggestSearch`. */
export interface SuggestOptions extends ScopedOptions {
  /** How many suggestions. Default 10, at most 100. */
  readonly limit?: Count;
}

/** Values are taken from this many matching documents, so that a keystroke costs the same in any collection. */
const SAMPLE_SIZE = 300;
/** Of a longer value, only the word being typed is offered. */
const LONGEST_VALUE = 80;

export async function suggestSearch(model: AnyModel, partial: unknown, given?: SuggestOptions): Promise<Suggestion[]> {
  const options = given ?? {};
  const strict = contextOf(profileOf(model), options, { ...SCOPED_RULES, limit: ANYTHING });
  // Half-typed text is faulty by nature.
  const context: Context = { ...strict, blank: 'all', syntax: { ...strict.syntax, strictSyntax: false } };
  const limit = countOf('limit', options.limit, 10, 100);
  const text = partial ?? '';
  if (typeof text !== 'string' && typeof text !== 'number') {
    throw new SearchQueryError('invalid_query', 'A search must be text, not a list or an object.');
  }
  const cursor = cursorOf(String(text), context);
  const fixed = completionsOf(cursor, context);
  const found = fixed.length < limit ? await fromDocuments(model, cursor, options, context) : [];
  return [...new Map([...fixed, ...found].map((each) => [each.query, each])).values()].slice(0, limit);
}

function targetsOf(cursor: Cursor, { catalog }: Context): Target[] {
  if (cursor.at === 'value') return cursor.target.field.type === 'boolean' ? [] : [cursor.target];
  if (cursor.at !== 'word' || foldValue(cursor.typed) === '') return [];
  return catalog.implicit.filter((field) => canHold(field, 'string')).map((field) => ({ field }));
}

async function fromDocuments(
  model: AnyModel,
  cursor: Cursor,
  options: SuggestOptions,
  context: Context,
): Promise<Suggestion[]> {
  const targets = targetsOf(cursor, context).filter(({ field }) => field.selector && !field.hidden);
  const [first] = targets;
  if (!first) return [];
  const typed = foldValue(cursor.typed);
  const sample = (condition: Condition) =>
    sampleOf(model, targets, all([planFor(model, cursor.rest, context).condition, condition]), options);
  const tally = new Tally();

  if (cursor.at === 'value' && cursor.isOpen && first.field.hash && first.key === undefined) {
    for (const atoms of await sample(testOn(first, { kind: 'present' }))) {
      tally.add(
        atoms
          .filter(({ atom }) => atom.key !== '' && atom.key.startsWith(typed))
          .map(({ atom }) => keySuggestion(cursor, atom.key, context)),
      );
    }
  }
  const keys = tally.take();
  for (const atoms of await sample(any(targets.map((target) => startsWith(target, typed))))) {
    tally.add(atoms.flatMap(({ target, atom }) => valueSuggestions(cursor, target, atom, context)));
  }
  return [...keys, ...tally.take()];
}

function wordsOf({ field }: Target, typed: string): string[] {
  return splitWords(typed, field.keepPunctuation || !canHold(field, 'string'));
}

function startsWith(target: Target, typed: string): Condition {
  const words = wordsOf(target, typed);
  if (words.length === 0) return testOn(target, { kind: 'present' });
  return all(words.map((word) => testOn(target, { kind: 'wordPattern', segments: [word, ''] })));
}

/** The values of the targets, document by document. */
async function sampleOf(model: AnyModel, targets: readonly Target[], condition: Condition, options: SuggestOptions) {
  let rows: Record<string, unknown>[] = [];
  const projection = Object.fromEntries(targets.map(({ field }) => [`arrangeable_values.${field.selector}`, 1]));
  const answer: Intent['answer'] = async (request, finding) => {
    rows = await readRows(model, await narrowed(request), {
      ...(sharedOptions(finding) as object),
      projection,
      limit: SAMPLE_SIZE,
      batchSize: SAMPLE_SIZE,
    });
    return [];
  };
  await addPlan(scopedFind(model, options), planOf({ condition, text: '' }, profileOf(model)), { answer });
  return rows.map(({ arrangeable_values: values }) =>
    targets.flatMap((target) => {
      const atoms = atomsOf(target.field, (values as Record<string, unknown> | undefined)?.[target.field.selector]);
      const keys = target.key === undefined ? undefined : keyPattern(target.key);
      return atoms.filter((atom) => keys?.test(atom.key) ?? true).map((atom) => ({ target, atom }));
    }),
  );
}

function keySuggestion({ before }: Cursor, key: string, { syntax: { separator } }: Context): Suggestion {
  const isPlain = /^[\p{L}\p{N}\p{M}_.]+$/u.test(key) && !/^(?:above|below|before|after)$/.test(key);
  const address = isPlain
    ? before + key
    : `${before.trimEnd().slice(0, -separator.length)}["${key.replace(/["\\]/g, '\\$&')}"]`;
  return { query: address + separator, label: key, kind: 'key' };
}

function valueSuggestions(cursor: Cursor, target: Target, atom: Atom, { syntax }: Context): Suggestion[] {
  const words = wordsOf(target, foldValue(cursor.typed));
  const typedStart = spaced(words).trimEnd();
  if (![atom.words, atom.joined?.inPlace ?? []].some((each) => spaced(each).includes(typedStart))) return [];
  const selector = cursor.at === 'word' ? target.field.selector + syntax.separator : '';
  const label = atom.original.trim().replace(/\s+/g, ' ');
  if (label.length <= LONGEST_VALUE && atom.words.length > 0) {
    return [
      {
        query: cursor.before + selector + (typeof atom.value === 'string' ? asQueryValue(label) : label),
        label,
        kind: 'value',
      },
    ];
  }
  const [word] = words;
  const completed = word && words.length === 1 ? atom.words.filter((each) => each.startsWith(word)) : [];
  return completed.map((each) => ({ query: cursor.before + asQueryValue(each), label: each, kind: 'value' }));
}

/** Orders suggestions by the number of documents that gave them, then shortest first. */
class Tally {
  private counts = new Map<string, { suggestion: Suggestion; count: number }>();

  add(ofOneDocument: readonly Suggestion[]): void {
    for (const [name, suggestion] of new Map(ofOneDocument.map((each) => [foldValue(each.query), each]))) {
      const entry = this.counts.get(name) ?? { suggestion, count: 0 };
      entry.count++;
      this.counts.set(name, entry);
    }
  }

  take(): Suggestion[] {
    const entries = [...this.counts.values()];
    this.counts = new Map();
    const order = (a: Suggestion, b: Suggestion) => a.label.length - b.label.length || (a.query < b.query ? -1 : 1);
    return entries
      .sort((a, b) => b.count - a.count || order(a.suggestion, b.suggestion))
      .map(({ suggestion }) => suggestion);
  }
}
