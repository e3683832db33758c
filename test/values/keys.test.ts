import { describe, expect, it } from 'vitest';
import { storeOf } from '../../src/schema/store.js';
import { keyId, prefixRanges, rankedStarts, wordOfKey } from '../../src/values/keys.js';
import { storedOtherwise } from '../../src/values/older-formats.js';
import { stemNeedles } from '../../src/values/record.js';
import { useDatabase } from '../support/database.js';
import { found, type Loose, modelOn, plugged } from '../support/models.js';

const db = useDatabase();
const filler = (count: number) => Array.from({ length: count }, (_, at) => `w${at}`).join(' ');

async function storing(texts: readonly unknown[], options: Loose, type: Loose = String) {
  const Note = modelOn(db, 'Note', plugged({ name: String, text: type }, { text: options }));
  await Note.insertMany(texts.map((text, at) => ({ name: String(at), text })));
  const rows: Loose[] = await Note.collection.find().sort({ name: 1 }).toArray();
  const keysIn = (row: Loose, starts: readonly string[]): string[] =>
    row._search.k.filter((key: string) => starts.some((start) => key.startsWith(start)));
  return { Note, rows, keysIn, field: storeOf(Note).graph.fields[0] as Loose };
}

describe('the keys', () => {
  it('hold a word that is its own stem once, and name only real words', async () => {
    const { rows, field } = await storing(['red lamps and a lamp, dying batteries'], { language: 'english' });
    const keys: string[] = rows[0]._search.k;
    expect(
      keys
        .flatMap((key) => wordOfKey(key) ?? [])
        .sort()
        .join(' '),
    ).toBe('a and batteries dying lamp lamps red');
    const bareStems = keys.filter((key) => key.startsWith(`${keyId(field)} `)).map((key) => key.split(' ')[1]);
    expect(bareStems).toEqual(['die', 'batteri']);
  });

  it('have no end of a word among the starts of words', async () => {
    const { Note, rows, keysIn, field } = await storing(['table', 'stand'], true);
    expect(rows.map((row) => keysIn(row, prefixRanges(field, 'ta').starts).length)).toEqual([1, 0]);
    expect(await found(Note, 'ta')).toEqual(['0', '1']);
  });

  it('find no bare stem by a prefix, and no word by a stem that is not its own', async () => {
    const { Note } = await storing(['dying', 'experiment', 'experimentally'], { language: 'english', match: 'word' });
    expect(await found(Note, 'experimental')).toEqual(['2']);
    expect(await found(Note, 'text? -experimental')).toEqual(['0', '1']);
    expect(await found(Note, 'di*')).toEqual([]);
    expect(await found(Note, 'died')).toEqual(['0']);
  });

  it.each([null, 'english'])('of one word sort from the best hit to the worst, in %s', async (language) => {
    const bestFirst = [
      ['Lamp', filler(30)],
      [filler(30), 'oak lamp'],
      ['lamp lamp lamp'],
      [`lamp lamp lamp lamp ${filler(16)}`],
      [`lamp lamp ${filler(14)}`],
      [`lamp ${filler(60)}`],
      [`lamp ${filler(600)}`],
    ];
    const { rows, keysIn, field } = await storing(bestFirst, { language }, [String]);
    const keys = rows.flatMap((row) => keysIn(row, rankedStarts(field, language ? 'lamps' : 'lamp')));
    expect([...new Set(keys)].sort()).toEqual(keys);
    expect(keys).toHaveLength(bestFirst.length);
  });

  it('count the mentions of a stem in all its forms, as its needles do', async () => {
    const texts = [`lamp lamps lamps ${filler(27)}`, `lamps lamps lamps ${filler(27)}`, `lamp ${filler(9)}`];
    const { rows, keysIn, field } = await storing(texts, { language: 'english' });
    expect(rows.flatMap((row) => keysIn(row, rankedStarts(field, 'lamp'))).map((key) => key.at(-1))).toEqual([
      ...'+++',
    ]);
    const mentions = ({ _search }: Loose) =>
      stemNeedles(field, 'lamp').reduce(
        (sum, { on, text }) => sum + (_search.f.text[on] ?? '').split(text).length - 1,
        0,
      );
    expect(rows.map(mentions)).toEqual([3, 3, 1]);
  });

  it('bound the index for the fragments of any field, whatever sign its id has', async () => {
    const names = Array.from({ length: 200 }, (_, at) => `f${at}`);
    const Wide = modelOn(db, 'Wide', plugged(Object.fromEntries(names.map((name) => [name, String])), names));
    await Wide.createIndexes();
    await Wide.insertMany(names.map((name) => ({ [name]: 'string' })));
    for (const name of names) {
      const { executionStats } = await Wide.collection.find(Wide.searchFilter(`${name}:rin`)).explain('executionStats');
      expect(executionStats.nReturned, name).toBe(1);
      // Among so many fields, a few share an id.
      expect(executionStats.totalDocsExamined, name).toBeLessThan(4);
      expect(executionStats.totalKeysExamined, name).toBeLessThan(30);
    }
  });
});

it('finds a document of another signature by the index', async () => {
  const { Note } = await storing(['a', 'b'], true);
  await Note.createIndexes();
  const others = () => Note.collection.find(storedOtherwise(storeOf(Note).signatures)).explain('executionStats');
  expect((await others()).executionStats).toMatchObject({ nReturned: 0, totalDocsExamined: 0 });
  await Note.collection.updateOne({}, { $set: { '_search.g': 'older' } });
  expect((await others()).executionStats).toMatchObject({ nReturned: 1, totalDocsExamined: 1 });
});
