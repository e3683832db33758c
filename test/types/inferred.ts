import { createConnection, type InferSchemaType, model, Schema, type Types } from 'mongoose';
import { type SearchValues, searchable, searchIn } from 'mongoose-search-magic';
import { typeOf } from './expect.js';

const reviewSchema = searchable(new Schema({ text: { type: String, required: true } }), { searchOn: ['text'] });

const plainSchema = new Schema(
  {
    title: { type: String, required: true },
    prices: { type: Map, of: Number, required: true },
    developer: { type: Schema.Types.ObjectId, ref: 'Developer', required: true },
    reviews: [reviewSchema],
  },
  { timestamps: true },
);

// Exported, so that declaration emit has to find a name for each type.
export const gameSchema = searchable(plainSchema, { searchOn: { title: { weight: 3 }, developer: true } });
export const Game = model('Game', gameSchema);
const Plain = model('Plain', plainSchema);

export async function results() {
  const games = await Game.searchFor('portal').arrange('title').byRelevance().limit(5);
  const found = await Game.find().where('title').ne('').searchFor('portal').andFor(2);
  typeOf(games).is<typeof found>();
  for (const game of games) {
    typeOf(game.title).is<string>();
    typeOf(game.createdAt).is<Date>();
    typeOf(game._id).is<Types.ObjectId>();
    typeOf(game.prices.get('eur')).is<number | undefined>();
    typeOf(game.matchesSearch('portal')).is<boolean>();
    typeOf((await game.save()).valuesMatching('portal')).is<string[]>();
    typeOf(searchIn(game.reviews, 'fun')).is<(typeof game.reviews)[number][]>();
  }

  const one = await Game.findOne().searchFor('portal');
  typeOf(one).is<(typeof games)[number] | null>();
  typeOf(await Game.searchFor('portal').findOne()).is<typeof one>();
  typeOf(await Game.searchFor('portal').countDocuments()).is<number>();
  return games;
}

export async function leanResults() {
  const plain = await Plain.findOne().lean().orFail();
  const page = await Game.searchPage('portal', { lean: true });
  const leans = [
    await Game.findOne().lean().searchFor('portal').orFail(),
    ...(await Game.searchFor('portal').lean()),
    ...(await Game.arrange('title', -1).lean().andFor('portal')),
    ...page.hits.map(({ doc }) => doc),
  ];
  for (const lean of leans) {
    typeOf(lean.title).is<string>();
    typeOf(lean._id).is<Types.ObjectId>();
    typeOf(lean.prices.eur).is<typeof plain.prices.eur>();
    // @ts-expect-error A lean result has no methods.
    lean.matchesSearch('portal');
  }
  return page;
}

export async function populated() {
  type Paths = { developer: { name: string } };
  const page = await Game.searchPage<Paths>('portal', { populate: 'developer' });
  const games = [
    await Game.findOne().populate<Paths>('developer').searchFor('portal').orFail(),
    ...(await Game.searchFor('portal').populate<Paths>('developer')),
    ...page.hits.map(({ doc }) => doc),
  ];
  for (const game of games) {
    typeOf(game.developer.name).is<string>();
    typeOf(game.matchesSearch('valve')).is<boolean>();
  }
}

export async function storedValues() {
  const game = await Game.findOne().select('+searchable_values +arrangeable_values').orFail();
  typeOf(game.searchable_values).is<readonly string[] | undefined>();
  typeOf(game.arrangeable_values?.title).is<unknown>();
  // @ts-expect-error Only the plugin writes them.
  game.searchable_values = [];

  const lean = await Game.findOne().select('+searchable_values').lean<SearchValues>().orFail();
  typeOf(lean.searchable_values).is<readonly string[] | undefined>();
}

export async function filters() {
  const filter = Game.searchFilter('portal');
  await Game.find(filter);
  await Game.updateMany({ ...filter, title: 'Portal' }, { title: 'Portal 1' });
  await Game.aggregate([{ $match: filter }]);
  await Game.searchPage('portal', { filter: { title: { $ne: '' } } });
}

export function unchanged(raw: InferSchemaType<typeof gameSchema>) {
  typeOf(raw).is<InferSchemaType<typeof plainSchema>>();
  const schemas: Schema[] = [gameSchema];
  gameSchema.pre('save', function () {
    typeOf(this.title).is<string>();
  });
  return schemas;
}

export async function onConnection() {
  const game = await createConnection().model('Game', gameSchema).searchFor('portal').findOne().orFail();
  typeOf(game.title).is<string>();
  typeOf(game.matchesSearch('portal')).is<boolean>();
}

export async function inOneExpression() {
  const Tag = model('Tag', searchable(new Schema({ name: { type: String, required: true } }), { searchOn: ['name'] }));
  for (const tag of await Tag.searchFor('co-op')) typeOf(tag.name).is<string>();
}

const ownSchema = new Schema(
  { name: { type: String, required: true } },
  {
    methods: { shout: (): string => 'hey' },
    statics: { answer: (): number => 42 },
    virtuals: { initial: { get: (): string => 'V' } },
    query: {
      named(name: string) {
        return this.where({ name });
      },
    },
  },
);
export const Developer = model('Developer', searchable(ownSchema, { searchOn: ['name', 'initial', 'shout'] }));

export async function ownAdditions() {
  typeOf(Developer.answer()).is<number>();
  await Developer.searchFor('valve').named('Valve');
  const plain = new (model('Plain', ownSchema))();
  for (const developer of await Developer.searchFor('valve')) {
    typeOf(developer.shout()).is<string>();
    typeOf(developer.initial).is<typeof plain.initial>();
    typeOf(developer.matchesSearch('valve')).is<boolean>();
  }
}
