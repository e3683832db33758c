import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Connection, Mongoose } from 'mongoose';
import { type Product, readProducts } from './corpora/shop.mjs';
import type { Bench } from './support/bench.mjs';
import { printTable, whole } from './support/report.mjs';
import { sizeOf } from './support/server.mjs';
import { unlessRefused } from './support/time-table.mjs';
import { interleaved, sum } from './support/timing.mjs';

const BATCH = 250;
const HERE = fileURLToPath(new URL('..', import.meta.url));
const PLAIN = 'without the plugin';

const USUAL = { searchOn: ['name', 'description'], language: 'english' };
const PREFIX = { ...USUAL, searchOn: { name: true, description: { match: 'prefix' } } };
const LEAN = { ...PREFIX, searchableValues: false };

/** How much the plugin adds to a shop's documents, and to the time of inserting them. */
export async function measureStorage(bench: Bench): Promise<void> {
  const rows = [{ name: PLAIN, checkout: HERE, options: undefined as object | undefined }];
  const add = (name: string, checkout: string, options: object) => {
    if (bench.wants(name)) rows.push({ name, checkout, options });
  };
  add('by default', HERE, USUAL);
  add('`prefix` on the description', HERE, PREFIX);
  add('the same, with `searchableValues: false`', HERE, LEAN);
  if (bench.release) {
    add('the other release, by default', bench.release, USUAL);
    add('the other release, `prefix` on the description', bench.release, PREFIX);
  }

  const models = new Map<string, Model>();
  try {
    for (const [at, { name, checkout, options }] of rows.entries()) {
      const model = openModel(checkout, bench.uri, `bench_storage_${at}`, options);
      if (await unlessRefused(name, model.create({}))) models.set(name, model);
      else await model.db.close();
    }
    for (const folder of bench.shops) await insertAndWeigh(models, readProducts(folder, bench.size));
  } finally {
    for (const model of models.values()) await model.db.close();
  }
}

type Model = ReturnType<typeof openModel>;

/** A model made of a checkout's own build and its own Mongoose. */
function openModel(checkout: string, uri: string, collection: string, options?: object) {
  const load = createRequire(join(checkout, 'package.json'));
  const mongoose: Mongoose = load('mongoose');
  const schema = new mongoose.Schema({ name: String, description: String }, { autoIndex: false });
  // Not the entry point, which gives the copy that was loaded first to all that have its version.
  if (options) schema.plugin(load('./dist/index.js').searchMagic, options);
  const connection: Connection = mongoose.createConnection(uri);
  return connection.model(collection, schema, collection);
}

async function insertAndWeigh(models: ReadonlyMap<string, Model>, products: readonly Product[]): Promise<void> {
  const inserts: Record<string, (round: number) => unknown> = {};
  for (const [name, model] of models) {
    await model.init();
    await model.collection.drop().catch(() => {});
    await model.createIndexes();
    inserts[name] = (round) => model.insertMany(products.slice(round * BATCH, (round + 1) * BATCH));
  }
  const times = await interleaved(inserts, Math.ceil(products.length / BATCH));

  const plain = await sizeOf(models.get(PLAIN) as Model);
  const rows: (string | number)[][] = [];
  for (const [name, model] of models) {
    const { data, index } = await sizeOf(model);
    rows.push([name, data, `${(data / plain.data).toFixed(1)}×`, index, sum(times[name] ?? []) / 1000]);
  }
  const head = ['', 'documents as BSON, MB', 'growth', 'indexes, MB', '`insertMany`, s'];
  printTable(`Storing the names and descriptions of ${whole(products.length)} products`, head, rows);
}
