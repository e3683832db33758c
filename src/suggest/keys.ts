import { regExp } from '../plan/predicates.js';
import { COMPARISON_WORDS } from '../query/operators.js';
import type { Target } from '../resolve/condition.js';
import type { Context } from '../resolve/context.js';
import { escapeRegExp } from '../text/escape.js';
import { foldValue } from '../text/fold.js';
import type { Work } from '../text/slices.js';
import type { Atom } from '../values/atoms.js';
import { recordPath } from '../values/format.js';
import type { Cursor } from './cursor.js';
import { quoted } from './suggestion.js';
import { type Completion, type Source, tally } from './tally.js';

const PLAIN_KEY = /^[\p{L}\p{N}\p{M}_.]+$/u;

/** The keys of a hash that start as typed. */
export function keySource(cursor: Cursor, { syntax: { separator } }: Context): Source | undefined {
  if (cursor.at !== 'key' && !(cursor.at === 'value' && cursor.isOpen)) return undefined;
  const { target, before } = cursor;
  if (!target.field.hash || target.field.hidden || target.key !== undefined) return undefined;
  const typed = foldValue(cursor.typed);
  const selector = cursor.at === 'key' ? before : before.trimEnd().slice(0, -separator.length);

  const addressOf = (key: string) => {
    const isPlain = PLAIN_KEY.test(key) && !key.includes(separator) && !COMPARISON_WORDS.has(key);
    if (!isPlain || (cursor.at === 'key' && cursor.form === 'bracket')) return `${selector}[${quoted(key)}]`;
    return selector + (cursor.at === 'key' ? '.' : separator) + key;
  };
  function* complete(_: Target, { key }: Atom): Work<Completion[]> {
    yield;
    const fits = key !== '' && key.startsWith(typed);
    return fits ? [{ query: addressOf(key) + separator, label: key, kind: 'key', fit: 0 }] : [];
  }
  const filter = { [`${recordPath(target.field)}.c.k`]: regExp(`^${escapeRegExp(typed)}`) };
  return {
    wanted: [{ target, pieces: [''] }],
    condition: { kind: 'filter', filter, raw: typed },
    suggest: (sample) => tally(sample, typed, complete),
  };
}
