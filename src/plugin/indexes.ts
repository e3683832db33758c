import type { Schema } from 'mongoose';
import { indexesKnownFor, indexName } from '../graph/indexes.js';
import type { AnyModel } from '../graph/models.js';
import { collectionOf } from '../sync/job.js';

/** One schema may serve a model on each of many connections, of which any will do to find its indexes. */
const latestModels = new WeakMap<Schema, AnyModel>();
/** The names of the indexes that Mongoose was last told of. */
const declared = new WeakMap<Schema, ReadonlySet<string>>();

/**
 * `schema.index()` would not do: which indexes there are depends on other models, and Mongoose would copy them into
 * every schema that embeds this one, and once more for each discriminator.
 */
export function declareIndexes(model: AnyModel): void {
  const { schema } = model;
  const isDeclared = latestModels.has(schema);
  latestModels.set(schema, model);
  if (isDeclared) return;
  const appIndexes = schema.indexes.bind(schema);
  schema.indexes = () => {
    const own = indexesKnownFor(latestModels.get(schema) ?? model);
    declared.set(schema, new Set(own.map(([keys]) => indexName(keys))));
    return [...appIndexes(), ...own];
  };
}

/** A discriminator or a related model that is defined after `autoIndex` has run can call for more indexes. */
export function createLateIndexes(model: AnyModel): void {
  const { schema, db, base } = model;
  const known = declared.get(schema);
  if (!known || !(schema.get('autoIndex') ?? db.config.autoIndex ?? base.get('autoIndex'))) return;
  const late = indexesKnownFor(model).filter(([keys]) => !known.has(indexName(keys)));
  declared.set(schema, new Set([...known, ...late.map(([keys]) => indexName(keys))]));
  for (const [keys, options] of late) {
    Promise.resolve()
      .then(() => collectionOf(model).createIndex(keys, options as object))
      .catch((error: unknown) => model.emit('index', error));
  }
}
