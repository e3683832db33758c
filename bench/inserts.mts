import type { Connection } from 'mongoose';
import { arrayModel, ourModel, textModel, withEntries } from './support/contenders.mjs';
import { printTable, type Ratio } from './support/report.mjs';
import { sizeOf } from './support/server.mjs';
import { interleaved, sum } from './support/timing.mjs';
import type { Sense } from './support/wordnet.mjs';

const BATCH = 1000;

/** Loads the corpus for every contender, a batch of each in turn, with the indexes in place. */
export async function measureInserts(connection: Connection, senses: readonly Sense[]): Promise<Ratio[]> {
  const models = {
    text: textModel(connection, 'text'),
    prefix: ourModel(connection, 'prefix', 'prefix'),
    fragment: ourModel(connection, 'fragment'),
  };
  await Promise.all(Object.values(models).map((model) => model.init()));
  const batch = (round: number) => senses.slice(round * BATCH, (round + 1) * BATCH);
  const times = await interleaved(
    {
      text: (round) => models.text.insertMany(batch(round)),
      prefix: (round) => models.prefix.insertMany(batch(round)),
      fragment: (round) => models.fragment.insertMany(batch(round)),
    },
    Math.ceil(senses.length / BATCH),
  );
  await arrayModel(connection, 'array').collection.insertMany(senses.map(withEntries));

  const sizes = {
    text: await sizeOf(models.text),
    prefix: await sizeOf(models.prefix),
    fragment: await sizeOf(models.fragment),
  };
  const names = { text: '`$text`', prefix: "ours, `match: 'prefix'`", fragment: 'ours, fragments' };
  const rows = (['text', 'prefix', 'fragment'] as const).map((name) => [
    names[name],
    sum(times[name]) / 1000,
    sizes[name].data,
    sizes[name].disk,
    sizes[name].index,
  ]);
  printTable('Loading', ['', '`insertMany`, s', 'data, MB', 'data on disk, MB', 'index, MB'], rows);

  const peer = '`$text`';
  const { text, fragment } = sizes;
  return [
    { measure: "`insertMany`, `match: 'prefix'`", peer, ratio: sum(times.prefix) / sum(times.text), target: 1.5 },
    { measure: '`insertMany`, fragments', peer, ratio: sum(times.fragment) / sum(times.text), target: 3.5 },
    {
      measure: 'data plus index, fragments',
      peer,
      ratio: (fragment.data + fragment.index) / (text.data + text.index),
      target: 5,
    },
  ];
}
