import { type Connection, Schema } from 'mongoose';
import { searchable } from 'mongoose-search-magic';
import { PAGE, textOf, wordsOf } from './support/contenders.mjs';
import { questioner } from './support/questions.mjs';
import type { Random } from './support/random.mjs';
import { printTable } from './support/report.mjs';
import { sizeOf } from './support/server.mjs';
import { geometricMean, interleaved, median, sum } from './support/timing.mjs';
import type { Sense } from './support/wordnet.mjs';

type Row = Record<string, string>;

const LONG = { documents: 500, words: 2000 };
const WIDE = { documents: 10_000, selectors: 30 };
const BATCHES = 20;
const QUESTIONS = 6;
const ROUNDS = 5;

/** Documents unlike the corpus's short ones, made of its text. */
export async function measureShapes(connection: Connection, senses: readonly Sense[], random: Random): Promise<void> {
  const draw = questioner(senses, random);
  const words = { rare: () => textOf(draw('rare word')), common: () => textOf(draw('common word')) };
  const essay = () => {
    const glosses: string[] = [];
    for (let count = 0, at = random.below(senses.length); count < LONG.words; at++) {
      const { gloss } = senses[at % senses.length] as Sense;
      glosses.push(gloss);
      count += wordsOf(gloss).length;
    }
    return glosses.join('. ');
  };
  const long = Array.from({ length: LONG.documents }, () => ({ title: random.pick(senses).title, body: essay() }));
  await compare(connection, 'long', '500 documents of 2,000 words', long, words);

  const paths = Array.from({ length: WIDE.selectors }, (_, index) => `field${index}`);
  const wide = Array.from({ length: WIDE.documents }, () =>
    Object.fromEntries(paths.map((path) => [path, random.pick(senses).title])),
  );
  await compare(connection, 'wide', '10,000 documents of 30 short fields', wide, words);
}

async function compare(
  connection: Connection,
  name: string,
  title: string,
  rows: Row[],
  words: Record<'rare' | 'common', () => string>,
): Promise<void> {
  const each = <Value,>(value: Value) => Object.fromEntries(Object.keys(rows[0] ?? {}).map((path) => [path, value]));
  const ourModel = (match: 'prefix' | 'fragment') =>
    connection.model(`${name}_${match}`, searchable(new Schema<Row>(each(String)), { searchOn: each({ match }) }));
  const models = {
    text: connection.model(`${name}_text`, new Schema<Row>(each(String)).index(each('text' as const))),
    prefix: ourModel('prefix'),
    fragment: ourModel('fragment'),
  };
  await Promise.all(Object.values(models).map((model) => model.init()));
  const size = rows.length / BATCHES;
  const batch = (round: number) => rows.slice(round * size, (round + 1) * size);
  const { text, prefix, fragment } = models;
  const loads = await interleaved(
    {
      text: (round) => text.insertMany(batch(round)),
      prefix: (round) => prefix.insertMany(batch(round)),
      fragment: (round) => fragment.insertMany(batch(round)),
    },
    BATCHES,
  );

  const time = async (draw: () => string, isRanked: boolean) => {
    const all: Record<keyof typeof models, number[]>[] = [];
    for (let count = 0; count < QUESTIONS; count++) {
      const word = draw();
      const ours = (model: typeof prefix) => () =>
        isRanked ? model.searchFor(word).byRelevance().limit(PAGE).lean() : model.searchFor(word).countDocuments();
      const found = () => text.find({ $text: { $search: word } });
      const theirs = () =>
        isRanked
          ? found()
              .sort({ score: { $meta: 'textScore' } })
              .limit(PAGE)
              .lean()
          : found().countDocuments();
      all.push(await interleaved({ text: theirs, prefix: ours(prefix), fragment: ours(fragment) }, ROUNDS));
    }
    return (contender: keyof typeof models) => geometricMean(all.map((times) => median(times[contender])));
  };
  const searches = [await time(words.rare, true), await time(words.common, false), await time(words.common, true)];
  const table: (string | number)[][] = [];
  for (const [contender, label] of [
    ['text', '`$text`'],
    ['prefix', "ours, `match: 'prefix'`"],
    ['fragment', 'ours, fragments'],
  ] as const) {
    const { data, index } = await sizeOf(models[contender]);
    table.push([label, sum(loads[contender]) / rows.length, data, index, ...searches.map((of) => of(contender))]);
  }
  printTable(
    title,
    [
      '',
      'insert, ms each',
      'data, MB',
      'index, MB',
      'rare word ranked, ms',
      'common word count, ms',
      'common word ranked, ms',
    ],
    table,
  );
}
