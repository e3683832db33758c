import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { cacheDirectory } from '../../scripts/mongod/cache.mjs';
import { run } from '../../scripts/mongod/run.mjs';
import { send } from './meilisearch.mjs';

const LAUNCH_TIMEOUT_MS = 60_000;
const ADVICE =
  'Install Meilisearch (https://www.meilisearch.com/docs), then put it on PATH or set MEILISEARCH_BINARY to it. ' +
  'Or install micromamba, which fetches it from conda-forge. Or leave it out with --engines fragment.';

export interface RunningMeilisearch {
  readonly url: string;
  stop(): Promise<void>;
}

/** Starts a Meilisearch on loopback, with analytics off. It keeps its data in `folder`. */
export async function startMeilisearch(folder: string): Promise<RunningMeilisearch> {
  const binary = findMeilisearch();
  const scratch = mkdtempSync(join(tmpdir(), 'meilisearch-'));
  const address = `127.0.0.1:${await freePort()}`;
  const args = ['--no-analytics', '--http-addr', address, '--db-path', folder, '--log-level', 'ERROR'];
  const child = spawn(binary, args, { cwd: scratch, stdio: ['ignore', 'ignore', 'pipe'] });
  let log = '';
  child.stderr.on('data', (chunk) => {
    log += chunk;
  });
  const closed = once(child, 'close');
  const kill = () => child.kill();
  process.once('exit', kill);
  const stop = async () => {
    process.off('exit', kill);
    kill();
    await closed;
    rmSync(scratch, { recursive: true, force: true });
  };

  const url = `http://${address}`;
  const deadline = Date.now() + LAUNCH_TIMEOUT_MS;
  while (child.exitCode === null && Date.now() < deadline) {
    if (await send(url, 'GET', '/health').catch(() => false)) return { url, stop };
    await sleep(100);
  }
  await stop();
  throw new Error(`Meilisearch did not start: ${log.trim().split('\n').at(-1) || 'it never answered'}`);
}

/** The one named by `MEILISEARCH_BINARY`, or else that on PATH, or else conda-forge's. */
function findMeilisearch(): string {
  const runs = (path: string) => spawnSync(path, ['--version']).status === 0;
  const chosen = process.env.MEILISEARCH_BINARY;
  if (chosen && !runs(chosen)) throw new Error(`MEILISEARCH_BINARY is ${chosen}, which does not run.`);
  if (chosen) return resolve(chosen);

  const folder = join(cacheDirectory(), 'meilisearch');
  const installed = join(folder, 'bin', 'meilisearch');
  const found = ['meilisearch', installed].find(runs);
  if (found) return found;
  try {
    run('micromamba', ['--version']);
    console.error('Installing Meilisearch from conda-forge; this happens once.');
    run('micromamba', [
      'create',
      '--yes',
      '--prefix',
      folder,
      '--override-channels',
      '-c',
      'conda-forge',
      'meilisearch',
    ]);
    return installed;
  } catch (error) {
    throw new Error(`Found no Meilisearch to run: ${(error as Error).message}.\n${ADVICE}`);
  }
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
