import { parseQuery } from 'mongoose-search-magic';

/** Each makes text of a given length, in a shape that could make a parser look ahead or go back. */
const SHAPES: Readonly<Record<string, (length: number) => string>> = {
  'one word': (length) => 'a'.repeat(length),
  words: (length) => ''.padEnd(length, 'abcdefghijklmno '),
  comparisons: (length) => ''.padEnd(length, 'price >= 200 OR '),
  'spaced selectors': (length) => ''.padEnd(length, 'abcdefghijklmn: '),
  separators: (length) => ''.padEnd(length, 'a:'),
  negations: (length) => ''.padEnd(length, '-'),
  'stray operators': (length) => ''.padEnd(length, 'OR ) '),
  spaces: (length) => 'title:'.padEnd(length - 1, ' ').concat('a'),
  'open quote': (length) => "'".padEnd(length, "a'b \\"),
  'angle brackets': (length) => ''.padEnd(length, '<a'),
  brackets: (length) => ''.padEnd(length, `${'('.repeat(32)}a${')'.repeat(32)}`),
  list: (length) => 'tag ^ ('.padEnd(length, 'abcdefghijklmn, '),
};

const LENGTHS = [512, 1024, 2048, 4096];
const RUNS = 15;

/** Processor time, and the least of several runs, since a busy machine only ever adds to it. */
function microseconds(text: string): number {
  let least = Number.POSITIVE_INFINITY;
  for (let run = 0; run < RUNS; run++) {
    const start = process.cpuUsage();
    parseQuery(text);
    const { user, system } = process.cpuUsage(start);
    least = Math.min(least, user + system);
  }
  return least;
}

/** Prints parse times by length. An exponent of 1 is linear growth, and 2 quadratic. */
export function reportGrowth(): void {
  for (const make of Object.values(SHAPES)) microseconds(make(4096));
  const rows = Object.entries(SHAPES).map(([shape, make]) => {
    const times = LENGTHS.map((length) => microseconds(make(length)));
    const exponent = Math.log2((times.at(-1) ?? 1) / (times[0] ?? 1)) / (LENGTHS.length - 1);
    const cells = LENGTHS.map((length, index) => [`µs at ${length}`, times[index]]);
    return [shape, { ...Object.fromEntries(cells), exponent: Number(exponent.toFixed(2)) }];
  });
  console.table(Object.fromEntries(rows));
}
