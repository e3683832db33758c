import type { PopulateOptions } from 'mongoose';
import { SearchQueryError } from '../../errors.js';
import { inspectDeep } from '../../schema/inspect.js';
import { type AnyModel, schemasOf } from '../../schema/models.js';
import { type StorefrontOptions, storefrontOf } from '../page/storefront.js';
import type { AcrossOptions } from './types.js';

/* The models of one search differ, so each gets only the entries of an option that it has a field or a path for. */

/** For each model, the items of an option that it can use. An item that none can use is an error. */
export function sharedOut<Model, Item>(
  models: readonly Model[],
  items: readonly Item[],
  check: (model: Model, item: Item) => unknown,
): Item[][] {
  const usable = models.map((): Item[] => []);
  for (const item of items) {
    const faults = models.flatMap((model, at) => {
      try {
        check(model, item);
        usable[at]?.push(item);
        return [];
      } catch (error) {
        if (error instanceof SearchQueryError) return error;
        throw error;
      }
    });
    // That a value is wrong for one model says more than that another lacks the field.
    if (faults.length === models.length) throw faults.find(({ code }) => code !== 'unknown_selector') ?? faults[0];
  }
  return usable;
}

/** For each model, the paths that it can populate. One that none has goes to all, for Mongoose to judge. */
export function populatesFor(models: readonly AnyModel[], given: AcrossOptions['populate']): PopulateOptions[][] {
  const items = [given || []].flat().flatMap((item): PopulateOptions[] => {
    const options = typeof item === 'string' ? { path: item } : item;
    const paths: unknown = options.path;
    return typeof paths === 'string' ? (paths.match(/\S+/g) ?? []).map((path) => ({ ...options, path })) : [options];
  });
  const has = ({ schema }: AnyModel, { path }: PopulateOptions) =>
    schemasOf(schema).some((each) => inspectDeep(each, String(path)));
  return models.map((model) => items.filter((item) => has(model, item) || !models.some((each) => has(each, item))));
}

/** For each model, `distinct` and `near` if it has their paths, and the pins that can be its ids. */
export function storefrontsFor(
  models: readonly AnyModel[],
  { distinct, near, pin }: StorefrontOptions,
): StorefrontOptions[] {
  const distincts = sharedOut(models, distinct ? [distinct] : [], (model, path) =>
    storefrontOf(model, { distinct: path }),
  );
  const nears = sharedOut(models, near ? [near] : [], (model, given) => storefrontOf(model, { near: given }));
  const pins = sharedOut(models, pin ?? [], (model, id) => storefrontOf(model, { pin: [id] }));
  return models.map((_, at) => ({ distinct: distincts[at]?.[0], near: nears[at]?.[0], pin: pins[at] }));
}
