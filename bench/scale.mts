// npm run bench:scale   the corpus once and ten times over: rebuild time and memory, and the time of a rare word
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { Connection } from 'mongoose';
import { ourModel, ours, wordsOf } from './support/contenders.mjs';
import { questioner } from './support/questions.mjs';
import { seeded } from './support/random.mjs';
import { printTable, whole } from './support/report.mjs';
import { withServer } from './support/server.mjs';
import { interleaved, median } from './support/timing.mjs';
import { readSenses, type Sense } from './support/wordnet.mjs';

interface Progress {
  /** Missing in the last report, which follows the building of the index. */
  scanned?: number;
  seconds: number;
  megabytes: number;
}

const COPIES = Number(process.argv[2] ?? 10);
const QUESTIONS = 300;
const RARE = 5;

if (!Number.isInteger(COPIES) || COPIES < 2 || COPIES > 26) {
  console.error('Usage: npm run bench:scale -- [copies of the corpus, 2 to 26]');
  process.exit(2);
}

const senses = readSenses();
const frequencies = new Map<string, number>();
for (const word of senses.flatMap(({ title, gloss }) => [...new Set(wordsOf(`${title} ${gloss}`))])) {
  frequencies.set(word, (frequencies.get(word) ?? 0) + 1);
}

/** Each copy shifts the letters of the rare words, so that they stay rare and the vocabulary grows, as in real text. */
function copyOf({ title, gloss }: Sense, shift: number): Sense {
  const shifted = (letter: string) => String.fromCharCode(97 + ((letter.charCodeAt(0) - 97 + shift) % 26));
  const change = (text: string) =>
    text.replace(/[a-z]+/gi, (word) =>
      (frequencies.get(word.toLowerCase()) ?? 0) > RARE ? word : word.toLowerCase().replace(/./g, shifted),
    );
  return { title: change(title), gloss: change(gloss) };
}

type Order = 'index last' | 'index first';

async function load(connection: Connection, name: string, copies: number): Promise<void> {
  await connection.dropCollection(name).catch(() => {});
  for (let shift = 0; shift < copies; shift++) {
    await connection.collection(name).insertMany(senses.map((sense) => copyOf(sense, shift)));
  }
}

/** The seconds in all, for the first and the last copy, and for building the index, and the peak memory. */
async function rebuild(uri: string, name: string, order: Order): Promise<number[]> {
  const child = fork(new URL('support/rebuilder.mjs', import.meta.url), [uri, name, order], { execArgv: [] });
  const progress: Progress[] = [];
  child.on('message', (message: Progress) => progress.push(message));
  assert.deepEqual(await once(child, 'exit'), [0, null]);
  const [filled, done] = progress.slice(-2) as [Required<Progress>, Progress];
  const secondsAt = (count: number) => progress.findLast(({ scanned = Infinity }) => scanned <= count)?.seconds ?? 0;
  return [
    done.seconds,
    secondsAt(senses.length),
    filled.seconds - secondsAt(filled.scanned - senses.length),
    done.seconds - filled.seconds,
    Math.max(...progress.map(({ megabytes }) => megabytes)),
  ];
}

await withServer(async (connection, uri) => {
  const rows: (string | number)[][] = [];
  for (const order of ['index first', 'index last'] as const) {
    for (const [name, copies] of Object.entries({ once: 1, many: COPIES })) {
      await load(connection, name, copies);
      rows.push([order, whole(senses.length * copies), ...(await rebuild(uri, name, order))]);
      console.error(`Rebuilt ${whole(senses.length * copies)} documents, ${order}.`);
    }
  }
  const head = [
    '',
    'documents',
    'in all, s',
    'first copy, s',
    'last copy, s',
    'building the index, s',
    'peak memory, MB',
  ];
  printTable('Rebuild', head, rows);

  const draw = questioner(senses, seeded(1));
  const [small, large] = [ours(ourModel(connection, 'once')), ours(ourModel(connection, 'many'))];
  const table: (string | number)[][] = [];
  for (const measure of ['first page', 'count', 'ranked top 20'] as const) {
    const questions = Array.from({ length: QUESTIONS }, () => draw('rare word'));
    const at = (round: number) => questions[round] ?? { words: [] };
    const times = await interleaved(
      { small: (round) => small[measure]?.(at(round)), large: (round) => large[measure]?.(at(round)) },
      QUESTIONS,
    );
    table.push([measure, median(times.small), median(times.large)]);
  }
  printTable(
    'A rare word, median ms',
    ['', `${whole(senses.length)} documents`, `${whole(senses.length * COPIES)} documents`],
    table,
  );
});
