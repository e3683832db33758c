import type { Condition, Target } from '../resolve/condition.js';
import { foldValue } from '../text/fold.js';
import type { Work } from '../text/slices.js';
import type { Atom } from '../values/atoms.js';
import type { Needle } from '../values/record.js';
import type { Suggestion } from './suggestion.js';

/** A field to read, where its folded words have one of `pieces` in them. */
export interface Wanted {
  readonly target: Target;
  readonly pieces: readonly string[];
  /** Or where its record shows a stem by one of these. */
  readonly stems?: readonly Needle[] | undefined;
}

/** Suggestions that come from documents: what to read, and what to make of it. */
export interface Source {
  readonly wanted: readonly Wanted[];
  readonly condition: Condition;
  suggest(sample: readonly Sampled[]): Work<Completion[]>;
}

/** A field as some documents have it. */
export interface Sampled {
  readonly target: Target;
  /** Of a long text only the start is analysed, while its `original` is whole. */
  readonly atoms: readonly Atom[];
  /** How many documents those are. */
  readonly count: number;
}

export interface Completion extends Suggestion {
  /** How much of the typed text it accounts for. */
  readonly fit: number;
  /** It goes on from the words typed before the last, as `Star Wars` does from `star w`. */
  readonly goesOn?: boolean;
  /** It may find nothing, as `price > 20` does if no price is greater than those that were read. */
  readonly mayBeDeadEnd?: boolean;
  /** The selector of the field that it was found in. */
  readonly selector?: string;
}

/** The best fit first, then what most documents have, then what starts as typed, then the shortest. */
export function* tally(
  sample: readonly Sampled[],
  typed: string,
  complete: (target: Target, atom: Atom) => Work<readonly Completion[]>,
): Work<Completion[]> {
  const entries = new Map<string, Completion & { count: number; isStart: number }>();
  for (const { target, atoms, count } of sample) {
    const completions = new Map<string, Completion>();
    for (const atom of atoms) {
      for (const completion of yield* complete(target, atom)) completions.set(foldValue(completion.query), completion);
    }
    for (const [name, completion] of completions) {
      const isStart = Number(foldValue(completion.label).startsWith(typed));
      const entry = entries.get(name) ?? { ...completion, selector: target.field.selector, count: 0, isStart };
      entry.count += count;
      entries.set(name, entry);
    }
  }
  return [...entries.values()].sort(
    (a, b) =>
      b.fit - a.fit ||
      b.count - a.count ||
      b.isStart - a.isStart ||
      a.label.length - b.label.length ||
      (a.query < b.query ? -1 : 1),
  );
}
