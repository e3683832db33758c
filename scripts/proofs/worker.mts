// One task on the catalogue, in a process that a proof can kill or starve of memory. Usage: worker.mts <uri> <task>
import mongoose from 'mongoose';
import { type Catalogue, defineCatalogue } from './catalogue.mjs';

const TASKS = {
  rename: ({ Brand }: Catalogue) => Brand.updateOne({ _id: 1 }, { name: 'Eastgate' }),
  delete: ({ Brand }: Catalogue) => Brand.deleteMany({}),
  rebuild: ({ Product }: Catalogue) => Product.rebuildSearch(),
};

export type Task = keyof typeof TASKS;

/** Sent after each batch of products has been written. */
export interface Batch {
  /** The bytes of heap in use after a collection. */
  readonly heap: number;
}

const [uri = '', task] = process.argv.slice(2);
const connection = await mongoose.createConnection(uri, { monitorCommands: true }).asPromise();
connection.getClient().on('commandSucceeded', ({ commandName, reply }) => {
  if (commandName !== 'update' || (reply as { n: number }).n <= 1) return;
  globalThis.gc?.();
  process.send?.({ heap: process.memoryUsage().heapUsed } satisfies Batch);
});
await TASKS[task as Task](await defineCatalogue(connection));
await connection.close();
process.disconnect?.();
