import type { Connection, Document, Schema } from 'mongoose';
import { noteSave } from '../documents/loaded.js';
import { declarationOf } from '../graph/declaration.js';
import { type AnyModel, baseOf, isDiscriminator } from '../graph/models.js';
import { register } from '../graph/registry.js';
import { createLateIndexes, declareIndexes } from './indexes.js';
import { installSeam, takeRefreshError } from './seam.js';

const attached = new WeakSet<AnyModel>();
const listenedTo = new WeakSet<Connection>();

/** Nothing is stored until the plugin stores it, so a subdocument stores nothing. */
export function addStoredPaths(schema: Schema): void {
  if (schema.path('_search')) return;
  schema.add({
    searchable_values: { type: [String], select: false, default: undefined },
    arrangeable_values: { type: Object, select: false },
    _search: { type: Object, select: false },
  });
}

/** Sets a compiled model up. Mongoose announces a model several times over, and a discriminator sometimes not at all. */
export function attach(model: AnyModel): void {
  if (attached.has(model)) return;
  attached.add(model);
  const base = baseOf(model);
  if (base !== model && !attached.has(base)) {
    // Only a discriminator has the plugin, but its documents can be written through the base and read by it.
    addStoredPaths(base.schema);
    attach(base);
  }
  installSeam(model);
  reportRefreshErrors(model);
  if (!isDiscriminator(model)) declareIndexes(model);
  register(model);
  attachLaterDiscriminators(model.db);
  for (const other of Object.values(model.db.models)) if (attached.has(other)) createLateIndexes(other);
}

function attachLaterDiscriminators(connection: Connection): void {
  if (listenedTo.has(connection)) return;
  listenedTo.add(connection);
  connection.on('model', (model: AnyModel) => {
    if (declarationOf(model.schema) || (isDiscriminator(model) && attached.has(baseOf(model)))) attach(model);
  });
}

function reportRefreshErrors(model: AnyModel): void {
  for (const name of ['save', '$save']) {
    const save = model.prototype[name] as (...args: unknown[]) => Promise<unknown>;
    Object.defineProperty(model.prototype, name, {
      configurable: true,
      writable: true,
      async value(this: Document, ...args: unknown[]) {
        noteSave(this);
        takeRefreshError(this);
        const saved = await save.apply(this, args);
        const error = takeRefreshError(this);
        if (error) throw error;
        return saved;
      },
    });
  }
}
