import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { createApp, fromRoot } from './support/app.js';
import { useDatabase } from './support/database.js';
import { codeOf, runnerFor, withAssertions } from './support/examples.js';

const inDocs = existsSync(fromRoot('docs')) ? readdirSync(fromRoot('docs')).map((name) => `docs/${name}`) : [];
const pages = ['README.md', ...inDocs].filter((path) => path.endsWith('.md') && existsSync(fromRoot(path)));

const db = useDatabase();

// The examples run against the built package.
beforeAll(() => void execFileSync(process.execPath, [fromRoot('scripts/setup.mjs')]), 300_000);

async function runExamples(page: string): Promise<void> {
  const script = codeOf(page, 'js');
  const typed = codeOf(page, 'ts');
  const files = { 'page.mjs': withAssertions(script), 'run.mjs': runnerFor(script), 'page.mts': typed };
  const app = createApp(files, { MONGODB_URI: db.uri });
  if (script.trim()) {
    const { status, stderr } = await app.node('run.mjs').finished;
    if (status !== 0) throw new Error(stderr);
  }
  if (typed.trim()) {
    const { status, stdout } = await app.typeCheck('page.mts');
    if (status !== 0) throw new Error(stdout);
  }
}

for (const path of pages) {
  test(`the examples of ${path} hold`, () => runExamples(readFileSync(fromRoot(path), 'utf8')), 180_000);
}

describe('the runner', () => {
  const fenced = (info: string, code: string) => `Some prose.\n\`\`\`${info}\n${code}\n\`\`\`\n`;

  test('joins the blocks, and reads a result on the same line, on the next, or over several', async () => {
    const page = [
      fenced('js', "import mongoose from 'mongoose';\nconst list = [1, 2];"),
      fenced('text', 'not code'),
      fenced('js', 'mongoose.connection.readyState; // => 1\nawait list\n  .map(String);\n// => ["1", "2"]'),
      fenced('js', '({ list }); // => {\n//   list: [1, 2],\n// }\n// Prose again.'),
    ];
    await expect(runExamples(page.join(''))).resolves.toBeUndefined();
  });

  test.each([
    ['a wrong result', fenced('js', '[1 + 1]; // => [3]'), /page\.mjs:3:/],
    ['a result that nothing checks', fenced('js', 'const two = 2; // => 2'), /line 3 follows no expression/],
    ['a type error', fenced('ts', "const two: number = 'two';"), /page\.mts\(3,7\)/],
  ])('fails on %s, and names its line', async (_name, page, message) => {
    await expect(runExamples(page)).rejects.toThrow(message);
  });
});
