import type { mongo } from 'mongoose';
import { SearchRefreshError } from '../../errors.js';
import type { Collection, FindMethods } from '../../mongo/collection.js';
import { collectionOf } from '../../mongo/collection.js';
import { pendingIndexBuilds } from '../../mongo/index-builds.js';
import type { Filter } from '../../mongo/rows.js';
import { noteCommit, noteWrite } from '../../mongo/write-count.js';
import { keepingPosition } from '../../plan/positional.js';
import { type AnyModel, baseOf } from '../../schema/models.js';
import { informedWrite } from '../processes/informed-write.js';
import { bulkWrite } from './bulk/bulk.js';
import type { NamedStatement } from './bulk/operations.js';
import { whenOver } from './commit.js';
import { draftInserts } from './inserts.js';
import { insertPipelined } from './pipelined-insert.js';
import { hideValuesInDocument, hideValuesInError } from './results/hide-values.js';
import { countedUpdate, update } from './send-update.js';
import { type Command, removeAll, removeFirst, replace } from './single.js';
import { TrackedWrite, type WriteOptions } from './tracked-write.js';
import type { Update } from './updates.js';

type Plain = Record<string, unknown>;
type Method = (...args: never[]) => Promise<unknown>;

/** With fewer documents, sending an insert in parts costs more in round trips than it saves. */
const WORTH_PIPELINING = 400;

/** An option of a write: a function that is handed its `SearchRefreshError`, while the write resolves as usual. */
export const HOLD_REFRESH_ERROR = Symbol('hold refresh error');

interface HoldingOptions extends WriteOptions {
  readonly [HOLD_REFRESH_ERROR]?: (error: SearchRefreshError) => void;
}

const writeListeners = new WeakMap<AnyModel, () => void>();

/** Calls `listener` once, when the next write through this model or a discriminator of it has ended. */
export function afterNextWrite(model: AnyModel, listener: () => void): void {
  writeListeners.set(model, listener);
}

const intercepted = new WeakMap<AnyModel, Collection>();

/** The model's collection as Mongoose gets to see it. */
export function interceptedOf(model: AnyModel): Collection {
  let collection = intercepted.get(model);
  if (!collection || Object.getPrototypeOf(collection) !== model.collection) {
    const writes = Object.entries(writeMethods(model)).map(([name, method]) => [name, followed(model, method)]);
    collection = Object.create(model.collection) as Collection;
    Object.assign(collection, findMethods(model), Object.fromEntries(writes));
    intercepted.set(model, collection);
  }
  return collection;
}

/** What every write needs, also one that leaves the search values as they are: it ends cached counts, for one. */
function followed(model: AnyModel, method: Method): Method {
  return async (...args) => {
    const { session, [HOLD_REFRESH_ERROR]: hold } = (args.at(-1) ?? {}) as HoldingOptions;
    if (typeof session?.inTransaction === 'function' && session.inTransaction()) {
      whenOver(session, { committed: async () => noteCommit(), aborted: async () => {} });
      await pendingIndexBuilds(model.db, session);
    }
    try {
      return await informedWrite(model, () => method(...args));
    } catch (error) {
      hideValuesInError(error);
      if (!hold || !(error instanceof SearchRefreshError)) throw error;
      hold(error);
      return error.result;
    } finally {
      noteWrite(model);
      const base = baseOf(model);
      const listener = writeListeners.get(base);
      writeListeners.delete(base);
      listener?.();
    }
  };
}

function findMethods(model: AnyModel): FindMethods {
  const { collection } = model;
  const reading = (method: keyof FindMethods) => (filter: Filter, options?: mongo.FindOptions) => {
    const read = () => (collection as FindMethods)[method](keepingPosition(filter, options?.projection), options ?? {});
    return pendingIndexBuilds(model.db, options?.session)?.then(read) ?? read();
  };
  return { find: reading('find'), findOne: reading('findOne') };
}

/** The driver's write methods, each of which leaves search up to date when it resolves. */
function writeMethods(model: AnyModel): Record<string, Method> {
  const send = <Result>(method: string, ...args: unknown[]): Promise<Result> =>
    Reflect.apply(Reflect.get(model.collection, method), model.collection, args);
  const command = <Result>(method: string, count: Command<Result>['count']): Command<Result> => ({
    // An update and the options' projection may both have a positional `$`.
    send: (filter, ...rest) => {
      const { projection } = (rest.at(-1) ?? {}) as mongo.FindOptions;
      return send(method, keepingPosition(filter, rest[0], projection), ...rest);
    },
    count,
  });
  const insert = async (documents: Plain[], options: WriteOptions | undefined, write: (all: Plain[]) => unknown) => {
    const tracked = new TrackedWrite(model, options);
    const draft = await draftInserts(tracked, documents);
    // Each part must be acknowledged before the next is sent. A session takes one command at a time, and `timeoutMS`
    // would start again for each part.
    const canPipeline = tracked.isAcknowledged && !options?.session && !options?.timeoutMS && !draft.hasHugeDocument;
    if (canPipeline && documents.length >= WORTH_PIPELINING) {
      const pipelined = () => insertPipelined(collectionOf(model), draft.slices(), options as mongo.BulkWriteOptions);
      return tracked.around(pipelined, () => 0);
    }
    const prepared = await draft.all();
    return tracked.around(
      async () => write(prepared),
      () => 0,
    );
  };

  return {
    insertOne: (document: Plain, options?: WriteOptions) =>
      insert([document], options, ([prepared]) => send('insertOne', prepared, options)),
    insertMany: (documents: Plain[], options?: WriteOptions) =>
      insert(documents, options, (prepared) => send('insertMany', prepared, options)),
    bulkWrite: async (operations: NamedStatement[], options?: WriteOptions) =>
      bulkWrite(new TrackedWrite(model, options), operations, options, (sent) => send('bulkWrite', sent, options)),

    updateOne: (filter: Filter, given: Update, options?: WriteOptions) =>
      countedUpdate(model, 'updateOne', { command: command('updateOne', countUpdated), filter, given, options }),
    // The `updateOne` of `save`, which has no use for an exact `modifiedCount`.
    saveChanges: (filter: Filter, given: Update, options?: WriteOptions) =>
      update(model, { command: command('updateOne', countUpdated), filter, given, options }),
    updateMany: (filter: Filter, given: Update, options?: WriteOptions) =>
      countedUpdate(model, 'updateMany', { command: command('updateMany', countUpdated), filter, given, options }),
    replaceOne: (filter: Filter, given: Plain, options?: WriteOptions) =>
      replace(model, command('replaceOne', countUpdated), filter, given, options),
    deleteOne: (filter: Filter, options?: WriteOptions) =>
      removeFirst(model, command('deleteOne', countDeleted), filter, options),
    deleteMany: (filter: Filter, options?: WriteOptions) =>
      removeAll(model, command('deleteMany', countDeleted), filter, options),

    findOneAndUpdate: (filter: Filter, given: Update, options?: WriteOptions) =>
      withMetadata(options, (all) =>
        update(model, { command: command('findOneAndUpdate', countModified), filter, given, options: all }),
      ),
    findOneAndReplace: (filter: Filter, given: Plain, options?: WriteOptions) =>
      withMetadata(options, (all) => replace(model, command('findOneAndReplace', countModified), filter, given, all)),
    findOneAndDelete: (filter: Filter, options?: WriteOptions) =>
      withMetadata(options, (all) => removeFirst(model, command('findOneAndDelete', countModified), filter, all)),
  };
}

function countUpdated({ matchedCount, upsertedCount }: mongo.UpdateResult) {
  return { matched: matchedCount, upserted: upsertedCount };
}

function countDeleted({ deletedCount }: mongo.DeleteResult) {
  return { matched: deletedCount, upserted: 0 };
}

function countModified({ lastErrorObject: outcome }: mongo.ModifyResult) {
  const written: number = outcome?.n ?? 0;
  return outcome?.updatedExisting === false ? { matched: 0, upserted: written } : { matched: written, upserted: 0 };
}

/** Only the metadata tells whether a `findOneAnd…` inserted, so it is always requested. The caller gets what it asked for. */
async function withMetadata(
  options: WriteOptions | undefined,
  write: (options: WriteOptions) => Promise<mongo.ModifyResult>,
): Promise<unknown> {
  if (options?.explain) return write(options);
  const asAsked = (result: mongo.ModifyResult) => {
    hideValuesInDocument(result.value, (options?.projection ?? undefined) as Plain | undefined);
    return options?.includeResultMetadata ? result : (result.value ?? null);
  };
  try {
    return asAsked(await write({ ...options, includeResultMetadata: true }));
  } catch (error) {
    if (!(error instanceof SearchRefreshError)) throw error;
    throw Object.assign(error, { result: asAsked(error.result as mongo.ModifyResult) });
  }
}
