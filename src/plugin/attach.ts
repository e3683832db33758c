import type { Connection, Schema } from 'mongoose';
import { SearchDefinitionError } from '../errors.js';
import { declarationOf } from '../schema/declaration.js';
import { type AnyModel, baseOf, isDiscriminator } from '../schema/models.js';
import { register } from '../schema/registry.js';
import { followAutoIndex } from './auto-index.js';
import { addCallsToModel } from './calls.js';
import { createLateIndexes, declareIndexes } from './indexes.js';
import { interceptWrites } from './intercept.js';
import { populateInTurns } from './population.js';
import { followSaves } from './saves.js';
import { addStoredPaths, hideOnHydrate, hydrateDespiteInitPath } from './stored-paths.js';

const attached = new WeakSet<AnyModel>();
const listenedTo = new WeakSet<Connection>();

/** Arranges for `attach` to run on every model that is compiled from this schema, or from a copy of it. */
export function attachOnInit(schema: Schema): void {
  schema.on('init', attach);
  // `schema.add(other)` copies statics but no listeners, so a schema built that way is reached through `Model.init`.
  schema.statics.init ??= function init(this: AnyModel) {
    attach(this);
    return this.base.Model.init.call(this);
  };
}

/** Sets a compiled model up. Mongoose emits `init` several times for a model, and for some discriminators never. */
function attach(model: AnyModel): void {
  if (attached.has(model)) return;
  refuseTimeSeries(model);
  attached.add(model);
  addStoredPaths(model);
  // Where only a discriminator has the plugin, its documents can be read and written through the base model too.
  if (!declarationOf(model.schema)) addCallsToModel(model);
  attach(baseOf(model));
  interceptWrites(model);
  followSaves(model);
  hideOnHydrate(model);
  hydrateDespiteInitPath(model);
  populateInTurns(model);
  followAutoIndex(model);
  if (!isDiscriminator(model)) declareIndexes(model);
  register(model);
  for (const earlier of Object.values(model.discriminators ?? {})) attach(earlier);
  attachLaterDiscriminators(model.db);
  createLateIndexes(model.db);
}

function refuseTimeSeries({ schema, modelName }: AnyModel): void {
  if (!schema.get('timeseries') && !schema.get('collectionOptions')?.timeseries) return;
  const problem =
    'A time-series collection can neither index arrays nor update single documents, and search needs both. ' +
    'Keep the searchable text in an ordinary collection.';
  throw new SearchDefinitionError(modelName, 'timeseries', problem);
}

function attachLaterDiscriminators(connection: Connection): void {
  if (listenedTo.has(connection)) return;
  listenedTo.add(connection);
  connection.on('model', (model: AnyModel) => {
    if (declarationOf(model.schema) || (isDiscriminator(model) && attached.has(baseOf(model)))) attach(model);
  });
}
