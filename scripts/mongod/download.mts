import { DryMongoBinary, MongoBinary } from 'mongodb-memory-server-core';
import { MongoBinaryDownloadUrl } from 'mongodb-memory-server-core/lib/util/MongoBinaryDownloadUrl.js';
import { envToBool, ResolveConfigVariables, resolveConfig } from 'mongodb-memory-server-core/lib/util/resolveConfig.js';
import { placeBinary } from './cache.mjs';
import { wantedVersion } from './version.mjs';

const PROBE_TIMEOUT_MS = 5_000;
const PROXY_VARIABLES = ['HTTPS_PROXY', 'https_proxy', 'npm_config_https_proxy', 'npm_config_proxy'];

/** MongoDB's own build, through mongodb-memory-server, whose `MONGOMS_*` settings apply. */
export async function downloadMongod(folder: string, downloadDir: string): Promise<void> {
  const options = await DryMongoBinary.generateOptions({ downloadDir, version: wantedVersion() });
  const shared = await DryMongoBinary.locateBinary(options);
  if (shared) return placeBinary(shared, folder);

  if (!envToBool(resolveConfig(ResolveConfigVariables.RUNTIME_DOWNLOAD))) {
    throw new Error('turned off by MONGOMS_RUNTIME_DOWNLOAD');
  }
  await assertReachable(await new MongoBinaryDownloadUrl(options).getDownloadUrl());
  console.error(`Downloading MongoDB ${options.version}; this happens once.`);
  placeBinary(await MongoBinary.download({ ...options, downloadDir, checkMD5: true }), folder);
}

/** The downloader retries for minutes where packets are dropped, so ask once, briefly, beforehand. */
async function assertReachable(url: string): Promise<void> {
  // fetch ignores proxies and the downloader uses them, so behind one the probe would prove nothing.
  if (PROXY_VARIABLES.some((name) => process.env[name])) return;
  const { host } = new URL(url);
  const response = await fetch(url, { method: 'HEAD', signal: AbortSignal.timeout(PROBE_TIMEOUT_MS) }).catch(() => {
    throw new Error(`${host} is out of reach`);
  });
  if (!response.ok) throw new Error(`${host} answered ${response.status}`);
}
