import { SearchDefinitionError } from '../errors.js';
import { pathsRead, type RelationStep } from '../values/steps.js';
import { type AnyModel, baseOf } from './models.js';
import { collectionKey, registeredModels, registryVersion } from './registry.js';
import { type Store, storeOf } from './store.js';

/** How one collection's documents reach the search values of another's. */
export interface Feed {
  readonly dependent: Store;
  readonly steps: readonly RelationStep<AnyModel>[];
  /** The paths that the dependent reads, or `undefined` when that may be any. */
  readonly paths: readonly string[] | undefined;
  readonly isDeferred: boolean;
}

/** All that draws on one collection. */
export interface Outflow {
  readonly feeds: readonly Feed[];
  /** The paths that dependents look its documents up by. */
  readonly foreignFields: readonly string[];
}

const outflows = new WeakMap<Store, { version: number; outflow: Outflow }>();

export function outflowOf(source: Store): Outflow {
  const version = registryVersion();
  const known = outflows.get(source);
  if (known?.version === version) return known.outflow;
  const outflow = findOutflow(source);
  outflows.set(source, { version, outflow });
  return outflow;
}

function findOutflow(source: Store): Outflow {
  const key = collectionKey(source.model);
  const feeds = loadedStores().flatMap((dependent): Feed[] => {
    const steps = dependent.relations.filter((step) => collectionKey(step.source) === key);
    const isDeferred = [source, dependent].some(({ settings }) => settings.cascade === 'deferred');
    return steps.length > 0 ? [{ dependent, steps, paths: pathsFed(steps), isDeferred }] : [];
  });
  const foreignFields = feeds.flatMap(({ steps }) => steps.map((step) => step.foreignField));
  return { feeds, foreignFields: [...new Set(['_id', ...foreignFields])] };
}

function pathsFed(steps: Feed['steps']): string[] | undefined {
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

/** One store for each collection. A wrong declaration is left out, since it throws when its own model is used. */
function loadedStores(): Store[] {
  const latest = new Map(registeredModels().map((model) => [collectionKey(model), model]));
  return [...latest.values()].flatMap((model) => {
    try {
      return [storeOf(model)];
    } catch (error) {
      if (error instanceof SearchDefinitionError) return [];
      throw error;
    }
  });
}
