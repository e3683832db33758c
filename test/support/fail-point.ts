import { expect } from 'vitest';
import type { TestDatabase } from './database.js';

interface Failure {
  readonly commands: string[];
  /** So many of them pass first. */
  readonly skip?: number;
  /** The fail point's other settings, such as `closeConnection`. Without any, the commands are refused. */
  readonly [setting: string]: unknown;
}

const UNKNOWN_ERROR = 8;

/** Runs `action` while the server fails this test's commands of these names. */
export async function failing<Result>(
  db: TestDatabase,
  { commands, skip = 0, ...settings }: Failure,
  action: () => PromiseLike<Result>,
): Promise<Result> {
  const client = (await db.connect({ appName: 'fail point' })).getClient();
  const configure = (state: object) => client.db('admin').command({ configureFailPoint: 'failCommand', ...state });
  const failure = Object.keys(settings).length > 0 ? settings : { errorCode: UNKNOWN_ERROR };

  // A server has one `failCommand`, and test files run side by side, so they take turns.
  const locks = client.db('test_support').collection<{ _id: string }>('locks');
  const lock = { _id: 'failCommand' };
  await expect.poll(() => locks.insertOne(lock)).toMatchObject({ acknowledged: true });
  try {
    await configure({ mode: { skip }, data: { failCommands: commands, appName: db.name, ...failure } });
    return await action();
  } finally {
    await configure({ mode: 'off' });
    await locks.deleteOne(lock);
  }
}
