import assert from 'node:assert/strict';
import { type Connection, Schema } from 'mongoose';
import { searchable } from 'mongoose-search-magic';
import { ourModel, senseSchema } from './support/contenders.mjs';
import { questioner } from './support/questions.mjs';
import type { Random } from './support/random.mjs';
import { printTable, type Ratio } from './support/report.mjs';
import { interleaved, median, timed } from './support/timing.mjs';
import type { Sense } from './support/wordnet.mjs';

const CHILDREN = 10_000;
const SAVES = 1000;
const COMPILES = 2000;

export async function measureUpkeep(
  connection: Connection,
  senses: readonly Sense[],
  random: Random,
): Promise<Ratio[]> {
  const [cascade, eachSaved] = await cascadeTimes(connection, senses);
  const [save, plainSave] = await saveTimes(connection, senses);
  const [compile, roundTrip] = await compileTimes(connection, senses, random);
  printTable(
    'Writes and compiling, ms',
    ['', 'ours', 'peer'],
    [
      ['rename the parent of 10,000; peer: the same change by saving each', cascade, eachSaved],
      ['`save` a new title; peer: no plugin', save, plainSave],
      ['`searchFilter` of five terms; peer: `findById`', compile, roundTrip],
    ],
  );
  return [
    { measure: 'cascade to 10,000 documents', peer: 'saving each', ratio: cascade / eachSaved, target: 1 / 12 },
    { measure: 'one `save` of a searched field', peer: 'no plugin', ratio: save / plainSave, target: 3 },
    { measure: 'compile five terms', peer: 'a round trip', ratio: compile / roundTrip, target: 1 / 10 },
  ];
}

/** Both change one searched word of every child: once through their parent, once in each child. */
async function cascadeTimes(connection: Connection, senses: readonly Sense[]): Promise<[number, number]> {
  const Topic = connection.model('Topic', searchable(new Schema({ name: String }), { searchOn: ['name'] }));
  const schema = new Schema({ title: String, gloss: String, topic: { type: Schema.Types.ObjectId, ref: 'Topic' } });
  const Child = connection.model('Child', searchable(schema, { searchOn: ['title', 'gloss', 'topic'] }));
  await Promise.all([Topic.init(), Child.init()]);
  const [topic, other] = await Topic.create([{ name: 'harbor' }, { name: 'meadow' }]);
  assert(topic && other);
  await Child.insertMany(senses.slice(0, CHILDREN).map((sense) => ({ ...sense, topic: topic._id })));

  const renames: number[] = [];
  for (const name of ['summit', 'valley', 'lagoon']) {
    renames.push(await timed(() => topic.set({ name }).save()));
    assert.equal(await Child.searchFor(`topic_name:${name}`).countDocuments(), CHILDREN);
  }
  const eachSaved = await timed(async () => {
    for (const child of await Child.find()) await child.set({ topic: other._id }).save();
  });
  return [median(renames), eachSaved];
}

async function saveTimes(connection: Connection, senses: readonly Sense[]): Promise<[number, number]> {
  const [Ours, Plain] = [ourModel(connection, 'saved'), connection.model('plain', senseSchema())];
  await Promise.all([Ours.init(), Plain.init()]);
  const sample = senses.filter((_, index) => index % 100 === 0);
  const [mine, plain] = [await Ours.insertMany(sample), await Plain.insertMany(sample)];
  const change = (round: number) => ({ title: sample[round + 1]?.title });
  const times = await interleaved(
    {
      mine: (round) => mine[round]?.set(change(round)).save(),
      plain: (round) => plain[round]?.set(change(round)).save(),
    },
    SAVES,
  );
  return [median(times.mine), median(times.plain)];
}

async function compileTimes(
  connection: Connection,
  senses: readonly Sense[],
  random: Random,
): Promise<[number, number]> {
  const Ours = ourModel(connection.useDb(connection.name), 'saved');
  const { _id } = await Ours.findOne().orFail();
  const draw = questioner(senses, random);
  const word = () => draw('rare word').words.join('');
  const queries = Array.from(
    { length: COMPILES },
    () => `${word()} title:${word()} -${word()} (${word()} OR ${word()})`,
  );
  const times = await interleaved(
    { compile: (round) => Ours.searchFilter(queries[round]), trip: () => Ours.findById(_id).lean() },
    COMPILES,
  );
  return [median(times.compile), median(times.trip)];
}
