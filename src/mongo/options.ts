import type { mongo } from 'mongoose';
import { Call } from './call.js';

/** The search that a read is part of. A symbol survives spreading and never reaches the server. */
export const CALL = Symbol('call');

/** The options of a `find`, which the other reads of the same search take theirs from. */
export type ReadOptions = mongo.FindOptions & { readonly signal?: AbortSignal; readonly [CALL]?: Call | undefined };

/** The same for a path to populate. Mongoose clones those, which keeps a function and drops a symbol. */
export interface OfSearch {
  searchCall?: () => Call | undefined;
}

const BOUNDS = ['maxTimeMS', 'timeoutMS', 'signal', 'readPreference', 'comment', CALL];
const SHARED = [...BOUNDS, 'session', 'collation', 'hint', 'readConcern', 'let', 'useBigInt64'];

function picked(options: object, names: readonly PropertyKey[]): ReadOptions {
  const kept: Record<PropertyKey, unknown> = {};
  for (const name of names) {
    const value: unknown = Reflect.get(options, name);
    if (value !== null && value !== undefined) kept[name] = value;
  }
  return kept;
}

/** What every command of a search obeys, also one that reads other documents, as statistics do. */
export function boundsOf(options: object): ReadOptions {
  return picked(options, BOUNDS);
}

/** Of a `find`'s options, those that any other read of the same documents should have too. */
export function sharedOptions(options: ReadOptions): ReadOptions {
  return picked(options, SHARED);
}

/** Starts the clock, so that `maxTimeMS` and `signal` bound all the commands of a call together. Zero means no limit. */
export function withDeadline<Options extends { readonly maxTimeMS?: number | null }>(options: Options): Options {
  const { maxTimeMS, signal, [CALL]: running } = options as ReadOptions;
  const call = running ?? new Call();
  call.bound(maxTimeMS, signal);
  return running ? options : { ...options, [CALL]: call };
}

export const ON_PRIMARY = { readPreference: 'primary', readConcern: { level: 'local' } } as const;

/** `allOf` for two reads of different types. */
export function bothOf<First, Second>(
  options: ReadOptions,
  first: () => Promise<First>,
  second: () => Promise<Second>,
) {
  return allOf<unknown>(options, [first, second]) as Promise<[First, Second]>;
}

/** Runs reads side by side, or in turn in a session, which takes one command at a time. */
export async function allOf<Result>(
  options: ReadOptions,
  reads: readonly (() => Promise<Result>)[],
): Promise<Result[]> {
  if (!options.session) return Promise.all(reads.map((read) => read()));
  const results: Result[] = [];
  for (const read of reads) results.push(await read());
  return results;
}
