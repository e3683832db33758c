import type { mongo } from 'mongoose';
import type { AnyModel } from '../../graph/models.js';
import type { Filter } from '../job.js';
import { bulkWrite } from './bulk.js';
import { deleteAll, deleteFirst } from './deletes.js';
import { withValues } from './inserts.js';
import { idIn, markReplacement, markUpdate, type Update } from './updates.js';
import { Upkeep, type WriteOptions } from './upkeep.js';

type Plain = Record<string, unknown>;
type Method = (...args: never[]) => Promise<unknown>;

export type Collection = Record<PropertyKey, unknown>;

const intercepted = new WeakMap<AnyModel, Collection>();

/** The model's collection as Mongoose gets to see it. */
export function interceptedOf(model: AnyModel): Collection {
  let collection = intercepted.get(model);
  if (!collection || Object.getPrototypeOf(collection) !== model.collection) {
    collection = Object.assign(Object.create(model.collection) as Collection, writeMethods(model));
    intercepted.set(model, collection);
  }
  return collection;
}

/** The driver's write methods, each of which leaves search up to date when it resolves. */
function writeMethods(model: AnyModel): Record<string, Method> {
  const send = <Result>(method: string, ...args: unknown[]): Promise<Result> =>
    Reflect.apply(Reflect.get(model.collection, method), model.collection, args);
  const idOf = (filter: Filter, options?: WriteOptions) => (options?.collation ? undefined : idIn(filter));
  const didMatch = ({ matchedCount, upsertedCount }: mongo.UpdateResult) => matchedCount > 0 || upsertedCount > 0;

  const update = (method: string) => async (filter: Filter, given: Update, options?: WriteOptions) => {
    const upkeep = new Upkeep(model, options);
    const { update: sent, marks } = markUpdate(upkeep, idOf(filter, options), given, Boolean(options?.upsert));
    const write = () => send<mongo.UpdateResult>(method, filter, sent, options);
    if (marks === 'none') return write();
    return upkeep.around(
      write,
      (result) => !result.acknowledged || (marks === 'all' ? didMatch(result) : result.upsertedCount > 0),
    );
  };

  const replace = (method: string) => async (filter: Filter, given: Plain, options?: WriteOptions) => {
    const upkeep = new Upkeep(model, options);
    const replacement = markReplacement(upkeep, idOf(filter, options), given);
    return upkeep.around(() => send(method, filter, replacement, options));
  };

  const remove =
    <Result>(method: string, countOf: (result: Result, options?: WriteOptions) => number | undefined) =>
    async (filter: Filter, options?: WriteOptions) => {
      const upkeep = new Upkeep(model, options);
      const write = async (held: Filter) => {
        const result = await send<Result>(method, held, options);
        upkeep.store.changes += countOf(result, options) ?? 0;
        return result;
      };
      if (!upkeep.hasDependents) return write(filter);
      if (method === 'deleteMany') return upkeep.around(() => deleteAll(upkeep, filter, options, write as never));
      return upkeep.around(() =>
        deleteFirst(upkeep, filter, options, write, (result) => countOf(result, options) !== 0),
      );
    };

  return {
    async insertOne(document: Plain, options?: WriteOptions) {
      const upkeep = new Upkeep(model, options);
      const [prepared] = await withValues(upkeep, [document]);
      return upkeep.around(() => send('insertOne', prepared, options));
    },
    async insertMany(documents: Plain[], options?: WriteOptions) {
      const upkeep = new Upkeep(model, options);
      const prepared = await withValues(upkeep, documents);
      return upkeep.around(() => send('insertMany', prepared, options));
    },
    async bulkWrite(operations: Parameters<typeof bulkWrite>[1], options?: WriteOptions) {
      return bulkWrite(new Upkeep(model, options), operations, options, (sent) => send('bulkWrite', sent, options));
    },
    async findOneAndUpdate(filter: Filter, given: Update, options?: WriteOptions) {
      const upkeep = new Upkeep(model, options);
      const { update: sent, marks } = markUpdate(upkeep, idOf(filter, options), given, Boolean(options?.upsert));
      if (marks === 'none') return send('findOneAndUpdate', filter, sent, options);
      // Only the metadata tells an upsert that inserted from one that did not.
      const write = () =>
        send<mongo.ModifyResult>('findOneAndUpdate', filter, sent, { ...options, includeResultMetadata: true });
      const didWrite = ({ lastErrorObject: outcome }: mongo.ModifyResult) =>
        !outcome || (outcome.n > 0 && (marks === 'all' || !outcome.updatedExisting));
      const result = await upkeep.around(write, didWrite);
      return options?.includeResultMetadata ? result : (result.value ?? null);
    },
    updateOne: update('updateOne'),
    updateMany: update('updateMany'),
    replaceOne: replace('replaceOne'),
    findOneAndReplace: replace('findOneAndReplace'),
    deleteOne: remove<mongo.DeleteResult>('deleteOne', (result) => result.deletedCount),
    deleteMany: remove<mongo.DeleteResult>('deleteMany', (result) => result.deletedCount),
    findOneAndDelete: remove<Plain | null>('findOneAndDelete', (result, options) =>
      (options?.includeResultMetadata ? result?.value : result) ? 1 : 0,
    ),
  };
}
