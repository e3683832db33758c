import type { Connection } from 'mongoose';
import { SearchDefinitionError } from '../errors.js';
import { type AnyModel, parentOf } from './models.js';
import { collectionKey, idOf, isDefined, rootOf, takeRegistered } from './registry.js';
import { type Store, storeOf } from './store.js';
import { WeakIndex } from './weak-index.js';

/*
 * Which models draw on a collection, without a look at every model: there may be a set for each of thousands of tenants.
 * Entries are only added, so each answer is checked against the models as they are now.
 */

/** By the collection that they are stored in. */
const storedIn = new WeakIndex<AnyModel>();
/** By the collections that they draw on. */
const drawingOn = new WeakIndex<AnyModel>();
/** By the connections and models that their relations were worked out from. */
const restingOn = new WeakIndex<AnyModel>();
/** Their declaration is wrong, perhaps only until another model is defined. */
let unresolved: WeakRef<AnyModel>[] = [];

/** One store for each collection that may draw on that of `source`. */
export function candidateDependents(source: AnyModel): Store[] {
  update();
  const latest = new Set(lookUp(drawingOn, source).flatMap((model) => latestInCollection(model) ?? []));
  return [...latest].flatMap((model) => storeIfValid(model) ?? []);
}

function latestInCollection(model: AnyModel): AnyModel | undefined {
  const key = collectionKey(model);
  const models = lookUp(storedIn, model).filter((other) => isDefined(other) && collectionKey(other) === key);
  return models.sort((a, b) => idOf(a) - idOf(b)).at(-1);
}

/** Reads the relations of the new models, and again those that a new model may have changed. */
function update(): void {
  const registered = takeRegistered();
  if (registered.length === 0) return;
  const changed = new Set(registered.flatMap((model) => [model, model.db]));
  const due = new Set([
    ...registered,
    ...[...changed].flatMap((each) => restingOn.get(String(idOf(each)))),
    ...unresolved.flatMap((reference) => reference.deref() ?? []),
  ]);
  unresolved = [];
  for (const model of due) if (isDefined(model)) index(model);
}

function index(model: AnyModel): void {
  storedIn.add(placeOf(model), model);
  const store = storeIfValid(model);
  if (!store) unresolved.push(new WeakRef(model));
  const sources = store?.relations.map(({ source }) => source) ?? [];
  for (const source of sources) drawingOn.add(placeOf(source), model);
  const connections = [model, ...sources].flatMap(({ db }) => withParents(db));
  for (const each of [...sources, ...connections]) restingOn.add(String(idOf(each)), model);
}

/** A wrong declaration is left out, since it throws when its own model is used. */
function storeIfValid(model: AnyModel): Store | undefined {
  try {
    return storeOf(model);
  } catch (error) {
    if (error instanceof SearchDefinitionError) return undefined;
    throw error;
  }
}

function withParents(connection: Connection): Connection[] {
  const parent = parentOf(connection);
  return parent ? [connection, ...withParents(parent)] : [connection];
}

/** Unlike `collectionKey`, it does not change when the connection opens and learns the name of its database. */
function placeOf({ db, collection }: AnyModel, database = parentOf(db) ? db.name : ''): string {
  return `${idOf(rootOf(db))}/${database}/${collection.name}`;
}

/** The default database of a connection can be reached through `useDb` too, and so has two places. */
function lookUp(models: WeakIndex<AnyModel>, model: AnyModel): AnyModel[] {
  const { name } = model.db;
  const databases = name === rootOf(model.db).name ? ['', String(name)] : [name];
  return databases.flatMap((database) => models.get(placeOf(model, database)));
}
