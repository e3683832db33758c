import type { Storage } from '../compile/compile.js';
import { checkDenied, type Vocabulary } from '../compile/context.js';
import { SearchDefinitionError } from '../errors.js';
import { Catalog } from '../fields/catalog.js';
import type { Field } from '../fields/field.js';
import { declarationOf } from '../graph/declaration.js';
import { type AnyModel, discriminatorOf, isDiscriminator } from '../graph/models.js';
import { decimalOf, type Store, storeOf } from '../graph/store.js';
import { fold } from '../text/fold.js';
import { keyId } from '../values/keys.js';

/** What searches on one model work with. A discriminator has its own fields and options, in its base's store. */
export interface Profile extends Vocabulary, Storage {
  readonly store: Store;
}

const profiles = new WeakMap<AnyModel, Profile>();

export function profileOf(model: AnyModel): Profile {
  const store = storeOf(model);
  let profile = profiles.get(model);
  if (profile?.store !== store) {
    profile = buildProfile(model, store);
    profiles.set(model, profile);
  }
  return profile;
}

function buildProfile(model: AnyModel, store: Store): Profile {
  const { fields } = isDiscriminator(model) ? store.variantLayout(discriminatorOf(model.schema)?.value) : store.graph;
  const given = declarationOf(model.schema)?.given;
  const { separator, indexPrefix } = store.settings;
  const settings = { ...store.settings, ...given, separator, indexPrefix };
  const fail = (path: string, problem: string): never => {
    throw new SearchDefinitionError(model.modelName, path, problem);
  };
  const keywords = new Set(Object.keys(settings.keywords).map(fold));
  if (Array.isArray(given?.deny)) checkDenied(given.deny, new Catalog(store.graph.fields), keywords, fail);
  return {
    store,
    settings,
    catalog: new Catalog(fields),
    decimal: decimalOf(model),
    sharedKeyIds: sharedKeyIds(store.graph.fields),
  };
}

function sharedKeyIds(fields: readonly Field[]): Set<string> {
  const ids = fields.map(keyId);
  return new Set(ids.filter((id, index) => ids.indexOf(id) !== index));
}
