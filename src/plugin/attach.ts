import type { Connection, Document, Schema } from 'mongoose';
import { noteSave } from '../documents/changes.js';
import { declarationOf } from '../graph/declaration.js';
import { type AnyModel, baseOf, isDiscriminator } from '../graph/models.js';
import { register } from '../graph/registry.js';
import { addCallsToModel } from './calls.js';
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

/** Has every model that is compiled from this schema, or from a copy of it, set up. */
export function attachOnInit(schema: Schema): void {
  schema.on('init', attach);
  // `schema.add(other)` copies statics but no listeners.
  schema.statics.init ??= function init(this: AnyModel) {
    attach(this);
    return this.base.Model.init.call(this);
  };
}

/** Sets a compiled model up. Mongoose announces a model several times over, and a discriminator sometimes not at all. */
function attach(model: AnyModel): void {
  if (attached.has(model)) return;
  attached.add(model);
  if (!declarationOf(model.schema)) {
    // Only a discriminator has the plugin, but the whole collection can be read and written through this model.
    addStoredPaths(model.schema);
    addCallsToModel(model);
  }
  attach(baseOf(model));
  installSeam(model);
  reportRefreshErrors(model);
  noteSaves(model);
  if (!isDiscriminator(model)) declareIndexes(model);
  register(model);
  for (const earlier of Object.values(model.discriminators ?? {})) attach(earlier);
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
        takeRefreshError(this);
        const saved = await save.apply(this, args);
        const error = takeRefreshError(this);
        if (error) throw error;
        return saved;
      },
    });
  }
}

/** `save` and `bulkSave` both forget a document's modified paths here, once its hooks have had their say. */
function noteSaves({ prototype }: AnyModel): void {
  const reset = prototype.$__reset as (...args: unknown[]) => unknown;
  Object.defineProperty(prototype, '$__reset', {
    configurable: true,
    writable: true,
    value(this: Document, ...args: unknown[]) {
      noteSave(this);
      return reset.apply(this, args);
    },
  });
}
