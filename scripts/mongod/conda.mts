import { run } from './run.mjs';
import { seriesOf, wantedVersion } from './version.mjs';

/** Installs conda-forge's build, for networks that reach package registries and nothing else. */
export function installFromConda(folder: string): void {
  // Fails before an installation is announced.
  run('micromamba', ['--version']);
  const series = seriesOf(wantedVersion());
  console.error(`Installing MongoDB ${series} from conda-forge; this happens once.`);
  const channel = ['--override-channels', '-c', 'conda-forge'];
  run('micromamba', ['create', '--yes', '--prefix', folder, ...channel, `mongodb=${series}`]);
}
