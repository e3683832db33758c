import type { IndexOptions, Schema } from 'mongoose';
import { SearchDefinitionError } from '../errors.js';
import type { Field } from '../fields/field.js';
import { EMBEDDED_UNDER, KEYS, LINKS, PENDING, SIGNATURE, sortPath, TEXT_DIGEST } from '../values/format.js';
import type { AnyModel } from './models.js';
import { collectionSettings, prefixFault } from './settings.js';
import { type Store, storeOf } from './store.js';

export type IndexSpec = [keys: Record<string, 1 | -1>, options: IndexOptions];

/** The indexes that a collection needs. */
export function indexesOf({ model, graph, relations }: Store): IndexSpec[] {
  return specsOf(model.schema, graph.fields, relations.length > 0);
}

/** Mongoose may ask before a related model is defined. Until then, the indexes that need no graph will do. */
export function indexesKnownFor(model: AnyModel): IndexSpec[] {
  try {
    return indexesOf(storeOf(model));
  } catch (error) {
    if (!(error instanceof SearchDefinitionError)) throw error;
    // An index on a wrong prefix would outlast the mistake, and one on an array would refuse every write.
    return prefixFault(model.schema) ? [] : specsOf(model.schema, [], true);
  }
}

function specsOf(schema: Schema, fields: readonly Field[], hasRelations: boolean): IndexSpec[] {
  const prefix = Object.fromEntries(collectionSettings(schema).indexPrefix.map((path) => [path, 1 as const]));
  // An index with a collation cannot bound a prefix.
  const binary = schema.get('collation') ? { collation: { locale: 'simple' } } : {};
  // Ties fall to ascending `_id` either way, so neither index can be read backwards as the other.
  const sortIndexes = (field: Field) =>
    ([1, -1] as const).map((way): IndexSpec => [{ ...prefix, [sortPath(field, way)]: way, _id: 1 }, {}]);
  // Not `sparse`, which the planner ignores under the strict Stable API.
  const whereSet = (path: string, more?: IndexSpec[0]): IndexSpec => [
    { [path]: 1, ...more },
    { ...binary, partialFilterExpression: { [path]: { $exists: true } } },
  ];
  // It finds the documents that have yet to be embedded, and the vector that a text has already.
  const embeddings: IndexSpec[] = [[{ [EMBEDDED_UNDER]: 1, [TEXT_DIGEST]: 1 }, { ...binary }]];
  // It finds a tenant's vectors. The key index would reach each document once for every key.
  if (Object.keys(prefix).length > 0) embeddings.push([{ ...prefix, [EMBEDDED_UNDER]: 1 }, {}]);
  return [
    [{ ...prefix, [KEYS]: 1 }, { ...binary }],
    whereSet(PENDING),
    // By it `sync` finds the documents whose signature is not that of their model or discriminator.
    whereSet(SIGNATURE, { [schema.get('discriminatorKey') ?? '__t']: 1 }),
    ...(hasRelations ? [whereSet(LINKS)] : []),
    ...(collectionSettings(schema).meaning ? embeddings : []),
    ...fields.filter((field) => field.sortIndex).flatMap(sortIndexes),
  ];
}

/** The name that MongoDB gives an index. */
export function indexName(keys: Readonly<Record<string, unknown>>): string {
  return Object.entries(keys).flat().join('_');
}
