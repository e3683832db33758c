import { isHash } from '../../values/atoms.js';
import { PENDING, REVISION } from '../../values/format.js';
import type { Filter } from '../job.js';
import { markingStage } from '../marks.js';
import { withoutStoredValues } from './inserts.js';
import { isStoredPath, pathsPiped, pathsUpdated, touches } from './touches.js';
import type { Upkeep } from './upkeep.js';

type Plain = Record<string, unknown>;
type Operators = Record<string, Plain | undefined>;
export type Update = Operators | Plain[];

export interface MarkedUpdate {
  readonly update: Update;
  /** Which documents get a mark: none, all that match, or only one that an upsert creates. */
  readonly marks: 'none' | 'all' | 'upserted';
}

/** The one `_id` that a filter can match, if it names one. */
export function idIn(filter: Filter | undefined): unknown {
  const id = filter?._id;
  if (id instanceof RegExp || Array.isArray(id)) return undefined;
  if (!isHash(id) || !Object.keys(id).some((key) => key.startsWith('$'))) return id;
  return id.$eq;
}

/** Adds a mark and a new revision to an update that can change what is searched, and nothing to any other. */
export function markUpdate(upkeep: Upkeep, id: unknown, given: Update, isUpsert: boolean): MarkedUpdate {
  const changed = Array.isArray(given) ? pathsPiped(given) : pathsUpdated(given);
  const reachesDependents = touches(changed, upkeep.outflow.paths);
  const matters = reachesDependents || touches(changed, upkeep.store.paths) || changed?.some(isStoredPath);
  if (!matters && !isUpsert) return { update: given, marks: 'none' };

  const mark = upkeep.mark(reachesDependents || isUpsert, id);
  if (Array.isArray(given)) {
    return { update: [...given, markingStage(mark), { $set: { [REVISION]: mark } }], marks: 'all' };
  }
  const update = withoutStoredPaths(given);
  if (!matters) {
    return {
      update: { ...update, $setOnInsert: { ...update.$setOnInsert, [PENDING]: [mark], [REVISION]: mark } },
      marks: 'upserted',
    };
  }
  return {
    update: { ...update, $set: { ...update.$set, [REVISION]: mark }, $push: { ...update.$push, [PENDING]: mark } },
    marks: 'all',
  };
}

/** The stored values are the plugin's to write, though an app that saves back all it has read may send them. */
function withoutStoredPaths(update: Operators): Operators {
  const kept = Object.entries(update).map(([operator, operands]) => {
    return [operator, Object.entries(operands ?? {}).filter(([path]) => !isStoredPath(path))] as const;
  });
  return Object.fromEntries(
    kept.flatMap(([operator, operands]) => (operands.length > 0 ? [[operator, Object.fromEntries(operands)]] : [])),
  );
}

export function markReplacement(upkeep: Upkeep, id: unknown, replacement: Plain): Plain {
  const mark = upkeep.mark(true, id);
  return { ...withoutStoredValues(replacement), _search: { p: [mark], r: mark } };
}
