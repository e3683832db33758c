import type { Document, Schema } from 'mongoose';
import { compile } from '../compile/compile.js';
import { type Condition, positiveTests, type Test } from '../compile/condition.js';
import { contextOf, type Vocabulary } from '../compile/context.js';
import { evaluate } from '../compile/evaluate.js';
import { entriesMatching } from '../compile/highlights.js';
import { SearchQueryError } from '../errors.js';
import { Catalog } from '../fields/catalog.js';
import type { SearchOptions } from '../fields/options.js';
import { currentDefaults } from '../fields/settings.js';
import { buildGraph } from '../graph/build.js';
import { declarationOf } from '../graph/declaration.js';
import { type AnyModel, baseOf, isModel } from '../graph/models.js';
import { registryVersion } from '../graph/registry.js';
import type { SearchQuery } from '../query/input.js';
import { profileOf } from '../search/profile.js';
import { quoteForMessage } from '../text/escape.js';
import { LongNumber } from '../text/numbers.js';
import { isLive } from '../values/gather.js';
import { recordOf } from '../values/record.js';
import type { Branch } from '../values/steps.js';
import { placeOf } from './loaded.js';
import { type Known, View } from './view.js';

/** What is searchable on a document or a subdocument. */
interface Subject extends Vocabulary {
  readonly root: Branch<AnyModel>;
}

const embedded = new WeakMap<Schema, { model: AnyModel | undefined; version: number; subject: Subject }>();

function subjectOf(document: Document): Subject {
  const { constructor: owner } = placeOf(document).owner;
  const model = isModel(owner) ? owner : undefined;
  if (model && document.constructor === model) {
    const profile = profileOf(model);
    return { ...profile, root: profile.store.graph.root };
  }
  return embeddedSubject(document.schema, model);
}

function embeddedSubject(schema: Schema, model: AnyModel | undefined): Subject {
  const version = registryVersion();
  const known = embedded.get(schema);
  if (known && known.model === model && known.version === version) return known.subject;
  const { root, fields } = buildGraph({ schema, modelName: model?.modelName, model: model && baseOf(model) });
  const subject = {
    root,
    catalog: new Catalog(fields),
    settings: declarationOf(schema)?.settings ?? currentDefaults(),
  };
  embedded.set(schema, { model, version, subject });
  return subject;
}

/** No value leaves memory, so long numbers need not become the driver's type. */
const keepLong = (text: string) => new LongNumber(text);

const WORD_TESTS: readonly Test['kind'][] = ['word', 'stem', 'typo', 'wordPattern'];

function knownFor(view: View, { field, test }: Extract<Condition, { kind: 'test' }>): Known | undefined {
  const known = view.of(field);
  const isAboutWords = WORD_TESTS.includes(test.kind) || (test.kind === 'phrase' && test.words.length === 1);
  const isEnough = !known?.isWordsOnly || isAboutWords || (test.kind === 'present' && known.atoms.length > 0);
  return isEnough ? known : undefined;
}

function undecided(part: Condition): SearchQueryError {
  if (part.kind === 'filter') {
    return new SearchQueryError(
      'unsupported',
      `${quoteForMessage(part.raw)} gives a filter that only the server can run. Use searchFor.`,
    );
  }
  const path = part.kind === 'test' ? part.field.path : '';
  const fix = "Select and populate it, or load the document with .select('+arrangeable_values').";
  return new SearchQueryError(
    'not_loaded',
    `This document was loaded without "${path}", which the search needs. ${fix}`,
  );
}

function matches(document: Document, { root, settings }: Subject, condition: Condition): boolean {
  const view = new View(document, root, settings.separator);
  const verdict = evaluate(condition, (test) => {
    const known = knownFor(view, test);
    return known ? recordOf(test.field, known.atoms, keepLong) : 'unknown';
  });
  if (typeof verdict !== 'boolean') throw undecided(verdict);
  return verdict;
}

export function matchesSearch(document: Document, query: unknown, options?: SearchOptions): boolean {
  const subject = subjectOf(document);
  return matches(document, subject, compile(query, contextOf(subject, options)).condition);
}

export function valuesMatching(document: Document, query: unknown, options?: SearchOptions): string[] {
  const subject = subjectOf(document);
  const { separator } = subject.settings;
  const { condition } = compile(query, contextOf(subject, options));
  const view = new View(document, subject.root, separator);
  const lacking = positiveTests(condition).find((test) => !knownFor(view, test));
  if (lacking) throw undecided(lacking);
  return [...entriesMatching(condition, (field) => view.of(field)?.atoms ?? [], keepLong, separator)];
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
  const [first] = documents;
  if (!first) return [];
  if (!documents.every(isLive)) {
    throw new SearchQueryError('unsupported', 'searchIn takes Mongoose documents, since a lean object has no schema.');
  }
  // The array's own schema covers every discriminator in it.
  const { schema } = (subdocuments as { $schemaType?(): { schema?: Schema } }).$schemaType?.() ?? {};
  const { constructor: owner } = placeOf(first).owner;
  const subject =
    schema && first.constructor !== owner
      ? embeddedSubject(schema, isModel(owner) ? owner : undefined)
      : subjectOf(first);
  const { condition } = compile(query, contextOf(subject, options));
  return documents.filter((document) => matches(document, subject, condition));
}
