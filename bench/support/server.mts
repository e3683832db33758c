import { mkdirSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import mongoose, { type Connection } from 'mongoose';
import { startMongo } from '../../scripts/mongod/start.mjs';

/** Tells this process's commands from others' in a server's profile. */
export const APP_NAME = `bench-${process.pid}`;

let commands = 0;

/** How many commands have been sent. Each takes a connection from the pool, which is cheaper to watch. */
export const commandsSent = () => commands;

/** Runs `work` on a standalone `mongod`, whose data is thrown away unless `dbPath` names a folder. */
export async function withServer<Result>(
  work: (connection: Connection, uri: string) => Promise<Result>,
  dbPath?: string,
): Promise<Result> {
  if (dbPath) mkdirSync(dbPath, { recursive: true });
  const mongo = await startMongo({ members: 0, dbPath });
  const connection = mongoose.createConnection();
  try {
    await connection.openUri(mongo.uri, { appName: APP_NAME });
    connection.getClient().on('connectionCheckedOut', () => commands++);
    const { version } = await connection.getClient().db().admin().serverInfo();
    const machine = `${cpus().length} cores (${cpus()[0]?.model.trim()}), ${Math.round(totalmem() / 2 ** 30)} GB`;
    console.log(`MongoDB ${version}, Mongoose ${mongoose.version}, Node ${process.versions.node}, ${machine}`);
    return await work(connection, mongo.uri);
  } finally {
    await connection.close();
    await mongo.stop();
  }
}

export const checkpoint = (connection: Connection) => connection.getClient().db('admin').command({ fsync: 1 });

export interface Size {
  /** The documents as BSON, in MB. */
  data: number;
  /** The documents as stored, compressed. */
  disk: number;
  index: number;
}

export async function sizeOf({ db, collection }: { db: Connection; collection: { name: string } }): Promise<Size> {
  // Files grow at a checkpoint.
  await checkpoint(db);
  const [stats] = await db
    .collection(collection.name)
    .aggregate([{ $collStats: { storageStats: {} } }])
    .toArray();
  const { size, storageSize, freeStorageSize = 0, totalIndexSize, indexDetails } = stats?.storageStats ?? {};
  // Space that checkpoints have freed for reuse depends on timing, not on what is stored.
  const details = Object.values<Record<string, Record<string, number>>>(indexDetails);
  const free = details.reduce(
    (total, index) => total + (index['block-manager']?.['file bytes available for reuse'] ?? 0),
    0,
  );
  return { data: size / 1e6, disk: (storageSize - freeStorageSize) / 1e6, index: (totalIndexSize - free) / 1e6 };
}
