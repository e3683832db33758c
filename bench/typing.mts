import { isDeepStrictEqual } from 'node:util';
import type { BoxOptions } from 'mongoose-search-magic';
import type { Corpus } from './corpora/corpus.mjs';
import { inCyrillic, multiplied, shared, widened } from './corpora/variants.mjs';
import { wordnet } from './corpora/wordnet.mjs';
import type { Engine, Query } from './engines/engine.mjs';
import { labelOf, loadedModel } from './engines/plugin.mjs';
import { CLASSES, type QueryClass, typistOf, warmUpOf } from './queries/keystrokes.mjs';
import { type Bench, enginesFor } from './support/bench.mjs';
import { whole } from './support/report.mjs';
import { TimeTable } from './support/time-table.mjs';

const QUERIES = 200;
const FEWER_QUERIES = 100;
const CHECKED_FACETS = 20;
const COPIES = 10;
const ONE_COPY = 'one copy';
const VARIED_SIZE = 20_000;
const VARIED_KINDS = CLASSES.slice(0, 3);

const VARIATIONS: Record<string, (size?: number) => Corpus> = {
  '2 fields': (size = VARIED_SIZE) => wordnet(size),
  '8 fields': (size = VARIED_SIZE) => widened(wordnet(size), 8),
  '30 fields': (size = VARIED_SIZE) => widened(wordnet(size), 30),
  Cyrillic: (size = VARIED_SIZE) => inCyrillic(wordnet(size)),
  '1,000 tenants': (size) => shared(wordnet(size), 1000),
};

/** The time of each class of what people type into a search box. */
export async function measureTyping(bench: Bench): Promise<void> {
  const corpus = wordnet(bench.size);
  const table = new TimeTable(bench);
  const drawn = draw(bench, corpus, CLASSES, QUERIES);
  await addRows(table, await enginesFor(bench, corpus), drawn);
  table.print(`WordNet, ${whole(corpus.size)} documents`);
  const faceted = drawn.rows.find(({ kind }) => kind === 'a common word, with a facet');
  if (faceted && bench.wants(faceted.kind)) await checkCounts(bench, corpus, faceted.queries.slice(0, CHECKED_FACETS));
}

/** A facet is quick to count if the count stops early, so its time means little without this. */
async function checkCounts({ connection, matches }: Bench, corpus: Corpus, queries: readonly Query[]): Promise<void> {
  for (const match of matches) {
    const model = await loadedModel(connection, corpus, match);
    const counts = async (text: string, options?: BoxOptions) =>
      (await model.searchBox(text, { facets: corpus.facet, ...options })).facets;
    let right = 0;
    for (const { text } of queries) {
      if (isDeepStrictEqual(await counts(text), await counts(text, { countUpTo: Infinity }))) right++;
    }
    console.log(`\nWith ${labelOf(match)}, the facet has true counts for ${right} of ${queries.length} common words.`);
  }
}

/** The same keystrokes on the corpus and on ten times the corpus. */
export async function measureScale(bench: Bench): Promise<void> {
  const corpus = wordnet(bench.size);
  const table = new TimeTable(bench, ONE_COPY);
  const drawn = draw(bench, corpus, CLASSES, FEWER_QUERIES);
  const small = await enginesFor(bench, corpus);
  const large = await enginesFor(bench, multiplied(corpus, COPIES));
  for (const [at, engine] of small.entries()) {
    await addRows(table, [{ ...engine, name: ONE_COPY }, large[at] as Engine], drawn);
  }
  table.print(`Ten times WordNet, ${whole(corpus.size * COPIES)} documents`);
}

/** Collections of other shapes. */
export async function measureVariations(bench: Bench): Promise<void> {
  const table = new TimeTable(bench);
  for (const [variation, make] of Object.entries(VARIATIONS)) {
    if (!VARIED_KINDS.some((kind) => bench.wants(`${variation}, ${kind}`))) continue;
    const corpus = make(bench.size);
    const drawn = draw(bench, corpus, VARIED_KINDS, FEWER_QUERIES);
    await addRows(table, await enginesFor(bench, corpus), drawn, `${variation}, `);
  }
  table.print('Other collections');
}

function draw(bench: Bench, corpus: Corpus, kinds: readonly QueryClass[], usualCount: number) {
  const count = bench.queries ?? usualCount;
  const type = typistOf(corpus, bench.seed);
  const rows = kinds.map((kind) => ({ kind, queries: type(kind, count) }));
  return { rows, warmUp: warmUpOf(type, count) };
}

async function addRows(table: TimeTable, engines: readonly Engine[], drawn: ReturnType<typeof draw>, prefix = '') {
  await table.warmUp(engines, drawn.warmUp);
  for (const { kind, queries } of drawn.rows) await table.add(prefix + kind, engines, queries);
}
