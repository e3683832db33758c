import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { inspectMongod, type Mongod } from './binary.mjs';

const EXTENSION = process.platform === 'win32' ? '.exe' : '';

function userCacheDirectory(): string {
  if (process.env.XDG_CACHE_HOME) return process.env.XDG_CACHE_HOME;
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Caches');
  if (process.platform === 'win32' && process.env.LOCALAPPDATA) return process.env.LOCALAPPDATA;
  return join(homedir(), '.cache');
}

const cacheDirectory = () => join(userCacheDirectory(), 'mongoose-search-magic');

/** The binaries fetched earlier, newest version first. */
export function cachedBinaries(): string[] {
  const directory = cacheDirectory();
  if (!existsSync(directory)) return [];
  return readdirSync(directory)
    .filter((name) => name.startsWith('mongod-'))
    .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }))
    .map((name) => join(directory, name));
}

/** Fetches into a scratch folder and then renames, so that an interrupted or parallel run never sees half a file. */
export async function fetchIntoCache(fetchInto: (folder: string) => string | Promise<string>): Promise<Mongod> {
  const directory = cacheDirectory();
  mkdirSync(directory, { recursive: true });
  const scratch = mkdtempSync(join(directory, 'partial-'));
  try {
    const fetched = inspectMongod(await fetchInto(scratch));
    const path = join(directory, `mongod-${fetched.version}${EXTENSION}`);
    renameSync(fetched.path, path);
    return { path, version: fetched.version };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
