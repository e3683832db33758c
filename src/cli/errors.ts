/** A failure whose message says all there is to say, so it is shown without a stack. */
export class CommandError extends Error {}

/** A fault in how the command was called. */
export class UsageError extends CommandError {}

export const EXIT = { success: 0, failure: 1, usage: 2 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function exitCodeOf(error: unknown): ExitCode {
  // By name, because the error comes from the app's copy of this package.
  const badQuery = error instanceof Error && error.name === 'SearchQueryError';
  return badQuery || error instanceof UsageError ? EXIT.usage : EXIT.failure;
}

/** The stack is kept only for errors that nobody foresaw. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const foreseen = error instanceof CommandError || /^(Search|Mongo|Cast)/.test(error.name);
  return foreseen ? error.message : (error.stack ?? error.message);
}
