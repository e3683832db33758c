import { SearchDefinitionError } from '../errors.js';
import { Catalog } from '../fields/catalog.js';
import type { Field } from '../fields/field.js';
import type { SelectorList } from '../fields/options.js';
import type { Settings } from '../fields/settings.js';
import type { Storage } from '../plan/plan.js';
import { checkDenied, namesIn, type Vocabulary } from '../resolve/context.js';
import { type Declaration, declarationOf } from '../schema/declaration.js';
import { type AnyModel, discriminatorOf, isDiscriminator, schemasOf } from '../schema/models.js';
import { discriminatorFields } from '../schema/redeclared.js';
import { decimalOf, type Store, storeOf } from '../schema/store.js';
import { warnIfUnsearched } from '../schema/unsearched.js';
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
  const isChild = isDiscriminator(model);
  const fields = isChild ? discriminatorFields(store, model.schema) : store.graph.fields;
  const settings = isChild ? childSettings(model, store) : store.settings;
  // A search on the base reads every discriminator's fields, so what any of them denies is denied there too.
  const schemas = isChild ? [store.model.schema, model.schema] : schemasOf(model.schema);
  const denied = schemas.flatMap((schema) => {
    const declaration = declarationOf(schema);
    const deny = declaration?.settings.deny;
    if (!deny) return [];
    const own = new Catalog(schema === store.model.schema ? [] : discriminatorFields(store, schema));
    checkDeclaredDeny(model, new Catalog([...store.graph.fields, ...own.fields]), declaration, settings);
    return [isChild || deny === store.settings.deny ? deny : inBaseNames(deny, own, new Catalog(fields))];
  });
  const catalog = new Catalog(fields);
  return {
    store,
    settings: { ...settings, deny: joined(isChild ? denied : [...denied, ...closedByChildren(store)]) },
    catalog,
    onIgnored: (name, option) => warnIfUnsearched(model, catalog, name, option),
    decimal: decimalOf(model),
    sharedKeyIds: sharedKeyIds(store.graph.fields),
  };
}

function childSettings({ schema }: AnyModel, store: Store): Settings {
  const own = declarationOf(schema);
  const inherited = declarationOf(store.model.schema) ?? own;
  const { separator, indexPrefix, cascade } = store.settings;
  return { ...(inherited?.settings ?? store.settings), ...own?.given, separator, indexPrefix, cascade };
}

/** A discriminator may know a field of its base by a name of its own. */
function inBaseNames(list: SelectorList, own: Catalog, base: Catalog): SelectorList {
  const inBase = (name: string) => {
    const renamed = own.find(name);
    return renamed && base.coveredBy(name).length === 0 ? renamed.path : name;
  };
  return () => namesIn(list)?.map(inBase) ?? [];
}

/** For each discriminator with an `allow` list, those of its own fields that the list leaves out. */
function closedByChildren(store: Store): SelectorList[] {
  const shared = new Set(store.variantLayout(undefined).fields);
  return Object.values(store.model.schema.discriminators ?? {}).flatMap((schema) => {
    const allow = declarationOf(schema)?.settings.allow;
    if (!allow) return [];
    const catalog = new Catalog(store.variantLayout(discriminatorOf(schema)?.value).fields);
    return () => {
      const open = new Set(namesIn(allow)?.flatMap((name) => catalog.coveredBy(name)));
      const closed = catalog.fields.filter((field) => !shared.has(field) && !open.has(field));
      return closed.map(({ selector, path }) => selector || path);
    };
  });
}

function checkDeclaredDeny(model: AnyModel, catalog: Catalog, { given }: Declaration, settings: Settings): void {
  if (!Array.isArray(given.deny)) return;
  const keywords = new Set(Object.keys({ ...settings.keywords, ...given.keywords }).map(fold));
  checkDenied(given.deny, catalog, keywords, (path, problem) => {
    throw new SearchDefinitionError(model.modelName, path, problem);
  });
}

function joined(lists: readonly SelectorList[]): SelectorList | undefined {
  const distinct = [...new Set(lists)];
  return distinct.length > 1 ? () => distinct.flatMap((list) => namesIn(list) ?? []) : lists[0];
}

function sharedKeyIds(fields: readonly Field[]): Set<string> {
  const ids = fields.map(keyId);
  return new Set(ids.filter((id, index) => ids.indexOf(id) !== index));
}
