import { setImmediate as nextTurn } from 'node:timers/promises';

/** A long computation, written as a generator that yields wherever it may be paused. */
export type Work<Result> = Generator<void, Result, void>;

const SLICE_MS = 10;

/** Runs the work without a pause, for a caller that cannot wait. */
export function atOnce<Result>(work: Work<Result>): Result {
  let step = work.next();
  while (!step.done) step = work.next();
  return step.value;
}

/**
 * Runs the work, and gives the event loop a turn whenever a slice of time is used up. Short work never pauses.
 * `checkBounds` is called after each pause, and ends the work by throwing.
 */
export async function inSlices<Result>(work: Work<Result>, checkBounds?: () => unknown): Promise<Result> {
  let sliceEnd = performance.now() + SLICE_MS;
  for (let step = work.next(); ; step = work.next()) {
    if (step.done) return step.value;
    if (performance.now() < sliceEnd) continue;
    await nextTurn();
    checkBounds?.();
    sliceEnd = performance.now() + SLICE_MS;
  }
}
