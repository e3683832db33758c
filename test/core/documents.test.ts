import { beforeAll, describe, expect, it } from 'vitest';
import { searchIn } from '../../src/index.js';
import { useDatabase } from '../support/database.js';
import { childOf, type Loose, type LooseModel, modelOn, ObjectId, plain, plugged, refTo, thrownBy } from './support.js';

const db = useDatabase({ per: 'suite' });
let Studio: LooseModel;
let Game: LooseModel;
let valve: Loose;
let bungie: Loose;

beforeAll(async () => {
  const hidden = { type: String, select: false };
  const studio = plugged({ name: String, staff: Number, code: hidden }, ['name', 'staff', 'code', 'games']);
  studio.virtual('games', { ref: 'Game', localField: '_id', foreignField: 'studio', match: { price: { $gt: 0 } } });
  Studio = modelOn(db, 'Studio', studio);
  const level = plugged(
    { name: String, note: String, by: refTo('Studio') },
    { name: true, note: true, by: { only: 'name' } },
  );
  const definition = {
    name: String,
    price: Number,
    tags: [String],
    cheat: hidden,
    levels: [level],
    studio: refTo('Studio'),
  };
  const keywords = { is: () => ({ price: { $mod: [2, 0] } }) };
  const game = plugged(definition, [...Object.keys(definition), 'slug'], { keywords, timeZone: 'Asia/Tokyo' });
  game.virtual('slug').get(function () {
    return `${this.name}-game`;
  });
  Game = modelOn(db, 'Game', game);
  [valve, bungie] = await Studio.create([{ name: 'Valve Corp', staff: 300, code: 'vlv' }, { name: 'Bungie' }]);
  const levels = [{ name: 'Lab', note: 'cake', by: bungie._id }, { name: 'Moon' }];
  await Game.create({
    name: 'Portal',
    price: 20,
    tags: ['puzzle', 'co-op'],
    cheat: 'noclip',
    levels,
    studio: valve._id,
  });
});

const portal = (): Loose => Game.findOne({ name: 'Portal' });

/** The answer, or the code of the refusal. */
function answerOf(ask: () => unknown): unknown {
  try {
    return ask();
  } catch (error) {
    return (error as Loose).code ?? error;
  }
}

describe('matchesSearch', () => {
  const UNKNOWN = 'not_loaded';
  const populating = (options: object) => () => portal().populate({ path: 'studio', ...options });
  const selecting = (projection: unknown) => () => portal().select(projection);

  it.each<[string, () => Loose, Record<string, unknown>]>([
    [
      'as usual',
      portal,
      {
        portal: true,
        'price:21': false,
        'slug:game': true,
        'level_note:cake': true,
        valve: UNKNOWN,
        '-valve': UNKNOWN,
        'price:21 valve': false,
        'valve OR portal': true,
        'cheat:noclip': UNKNOWN,
        'is:even': 'unsupported',
        'is:even price:21': false,
        '': true,
      },
    ],
    ['with a hidden path', selecting('+cheat'), { 'cheat:noclip': true, 'name:portal': true }],
    [
      'with arrangeable_values',
      selecting('+arrangeable_values'),
      { '"valve corp"': true, 'studio_staff:above:299': true, noclip: true, nothing: false },
    ],
    [
      'with searchable_values',
      selecting('+searchable_values'),
      { alve: true, 'studio_name:bungie': false, 'studio_staff:above:300': false, 'studio_name:"corp valve"': UNKNOWN },
    ],
    [
      'with one path',
      selecting('price'),
      { 'price:20': true, 'name:portal': UNKNOWN, 'tag?': UNKNOWN, 'slug:game': UNKNOWN, 'level_name:lab': UNKNOWN },
    ],
    ['with its id alone', selecting('_id'), { 'price?': UNKNOWN }],
    ['without one path', selecting('-name'), { 'price:20': true, 'name?': UNKNOWN, 'slug:portal': UNKNOWN }],
    ['without its id', selecting('-_id'), { 'name:portal': true }],
    [
      'with part of each subdocument',
      selecting('levels.name'),
      { 'level_name:moon': true, 'level_note:cake': UNKNOWN },
    ],
    [
      'without part of each subdocument',
      selecting('-levels.note'),
      { 'level_name:moon': true, 'level_note:cake': UNKNOWN },
    ],
    [
      'with a slice',
      selecting({ tags: { $slice: 1 }, levels: { $slice: 1 } }),
      { 'name:portal': true, 'tag:co': UNKNOWN, 'level_name:moon': UNKNOWN },
    ],
    [
      'with $elemMatch',
      selecting({ levels: { $elemMatch: { name: 'Lab' } } }),
      { 'name:portal': UNKNOWN, 'level_name:moon': UNKNOWN },
    ],
    [
      'with a position',
      () => portal().where({ 'levels.name': 'Lab' }).select('levels.$'),
      { 'name:portal': UNKNOWN, 'level_name:moon': UNKNOWN },
    ],
    [
      'populated',
      populating({}),
      { 'studio_name:valve': true, 'studio_name:bungie': false, 'studio_code:vlv': UNKNOWN },
    ],
    ['populated in part', populating({ select: 'staff' }), { 'studio_staff:300': true, 'studio_name:valve': UNKNOWN }],
    [
      'populated lean',
      populating({ options: { lean: true } }),
      { 'studio_name:valve': true, 'studio_code:vlv': UNKNOWN },
    ],
    [
      'populated lean and in part',
      populating({ select: 'staff', options: { lean: true } }),
      { 'studio_name:valve': UNKNOWN },
    ],
    ['populated with a match', populating({ match: { staff: 1 } }), { 'studio_name:valve': UNKNOWN }],
    ['populated with a transform', populating({ transform: () => null }), { 'studio_name:valve': UNKNOWN }],
    [
      'populated in a subdocument',
      () => portal().populate('levels.by'),
      { 'level_by_name:bungie': true, 'level_by_name:valve': false },
    ],
    [
      'populated in a subdocument with a match',
      () => portal().populate({ path: 'levels.by', match: { staff: 1 } }),
      { 'level_by_name:bungie': UNKNOWN },
    ],
    ['without its populate virtual', () => Studio.findById(valve), { 'game_name:portal': UNKNOWN }],
    [
      'with its populate virtual',
      () => Studio.findById(valve).populate('games'),
      { 'game_name:portal': true, 'game_name:halo': false },
    ],
    ['with an empty populate virtual', () => Studio.findById(bungie).populate('games'), { 'game_name?': false }],
  ])('on a document loaded %s answers as the server does, or throws', async (_how, load, answers) => {
    const document = await load();
    for (const [query, answer] of Object.entries(answers)) {
      expect(
        answerOf(() => document.matchesSearch(query)),
        query,
      ).toBe(answer);
    }
  });

  it('says what is lacking and how to get it', async () => {
    const game = await portal();
    expect(thrownBy(() => game.matchesSearch('studio_name:valve')).message).toMatch(
      /"studio.name".*populate.*\+arrangeable_values/,
    );
  });

  it('reads unsaved documents and unsaved changes', async () => {
    const halo = new Game({ name: 'Halo', studio: bungie });
    expect([halo.matchesSearch('halo studio_name:bungie'), halo.matchesSearch('cheat?')]).toEqual([true, false]);
    const game = (await portal().select('price +arrangeable_values')).set({ name: 'Renamed' });
    expect([game.matchesSearch('name:renamed'), game.matchesSearch('name:portal')]).toEqual([true, false]);
  });

  it('does not take a push for the whole of an array that was not loaded', async () => {
    const game = await portal().select({ tags: { $slice: 1 } });
    game.tags.push('new');
    expect(answerOf(() => game.matchesSearch('tag:co'))).toBe(UNKNOWN);
  });

  it.each<[string, (game: Loose) => unknown]>([
    ['a change', () => {}],
    ['save', (game) => game.save()],
    ['bulkSave', (game) => Game.bulkSave([game])],
  ])('does not trust the stored values of a ref after %s', async (name, write) => {
    const { _id } = await Game.create({ name, studio: valve._id });
    const game = (await Game.findById(_id).select('+arrangeable_values')).set({ studio: bungie._id });
    await write(game);
    expect(answerOf(() => game.matchesSearch('studio_name:valve'))).toBe(UNKNOWN);
  });
});

describe('valuesMatching', () => {
  it.each([
    ['port', ['name:portal', 'slug:portal']],
    ['tag:co-op price:below:30', ['tag:co', 'tag:op', 'price:20']],
    ['valve -puzzle', ['studio_name:valve']],
    ['mode:any moon nothing', ['level_name:moon']],
    ['tag?', ['tag:puzzle', 'tag:co', 'tag:op']],
    ['', []],
  ])('of %j is %j', async (query, entries) => {
    const game = await portal().select('+searchable_values +arrangeable_values');
    expect(game.valuesMatching(query).sort()).toEqual(entries.sort());
    expect(game.searchable_values).toEqual(expect.arrayContaining(entries));
  });

  it('throws where a list could be incomplete', async () => {
    const game = await portal();
    expect(game.valuesMatching('name:port')).toEqual(['name:portal']);
    expect(answerOf(() => game.valuesMatching('port'))).toBe('not_loaded');
  });
});

describe('subdocuments', () => {
  const hits = (documents: Loose, query: string) =>
    answerOf(() => searchIn<Loose>(documents, query).map(({ name }) => name));

  it('with the plugin have the methods, under their own selectors', async () => {
    const [lab] = (await portal().populate('levels.by')).levels;
    expect([lab.matchesSearch('note:cake by_name:bungie'), lab.matchesSearch('portal')]).toEqual([true, false]);
    expect(lab.valuesMatching('ake')).toEqual(['note:cake']);
  });

  it('are searched as far as they were loaded', async () => {
    expect(hits((await portal()).levels, 'bungie')).toBe('not_loaded');
    expect(hits((await portal().select('levels.name')).levels, 'name:moon')).toEqual(['Moon']);
    expect(hits((await portal().select('levels.name')).levels, 'note:cake')).toBe('not_loaded');
    expect(hits((await portal().select({ levels: { $slice: 1 } })).levels, 'note:cake')).toEqual(['Lab']);
    expect(hits((await portal().select({ levels: { $elemMatch: { name: 'Lab' } } })).levels, 'note:cake')).toEqual([
      'Lab',
    ]);
  });

  it('need no plugin, on themselves or their parent', () => {
    const schema = plain({ items: [plain({ name: String, price: Number }, { discriminatorKey: 'kind' })] });
    (schema.path('items') as Loose).discriminator('Wine', plain({ grape: String }));
    const Cart = modelOn(db, 'Cart', schema);
    const { items } = new Cart({
      items: [
        { name: 'Tea', price: 3 },
        { name: 'Red', price: 9, kind: 'Wine', grape: 'Baga' },
      ],
    });
    expect([hits(items, 'price:below:5'), hits(items, 'grape:baga'), hits([...items], 'baga')]).toEqual([
      ['Tea'],
      ['Red'],
      ['Red'],
    ]);
    expect([hits(items, ''), hits([], 'tea'), hits(undefined, 'tea')]).toEqual([['Tea', 'Red'], [], []]);
    expect(searchIn(items, 'tea')[0]).toBe(items[0]);
    expect(hits(items.toObject(), 'tea')).toBe('unsupported');
  });

  it('can reach their parent in a virtual, and follow a refPath', () => {
    const like = plugged(
      { name: String, kind: String, target: { type: ObjectId, refPath: 'likes.kind' } },
      { fan: true, target: { models: ['Studio'], only: 'name' } },
    );
    like.virtual('fan').get(function (this: Loose) {
      return this.parent().name;
    });
    const Fan = modelOn(db, 'Fan', plain({ name: String, likes: [like] }));
    const { likes } = new Fan({ name: 'Ana', likes: [{ name: 'L', kind: 'Studio', target: valve._id }] });
    expect([hits(likes, 'fan:ana'), hits(likes, 'target_name:valve')]).toEqual([['L'], 'not_loaded']);
  });

  it("read dates in their parent's time zone", () => {
    const Diary = modelOn(db, 'Diary', plugged({ days: [{ name: String, at: Date }] }, [], { timeZone: 'Asia/Tokyo' }));
    expect(hits(new Diary({ days: [{ name: 'D', at: '2024-03-09T16:00Z' }] }).days, 'at:2024-03-10')).toEqual(['D']);
  });

  it('are not the only thing searchIn takes', () => {
    const Pet = modelOn(db, 'Pet', plugged({ name: String }, ['name']));
    const [Cat, Dog] = ['Cat', 'Dog'].map((name) =>
      childOf(Pet, name, plugged({ [`${name}Toy`]: String }, [`${name}Toy`])),
    ) as Loose;
    const Rock = modelOn(db, 'Rock', plain({ name: String }));
    const documents = [
      new Cat({ name: 'Tom' }),
      new Dog({ name: 'Rex', DogToy: 'ball' }),
      new Rock({ name: 'Ballast' }),
    ];
    expect(hits(documents, 'ball')).toEqual(['Rex', 'Ballast']);
  });
});
