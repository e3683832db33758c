import { canListKeys, type KeyIndex, keyIndexOf, readKeys, unlessNoKeyIndex } from '../mongo/key-index.js';
import { allOf, type ReadOptions } from '../mongo/options.js';
import type { Filter } from '../mongo/rows.js';
import { type AccessPath, accessPathsOf } from '../plan/access-paths.js';
import { filterOf } from '../plan/filter.js';
import type { Plan } from '../plan/plan.js';
import { any, type FieldTest, mapTests, positiveTests } from '../resolve/condition.js';
import { decimalOf, type Store } from '../schema/store.js';
import { type Cover, coverOf } from '../spelling/cover.js';
import { lookUp } from '../spelling/dictionary.js';
import { KEYS } from '../values/format.js';

/*
 * By itself, a term with typos enters the index by pieces of two or three letters, or by a whole field. Asking the index
 * first which near words exist gives a far narrower way in. The term's own pattern still decides what matches.
 */

type TypoTest = FieldTest & { readonly test: { readonly kind: 'typo' } };

/** One narrow way in is enough where all the words must match. */
const MOST_WORDS = 3;
/** With more matches than this outside the alphabet, listing them would gain nothing. */
const MOST_STRAYS = 500;

/** By the options of one run of a query, so that it asks once and its next run asks afresh. */
const known = new WeakMap<ReadOptions, Map<Plan, Promise<readonly AccessPath[]>>>();

/** A plan's access paths, narrowed where it has typos. `scope` fixes the paths of `indexPrefix`. */
export function narrowedPaths(store: Store, plan: Plan, scope: Filter, options: ReadOptions) {
  const typos = positiveTests(plan.condition).filter((each): each is TypoTest => each.test.kind === 'typo');
  const index = typos.length > 0 && plan.accessPaths.length > 0 && keyIndexOf(store.model, scope, options);
  if (!index || !canListKeys(index)) return plan.accessPaths;
  const ofRun = known.get(options) ?? new Map<Plan, Promise<readonly AccessPath[]>>();
  const paths =
    ofRun.get(plan) ?? unlessNoKeyIndex(pathsOf(index, plan, typos)).then((found) => found ?? plan.accessPaths);
  known.set(options, ofRun.set(plan, paths));
  return paths;
}

async function pathsOf(index: KeyIndex, plan: Plan, typos: readonly TypoTest[]): Promise<readonly AccessPath[]> {
  const easiestFirst = typos.toSorted((a, b) => a.test.edits - b.test.edits || b.test.word.length - a.test.word.length);
  const words = [...new Set(easiestFirst.map(({ test }) => test.word))].slice(0, MOST_WORDS);
  const found = new Map<FieldTest, readonly string[]>();
  const ask = (word: string) => async () => {
    const covers = new Map<TypoTest, Cover>();
    for (const each of typos.filter(({ test }) => test.word === word)) {
      const cover = coverOf(each.field, word, each.test.edits);
      if (cover) covers.set(each, cover);
    }
    // One hit can hide another of the same document, in any field. So the word's fields share one way in.
    const starts = covers.size > 0 ? await startsWithin(index, covers) : undefined;
    if (starts) for (const each of covers.keys()) found.set(each, starts);
  };
  await allOf(index.options, words.map(ask));
  if (found.size === 0) return plan.accessPaths;
  const narrowed = mapTests(plan.condition, (each) => {
    const starts = found.get(each);
    return starts && each.test.kind === 'typo' ? { ...each, test: { ...each.test, starts } } : each;
  });
  return accessPathsOf(narrowed).map((path) => ({ ...path, exact: false }));
}

/** Key ranges that hold every document which passes one of these tests. */
async function startsWithin(index: KeyIndex, covers: ReadonlyMap<TypoTest, Cover>): Promise<string[] | undefined> {
  const parts = [...covers.values()];
  const gaps = parts.flatMap((cover) => cover.gaps).map(([$gte, $lt]) => ({ [KEYS]: { $elemMatch: { $gte, $lt } } }));
  const inGaps = { $and: [{ $or: gaps }, filterOf(any([...covers.keys()]), decimalOf(index.model))] };
  const listed = async () => {
    const { found, unseen } = await lookUp(
      index,
      parts.flatMap((cover) => cover.starts),
    );
    return [...found.keys(), ...unseen];
  };
  // Keys are compared by their bytes, whatever the query's collation.
  const binary = {
    ...index,
    options: { ...index.options, ...(index.options.collation && { collation: { locale: 'simple' } }) },
  };
  const [starts = [], strays = []] = await allOf(index.options, [listed, () => readKeys(binary, inGaps, MOST_STRAYS)]);
  if (strays.length === MOST_STRAYS) return undefined;
  return [...new Set([...starts, ...strays, ...parts.flatMap((cover) => cover.tails)])];
}
