import { createHash } from 'node:crypto';

export const ALPHABET = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';

/** A stable name of letters and digits, safe in a regular expression and in a path. */
export function shortHash(text: string, length: number): string {
  const digest = createHash('sha256').update(text).digest();
  return Array.from({ length }, (_, index) => ALPHABET[digest.readUInt16BE(index * 2) % ALPHABET.length]).join('');
}
