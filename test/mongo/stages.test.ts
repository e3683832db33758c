import { Schema } from 'mongoose';
import { searchable } from 'mongoose-search-magic';
import { expect, it } from 'vitest';
import { countInOneCommand } from '../../src/mongo/commands.js';
import { countStages } from '../../src/mongo/stages.js';
import type { AnyModel } from '../../src/schema/models.js';
import { useDatabase } from '../support/database.js';

const db = useDatabase();
const NAMES = Array.from({ length: 32 }, (_, at) => `trait${at}`);
const WORDS = Array.from({ length: 60 }, (_, at) => `word${at}x`);

async function things() {
  const paths = Object.fromEntries(['name', ...NAMES].map((name) => [name, String]));
  const Thing = db.model('Thing', searchable(new Schema(paths), { searchOn: Object.keys(paths) }));
  await Thing.init();
  const traits = (at: number) => Object.fromEntries(NAMES.map((name, place) => [name, `v${at % (place + 2)}`]));
  await Thing.insertMany(Array.from({ length: 30 }, (_, at) => ({ name: WORDS.slice(at).join(' '), ...traits(at) })));
  return Thing;
}

async function mostStages(action: () => unknown): Promise<number> {
  return Math.max(...(await db.commands(action)).map(({ command }) => countStages(command.pipeline ?? [])));
}

it('counts the stages within stages', () => {
  const stage = { $limit: 1 };
  const $unionWith = { coll: 'a', pipeline: [stage, stage] };
  expect(countStages([stage, { $unionWith }, { $facet: { a: [stage], b: [stage, { $unionWith }] } }])).toBe(10);
});

it('keeps a text of 60 words within 50 stages', async () => {
  const Thing = await things();
  const search = async () => {
    expect(await Thing.searchPage(WORDS.join(' '))).toMatchObject({ total: 1 });
    await Thing.searchBox(WORDS.join(' ').replaceAll('word', 'wrod'), { mode: 'any', maxTimeMS: 0 });
  };
  expect(await mostStages(search)).toBeLessThanOrEqual(50);
});

it('gives many counts in their order', async () => {
  const Thing = (await things()) as unknown as AnyModel;
  const filters = WORDS.map((word) => ({ name: new RegExp(word) }));
  const counts = WORDS.map((_, at) => Math.min(at + 1, 25));
  const count = async () => expect(await countInOneCommand(Thing, filters, 25, {})).toEqual(counts);
  expect(await mostStages(count)).toBeLessThanOrEqual(50);
});

it.each(['searchPage', 'searchBox'] as const)('%s counts 32 facets as it counts each alone', async (call) => {
  const Thing = await things();
  const refine = { trait0: 'v0', trait5: ['v1', 'v2'] };
  const expected = {};
  for (const name of NAMES) Object.assign(expected, (await Thing[call]('word', { facets: [name], refine })).facets);
  const search = async () => expect((await Thing[call]('word', { facets: NAMES, refine })).facets).toEqual(expected);
  expect(await mostStages(search)).toBeLessThanOrEqual(50);
});
