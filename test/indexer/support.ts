import { type Connection, Schema, type SchemaOptions } from 'mongoose';
import { type SearchMagicOptions, searchMagic } from '../../src/index.js';
import type { LibraryModel, Plain } from './model/library.js';

export type { Plain };
export type TestModel = LibraryModel;

export function schemaOf(paths: Plain, plugin?: SearchMagicOptions, options?: SchemaOptions): Schema {
  const schema = new Schema(paths, options as never) as unknown as Schema;
  return plugin ? schema.plugin(searchMagic, plugin) : schema;
}

export function modelOf(connection: Connection, name: string, schema: Schema): TestModel {
  return connection.model(name, schema) as unknown as TestModel;
}

export async function ready<Models extends Record<string, TestModel>>(models: Models): Promise<Models> {
  await Promise.all(Object.values(models).map((model) => model.init()));
  return models;
}

/** Books draw on their publisher, and a publisher on its books. */
export function definePress(connection: Connection, options: Partial<SearchMagicOptions> = {}) {
  const publisher = schemaOf({ _id: Number, name: String, views: Number }, { searchOn: ['name', 'books'], ...options });
  publisher.virtual('books', { ref: 'Book', localField: '_id', foreignField: 'publisher' });
  const book = schemaOf(
    { _id: Number, title: String, views: Number, publisher: { type: Number, ref: 'Publisher' } },
    { searchOn: ['title', 'publisher'], ...options },
  );
  return ready({ Publisher: modelOf(connection, 'Publisher', publisher), Book: modelOf(connection, 'Book', book) });
}

/** The ids of the hits, in order. */
export async function found(model: TestModel, query: string): Promise<unknown[]> {
  return (await model.searchFor(query).sort('_id').lean()).map(({ _id }) => _id);
}

/** The marks and delete notes that wait for a sync. */
export async function unfinished(connection: Connection): Promise<string[]> {
  const left: string[] = [];
  for (const name of new Set(Object.values(connection.models).map(({ collection }) => collection.name))) {
    const marked = await connection.collection(name).distinct('_id', { '_search.p.0': { $exists: true } });
    left.push(...marked.map((id) => `${name} ${id}`));
  }
  const notes = await connection.collection('search_magic_state').distinct('_id');
  return [...left, ...notes.map(String).filter((id) => id.startsWith('delete'))];
}

export interface Gate {
  /** Resolves when the call is being held. */
  readonly reached: Promise<void>;
  open(): void;
}

/** Holds back one call to a model's collection, after letting `skip` of them pass. The call itself is the real one. */
export function holdBefore(model: TestModel, method: string, skip = 0): Gate {
  const collection = model.collection as unknown as Plain;
  const original = collection[method];
  let [arrive, open] = [() => {}, () => {}];
  const reached = new Promise<void>((resolve) => {
    arrive = resolve;
  });
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  let calls = 0;
  collection[method] = (...args: unknown[]) => {
    if (calls++ < skip) return original.apply(collection, args);
    collection[method] = original;
    arrive();
    return opened.then(() => original.apply(collection, args));
  };
  return { reached, open };
}
