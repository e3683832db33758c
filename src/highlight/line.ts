import { indexOfNeedle } from '../values/record.js';

/** The share that one part of a line has in a match: the part's index, and offsets into that part. */
export interface Share {
  readonly part: number;
  readonly from: number;
  readonly to: number;
}

/**
 * Parts joined into one text, so that a pattern runs once over all of them.
 * Of the parts `ab` and `cd`, a match of `bc` has the shares `0: [1, 2)` and `1: [0, 1)`.
 */
export class Line {
  private readonly text: string;
  /** Where each part starts, and then where the last one ends. */
  private readonly starts: Uint32Array;

  constructor(parts: readonly string[]) {
    this.text = parts.join('');
    this.starts = new Uint32Array(parts.length + 1);
    for (let at = 0, end = 0; at < parts.length; at++) {
      end += (parts[at] as string).length;
      this.starts[at + 1] = end;
    }
  }

  /** Each match of a text or of a global pattern, as its shares. */
  find(pattern: RegExp | string): Share[][] {
    const found: Share[][] = [];
    if (typeof pattern === 'string') {
      for (
        let at = indexOfNeedle(this.text, pattern);
        at >= 0;
        at = indexOfNeedle(this.text, pattern, at + pattern.length)
      )
        found.push(this.shares(at, at + pattern.length));
      return found;
    }
    pattern.lastIndex = 0;
    for (let match = pattern.exec(this.text); match?.[0]; match = pattern.exec(this.text)) {
      found.push(this.shares(match.index, pattern.lastIndex));
    }
    return found;
  }

  private shares(from: number, to: number): Share[] {
    const shares: Share[] = [];
    for (let part = lastUpTo(this.starts, from); part < this.starts.length - 1; part++) {
      const [start, end] = [this.starts[part] as number, this.starts[part + 1] as number];
      if (start >= to) break;
      if (start < end) shares.push({ part, from: Math.max(from, start) - start, to: Math.min(to, end) - start });
    }
    return shares;
  }
}

/** The index of the last of some ascending numbers that is at most `value`, or else 0. */
export function lastUpTo(ascending: ArrayLike<number>, value: number): number {
  let [low, high] = [0, ascending.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((ascending[middle] as number) <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
