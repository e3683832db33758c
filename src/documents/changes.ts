import type { Document } from 'mongoose';
import { STORED_PATHS } from '../values/format.js';

/** For each document, the paths it has saved since it was loaded: its copy of the stored values does not know of those. */
const savedPaths = new WeakMap<Document, string[]>();

/** Call it before the document forgets its modified paths. */
export function noteSave(document: Document): void {
  const { _doc: held } = document as unknown as { _doc: Record<string, unknown> };
  if (STORED_PATHS.some((path) => held[path] !== undefined)) savedPaths.set(document, pathsChanged(document));
}

/** The paths that have changed since a document was loaded. */
export function pathsChanged(document: Document): string[] {
  return [...new Set([...(savedPaths.get(document) ?? []), ...document.directModifiedPaths()])];
}
