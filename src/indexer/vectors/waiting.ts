import type { StopSignal } from '../job.js';

/** A `StopSignal` need have no event, so it is asked this often. */
const STOP_CHECK_MS = 100;

/** Its timer does not keep the process alive. While there is work to do, the open connection does. */
export function pause(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms).unref());
}

/** Starts `work`, and stops waiting for it once the signal says so. */
export function unlessStopped<Result>(work: () => Promise<Result>, signal: StopSignal | undefined): Promise<Result> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const timer = setInterval(() => {
      try {
        signal?.throwIfAborted();
      } catch (reason) {
        clearInterval(timer);
        reject(reason);
      }
    }, STOP_CHECK_MS).unref();
    work()
      .then(resolve, reject)
      .finally(() => clearInterval(timer));
  });
}
