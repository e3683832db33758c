import { toJson } from './json.js';
import { printable, withoutPasswords } from './text.js';

/** Results go to stdout, and nothing else does. */
export function printLines(lines: string[]): void {
  process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

export function printJson(value: unknown): void {
  process.stdout.write(`${toJson(value)}\n`);
}

export function printNotice(message: string): void {
  process.stderr.write(`${withoutPasswords(message).trimEnd().split('\n').map(printable).join('\n')}\n`);
}
