import type { mongo } from 'mongoose';
import { asError } from '../../errors.js';
import { warn } from '../../warn.js';

type Task = () => Promise<void>;

const waiting = new WeakMap<mongo.ClientSession, Task[]>();

/**
 * Runs `task` once the session's transaction has committed, and before the commit resolves.
 * The driver has no event for that, and `withTransaction` commits through the session's own method.
 */
export function afterCommit(session: mongo.ClientSession, task: Task): void {
  const known = waiting.get(session);
  if (known) {
    known.push(task);
    return;
  }
  const tasks = [task];
  waiting.set(session, tasks);
  const commit = session.commitTransaction.bind(session);
  session.commitTransaction = async (...args) => {
    const result = await commit(...args);
    // The tasks of an aborted attempt find no marks, and clear away its notes.
    for (const each of tasks.splice(0)) await each().catch(report);
    return result;
  };
}

/** To throw would make the caller take a committed transaction for a failed one. */
function report(error: unknown): void {
  warn(`A transaction committed, but search may lag until "search-magic sync" runs: ${asError(error).message}`);
}
