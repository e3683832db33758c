// npm run bench:scale   the corpus once and ten times over: rebuild time and memory, and the time of a rare word
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { ourModel, ours, wordsOf } from './support/contenders.mjs';
import { questioner } from './support/questions.mjs';
import { seeded } from './support/random.mjs';
import { printTable, whole } from './support/report.mjs';
import { withServer } from './support/server.mjs';
import { interleaved, median } from './support/timing.mjs';
import { readSenses, type Sense } from './support/wordnet.mjs';

interface Progress {
  scanned: number;
  seconds: number;
  megabytes: number;
}

const COPIES = Number(process.argv[2] ?? 10);
const QUESTIONS = 300;
const RARE = 5;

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

async function rebuild(uri: string, name: string): Promise<Progress[]> {
  const child = fork(new URL('support/rebuilder.mjs', import.meta.url), [uri, name], { execArgv: [] });
  const progress: Progress[] = [];
  child.on('message', (message: Progress) => progress.push(message));
  assert.deepEqual(await once(child, 'exit'), [0, null]);
  return progress;
}

await withServer(async (connection, uri) => {
  await connection.collection('once').insertMany(senses.map((sense) => copyOf(sense, 0)));
  for (let shift = 0; shift < COPIES; shift++)
    await connection.collection('many').insertMany(senses.map((sense) => copyOf(sense, shift)));
  await rebuild(uri, 'once');
  const progress = await rebuild(uri, 'many');
  const stretches = Array.from({ length: COPIES }, (_, index) =>
    progress.filter(({ scanned }) => Math.ceil(scanned / senses.length) === index + 1),
  );
  const rows = stretches.map((stretch, index) => {
    const [last, before] = [stretch.at(-1), stretches[index - 1]?.at(-1)];
    return [
      whole(last?.scanned ?? 0),
      (last?.seconds ?? 0) - (before?.seconds ?? 0),
      Math.max(...stretch.map(({ megabytes }) => megabytes)),
    ];
  });
  printTable('Rebuild', ['documents done', 'seconds for this stretch', 'peak memory, MB'], rows);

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
