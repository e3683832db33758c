// Sums Vitest JSON reports into one line: node scripts/count-tests.mjs <report>...
import { existsSync, readFileSync } from 'node:fs';

let passed = 0;
let failed = 0;

for (const path of process.argv.slice(2)) {
  // A run that never got as far as a report has no tests to count; its exit status tells of it.
  if (!existsSync(path)) continue;
  for (const { status, assertionResults } of JSON.parse(readFileSync(path, 'utf8')).testResults) {
    const count = (wanted) => assertionResults.filter((test) => test.status === wanted).length;
    passed += count('passed');
    // A file that fails to load or to set up has no failed test, yet must not read as clean.
    failed += count('failed') || (status === 'failed' ? 1 : 0);
  }
}

console.log(`${passed} passed, ${failed} failed`);
