import type { Connection } from 'mongoose';
import { type AnyModel, parentOf } from './models.js';

/** Since they were last taken. Weak, so that an app with a `useDb` connection for each tenant can let go of them. */
const registered: WeakRef<AnyModel>[] = [];
const changeCounts = new WeakMap<Connection, number>();
/** For each model, the one that its connection listed under its name when it was defined. */
const namesakes = new WeakMap<AnyModel, AnyModel | undefined>();
let changeCount = 0;

/** Tells the registry of a model that is new, or that has moved to another connection. */
export function register(model: AnyModel): void {
  registered.push(new WeakRef(model));
  idOf(model);
  namesakes.set(model, model.db.models[model.modelName]);
  changeCounts.set(model.db, (changeCounts.get(model.db) ?? 0) + 1);
  changeCount++;
}

/** Grows when a model is registered that a ref on this connection could find; without one, on any connection. */
export function registryVersion(connection?: Connection): number {
  if (!connection) return changeCount;
  const parent = parentOf(connection);
  return (changeCounts.get(connection) ?? 0) + (parent ? registryVersion(parent) : 0);
}

/** The models that were registered since the last call. */
export function takeRegistered(): AnyModel[] {
  return registered.splice(0).flatMap((reference) => reference.deref() ?? []);
}

/** A connection lists only the first model of a name. A later one, as on another collection, lasts as long as that. */
export function isDefined(model: AnyModel): boolean {
  const named = model.db.models[model.modelName];
  return named !== undefined && (named === model || named === namesakes.get(model));
}

const ids = new WeakMap<object, number>();
let idCount = 0;

/** A number for a connection or a model. Of two registered models, the later has the greater. */
export function idOf(owner: Connection | AnyModel): number {
  if (!ids.has(owner)) ids.set(owner, ++idCount);
  return ids.get(owner) as number;
}

/** The connection that the app opened, of which this one may be a `useDb`. */
export function rootOf(connection: Connection): Connection {
  const parent = parentOf(connection);
  return parent ? rootOf(parent) : connection;
}

/** The same for all models of one collection, through whichever `useDb` connection. */
export function collectionKey({ db, collection }: AnyModel): string {
  const root = rootOf(db);
  return `${idOf(root)}/${db.name === root.name ? '' : db.name}/${collection.name}`;
}
