import fc from 'fast-check';
import mongoose, { type Connection } from 'mongoose';
import { analysisCase, checkAnalysis, createAnalysisModel } from './fuzz/analysis.mjs';
import { reportGrowth } from './fuzz/growth.mjs';
import { checkHighlights, createHighlightModel, highlightCase } from './fuzz/highlights.mjs';
import { longQueryText, queryText, SEPARATORS } from './fuzz/inputs.mjs';
import { checkInstantSearch, createInstantSearchClient, instantSearchCase } from './fuzz/instantsearch.mjs';
import { checkAgainstBrowser, checkMarkup, createMarkupModel, markupCase, tagSoup } from './fuzz/markup.mjs';
import { checkParsing, checkReading, checkSearching, createSubject } from './fuzz/properties.mjs';
import { startMongo } from './mongod/start.mjs';

const ROUND = [
  { texts: queryText, check: checkParsing, numRuns: 3000 },
  { texts: queryText, check: checkReading, numRuns: 200 },
  { texts: queryText, check: checkSearching, numRuns: 50 },
  { texts: longQueryText, check: checkSearching, numRuns: 2 },
];

/** Runs rounds until the time is up. Each has the next seed, so a failure comes first when started with its own. */
async function fuzz(connection: Connection, seconds: number, firstSeed: number): Promise<boolean> {
  const subjects = await Promise.all(SEPARATORS.map((separator) => createSubject(connection, separator)));
  const analysed = await createAnalysisModel(connection);
  const marked = await createMarkupModel(connection);
  const client = await createInstantSearchClient(connection);
  const highlighted = await createHighlightModel(connection);
  const deadline = Date.now() + seconds * 1000;
  let [queries, onServer, texts, failures] = [0, 0, 0, 0];
  for (let seed = firstSeed; Date.now() < deadline && failures < 10; seed++) {
    for (const [index, { texts: inputs, check, numRuns }] of ROUND.entries()) {
      const property = fc.asyncProperty(fc.constantFrom(...subjects), inputs, async (subject, text) => {
        await check(subject, text);
      });
      const result = await fc.check(property, { seed: seed * ROUND.length + index, numRuns });
      queries += result.numRuns;
      if (check === checkSearching) onServer += result.numRuns;
      if (!result.counterexample) continue;
      failures++;
      const [{ separator }, text] = result.counterexample;
      console.error(`Seed ${seed}, separator ${separator}: ${JSON.stringify(text.slice(0, 200))}`);
      console.error(`  ${String(result.errorInstance).split('\n')[0]?.slice(0, 300)}`);
    }
    const onStoredText: fc.IAsyncProperty<[unknown]>[] = [
      fc.asyncProperty(analysisCase, (each) => checkAnalysis(analysed, each)),
      fc.asyncProperty(instantSearchCase, (each) => checkInstantSearch(client, each)),
      fc.asyncProperty(markupCase, (each) => checkMarkup(marked, each)),
      fc.asyncProperty(fc.array(tagSoup, { size: 'max', maxLength: 30 }), async (pages) => {
        for (const html of pages) checkAgainstBrowser(marked, html);
      }),
      fc.asyncProperty(highlightCase, (each) => checkHighlights(highlighted, each)),
    ];
    for (const property of onStoredText) {
      const { counterexample, errorInstance, numRuns } = await fc.check(property, { seed, numRuns: 20 });
      texts += numRuns;
      if (!counterexample) continue;
      failures++;
      console.error(`Seed ${seed}: ${JSON.stringify(counterexample[0])}\n  ${String(errorInstance).split('\n')[0]}`);
    }
  }
  console.log(
    `${queries} queries from seed ${firstSeed}, ${onServer} of them on the server, and ${texts} stored texts and requests: ${failures} failed.`,
  );
  return failures === 0;
}

const [seconds = 60, seed = Date.now() % 1_000_000, ...extra] = process.argv.slice(2).map(Number);
if (!(seconds >= 0) || !Number.isInteger(seed) || extra.length > 0) {
  console.error('Usage: npm run fuzz -- [seconds] [seed]');
  process.exit(2);
}

reportGrowth();
const mongo = await startMongo({ members: 0 });
const connection = mongoose.createConnection(mongo.uri);
try {
  process.exitCode = (await fuzz(connection, seconds, seed)) ? 0 : 1;
} finally {
  await connection.close();
  await mongo.stop();
}
