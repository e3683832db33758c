const DEFAULT_VERSION = '8.0.23';

export const chosenVersion = () => process.env.MONGOMS_VERSION || undefined;

export const wantedVersion = () => chosenVersion() ?? DEFAULT_VERSION;

/** `8.0` for 8.0.23. Any release of the series will do, since not every source has them all. */
export function seriesOf(version: string): string {
  const series = /^v?(\d+\.\d+)(\.\d+)?$/.exec(version)?.[1];
  if (!series) throw new Error(`MONGOMS_VERSION must be a version such as ${DEFAULT_VERSION}, not "${version}"`);
  return series;
}
