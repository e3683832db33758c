import type { Connection } from 'mongoose';
import type { Catalog } from '../fields/catalog.js';
import { warn } from '../warn.js';
import { isEncrypted } from './encryption.js';
import { inspect, isHidden, splitName } from './inspect.js';
import { type AnyModel, schemasOf } from './models.js';
import { rootOf } from './registry.js';

/** Looking a name up takes a step for each of its dots. */
const LONGEST_PATH = 200;

/** By the root connection, since with `useDb` there is a model for each tenant. */
const warned = new WeakMap<Connection, Set<string>>();

/**
 * Warns, once, of a name in `order` or `facets` that was ignored because the app forgot to declare it.
 * Names come from users, so only the schema's own paths count. `declared` has the denied fields too, which stay silent.
 */
export function warnIfUnsearched(model: AnyModel, declared: Catalog, name: string, option: string): void {
  if (name.length > LONGEST_PATH) return;
  const root = rootOf(model.db);
  const key = `${model.modelName} ${name}`;
  if (warned.get(root)?.has(key)) return;
  if (!schemasOf(model.schema).some((schema) => hasOpenPath(schema, name))) return;
  if (declared.coveredBy(name).length > 0) return;
  warned.set(root, (warned.get(root) ?? new Set<string>()).add(key));
  warn(
    `${model.modelName}: "${option}" ignores "${name}", which the schema has and searchOn lacks. ` +
      `To use it, add ${JSON.stringify(name)}: { explicitOnly: true } to searchOn, and rebuild.`,
  );
}

/** A schema can embed itself, and so have paths without end. */
const MOST_SUBDOCUMENTS = 2;

/** A path that is hidden or encrypted was left out on purpose. */
function hasOpenPath(schema: AnyModel['schema'], name: string, depth = 0): boolean {
  const [head = name, rest] = splitName(schema, name) ?? [];
  const shape = inspect(schema, head);
  if (!shape || isHidden(schema, head) || isEncrypted(schema, head)) return false;
  if (rest === undefined) return shape.kind !== 'method';
  if (shape.kind !== 'embedded' || depth === MOST_SUBDOCUMENTS) return false;
  return schemasOf(shape.schema).some((inner) => hasOpenPath(inner, rest, depth + 1));
}
