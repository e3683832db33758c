import { formatNumber, printable } from './text.js';

const BAR_WIDTH = 24;
const REDRAW_MS = 80;
const ERASE_LINE = '\r\u001b[2K';

interface Progress {
  scanned: number;
  total?: number;
  embedding?: { done: number; total: number };
}

export type ShowProgress = (progress: Progress) => void;

/** Runs `work` under a progress bar on stderr, if that is a terminal. */
export async function withProgress<T>(label: string, work: (show: ShowProgress) => Promise<T>): Promise<T> {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === 'dumb') return work(() => {});

  // A line that wrapped could not be erased.
  const draw = (text: string) => stderr.write(ERASE_LINE + printable(text).slice(0, (stderr.columns || 80) - 1));
  let drawnAt = Number.NEGATIVE_INFINITY;
  draw(`${label} …`);
  try {
    return await work(({ scanned, total, embedding }) => {
      // The start of embedding is always drawn, since its first batch may take long.
      if (performance.now() - drawnAt < REDRAW_MS && embedding?.done !== 0) return;
      drawnAt = performance.now();
      if (embedding) draw(`${label} embedding ${bar(embedding.done, embedding.total)}`);
      else draw(`${label} ${total ? bar(scanned, total) : formatNumber(scanned)}`);
    });
  } finally {
    stderr.write(ERASE_LINE);
  }
}

function bar(done: number, total: number): string {
  // Inserts made meanwhile can carry the count past the total.
  const share = Math.min(done / total, 1);
  const cells = '█'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  return `${cells} ${Math.floor(share * 100)}% ${formatNumber(done)}/${formatNumber(total)}`;
}
