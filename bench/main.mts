// npm run bench                        everything, in about ten minutes
// npm run bench -- searches upkeep     some parts; --seed draws other queries, --chart redraws the chart in docs/
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { measureInserts } from './inserts.mjs';
import { measureSearches } from './searches.mjs';
import { measureShapes } from './shapes.mjs';
import { chartOf } from './support/chart.mjs';
import { seeded } from './support/random.mjs';
import { printRatios, type Ratio, whole } from './support/report.mjs';
import { withServer } from './support/server.mjs';
import { readSenses } from './support/wordnet.mjs';
import { measureTraffic } from './traffic.mjs';
import { measureUpkeep } from './upkeep.mjs';

const PARTS = ['inserts', 'searches', 'upkeep', 'shapes', 'traffic'];

function readArguments() {
  try {
    const options = { seed: { type: 'string', default: '1' }, chart: { type: 'boolean' } } as const;
    const given = parseArgs({ allowPositionals: true, options });
    if (given.positionals.every((part) => PARTS.includes(part)) && /^\d+$/.test(given.values.seed)) return given;
  } catch {
    // An unknown option gets the usage too.
  }
  console.error(`Usage: npm run bench -- [${PARTS.join('|')}]… [--seed <whole number>] [--chart]`);
  process.exit(2);
}

const { values, positionals } = readArguments();
const wants = (part: string) => positionals.length === 0 || positionals.includes(part);
const random = () => seeded(Number(values.seed));
const senses = readSenses();

await withServer(async (connection) => {
  console.log(`${whole(senses.length)} WordNet senses, seed ${values.seed}`);
  const ratios: Ratio[] = [];
  // Searches and traffic run on what the inserts have loaded.
  if (['inserts', 'searches', 'traffic'].some(wants)) ratios.push(...(await measureInserts(connection, senses)));
  if (wants('searches')) ratios.unshift(...(await measureSearches(connection, senses, random())));
  if (wants('upkeep')) ratios.push(...(await measureUpkeep(connection, senses, random())));
  if (wants('shapes')) await measureShapes(connection, senses, random());
  if (wants('traffic')) await measureTraffic(connection, senses, random());
  if (ratios.length > 0) printRatios(ratios);
  if (values.chart) writeFileSync(new URL('../docs/performance.svg', import.meta.url), chartOf(ratios));
});
