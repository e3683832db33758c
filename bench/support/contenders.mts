import { type Connection, type Model, Schema } from 'mongoose';
import { type FieldOptions, searchable } from 'mongoose-search-magic';
import type { Sense } from './wordnet.mjs';

/** Words that must all match, in one field or in any. */
export interface Question {
  readonly words: readonly string[];
  readonly field?: keyof Sense;
}

export const MEASURES = ['first page', 'count', 'sorted page', 'ranked top 20'] as const;
export type Measure = (typeof MEASURES)[number];

/** One way to search. A measure that it cannot serve is missing. */
export type Contender = Partial<Record<Measure, (question: Question) => PromiseLike<unknown>>>;

export const PAGE = 20;

export const senseSchema = () => new Schema({ title: String, gloss: String });

export function ourModel(connection: Connection, name: string, match: FieldOptions['match'] = 'fragment') {
  return connection.model(name, searchable(senseSchema(), { searchOn: { title: { match }, gloss: { match } } }), name);
}

export function textModel(connection: Connection, name: string) {
  return connection.model(name, senseSchema().index({ title: 'text', gloss: 'text' }), name);
}

export function textOf({ words, field }: Question): string {
  return words.map((word) => (field ? `${field}:${word}` : word)).join(' ');
}

export function ours(model: ReturnType<typeof ourModel>): Contender {
  const search = (question: Question) => model.searchFor(textOf(question));
  return {
    'first page': (question) => search(question).limit(PAGE).lean(),
    count: (question) => search(question).countDocuments(),
    'sorted page': (question) => search(question).arrange('title').limit(PAGE).lean(),
    'ranked top 20': (question) => search(question).byRelevance().limit(PAGE).lean(),
  };
}

// biome-ignore lint/suspicious/noExplicitAny: the peers' models differ only in what the filter reads.
function filtering(model: Model<any>, filterOf: (question: Question) => object, hidden = ''): Contender {
  const find = (question: Question) => model.find(filterOf(question)).select(hidden);
  return {
    'first page': (question) => find(question).limit(PAGE).lean(),
    count: (question) => model.countDocuments(filterOf(question)),
    'sorted page': (question) => find(question).sort({ title: 1, _id: 1 }).limit(PAGE).lean(),
  };
}

/** Quotes are how `$text` requires every word. It knows no fields, so a regex narrows it to one. */
export function text(model: ReturnType<typeof textModel>): Contender {
  const filterOf = ({ words, field }: Question) => ({
    $text: { $search: words.length > 1 ? words.map((word) => `"${word}"`).join(' ') : words.join('') },
    ...(field && { [field]: new RegExp(words.join('|'), 'i') }),
  });
  const ranked = (question: Question) =>
    model
      .find(filterOf(question))
      .sort({ score: { $meta: 'textScore' } })
      .limit(PAGE)
      .lean();
  return { ...filtering(model, filterOf), 'ranked top 20': ranked };
}

export function regex(model: ReturnType<typeof textModel>): Contender {
  return filtering(model, ({ words, field }) => ({
    $and: words.map((word) => ({
      $or: (field ? [field] : ['title', 'gloss']).map((path) => ({ [path]: new RegExp(word, 'i') })),
    })),
  }));
}

export function arrayModel(connection: Connection, name: string) {
  return connection.model(name, senseSchema().add({ entries: [String] }), name);
}

export function withEntries(sense: Sense): Sense & { entries: string[] } {
  const entriesOf = (field: keyof Sense) => wordsOf(sense[field]).map((word) => `${field}:${word}`);
  return { ...sense, entries: [...new Set([...entriesOf('title'), ...entriesOf('gloss')])] };
}

/** The way of the Ruby gem search_magic: `$all` of regexes on an array without an index. */
export function arrayScan(model: ReturnType<typeof arrayModel>): Contender {
  const filterOf = ({ words, field }: Question) => ({
    entries: { $all: words.map((word) => new RegExp(`^${field ?? '[^:]+'}:.*${word}`, 'i')) },
  });
  return filtering(model, filterOf, '-entries');
}

export function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[a-z0-9]+/g) ?? [];
}
