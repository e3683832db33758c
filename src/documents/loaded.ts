import type { Document } from 'mongoose';
import { isHidden } from '../graph/inspect.js';
import { STORED_PATHS } from '../values/format.js';

interface Internals {
  readonly $__: { readonly selected?: Readonly<Record<string, unknown>> | null };
  readonly $isSubdocument?: boolean;
  ownerDocument(): Document;
  $__fullPath(): string;
}

const internalsOf = (document: Document) => document as unknown as Internals;

/** The document that a subdocument is stored in, and the subdocument's path there with a final dot. */
export function placeOf(document: Document): { owner: Document; prefix: string } {
  const internals = internalsOf(document);
  const owner = internals.$isSubdocument ? internals.ownerDocument() : document;
  return { owner, prefix: owner === document ? '' : `${internals.$__fullPath()}.` };
}

/** Whether the query that loaded a document left these paths whole. `undefined` stands for all that it normally loads. */
export function isLoaded(document: Document, paths: readonly string[] | undefined): boolean {
  const { owner, prefix } = placeOf(document);
  const selected = Object.entries(internalsOf(owner).$__.selected ?? {}).filter(([path]) => !path.startsWith('+'));
  const isCut = (value: unknown) => typeof value === 'object';
  const included = selected.filter(([, value]) => value && !isCut(value)).map(([path]) => path);
  const isInclusive =
    included.length > 0 &&
    (included.some((path) => path !== '_id') || selected.every(([path, value]) => value || isUsuallyOut(owner, path)));
  const left = selected.filter(([, value]) => !value || isCut(value)).map(([path]) => path);
  const isWithin = (path: string, outer: string) => `${path}.`.startsWith(`${outer}.`);
  const isIncluded = (path: string) =>
    !isInclusive || path === '_id' || included.some((outer) => isWithin(path, outer));

  if (!paths) {
    const own = prefix.slice(0, -1);
    const isMissed = (path: string) =>
      !isUsuallyOut(owner, path) && (!own || isWithin(path, own) || isWithin(own, path));
    return (own ? isIncluded(own) : !isInclusive) && !left.some(isMissed);
  }
  return paths.every((own) => {
    const path = prefix + own;
    const isWhole =
      isIncluded(path) &&
      !left.some((other) => (isWithin(path, other) || isWithin(other, path)) && !isStoredInside(other, path));
    return isWhole || owner.isDirectModified(path);
  });
}

function isStoredInside(path: string, outer: string): boolean {
  return path !== outer && STORED_PATHS.some((stored) => path.endsWith(`.${stored}`));
}

function isUsuallyOut(owner: Document, path: string): boolean {
  return isHidden(owner.schema, path) || owner.schema.path(path)?.options?.select === false;
}

/** For each document, the paths it has saved since it was loaded: its stored values do not know of those. */
const savedPaths = new WeakMap<Document, string[]>();

export function noteSave(document: Document): void {
  if (STORED_PATHS.some((path) => document.get(path) !== undefined)) savedPaths.set(document, pathsChanged(document));
}

export function pathsChanged(document: Document): string[] {
  return [...(savedPaths.get(document) ?? []), ...document.directModifiedPaths()];
}
