/* An app may give one signal to any number of calls, and Node warns of more than ten listeners. So they share one. */

const listeners = new WeakMap<AbortSignal, Set<() => void>>();

function tellListeners(this: AbortSignal): void {
  for (const listener of listeners.get(this) ?? []) listener();
}

export function onAbort(signal: AbortSignal, listener: () => void): void {
  const known = listeners.get(signal) ?? new Set();
  if (known.size === 0) signal.addEventListener('abort', tellListeners);
  listeners.set(signal, known.add(listener));
}

export function offAbort(signal: AbortSignal, listener: () => void): void {
  const known = listeners.get(signal);
  if (known?.delete(listener) && known.size === 0) signal.removeEventListener('abort', tellListeners);
}
