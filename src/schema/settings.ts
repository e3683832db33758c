import { isDeepStrictEqual } from 'node:util';
import type { Schema } from 'mongoose';
import { SearchDefinitionError } from '../errors.js';
import { currentDefaults, type Settings } from '../fields/settings.js';
import { spellingHint } from '../text/nearest.js';
import { declaredBoosts } from './boosts.js';
import { declarationOf } from './declaration.js';
import { inspectDeep, isList, isStored, pathsUnder } from './inspect.js';
import { type AnyModel, schemasOf } from './models.js';
import { declaredTieBreaks } from './tie-breaks.js';

/** The options that shape what a collection stores, and so cannot differ between its discriminators. */
const COLLECTION_WIDE = ['separator', 'indexPrefix', 'cascade', 'searchableValues', 'meaning'] as const;

/** Where only discriminators have the plugin, the first of them speaks for the collection. */
export function collectionSettings(schema: Schema): Settings {
  return schemasOf(schema).map(declarationOf).find(Boolean)?.settings ?? currentDefaults();
}

export function checkCollectionSettings(model: AnyModel): void {
  const { schema, modelName } = model;
  for (const each of schemasOf(schema)) {
    declaredBoosts(model, declarationOf(each)?.settings.boost);
    declaredTieBreaks(model, declarationOf(each)?.settings.tieBreak);
  }
  const fault = prefixFault(schema);
  if (fault) throw new SearchDefinitionError(modelName, fault.path, fault.problem);
  const settings = collectionSettings(schema);
  for (const [name, child] of Object.entries(schema.discriminators ?? {})) {
    const given = declarationOf(child)?.given ?? {};
    const option = COLLECTION_WIDE.find((each) => each in given && !isDeepStrictEqual(given[each], settings[each]));
    const problem = `It holds for the whole collection. Set it on the schema of ${modelName}.`;
    if (option) throw new SearchDefinitionError(name, option, problem);
  }
}

/** The first path of `indexPrefix` that cannot lead the index. */
export function prefixFault(schema: Schema): { path: string; problem: string } | undefined {
  for (const path of collectionSettings(schema).indexPrefix) {
    const shape = schemasOf(schema).flatMap((each) => inspectDeep(each, path) ?? [])[0];
    if (!isStored(shape)) {
      const hint = spellingHint(path, pathsUnder(schema)) || ' Add it to the schema, or remove it from indexPrefix.';
      return { path, problem: `indexPrefix names it, but the schema stores no such path.${hint}` };
    }
    if (isList(shape)) {
      return { path, problem: 'An array cannot share an index with the search keys. Remove it from indexPrefix.' };
    }
  }
  return undefined;
}
