// Installs and builds whatever is missing or out of date. It runs before anything is installed, so it uses only Node.
// Its arguments are folders with a package.json of their own, which it installs too.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { BUILD_STAMP, fromRoot } from './paths.mjs';

const readJson = (path) => JSON.parse(readFileSync(fromRoot(path), 'utf8'));

function isInstalled(root) {
  return Object.entries(readJson(`${root}/package-lock.json`).packages).every(([folder, { version, optional }]) => {
    if (folder === '' || optional) return true;
    const manifest = `${root}/${folder}/package.json`;
    return existsSync(fromRoot(manifest)) && readJson(manifest).version === version;
  });
}

function isBuilt() {
  if (!existsSync(BUILD_STAMP) || !existsSync(fromRoot('dist'))) return false;
  const sources = readdirSync(fromRoot('src'), { recursive: true }).map((name) => `src/${name}`);
  const builtAt = statSync(BUILD_STAMP).mtimeMs;
  return ['tsconfig.json', 'src', ...sources].every((path) => statSync(fromRoot(path)).mtimeMs <= builtAt);
}

function run(command, folder = '') {
  // Sent to stderr, which keeps stdout for the script that was asked for.
  const { status } = spawnSync(command, { cwd: fromRoot(folder), shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

for (const root of ['.', ...process.argv.slice(2)]) {
  if (!isInstalled(root)) run('npm ci --include=dev --ignore-scripts --no-audit --no-fund', root);
}
if (!isBuilt()) run('npm run --silent build');
