import { pathsRead, type RelationStep } from '../values/steps.js';
import { type AnyModel, baseOf } from './models.js';
import { collectionKey, registryVersion } from './registry.js';
import { candidateDependents } from './relation-index.js';
import type { Store } from './store.js';

/** What a dependent reads of the collection that it draws on. */
export interface Reads {
  /** The paths that its values come from, or `undefined` when that may be any. */
  readonly paths: readonly string[] | undefined;
  /** The paths that it looks documents up by. */
  readonly foreignFields: readonly string[];
}

/** How one collection's documents reach the search values of another's. */
export interface Dependency extends Reads {
  readonly dependent: Store;
  readonly steps: readonly RelationStep<AnyModel>[];
  readonly isDeferred: boolean;
}

/** The models of this process that draw on one collection. */
export interface Dependents {
  readonly dependencies: readonly Dependency[];
}

const knownDependents = new WeakMap<Store, { version: number; dependents: Dependents }>();

export function dependentsOf(source: Store): Dependents {
  const version = registryVersion();
  const known = knownDependents.get(source);
  if (known?.version === version) return known.dependents;
  const dependents = findDependents(source);
  knownDependents.set(source, { version, dependents });
  return dependents;
}

function findDependents(source: Store): Dependents {
  const key = collectionKey(source.model);
  const dependencies = candidateDependents(source.model).flatMap((dependent): Dependency[] => {
    const steps = dependent.relations.filter((step) => collectionKey(step.source) === key);
    const isDeferred = [source, dependent].some(({ settings }) => settings.cascade === 'deferred');
    return steps.length > 0 ? [{ dependent, steps, ...readsOf(steps), isDeferred }] : [];
  });
  return { dependencies };
}

export function readsOf(steps: Dependency['steps']): Reads {
  return { paths: pathsDrawnOn(steps), foreignFields: [...new Set(steps.map((step) => step.foreignField))] };
}

function pathsDrawnOn(steps: Dependency['steps']): string[] | undefined {
  const paths = steps.flatMap((step) => [
    step.foreignField,
    ...(pathsRead(step.branch) ?? [undefined]),
    ...pathsFiltered(step.match ?? {}),
    ...(step.source === baseOf(step.source) ? [] : [step.branch.discriminatorKey]),
  ]);
  return paths.every((path) => path !== undefined) ? [...new Set(paths)] : undefined;
}

/** `undefined` stands for an operator, such as `$expr`, that may read any path. */
function pathsFiltered(filter: object): (string | undefined)[] {
  return Object.entries(filter).flatMap(([name, value]) => {
    if (!name.startsWith('$')) return name;
    return Array.isArray(value) ? value.flatMap(pathsFiltered) : undefined;
  });
}
