import type { mongo } from 'mongoose';
import { idText } from '../../values/links.js';
import type { Filter } from '../job.js';
import { batchesOf, chunksOf } from '../rows.js';
import { finding, heldTo, IDS_PER_NOTE, note } from './deletes.js';
import { withValues } from './inserts.js';
import { idIn, markReplacement, markUpdate, type Update } from './updates.js';
import type { Upkeep, WriteOptions } from './upkeep.js';

type Plain = Record<string, unknown>;

interface Statement {
  readonly filter: Filter;
  readonly document: Plain;
  readonly update: Update;
  readonly replacement: Plain;
  readonly upsert?: boolean;
  readonly collation?: mongo.CollationOptions;
}

/** One operation of a `bulkWrite`, by its name. */
type Operation = readonly [name: string, statement: Statement];

const FILTERS_PER_QUERY = 500;
/** Each delete that is held to the noted ids repeats them all. */
const MOST_HELD_IDS = 200_000;

const isDelete = ([name]: Operation) => name.startsWith('delete');
const idOf = ({ filter, collation }: Statement) => (collation ? undefined : idIn(filter));

export async function bulkWrite(
  upkeep: Upkeep,
  given: readonly Record<string, Statement>[],
  options: WriteOptions | undefined,
  send: (operations: Record<string, Statement>[]) => Promise<mongo.BulkWriteResult>,
): Promise<mongo.BulkWriteResult> {
  const { operations, isUpsertOnly } = await marked(
    upkeep,
    given.map((each) => Object.entries(each)[0] as Operation),
  );
  const hasDeletes = upkeep.hasDependents && operations.some(isDelete);
  const { held, isComplete } = hasDeletes
    ? await noteBulkDeletes(upkeep, operations, options)
    : { held: operations, isComplete: true };
  const sendAll = () => send(held.map(([name, statement]) => ({ [name]: statement })));
  if (isComplete) return upkeep.around(sendAll, (result) => hasDeletes || !isUpsertOnly || result.upsertedCount > 0);
  // Rare, and slow: the deletes could not be pinned down, so everything that draws on the collection is refreshed.
  return upkeep.around(async () => {
    await note(upkeep, undefined);
    return sendAll();
  });
}

async function marked(
  upkeep: Upkeep,
  given: readonly Operation[],
): Promise<{ operations: Operation[]; isUpsertOnly: boolean }> {
  const documents = given.flatMap(([name, { document }]) => (name === 'insertOne' ? [document] : []));
  const inserts = (await withValues(upkeep, documents)).values();
  let isUpsertOnly = documents.length === 0;
  const operations = given.map(([name, statement]): Operation => {
    if (name === 'insertOne') return [name, { ...statement, document: inserts.next().value as Plain }];
    if (name === 'replaceOne') {
      isUpsertOnly = false;
      return [name, { ...statement, replacement: markReplacement(upkeep, idOf(statement), statement.replacement) }];
    }
    if (!name.startsWith('update')) return [name, statement];
    const { update, marks } = markUpdate(upkeep, idOf(statement), statement.update, Boolean(statement.upsert));
    if (marks === 'all') isUpsertOnly = false;
    return [name, { ...statement, update }];
  });
  return { operations, isUpsertOnly };
}

/** Notes every document that the deletes could reach: an earlier operation may change one so that it matches. */
async function noteBulkDeletes(upkeep: Upkeep, operations: readonly Operation[], options: WriteOptions | undefined) {
  const open = operations.filter((operation) => isDelete(operation) && idOf(operation[1]) === undefined);
  const relevant = open.length > 0 ? operations : operations.filter(isDelete);
  const ids = new Map<string, unknown>();
  const filters = new Map<string, Statement[]>();
  for (const [index, [name, statement]] of relevant.entries()) {
    const id = name === 'insertOne' ? statement.document._id : idOf(statement);
    if (id !== undefined) ids.set(idText(id), id);
    else if (statement.upsert) return { held: operations, isComplete: false };
    else {
      // `$text` cannot stand in an `$or`.
      const group = statement.filter.$text ? String(index) : JSON.stringify(statement.collation ?? null);
      filters.set(group, [...(filters.get(group) ?? []), statement]);
    }
  }
  for (const statements of [...filters.values()].flatMap((group) => [...chunksOf(group, FILTERS_PER_QUERY)])) {
    const [{ filter, collation }] = statements as [Statement];
    const union = statements.length > 1 ? { $or: statements.map((each) => each.filter) } : filter;
    for await (const rows of batchesOf(upkeep.store.model, union, finding(upkeep, { let: options?.let, collation }))) {
      for (const { _id } of rows) ids.set(idText(_id), _id);
      if (ids.size * open.length > MOST_HELD_IDS) return { held: operations, isComplete: false };
    }
  }
  const all = [...ids.values()];
  for (const some of chunksOf(all, IDS_PER_NOTE)) await note(upkeep, some);
  const hold = ([name, statement]: Operation): Operation => [
    name,
    { ...statement, filter: heldTo(statement.filter, all) },
  ];
  const isOpen = new Set(open);
  return {
    held: operations.map((operation) => (isOpen.has(operation) ? hold(operation) : operation)),
    isComplete: true,
  };
}
