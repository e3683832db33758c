import { SearchDefinitionError } from '../errors.js';
import { Catalog } from '../fields/catalog.js';
import { canHold, type Field } from '../fields/field.js';
import { MEANING_RULES } from '../fields/meaning.js';
import type { SelectorList } from '../fields/options.js';
import { checkOptions } from '../fields/rules.js';
import type { Settings } from '../fields/settings.js';
import { spellingHint } from '../text/nearest.js';
import { shortHash } from '../values/hash.js';
import type { Meaning } from './meaning.js';

type Fail = (name: string, problem: string) => never;

/**
 * Checks the `meaning` option against a collection's fields, of which `shared` are those of its base model.
 * Only searched fields can be embedded, and those are never encrypted.
 */
export function declaredMeaning(
  modelName: string,
  settings: Settings,
  all: readonly Field[],
  shared: readonly Field[],
): Meaning | undefined {
  if (!settings.meaning) return undefined;
  const fail: Fail = (name, problem) => {
    throw new SearchDefinitionError(modelName, `meaning.${name}`, problem);
  };
  checkOptions(settings.meaning, MEANING_RULES, fail);
  const { embedder, name, from, weight = 0.5, minSimilarity = 0.5 } = settings.meaning;
  if (!embedder) fail('embedder', `It is required: ${MEANING_RULES.embedder[0]}.`);
  if (!name) fail('name', `It is required: ${MEANING_RULES.name[0]}.`);

  const catalog = new Catalog(all);
  const named = from?.flatMap((each) => namedFields(catalog, each, fail));
  const fields = named ? [...new Set(named)] : defaultFields(catalog, settings);
  if (fields.length === 0) fail('from', 'No searched field has text to embed by default. Name one.');
  // Without the discriminators' fields, so that a process that lacks a discriminator has the same signature.
  const slots = fields.filter((field) => named || shared.includes(field)).map(({ slot }) => slot);
  return { embedder, name, fields, signature: shortHash([name, ...slots].join('\n'), 8), weight, minSimilarity };
}

const isPlainText = (field: Field) => canHold(field, 'string') && !field.explicitOnly && !field.hidden;

/** A relation's name stands for the plain text that it brings. A hidden field has to be named itself. */
function namedFields(catalog: Catalog, name: string, fail: Fail): Field[] {
  const covered = catalog.coveredBy(name);
  if (covered.length === 0) {
    const paths = catalog.fields.map(({ path }) => path);
    fail('from', `It names "${name}", which is not searched.${spellingHint(name, paths) || ' Add it to searchOn.'}`);
  }
  const isNamed = (field: Field) => field === catalog.find(name) || field.path === name;
  const fields = covered.filter((field) => (isNamed(field) ? canHold(field, 'string') : isPlainText(field)));
  if (fields.length === 0) fail('from', `It names "${name}", which holds no text to embed.`);
  return fields;
}

/** A field that the plugin closes for good is left out, since it would keep meaning out of every search. */
function defaultFields(catalog: Catalog, { allow, deny }: Settings): Field[] {
  const listed = (list: SelectorList | undefined) =>
    Array.isArray(list) ? list.flatMap((name) => catalog.coveredBy(name)) : undefined;
  const [allowed = catalog.fields, denied = []] = [listed(allow), listed(deny)];
  return catalog.fields.filter((field) => isPlainText(field) && allowed.includes(field) && !denied.includes(field));
}
