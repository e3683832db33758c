// npm run bench -- <folder>…        the usual parts; a shop and judged collections are given as folders
// npm run bench -- typing finding   some parts; --help lists them, and the flags
import { measureArticles, measureStalls } from './articles.mjs';
import { measureBuiltIn } from './built-in.mjs';
import { measureCalls } from './calls.mjs';
import { measureCrowd } from './crowd.mjs';
import { measureFinding } from './finding.mjs';
import { measureLoading } from './loading.mjs';
import { measureRanking } from './ranking.mjs';
import { measureShop } from './shop.mjs';
import { measureStorage } from './storage.mjs';
import { readSettings } from './support/arguments.mjs';
import { withBench } from './support/bench.mjs';
import { note } from './support/report.mjs';
import { measureScale, measureTyping, measureVariations } from './typing.mjs';
import { measureWrites } from './writes.mjs';

const USUAL = {
  typing: measureTyping,
  shop: measureShop,
  articles: measureArticles,
  stalls: measureStalls,
  ranking: measureRanking,
  storage: measureStorage,
  finding: measureFinding,
  crowd: measureCrowd,
};

const OTHERS = {
  calls: measureCalls,
  'built-in': measureBuiltIn,
  writes: measureWrites,
  loading: measureLoading,
  variations: measureVariations,
  scale: measureScale,
};

const settings = readSettings(Object.keys(USUAL), Object.keys(OTHERS));

await withBench(settings, async (bench) => {
  for (const [part, measure] of Object.entries({ ...USUAL, ...OTHERS })) {
    if (!settings.parts.includes(part)) continue;
    await measure(bench);
    note(`Finished ${part}`);
  }
});
