import { spawnSync } from 'node:child_process';
import { seriesOf, wantedVersion } from './version.mjs';

/** Installs conda-forge's build, for networks that reach package registries and nothing else. */
export function installFromConda(folder: string): void {
  if (spawnSync('micromamba', ['--version']).error) throw new Error('micromamba is not installed');
  const series = seriesOf(wantedVersion());
  console.error(`Installing MongoDB ${series} from conda-forge; this happens once.`);
  const { status, stderr } = spawnSync(
    'micromamba',
    ['create', '--yes', '--quiet', '--prefix', folder, '--override-channels', '-c', 'conda-forge', `mongodb=${series}`],
    { encoding: 'utf8' },
  );
  if (status !== 0) throw new Error(stderr.trim().split('\n').at(-1));
}
