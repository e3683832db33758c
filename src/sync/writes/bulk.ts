import type { mongo } from 'mongoose';
import { keepingPosition } from '../../compile/positional.js';
import { sendWithDeletes } from './bulk-deletes.js';
import { draftInserts, prepareReplacements } from './inserts.js';
import { amend, idOf, isDelete, type NamedStatement, type Operation, operationOf } from './operations.js';
import { markUpdate } from './updates.js';
import type { Upkeep, WriteOptions } from './upkeep.js';

export async function bulkWrite(
  upkeep: Upkeep,
  given: readonly NamedStatement[],
  options: WriteOptions | undefined,
  send: (operations: NamedStatement[]) => Promise<mongo.BulkWriteResult>,
): Promise<mongo.BulkWriteResult> {
  const operations = given.map(operationOf);
  const named = (...names: string[]) => operations.filter(({ name }) => names.includes(name));
  const [inserts, replacements] = [named('insertOne'), named('replaceOne')];
  await addValues(upkeep, inserts, replacements);
  const marks = named('updateOne', 'updateMany').map((operation) => {
    const { filter, update, upsert = false } = operation.statement;
    const marked = markUpdate(upkeep, idOf(operation), update, upsert);
    amend(operation, { filter: keepingPosition(filter, update), update: marked.update });
    return marked.marks;
  });

  const write = async () => {
    const result = await send(operations.map(({ name, statement }) => ({ [name]: statement })));
    upkeep.store.changes += result.deletedCount ?? 0;
    return result;
  };
  const isWrittenWhole = inserts.length + replacements.length > 0;
  const marksIn = ({ matchedCount, upsertedCount }: mongo.BulkWriteResult) => {
    if (!isWrittenWhole && upsertedCount === 0 && !marks.includes('all')) return 'none';
    return upsertedCount + (marks.every((each) => each === 'all') ? matchedCount : 0);
  };
  const hasDeletes = upkeep.hasDependents && operations.some(isDelete);
  return upkeep.around(hasDeletes ? () => sendWithDeletes(upkeep, operations, options, write) : write, marksIn);
}

async function addValues(upkeep: Upkeep, inserts: Operation[], replacements: Operation[]): Promise<void> {
  const given = (some: Operation[], part: 'document' | 'replacement') => some.map(({ statement }) => statement[part]);
  const documents = await draftInserts(upkeep, given(inserts, 'document')).all();
  for (const [index, insert] of inserts.entries()) amend(insert, { document: documents[index] });
  const prepared = await prepareReplacements(upkeep, given(replacements, 'replacement'), replacements.map(idOf));
  for (const [index, replace] of replacements.entries()) amend(replace, { replacement: prepared[index] });
}
