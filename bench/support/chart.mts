import { type Ratio, spell } from './report.mjs';

const WIDTH = 860;
const ROW = 34;
const TOP = 46;
const [LEFT, RIGHT] = [400, WIDTH - 30];
/** The axis is logarithmic, from this many times better on the left to this many times worse on the right. */
const [BEST, WORST] = [256, 32];

const STYLE = `text{font:14px system-ui,sans-serif;fill:#1f2328}.dim{fill:#656d76;font-size:12px}.back{fill:#fff}
line{stroke:#d0d7de}.level{stroke:#656d76}.win{fill:#1a7f64}.loss{fill:#c2571a}
@media(prefers-color-scheme:dark){text{fill:#e6edf3}.dim{fill:#9198a1}.back{fill:#0d1117}line{stroke:#30363d}}`;

const plain = (text: string) => text.replaceAll('`', '');

/** Our cost over each peer's, as bars to either side of "level". */
export function chartOf(ratios: readonly Ratio[]): string {
  const x = (ratio: number) => Math.round(LEFT + ((RIGHT - LEFT) * Math.log(ratio * BEST)) / Math.log(BEST * WORST));
  const bottom = TOP + ratios.length * ROW;
  const grid = [1 / 100, 1 / 10, 1, 10].map((ratio) => {
    const label = ratio === 1 ? 'level' : ratio < 1 ? `${1 / ratio}× faster` : `${ratio}× as much`;
    return `<line class="${ratio === 1 ? 'level' : ''}" x1="${x(ratio)}" x2="${x(ratio)}" y1="${TOP - 10}" y2="${bottom}"/>
<text class="dim" x="${x(ratio)}" y="${TOP - 18}" text-anchor="middle">${label}</text>`;
  });
  const bars = ratios
    .toSorted((a, b) => a.ratio - b.ratio)
    .map(({ measure, peer, ratio }, index) => {
      const y = TOP + index * ROW;
      const wins = ratio < 1;
      return `<text x="16" y="${y + 17}">${plain(measure)} <tspan class="dim">against ${plain(peer)}</tspan></text>
<rect class="${wins ? 'win' : 'loss'}" x="${Math.min(x(1), x(ratio))}" y="${y + 2}" width="${Math.abs(x(ratio) - x(1))}" height="20"/>
<text x="${x(1) + (wins ? 8 : -8)}" y="${y + 17}" text-anchor="${wins ? 'start' : 'end'}">${spell(ratio)}</text>`;
    });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 12}" role="img">
<title>Time and size against the peers</title>
<style>${STYLE}</style>
<rect class="back" width="100%" height="100%"/>
${[...grid, ...bars].join('\n')}
</svg>
`;
}
