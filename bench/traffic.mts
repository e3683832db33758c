import { type Connection, Schema } from 'mongoose';
import { searchable } from 'mongoose-search-magic';
import { type Contender, ourModel, ours, PAGE, text, textModel, textOf } from './support/contenders.mjs';
import { type QuestionClass, questioner } from './support/questions.mjs';
import type { Random } from './support/random.mjs';
import { printTable, whole } from './support/report.mjs';
import { interleaved, median, percentile, timed } from './support/timing.mjs';
import type { Sense } from './support/wordnet.mjs';

type Draw = ReturnType<typeof questioner>;

const MIXED_QUERIES = 200;
const TENANTS = 1000;
const TENANT_QUERIES = 300;
const SEARCHERS = 32;
const TURN_MS = 5000;
const TURNS = 2;

const spread = (times: readonly number[]) => [median(times), percentile(times, 0.99)];

export async function measureTraffic(connection: Connection, senses: readonly Sense[], random: Random): Promise<void> {
  const draw = questioner(senses, random);
  const loaded = connection.useDb(connection.name);
  const [Ours, Text] = [ourModel(loaded, 'fragment'), textModel(loaded, 'text')];
  await changingMix(Ours, Text, draw, random);
  await tenants(connection, senses, draw, random);
  await crowd(Ours, Text, senses, draw, random);
}

/** Queries of one shape, whose rare term changes place and is not always the longer one. */
async function changingMix(
  Ours: ReturnType<typeof ourModel>,
  Text: ReturnType<typeof textModel>,
  draw: Draw,
  random: Random,
): Promise<void> {
  const questions = Array.from({ length: MIXED_QUERIES }, () => {
    const rare = random.pick([textOf(draw('rare word')), textOf(draw('no match')).slice(-4)]);
    const words = [rare, random.pick(['the', 'something', textOf(draw('common word'))])];
    return { words: random.below(2) === 0 ? words : words.reverse() };
  });
  const at = (round: number) => questions[round] ?? { words: [] };
  const times = await interleaved(
    {
      '`searchFor`': (round) => Ours.searchFor(textOf(at(round))).countDocuments(),
      '`searchFilter`': (round) => Ours.countDocuments(Ours.searchFilter(textOf(at(round)))),
      '`$text`': (round) => text(Text).count?.(at(round)),
    },
    MIXED_QUERIES,
  );
  printTable(
    'A changing mix of one rare and one common term: count, ms',
    ['', 'p50', 'p99'],
    Object.entries(times).map(([name, each]) => [name, ...spread(each)]),
  );
}

async function tenants(connection: Connection, senses: readonly Sense[], draw: Draw, random: Random): Promise<void> {
  const schema = () => new Schema({ tenant: Number, title: String, gloss: String });
  const Ours = connection.model(
    'tenant_ours',
    searchable(schema(), { searchOn: ['title', 'gloss'], indexPrefix: ['tenant'] }),
  );
  const Text = connection.model('tenant_text', schema().index({ tenant: 1, title: 'text', gloss: 'text' }));
  await Promise.all([Ours.init(), Text.init()]);
  for (let start = 0; start < senses.length; start += TENANTS) {
    const batch = senses.slice(start, start + TENANTS).map((sense, tenant) => ({ ...sense, tenant }));
    await Promise.all([Ours.insertMany(batch), Text.insertMany(batch)]);
  }
  const requests = Array.from({ length: TENANT_QUERIES }, () => ({
    tenant: random.below(TENANTS),
    word: textOf(draw('common word')),
  }));
  const at = (round: number) => requests[round] ?? { tenant: 0, word: '' };
  const mine = (round: number) => Ours.find({ tenant: at(round).tenant }).searchFor(at(round).word);
  const theirs = (round: number) => Text.find({ tenant: at(round).tenant, $text: { $search: at(round).word } });
  const times = await interleaved(
    {
      'ours, count': (round) => mine(round).countDocuments(),
      '`$text`, count': (round) => theirs(round).countDocuments(),
      'ours, ranked': (round) => mine(round).byRelevance().limit(PAGE).lean(),
      '`$text`, ranked': (round) =>
        theirs(round)
          .sort({ score: { $meta: 'textScore' } })
          .limit(PAGE)
          .lean(),
    },
    TENANT_QUERIES,
  );
  printTable(
    'A common word within one of 1,000 tenants, ms',
    ['', 'p50', 'p99'],
    Object.entries(times).map(([name, each]) => [name, ...spread(each)]),
  );
}

async function crowd(
  Ours: ReturnType<typeof ourModel>,
  Text: ReturnType<typeof textModel>,
  senses: readonly Sense[],
  draw: Draw,
  random: Random,
): Promise<void> {
  const kinds: QuestionClass[] = ['rare word', 'common word', 'several words', 'field-scoped'];
  const side = (name: string, contender: Contender, write: (sense: Sense) => Promise<unknown>) => ({
    name,
    contender,
    write,
    searches: [] as number[],
    writes: [] as number[],
  });
  const sides = [
    side('ours', ours(Ours), (sense) => Ours.create(sense)),
    side('`$text`', text(Text), (sense) => Text.create(sense)),
  ];
  for (const { contender, write, searches, writes } of Array.from({ length: TURNS }, () => sides).flat()) {
    const end = performance.now() + TURN_MS;
    const repeat = async (times: number[], action: () => unknown) => {
      while (performance.now() < end) times.push(await timed(action));
    };
    const searcher = () => repeat(searches, () => contender['ranked top 20']?.(draw(random.pick(kinds))));
    await Promise.all([
      repeat(writes, () => write(random.pick(senses))),
      ...Array.from({ length: SEARCHERS }, searcher),
    ]);
  }
  const seconds = (TURNS * TURN_MS) / 1000;
  const rows = sides.map(({ name, searches, writes }) => [
    name,
    whole(searches.length / seconds),
    ...spread(searches),
    ...spread(writes),
  ]);
  printTable(
    '32 searchers beside a writer: ranked top 20',
    ['', 'searches a second', 'p50, ms', 'p99, ms', 'write p50, ms', 'write p99, ms'],
    rows,
  );
}
