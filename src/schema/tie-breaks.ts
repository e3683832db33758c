import { SearchDefinitionError } from '../errors.js';
import { type BoostPath, storedPath } from './boosts.js';
import { inspectDeep, isStored } from './inspect.js';
import { type AnyModel, schemasOf } from './models.js';

/** The `near` option, checked. */
export interface Near {
  readonly path: string;
  readonly point: readonly [longitude: number, latitude: number];
}

/** One key of the order within a class of hits: a stored path, or the distance from a point. */
export type TieBreak = (BoostPath & { readonly direction: 1 | -1 }) | Near;

type Fail = (name: string, problem: string) => never;

/** MongoDB sorts by at most 32 keys, and a query may have a sort of its own. */
const MOST_PATHS = 8;

/** Reads `'-popularity'`, `'-popularity price'` or `['-popularity', 'price']`. */
export function tieBreaksOf(model: AnyModel, given: string | readonly string[], fail: Fail): TieBreak[] {
  const names = typeof given === 'string' ? (given.match(/[^\s,]+/g) ?? []) : given;
  if (names.length > MOST_PATHS) fail('tieBreak', `The option "tieBreak" can have at most ${MOST_PATHS} paths.`);
  return names.map((name) => {
    const refuse = (_name: string, problem: string) => fail('tieBreak', `In "tieBreak": ${problem}`);
    return {
      ...storedPath(model, name.replace(/^[-+]/, ''), undefined, refuse),
      direction: name.startsWith('-') ? -1 : 1,
    };
  });
}

/** Those of the plugin's own option, where a fault is one of the declaration. */
export function declaredTieBreaks(model: AnyModel, given: string | readonly string[] = []): TieBreak[] {
  return tieBreaksOf(model, given, (name, problem) => {
    throw new SearchDefinitionError(model.modelName, name, problem);
  });
}

/** Whether the schema stores something at this path that can be a point. */
export function mayHoldPoint({ schema }: AnyModel, path: string): boolean {
  if (/(?:^|\.)(?:\$|\.|$)/.test(path)) return false;
  return schemasOf(schema).some((each) => {
    const shape = inspectDeep(each, path);
    if (!shape || !isStored(shape)) return false;
    if (shape.kind !== 'value') return inspectDeep(each, `${path}.coordinates`) !== undefined;
    return shape.type === 'mixed' || (shape.type === 'number' && shape.isArray);
  });
}
