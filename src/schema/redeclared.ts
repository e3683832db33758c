import type { Schema } from 'mongoose';
import type { Field } from '../fields/field.js';
import type { FieldOptions } from '../fields/options.js';
import { declarationOf } from './declaration.js';
import { fieldsOfNames } from './graph.js';
import { discriminatorOf } from './models.js';
import type { Store } from './store.js';

/** The options that only queries read. What is stored is the same in the whole collection, so the base decides that. */
const QUERY_OPTIONS = ['as', 'skipPrefix', 'aliases', 'explicitOnly', 'defaultOperator', 'weight', 'dateOnly', 'typos'];

/** A discriminator's fields, with the options that it gives to names that its base has declared. */
export function discriminatorFields(store: Store, schema: Schema): readonly Field[] {
  const { fields } = store.variantLayout(discriminatorOf(schema)?.value);
  const inBase = new Map<string, FieldOptions>();
  const redeclared = new Map<string, FieldOptions>();
  for (const [name, own] of declarationOf(schema)?.searchOn ?? []) {
    const inherited = declarationOf(store.model.schema)?.searchOn.get(name);
    const changes = Object.entries(own).filter(([option]) => QUERY_OPTIONS.includes(option));
    if (!inherited || inherited === own || changes.length === 0) continue;
    inBase.set(name, inherited);
    redeclared.set(name, { ...inherited, ...(own.as && { skipPrefix: false }), ...Object.fromEntries(changes) });
  }
  if (redeclared.size === 0) return fields;

  const changed = new Map(fieldsOfNames(store.model, redeclared).map((field) => [field.path, field]));
  const bySlot = new Map(fieldsOfNames(store.model, inBase).map(({ slot, path }) => [slot, changed.get(path)]));
  return fields.map((field) => withQueryOptions(field, bySlot.get(field.slot)));
}

/** The base's names stay as aliases, so that its `allow` and `deny` lists still name the field. */
function withQueryOptions(field: Field, own: Field | undefined): Field {
  if (!own) return field;
  const { explicitOnly, equalsByDefault, weight, dateOnly, allowsTypos } = own;
  // A field without a selector has no stored value to show, so a new name for it can only be an alias.
  const selector = field.selector && (own.selector || field.selector);
  const names = new Set([own.selector, ...own.aliases, field.selector, ...field.aliases]);
  const aliases = [...names].filter((name) => name !== '' && name !== selector);
  return { ...field, selector, aliases, explicitOnly, equalsByDefault, weight, dateOnly, allowsTypos };
}
