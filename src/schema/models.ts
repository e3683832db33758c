import type { Connection, Model, Schema } from 'mongoose';

/** A model of any shape: the plugin reads documents by path, never by property. */
export type AnyModel = Model<Record<string, unknown>>;

/** The connection that `useDb` was called on, if this one came from there. */
export function parentOf(connection: Connection): Connection | undefined {
  return (connection as Connection & { _parent?: Connection })._parent;
}

/** Finds a model as `populate` does: a `useDb` connection falls back to its parent's models. */
export function findModel(connection: Connection | undefined, name: string): AnyModel | undefined {
  if (!connection) return undefined;
  return Object.hasOwn(connection.models, name) ? connection.models[name] : findModel(parentOf(connection), name);
}

export function isModel(value: unknown): value is AnyModel {
  return typeof value === 'function' && 'modelName' in value && 'schema' in value;
}

interface DiscriminatorMapping {
  readonly key: string;
  readonly value: unknown;
  readonly isRoot: boolean;
}

export function discriminatorOf(schema: Schema): DiscriminatorMapping | undefined {
  return (schema as Schema & { discriminatorMapping?: DiscriminatorMapping }).discriminatorMapping;
}

/** The model that owns the collection: the base of a discriminator, or else the model itself. */
export function baseOf(model: AnyModel): AnyModel {
  if (!isDiscriminator(model)) return model;
  // `baseModelName` is set only after the discriminator's `init` event.
  const isBase = (other: AnyModel) =>
    discriminatorOf(other.schema)?.isRoot && Object.hasOwn(other.schema.discriminators ?? {}, model.modelName);
  const sameCollection = (other: AnyModel) => other.collection.name === model.collection.name;
  return Object.values(model.db.models).find((other) => isBase(other) && sameCollection(other)) ?? model;
}

export function isDiscriminator(model: AnyModel): boolean {
  return discriminatorOf(model.schema)?.isRoot === false;
}

/** A schema and those of its discriminators. */
export function schemasOf(schema: Schema): Schema[] {
  return [schema, ...Object.values(schema.discriminators ?? {})];
}

/** Whether the app may drop documents after a `find`. Mongoose has no public list of hooks, so any doubt counts as yes. */
export function hasPostFindHooks({ schema }: AnyModel): boolean {
  return schemasOf(schema).some((each) => {
    const posts: unknown = Reflect.get(each, 's')?.hooks?._posts;
    return !(posts instanceof Map) || posts.get('find')?.length > 0;
  });
}
