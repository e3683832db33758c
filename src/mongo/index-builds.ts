import type { ClientSession, Connection } from 'mongoose';

/*
 * A transaction fails if its collection is created or indexed while it runs. So the first transactions of a new app
 * wait for the search indexes, as if the app had awaited `init()`.
 */

/** A longer build is of a large collection, or itself waits for a transaction. */
const LONGEST_WAIT_MS = 5000;

interface Builds {
  readonly running: Set<PromiseLike<unknown>>;
  waiting?: Promise<void> | undefined;
}

const byConnection = new WeakMap<Connection, Builds>();

export function noteIndexBuild(connection: Connection, build: PromiseLike<unknown>): void {
  const builds = byConnection.get(connection) ?? { running: new Set() };
  byConnection.set(connection, builds);
  builds.running.add(build);
  const forget = () => builds.running.delete(build);
  build.then(forget, forget);
}

/** What a command in this session should wait for, if anything. No build is waited for twice. */
export function pendingIndexBuilds(connection: Connection, session: unknown): Promise<void> | undefined {
  const builds = byConnection.get(connection);
  if (!builds || (builds.running.size === 0 && !builds.waiting)) return undefined;
  if (!(session as Partial<ClientSession> | null | undefined)?.inTransaction?.()) return undefined;
  builds.waiting ??= waitFor(builds);
  return builds.waiting;
}

async function waitFor(builds: Builds): Promise<void> {
  const running = [...builds.running];
  builds.running.clear();
  let timer: NodeJS.Timeout | undefined;
  const tooLong = new Promise((resolve) => {
    timer = setTimeout(resolve, LONGEST_WAIT_MS);
  });
  await Promise.race([Promise.allSettled(running), tooLong]);
  clearTimeout(timer);
  builds.waiting = undefined;
}
