import type { Markup } from '../markup/visible-text.js';
import type { Language } from '../text/language.js';

/** What a term must be of a word: any part, its start, or all of it. */
export type MatchKind = 'fragment' | 'prefix' | 'word';

/** The type of a field's values. A `mixed` field holds any of the others. */
export type FieldType = 'string' | 'number' | 'date' | 'boolean' | 'mixed';

/** One searchable value of a document, however many relations away it lives. */
export interface Field {
  /** Empty for a field stored as bare words. */
  readonly selector: string;
  /** The declared names, joined by dots. */
  readonly path: string;
  readonly aliases: readonly string[];
  /** The name that it is stored under: its selector in the base model, with `_` for a dot. */
  readonly slot: string;
  readonly type: FieldType;
  readonly hash: boolean;
  /** Whether a document can have more than one value. */
  readonly many: boolean;
  /** Its path has `select: false`, so its text is shown only on request. */
  readonly hidden: boolean;
  readonly match: MatchKind;
  readonly keepPunctuation: boolean;
  readonly explicitOnly: boolean;
  readonly equalsByDefault: boolean;
  readonly allowsTypos: boolean;
  readonly weight: number;
  readonly dateOnly: boolean;
  readonly sortIndex: boolean;
  readonly language: Language | undefined;
  readonly markup?: Markup | undefined;
}

export function canHold(field: Field, type: FieldType): boolean {
  return field.type === type || field.type === 'mixed';
}

/** Those with the highest weight. */
export function heaviestOf(fields: readonly Field[]): Field[] {
  const highest = Math.max(...fields.map(({ weight }) => weight));
  return fields.filter(({ weight }) => weight === highest);
}
