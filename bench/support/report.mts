/** A figure to two or three digits, which is all that the noise allows. */
export function figure(value: number | undefined): string {
  if (value === undefined || Number.isNaN(value)) return '–';
  const digits = value >= 20 ? 0 : value >= 2 ? 1 : value >= 0.1 ? 2 : 3;
  return value.toLocaleString('en-US', { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

export const whole = (value: number) => Math.round(value).toLocaleString('en-US');

/** Prints a Markdown table, ready for the docs. */
export function printTable(
  title: string,
  head: readonly string[],
  rows: readonly (readonly (string | number | undefined)[])[],
): void {
  const line = (cells: readonly (string | number | undefined)[]) =>
    `| ${cells.map((cell) => (typeof cell === 'string' ? cell : figure(cell))).join(' | ')} |`;
  console.log([`\n### ${title}\n`, line(head), line(head.map(() => '---')), ...rows.map(line)].join('\n'));
}

/** Our time or size over a peer's: below 1 we win. */
export interface Ratio {
  readonly measure: string;
  readonly peer: string;
  readonly ratio: number;
  readonly target: number;
}

export function spell(ratio: number): string {
  return ratio < 1 ? `${figure(1 / ratio)}× faster` : `${figure(ratio)}× as much`;
}

export function printRatios(ratios: readonly Ratio[]): void {
  const rows = ratios.map(({ measure, peer, ratio, target }) => [
    measure,
    peer,
    spell(ratio),
    spell(target),
    ratio <= target ? 'yes' : 'no',
  ]);
  printTable('Against the targets', ['measure', 'against', 'ours', 'target', 'met'], rows);
}
