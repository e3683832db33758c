import type { Connection, Schema } from 'mongoose';
import { collectionOf } from '../mongo/collection.js';
import { noteIndexBuild } from '../mongo/index-builds.js';
import { indexesKnownFor, indexName } from '../schema/indexes.js';
import type { AnyModel } from '../schema/models.js';
import { mustWaitForCollection, settingOf } from './auto-index.js';

/** One schema may serve a model on each of many connections. They need the same indexes, so the latest is asked. */
const latestModels = new WeakMap<Schema, AnyModel>();
/** The names of the indexes whose build has been asked for. `all`: `autoIndex` has yet to run, and will build every one. */
const requested = new WeakMap<AnyModel, ReadonlySet<string> | 'all'>();
const dueForCheck = new WeakSet<Connection>();

/**
 * Adds the search indexes to what `schema.indexes()` returns.
 * `schema.index()` would not do: which indexes there are depends on other models, and Mongoose would copy them into
 * every schema that embeds this one, and once more for each discriminator.
 */
export function declareIndexes(model: AnyModel): void {
  const { schema } = model;
  // Where a later discriminator brings the plugin, the base model's `autoIndex` may have run already.
  requested.set(model, Object.hasOwn(model, '$init') && Reflect.get(model, '$init') ? new Set() : 'all');
  if (!latestModels.has(schema)) {
    const appIndexes = schema.indexes.bind(schema);
    schema.indexes = () => [...appIndexes(), ...indexesKnownFor(latestModels.get(schema) ?? model)];
  }
  latestModels.set(schema, model);
}

/** A discriminator or a related model that is defined after `autoIndex` has run can call for more indexes. */
export function createLateIndexes(connection: Connection): void {
  if (dueForCheck.has(connection)) return;
  dueForCheck.add(connection);
  // Mongoose emits a model's `init` event first, and adds it to `connection.models` afterwards.
  queueMicrotask(() => {
    dueForCheck.delete(connection);
    for (const model of Object.values(connection.models)) createMissing(model);
  });
}

function createMissing(model: AnyModel): void {
  const known = requested.get(model);
  if (!known) return;
  const needed = indexesKnownFor(model);
  requested.set(model, new Set(needed.map(([keys]) => indexName(keys))));
  if (known === 'all') {
    noteIndexBuild(model.db, Reflect.get(model, '$init') ?? Promise.resolve());
    return;
  }
  for (const [keys, options] of needed.filter(([keys]) => !known.has(indexName(keys)))) {
    const create = async () => {
      if (!settingOf(model, 'autoIndex') || (await mustWaitForCollection(model))) return;
      await collectionOf(model).createIndex(keys, options as object);
    };
    // `init` waits for the connection, whose options may turn `autoIndex` off. Mongoose reports its failures.
    const build = model.init().then(create, create);
    build.catch((error: unknown) => model.emit('index', error));
    noteIndexBuild(model.db, build);
  }
}
