import assert from 'node:assert/strict';
import type { Connection } from 'mongoose';
import {
  arrayModel,
  arrayScan,
  MEASURES,
  type Measure,
  ourModel,
  ours,
  PAGE,
  type Question,
  regex,
  text,
  textModel,
  textOf,
} from './support/contenders.mjs';
import { bruteCount, CLASSES, type QuestionClass, questioner } from './support/questions.mjs';
import type { Random } from './support/random.mjs';
import { printTable, type Ratio, whole } from './support/report.mjs';
import { geometricMean, interleaved, median, timed } from './support/timing.mjs';
import type { Sense } from './support/wordnet.mjs';

const QUESTIONS_PER_CLASS = 30;
const ROUNDS = 7;
/** A scan takes about as long whatever it looks for, so a few questions will do. */
const QUESTIONS_SCANNED = 5;
/** A question this slow gets one round. */
const SLOW_MS = 100;
const WARM_UP_QUESTIONS = 1500;

const COLUMNS = ['ours', 'ours, first time', '`$text`', 'regex', 'search_magic'] as const;
type Times = Partial<Record<(typeof COLUMNS)[number], number>>;

/** `$text` finds whole words only, so its time for the other classes would be that of finding nothing. */
const BEYOND_TEXT: readonly QuestionClass[] = ['prefix', 'inner fragment', 'one or two letters'];

export async function measureSearches(
  connection: Connection,
  senses: readonly Sense[],
  random: Random,
  withScans = true,
): Promise<Ratio[]> {
  const draw = questioner(senses, random);
  const questions = new Map(
    CLASSES.map((kind) => [kind, Array.from({ length: QUESTIONS_PER_CLASS }, () => draw(kind))]),
  );
  // A model of its own for each use, so that none profits from what another has counted.
  const freshModel = () => ourModel(connection.useDb(connection.name), 'fragment');
  const hits = await checkCounts(freshModel(), senses, questions);

  const peers = connection.useDb(connection.name);
  const Text = textModel(peers, 'text');
  const scans = withScans ? { regex: regex(Text), search_magic: arrayScan(arrayModel(peers, 'array')) } : {};
  const results = new Map<string, Times>();
  for (const measure of MEASURES) {
    const [mine, theirs] = [ours(freshModel())[measure], text(Text)[measure]];
    assert(mine && theirs);
    for (let round = 0; round < WARM_UP_QUESTIONS; round++) {
      const question = draw(round % 50 === 0 ? 'several words' : 'rare word');
      await Promise.all([mine(question), theirs(question)]);
    }
    for (const [kind, drawn] of questions) {
      const all: Times[] = [];
      for (const question of drawn) {
        const first = await timed(() => mine(question));
        const times = await interleaved(
          { mine: () => mine(question), theirs: () => BEYOND_TEXT.includes(kind) || theirs(question) },
          first > SLOW_MS && BEYOND_TEXT.includes(kind) ? 1 : ROUNDS,
        );
        const each: Times = { ours: median(times.mine), 'ours, first time': first };
        if (!BEYOND_TEXT.includes(kind)) each['`$text`'] = median(times.theirs);
        for (const [name, { [measure]: scan }] of Object.entries(scans)) {
          if (scan && all.length < QUESTIONS_SCANNED) each[name as keyof Times] = await timed(() => scan(question));
        }
        all.push(each);
      }
      results.set(
        `${measure} ${kind}`,
        Object.fromEntries(COLUMNS.map((name) => [name, geometricMean(all.flatMap((each) => each[name] ?? []))])),
      );
    }
    const rows = CLASSES.map((kind) => [
      kind,
      whole(hits.get(kind) ?? 0),
      ...COLUMNS.map((name) => results.get(`${measure} ${kind}`)?.[name]),
    ]);
    printTable(`${measure}, ms`, ['query', 'median hits', ...COLUMNS], rows);
  }
  await measureAnyWord(freshModel(), Text, questions.get('several words') ?? []);
  return ratiosOf((measure, kind) => results.get(`${measure} ${kind}`) ?? {});
}

/** Returns the median number of hits in each class. */
async function checkCounts(
  model: ReturnType<typeof ourModel>,
  senses: readonly Sense[],
  questions: Map<QuestionClass, Question[]>,
) {
  const hits = new Map<QuestionClass, number>();
  for (const [kind, drawn] of questions) {
    const counts = drawn.map((question) => bruteCount(senses, question));
    for (const [index, question] of drawn.entries()) {
      assert.equal(
        await model.searchFor(textOf(question)).countDocuments(),
        counts[index],
        `The count of "${textOf(question)}"`,
      );
    }
    hits.set(kind, median(counts));
  }
  return hits;
}

/** What `$text` does with several words unless they are quoted. */
async function measureAnyWord(
  model: ReturnType<typeof ourModel>,
  Text: ReturnType<typeof textModel>,
  questions: readonly Question[],
): Promise<void> {
  const all: Record<string, number[]>[] = [];
  for (const question of questions) {
    const mine = () => model.searchFor(textOf(question), { mode: 'any' });
    const theirs = () => Text.find({ $text: { $search: textOf(question) } });
    const actions = {
      count: () => mine().countDocuments(),
      textCount: () => theirs().countDocuments(),
      ranked: () => mine().byRelevance().limit(PAGE).lean(),
      textRanked: () =>
        theirs()
          .sort({ score: { $meta: 'textScore' } })
          .limit(PAGE)
          .lean(),
    };
    all.push(await interleaved(actions, ROUNDS));
  }
  const of = (name: string) => geometricMean(all.map((times) => median(times[name] ?? [])));
  printTable(
    'Any of several words, ms',
    ['', 'ours', '`$text`'],
    [
      ['count', of('count'), of('textCount')],
      ['ranked top 20', of('ranked'), of('textRanked')],
    ],
  );
}

function ratiosOf(timesOf: (measure: Measure, kind: QuestionClass) => Times): Ratio[] {
  const ratio = (measure: Measure, kind: QuestionClass, peer: keyof Times = '`$text`') =>
    Number(timesOf(measure, kind).ours) / Number(timesOf(measure, kind)[peer]);
  const peer = '`$text`';
  return [
    { measure: 'count, common word', peer, ratio: ratio('count', 'common word'), target: 1 / 3 },
    { measure: 'count, several words', peer, ratio: ratio('count', 'several words'), target: 1 / 3 },
    { measure: 'ranked top 20, common word', peer, ratio: ratio('ranked top 20', 'common word'), target: 1 / 4 },
    { measure: 'ranked top 20, several words', peer, ratio: ratio('ranked top 20', 'several words'), target: 1 / 2 },
    {
      measure: 'rare word, the worst measure',
      peer,
      ratio: Math.max(...MEASURES.map((measure) => ratio(measure, 'rare word'))),
      target: 1.25,
    },
    {
      measure: 'count, inner fragment',
      peer: 'regex',
      ratio: ratio('count', 'inner fragment', 'regex'),
      target: 1 / 50,
    },
  ];
}
