import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { createApp, fromRoot } from '../support/app.js';
import { useDatabase } from '../support/database.js';

const db = useDatabase();

test.each(['0.1', '0.2'])(
  'a program written against %s compiles and runs',
  async (release) => {
    const program = readFileSync(fromRoot(`test/compatibility/program-${release}.mts`), 'utf8');
    const { outputText } = ts.transpileModule(program, { compilerOptions: { target: ts.ScriptTarget.ES2022 } });
    const app = createApp({ 'program.mts': program, 'program.mjs': outputText }, { MONGODB_URI: db.uri });
    expect(await app.typeCheck('program.mts')).toEqual({ status: 0, stdout: '', stderr: '' });
    const ran = await app.node('program.mjs').finished;
    expect(ran, ran.stderr).toMatchObject({ status: 0, stdout: 'done\n' });
  },
  180_000,
);
