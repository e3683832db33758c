import { MongoMemoryReplSet, MongoMemoryServer } from 'mongodb-memory-server-core';
import { findMongod } from './find.mjs';

export interface MongoOptions {
  /** Members of the replica set: 1 by default, 0 for a standalone server. */
  members?: number;
  /** More arguments for `mongod`. */
  args?: string[];
  /** A folder in which a standalone server keeps its data, also after it stops. */
  dbPath?: string;
}

export interface RunningMongo {
  /** Names the database `search_magic`; `withDatabase` picks another. */
  uri: string;
  version: string;
  /** Stops the servers and deletes their data. */
  stop(): Promise<void>;
}

const DATABASE = 'search_magic';
const LAUNCH_TIMEOUT_MS = 60_000;

/** Starts a throwaway MongoDB on loopback, fetching `mongod` first if this machine has none. */
export async function startMongo({ members = 1, args = [], dbPath }: MongoOptions = {}): Promise<RunningMongo> {
  const { path, version } = await findMongod();
  const binary = { systemBinary: path, version };
  const instance = { args, storageEngine: 'wiredTiger', launchTimeout: LAUNCH_TIMEOUT_MS } as const;
  const server =
    members === 0
      ? await MongoMemoryServer.create({ binary, instance: { ...instance, dbPath } })
      : await MongoMemoryReplSet.create({
          binary,
          instanceOpts: Array.from({ length: members }, () => instance),
          replSet: { count: members, storageEngine: instance.storageEngine },
        });

  return {
    uri: server.getUri(DATABASE),
    version,
    async stop() {
      await server.stop();
    },
  };
}
