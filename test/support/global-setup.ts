import type { TestProject } from 'vitest/node';
import { startMongo } from '../../scripts/mongod/start.mjs';

declare module 'vitest' {
  interface ProvidedContext {
    mongoUri: string;
  }
}

/** One replica set serves the whole run. Test commands let a test set fail points. */
export default async function setup(project: TestProject): Promise<() => Promise<void>> {
  const mongo = await startMongo({ args: ['--setParameter', 'enableTestCommands=1'] });
  project.provide('mongoUri', mongo.uri);
  return mongo.stop;
}
