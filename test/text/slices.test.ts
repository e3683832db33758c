import { afterEach, expect, it, vi } from 'vitest';
import { inSlices, type Work } from '../../src/text/slices.js';

afterEach(() => vi.restoreAllMocks());

/** Each step takes four milliseconds of a clock that only it moves. */
function* steps(count: number): Work<number> {
  const clock = vi.mocked(performance.now);
  for (let step = 1; step <= count; step++) {
    clock.mockReturnValue(step * 4);
    yield;
  }
  return count;
}

it.each([
  [2, 0],
  [9, 3],
])('pauses work of %i steps %i times', async (count, pauses) => {
  vi.spyOn(performance, 'now').mockReturnValue(0);
  const checkBounds = vi.fn();
  let hasLoopRun = false;
  setImmediate(() => {
    hasLoopRun = true;
  });
  expect(await inSlices(steps(count), checkBounds)).toBe(count);
  expect(checkBounds).toHaveBeenCalledTimes(pauses);
  expect(hasLoopRun).toBe(pauses > 0);
});
