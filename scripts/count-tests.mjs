// Names the failures in Vitest JSON reports, and sums them up in a last line: node scripts/count-tests.mjs <report>...
import { existsSync, readFileSync } from 'node:fs';
import { basename, relative } from 'node:path';

/** Enough of an error to tell its cause, where only the end of a long log is kept. */
const MESSAGE_LENGTH = 300;

let passed = 0;
let failed = 0;

// A run that never got as far as a report has no tests to count; its exit status tells of it.
for (const path of process.argv.slice(2).filter(existsSync)) {
  for (const file of JSON.parse(readFileSync(path, 'utf8')).testResults) {
    passed += file.assertionResults.filter(({ status }) => status === 'passed').length;
    for (const { fullName, failureMessages } of failuresIn(file)) {
      failed++;
      console.log(`${basename(path, '.json')}: ${relative('.', file.name)}: ${fullName}`);
      console.log(`  ${failureMessages.join(' ').replace(/\s+/g, ' ').slice(0, MESSAGE_LENGTH)}`);
    }
  }
}

console.log(`${passed} passed, ${failed} failed`);

function failuresIn({ status, message, assertionResults }) {
  const tests = assertionResults.filter((test) => test.status === 'failed');
  // A file that fails to load or to set up has no failed test, yet must not read as clean.
  return tests.length === 0 && status === 'failed' ? [{ fullName: 'the file', failureMessages: [message] }] : tests;
}
