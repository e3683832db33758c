import type { Schema } from 'mongoose';
import type { FieldOptions } from '../fields/options.js';
import type { DeclaredNames } from './declaration.js';
import { inspect, type Join } from './inspect.js';

/** The relation that a path came by. */
export interface Arrival {
  readonly name: string;
  readonly join: Join;
  readonly options: FieldOptions;
  /** The join's local field, from the top of its document. */
  readonly localPath: string;
  /** Whether a relation leads back to the model that this one left. */
  leadsBack(join: Join, options: FieldOptions): boolean;
}

/** Whether a relation at `localPath` is the same join as the arrival, seen from its other end. */
export function mirrors(arrival: Arrival, join: Join, localPath: string): boolean {
  return arrival.join.foreignField === localPath && join.foreignField === arrival.localPath;
}

/** The name on the related schema that points back over `arrival`, other than by mirroring its fields. */
export function inverseName(arrival: Arrival, schema: Schema, names: DeclaredNames): string | undefined {
  if (arrival.options.inverseOf) return arrival.options.inverseOf;
  const back: { name: string; join: Join; options: FieldOptions }[] = [];
  for (const [name, options] of names) {
    const join = inspect(schema, name);
    if (join?.kind === 'join' && arrival.leadsBack(join, options)) back.push({ name, join, options });
  }
  const claimed = back.find(({ options }) => options.inverseOf === arrival.name);
  if (claimed) return claimed.name;
  const [only, ...others] = back;
  // A populate virtual's fields say what it is the inverse of, so it is never guessed.
  const isGuessable = only && !only.join.isVirtual && !arrival.join.isVirtual && !only.options.inverseOf;
  return isGuessable && others.length === 0 ? only.name : undefined;
}
