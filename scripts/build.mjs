// Compiles src/ to dist/, from scratch so that a deleted source file leaves nothing behind to be packed.
import { spawnSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { BUILD_STAMP, fromRoot } from './paths.mjs';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

rmSync(BUILD_STAMP, { force: true });
rmSync(fromRoot('dist'), { recursive: true, force: true });
const { status } = spawnSync(process.execPath, [tsc, '--project', fromRoot('tsconfig.json')], { stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);

chmodSync(fromRoot('dist/cli/main.js'), 0o755);
writeFileSync(BUILD_STAMP, '');
