import { toWallTime } from '../dates/zone.js';
import { canHold, type Field } from '../fields/field.js';
import { all, any, type Condition, type Target, testOn } from '../resolve/condition.js';
import type { Context } from '../resolve/context.js';
import { foldValue } from '../text/fold.js';
import type { Atom } from '../values/atoms.js';
import { compareScalars, spell, typeRank } from '../values/scalars.js';
import { AsSearched } from './as-searched.js';
import { Completer } from './completions.js';
import type { Cursor } from './cursor.js';
import { type Sampled, type Source, tally } from './tally.js';
import { pieceOf, startsAnywhere, typedReadings } from './typed-words.js';

/** The values that have a word which starts as typed. */
export function valueSource(cursor: Cursor, context: Context): Source | undefined {
  const typed = foldValue(cursor.typed);
  // After a space there is only the word before it to go by.
  const previous = cursor.at === 'word' ? cursor.earlier[0] : undefined;
  const sought = typed || (previous && !previous.target ? foldValue(previous.text) : '');
  const targets = targetsOf(cursor, sought, context).filter(({ field }) => field.selector && !field.hidden);
  if (targets.length === 0) return undefined;
  const searched = new Map(targets.map((target) => [target, AsSearched.of(target, cursor.typed, context)]));
  const asSearched = [...searched.values()].flatMap((each) => each?.condition ?? []);
  return {
    wanted: targets.map((target) => ({
      target,
      pieces: [
        ...typedReadings(target, sought).map((words) => pieceOf(target.field, words.slice(-1))),
        ...(searched.get(target)?.pieces ?? []),
      ],
      stems: searched.get(target)?.stems,
    })),
    // A number in a hash is completed from its digits, as text is.
    condition: any([...targets.map((target) => startsAsTyped({ ...target, byType: false }, sought)), ...asSearched]),
    suggest: (sample) => {
      const completers = new Map(
        targets.map((each) => [each, new Completer(cursor, each, searched.get(each), context)]),
      );
      const ends = endsOf(sample, cursor);
      return tally(sample, typed, function* (target, atom) {
        const found = yield* (completers.get(target) as Completer).complete(onLocalDay(target.field, atom, context));
        return ends.has(spell(atom.value)) ? found.map((each) => ({ ...each, mayBeDeadEnd: true })) : found;
      });
    },
  };
}

function targetsOf(cursor: Cursor, typed: string, { catalog }: Context): Target[] {
  if (cursor.at === 'value') return cursor.target.field.type === 'boolean' ? [] : [cursor.target];
  if (cursor.at !== 'word') return [];
  const texts = catalog.implicit.filter((field) => canHold(field, 'string')).map((field) => ({ field }));
  return texts.filter((target) => typedReadings(target, typed)[0]?.length);
}

function startsAsTyped(target: Target, typed: string): Condition {
  const readings = typedReadings(target, typed);
  if (!readings[0]?.length) return testOn(target, { kind: 'present' });
  const startOf = (word: string) =>
    testOn(target, { kind: 'word', word, match: startsAnywhere(target.field, word) ? 'fragment' : 'prefix' });
  return any(readings.map((words) => all(words.map(startOf))));
}

/** After `<` the least value of each type in the sample, and after `>` the greatest, as they are spelt. */
function endsOf(sample: readonly Sampled[], cursor: Cursor): ReadonlySet<string> {
  if (cursor.at !== 'value' || (cursor.meaning !== 'less' && cursor.meaning !== 'greater')) return new Set();
  const way = cursor.meaning === 'less' ? 1 : -1;
  const ends = new Map<number, Atom>();
  for (const atom of sample.flatMap(({ atoms }) => atoms)) {
    const end = ends.get(typeRank(atom.value));
    if (!end || compareScalars(atom.value, end.value) * way < 0) ends.set(typeRank(atom.value), atom);
  }
  return new Set(Array.from(ends.values(), ({ value }) => spell(value)));
}

/** A date is stored as its UTC day, but a query means the day in its time zone. */
function onLocalDay(field: Field, atom: Atom, { timeZone }: Context): Atom {
  if (!(atom.value instanceof Date) || field.dateOnly) return atom;
  const day = spell(new Date(toWallTime(atom.value.getTime(), timeZone)));
  return { ...atom, original: day, words: [day] };
}
