import type { Document } from 'mongoose';
import { SearchQueryError } from '../errors.js';
import type { SearchOptions } from '../fields/options.js';
import { entriesMatching } from '../highlight/entries.js';
import { evaluate } from '../plan/evaluate.js';
import type { SearchQuery } from '../query/input.js';
import { compile } from '../resolve/compile.js';
import { type Condition, positiveTests } from '../resolve/condition.js';
import { contextOf } from '../resolve/context.js';
import { quoteForMessage } from '../text/escape.js';
import { LongNumber } from '../text/numbers.js';
import { isLive } from '../values/gather.js';
import { recordOf } from '../values/record.js';
import { placeOf } from './place.js';
import { type Subject, subjectOf, subjectsAmong } from './subject.js';
import { View } from './view.js';

export function matchesSearch(document: Document, query: unknown, options?: SearchOptions): boolean {
  const subject = subjectOf(document);
  return matches(document, subject, conditionFor(subject, query, options));
}

export function valuesMatching(document: Document, query: unknown, options?: SearchOptions): string[] {
  const subject = subjectOf(document);
  const { separator } = subject.settings;
  const condition = conditionFor(subject, query, options);
  const view = new View(document, subject.root, separator);
  const lacking = positiveTests(condition).find((test) => !view.deciding(test));
  if (lacking) throw undecided(document, lacking);
  return [...entriesMatching(condition, (field) => view.of(field)?.atoms ?? [], separator)];
}

/**
 * The subdocuments that match a search, in their order. Neither the parent's schema nor theirs needs the plugin:
 * without it, all their paths are searched.
 * @throws SearchQueryError if the search needs a relation that is not populated.
 */
export function searchIn<Subdocument extends object>(
  subdocuments: Iterable<Subdocument>,
  query: SearchQuery,
  options?: SearchOptions,
): Subdocument[] {
  const documents = Array.from(subdocuments ?? []).filter(Boolean) as (Subdocument & Document)[];
  if (!(Symbol.iterator in Object(subdocuments ?? [])) || !documents.every(isLive)) {
    throw new SearchQueryError(
      'unsupported',
      'searchIn takes an array of Mongoose documents: a lean object has no schema.',
    );
  }
  const subjectFor = subjectsAmong(documents);
  const conditions = new Map<Subject, Condition>();
  return documents.filter((document) => {
    const subject = subjectFor(document);
    const condition = conditions.get(subject) ?? conditionFor(subject, query, options);
    conditions.set(subject, condition);
    return matches(document, subject, condition);
  });
}

function conditionFor(subject: Subject, query: unknown, options: SearchOptions | undefined): Condition {
  return compile(query, contextOf(subject, options)).condition;
}

function matches(document: Document, { root, settings }: Subject, condition: Condition): boolean {
  const view = new View(document, root, settings.separator);
  const verdict = evaluate(condition, (test) => {
    const known = view.deciding(test);
    return known ? recordOf(test.field, known.atoms, keepLong) : 'unknown';
  });
  if (typeof verdict !== 'boolean') throw undecided(document, verdict);
  return verdict;
}

/** No value leaves memory, so long numbers need not become the driver's type. */
const keepLong = (text: string) => new LongNumber(text);

function undecided(document: Document, part: Condition): SearchQueryError {
  if (part.kind === 'filter') {
    const message = `${quoteForMessage(part.raw)} gives a filter that only the server can run. Use searchFor.`;
    return new SearchQueryError('unsupported', message);
  }
  const field = part.kind === 'test' ? part.field : undefined;
  const isStored = field?.selector && placeOf(document).owner === document;
  const fix = `Select and populate it${isStored ? ", or load the document with .select('+arrangeable_values')" : ''}.`;
  const message = `This document was loaded without "${field?.path}", which the search needs. ${fix}`;
  return new SearchQueryError('not_loaded', message);
}
