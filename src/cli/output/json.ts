import { UNPRINTABLE } from './text.js';

/** JSON on one line, keeping what `JSON.stringify` would drop or refuse, and escaping what a terminal would obey. */
export function toJson(value: unknown): string {
  const toEscape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value, representable).replace(UNPRINTABLE, toEscape);
}

function representable(_key: string, value: unknown): unknown {
  if (value instanceof RegExp) return { $regularExpression: { pattern: value.source, options: value.flags } };
  if (value instanceof Map) return Object.fromEntries(value);
  return typeof value === 'bigint' ? value.toString() : value;
}
