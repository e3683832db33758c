import { spawnSync } from 'node:child_process';

/** Runs an installer quietly. Its last line of errors is the one that names the cause. */
export function run(program: string, args: string[], env?: NodeJS.ProcessEnv): void {
  const { error, status, stderr } = spawnSync(program, args, { encoding: 'utf8', env: { ...process.env, ...env } });
  if (error) throw new Error(`${program} is not installed`);
  if (status !== 0) throw new Error(stderr.trim().split('\n').at(-1));
}
