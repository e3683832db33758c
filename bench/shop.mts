import { type Corpus, sampled } from './corpora/corpus.mjs';
import { CENTRE, isPhone, shop } from './corpora/shop.mjs';
import type { Engine, Query } from './engines/engine.mjs';
import { boxEngine, labelOf, loadedModel } from './engines/plugin.mjs';
import { phraseKeystrokes } from './queries/keystrokes.mjs';
import { TOP } from './queries/tasks.mjs';
import { type Bench, enginesFor } from './support/bench.mjs';
import { seeded } from './support/random.mjs';
import { ask } from './support/replay.mjs';
import { printTable, whole } from './support/report.mjs';
import { TimeTable, unlessRefused } from './support/time-table.mjs';
import { mean } from './support/timing.mjs';

const QUERIES = 300;
const OPTION_QUERIES = 60;
const WARM_UP = 100;
const PINS = 2;
const PLAIN = 'without';

/** Cases and chargers are named after these too. */
const PHONES = [
  ['iphone', 'iphone 7', 'iphone 7 plus', 'iphone 6s', 'iphone 6s plus', 'iphone se', 'iphone 5s', 'apple iphone 6'],
  ['samsung galaxy', 'galaxy s7', 'galaxy s7 edge', 'samsung galaxy s6', 'galaxy note', 'galaxy j3'],
  ['google pixel', 'pixel xl', 'moto z', 'moto g', 'lg g5', 'htc 10'],
].flat();

/** A real shop: keystrokes, what each option of a storefront costs, and whether a phone's name finds phones. */
export async function measureShop(bench: Bench): Promise<void> {
  for (const folder of bench.shops) {
    const corpus = shop(folder, bench.size);
    const count = bench.queries ?? QUERIES;
    const drawn = phraseKeystrokes(corpus, count + Math.min(count, WARM_UP), seeded(bench.seed));
    const queries = drawn.slice(0, count);

    const table = new TimeTable(bench);
    const engines = await enginesFor(bench, corpus);
    await table.warmUp(engines, drawn.slice(count));
    await table.add('keystrokes', engines, queries);
    const asStorefront = queries.map((query) => ({ ...query, withFacet: true, withTieBreak: true }));
    await table.add('keystrokes, with `tieBreak` and a facet', await enginesFor(bench, corpus), asStorefront);
    table.print(`The shop, ${whole(corpus.size)} products`);

    await measureOptions(bench, corpus, queries);
    if (bench.wants('phones')) await measurePhones(engines, bench.misses);
  }
}

async function measureOptions(bench: Bench, corpus: Corpus, keystrokes: readonly Query[]): Promise<void> {
  const table = new TimeTable(bench, PLAIN);
  const queries = sampled(keystrokes, bench.queries ?? OPTION_QUERIES);
  for (const match of bench.matches) {
    const newModel = () => loadedModel(bench.connection, corpus, match);
    const pinned = await (await newModel()).find().limit(PINS);
    const options = {
      distinct: 'family',
      pin: pinned.map(({ _id }) => _id),
      ranges: { price: [10, 50, 200] },
      snippet: { length: 80, count: 2 },
      near: { path: 'location', point: CENTRE },
    };
    for (const [option, value] of Object.entries(options)) {
      const without = boxEngine(PLAIN, await newModel(), corpus);
      const withIt = boxEngine(labelOf(match), await newModel(), corpus, { [option]: value });
      await table.add(`\`${option}\``, [withIt, without], queries);
    }
  }
  table.print('A page with an option');
}

async function measurePhones(engines: readonly Engine[], printsMisses: boolean): Promise<void> {
  const shareOfPhones = async (engine: Engine, withTieBreak: boolean) => {
    const shares: number[] = [];
    for (const text of PHONES) {
      const top = (await ask(engine, { text, withTieBreak })).hits.slice(0, TOP);
      shares.push(top.filter(isPhone).length / TOP);
      const others = top.filter((hit) => !isPhone(hit)).map(({ title }) => title);
      if (printsMisses && withTieBreak && others.length > 0) console.error(`${engine.name}, "${text}":`, others);
    }
    return mean(shares);
  };
  const rows: (string | number | undefined)[][] = [];
  for (const engine of engines) {
    const byPopularity = await unlessRefused('phones, with `tieBreak`', shareOfPhones(engine, true));
    rows.push([engine.name, await shareOfPhones(engine, false), byPopularity]);
  }
  printTable(
    `Phones in the top five, for ${PHONES.length} names of phones`,
    ['', 'by default', 'with `tieBreak`'],
    rows,
  );
}
