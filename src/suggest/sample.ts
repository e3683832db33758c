import type { mongo } from 'mongoose';
import { type Request, withRarestPath } from '../execute/choose-path.js';
import { profileOf } from '../execute/profile.js';
import { readVisibleText } from '../markup/visible-text.js';
import { aggregate, countMatches, withTimeLeft } from '../mongo/commands.js';
import { sharedOptions } from '../mongo/options.js';
import type { Plan } from '../plan/plan.js';
import { planOf } from '../plan/plan.js';
import { keyPattern } from '../plan/predicates.js';
import type { Condition, Target } from '../resolve/condition.js';
import type { AnyModel } from '../schema/models.js';
import { addPlan, scopedFind } from '../search/query.js';
import type { ScopedOptions } from '../search/scope.js';
import { inSlices, type Work } from '../text/slices.js';
import { type Atom, atomOf, scalarsOf } from '../values/atoms.js';
import { recordPath } from '../values/format.js';
import { startOfLongText } from './completions.js';
import type { Sampled, Wanted } from './tally.js';

/** Reading stops here, so that a common prefix costs no more in a large collection than in a small one. */
const MOST_DOCUMENTS = 2000;
const MOST_VALUES = 300;
/** No further value is read once so much has been. The commonest and shortest come first. */
const MOST_BYTES = 2_000_000;

interface Group {
  readonly _id: { readonly index: number; readonly value: unknown };
  readonly count: number;
}

/** The commonest values of some fields among the documents that a condition, the filter and the app's hooks admit. */
export async function sampleOf(
  model: AnyModel,
  wanted: readonly Wanted[],
  condition: Condition,
  options: ScopedOptions,
): Promise<Sampled[]> {
  let groups: Group[] = [];
  const answer = async (request: Request, finding: mongo.FindOptions) => {
    const pipeline = [{ $match: await withRarestPath(request) }, ...groupingOf(wanted)];
    groups = await (await aggregate<Group>(model, pipeline, { ...finding, limit: MOST_VALUES })).toArray();
    return [];
  };
  await addPlan(scopedFind(model, options), planOf({ condition, typed: [] }, profileOf(model)), { answer });
  return inSlices(analyse(groups, wanted), () => withTimeLeft(model, options));
}

function* analyse(groups: readonly Group[], wanted: readonly Wanted[]): Work<Sampled[]> {
  const sample: Sampled[] = [];
  for (const { _id, count } of groups) {
    const { target } = wanted[_id.index] as Wanted;
    sample.push({ target, count, atoms: yield* readAtoms(target, _id.value) });
  }
  return sample;
}

function* readAtoms({ field, key: wantedKey }: Target, value: unknown): Work<Atom[]> {
  const keys = wantedKey === undefined ? undefined : keyPattern(wantedKey);
  const plain = { ...field, markup: undefined };
  const atoms: Atom[] = [];
  for (const { key, scalar } of scalarsOf(field, value)) {
    if (keys && !keys.test(key)) continue;
    const text = typeof scalar === 'string' ? yield* readVisibleText(scalar, field.markup) : undefined;
    const atom = atomOf(plain, text === undefined ? scalar : (startOfLongText(text) ?? text), key);
    if (atom) atoms.push({ ...atom, original: text ?? atom.original });
    yield;
  }
  return atoms;
}

export async function findsAny(model: AnyModel, plan: Plan, options: ScopedOptions): Promise<boolean> {
  let isFound = false;
  const answer = async (request: Request, finding: mongo.FindOptions) => {
    const first = { ...sharedOptions(finding), limit: 1 };
    isFound = (await countMatches(model, await withRarestPath(request), first)) > 0;
    return [];
  };
  await addPlan(scopedFind(model, options), plan, { answer });
  return isFound;
}

function placesOf(pieces: readonly string[], path: string): mongo.Document[] {
  return [...new Set(pieces)].map((piece) => ({ $indexOfBytes: [`$${path}`, { $literal: piece }] }));
}

function groupingOf(wanted: readonly Wanted[]): mongo.Document[] {
  const fields = wanted.map(({ target: { field }, pieces, stems = [] }, index) => ({
    index: { $literal: index },
    value: `$arrangeable_values.${field.slot}`,
    place: {
      $max: [
        ...placesOf(pieces, `${recordPath(field)}.w`),
        ...stems.flatMap(({ on, text }) => placesOf([text], `${recordPath(field)}.${on}`)),
      ],
    },
    length: `$${recordPath(field)}.l`,
  }));
  const order = { count: -1, length: 1, _id: 1 };
  const bytesBefore = { $sum: { $bsonSize: '$_id' }, window: { documents: ['unbounded', -1] } };
  return [
    { $limit: MOST_DOCUMENTS },
    { $project: { _id: 0, field: { $filter: { input: fields, cond: { $gte: ['$$this.place', 0] } } } } },
    { $unwind: '$field' },
    {
      $group: {
        _id: { index: '$field.index', value: '$field.value' },
        count: { $sum: 1 },
        length: { $first: '$field.length' },
      },
    },
    { $sort: order },
    { $limit: MOST_VALUES },
    { $setWindowFields: { sortBy: order, output: { bytesBefore } } },
    { $match: { bytesBefore: { $lt: MOST_BYTES } } },
  ];
}
