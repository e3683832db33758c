import { spawnSync } from 'node:child_process';

export const BINARY_NAME = process.platform === 'win32' ? 'mongod.exe' : 'mongod';

export interface Mongod {
  path: string;
  version: string;
}

/** Runs the binary, since one built for another system or missing a library exists but cannot start. */
export function inspectMongod(path: string): Mongod {
  const { stdout, stderr, error, signal } = spawnSync(path, ['--version'], { encoding: 'utf8' });
  const version = /db version v?(\d+\.\d+\.\d+)/.exec(stdout ?? '')?.[1];
  if (version) return { path, version };
  throw new Error(`${path} does not run (${error?.message ?? signal ?? (stderr.trim() || 'it gave no version')})`);
}
