import { type HydratedDocument, type Model, model, type QueryWithHelpers, Schema, type Types } from 'mongoose';
import { type SearchableModel, searchable, searchMagic } from 'mongoose-search-magic';
import { typeOf } from './expect.js';

export interface Game {
  title: string;
  developer: Types.ObjectId;
}

export interface Methods {
  shout(): string;
}

export interface Helpers {
  cheap<Q>(this: Q): Q;
}

export interface Virtuals {
  initial: string;
}

export interface Statics {
  newest(): QueryWithHelpers<Game | null, Game>;
}

const definition = { title: String, developer: Schema.Types.ObjectId };

export const Wrapped = model('Game', searchable(new Schema<Game>(definition), { searchOn: ['title'] }));

const fullSchema = new Schema<Game, Model<Game, Helpers, Methods, Virtuals>, Methods, Helpers, Virtuals, Statics>(
  definition,
);
export const Full = model('Game', searchable(fullSchema, { searchOn: ['title'] }));

const pluggedSchema = new Schema<Game>(definition).plugin(searchMagic, { searchOn: { title: { match: 'word' } } });
export const ByHand = model<Game, SearchableModel<Game>>('Game', pluggedSchema);

export interface GameModel extends SearchableModel<Game, Helpers, Methods, Virtuals>, Statics {}
const extendedSchema = new Schema<Game, GameModel, Methods, Helpers, Virtuals>(definition);
extendedSchema.plugin(searchMagic, { searchOn: ['title'] });
export const Extended = model<Game, GameModel, Helpers>('Game', extendedSchema);
export const Both = model<Game, GameModel, Helpers>('Game', searchable(extendedSchema, { searchOn: ['title'] }));

export async function results() {
  const games = [
    ...(await Wrapped.searchFor('portal')),
    ...(await ByHand.searchFor('portal')),
    await Wrapped.findOne().searchFor('portal').orFail(),
    await ByHand.findOne().searchFor('portal').orFail(),
    await ByHand.create({ title: 'Portal' }),
    ...(await ByHand.searchPage('portal')).hits.map(({ doc }) => doc),
  ];
  for (const game of games) {
    typeOf(game.title).is<string>();
    typeOf(game._id).is<Types.ObjectId>();
    typeOf(game.matchesSearch('portal')).is<boolean>();
    typeOf(game.searchable_values).is<readonly string[] | undefined>();
  }
  const plain: HydratedDocument<Game>[] = games;
  return plain;
}

export async function leanResults() {
  const leans = [
    ...(await Wrapped.searchFor('portal').lean()),
    ...(await ByHand.searchFor('portal').lean()),
    ...(await ByHand.searchPage('portal', { lean: { virtuals: true } })).hits.map(({ doc }) => doc),
  ];
  for (const lean of leans) {
    typeOf(lean.title).is<string>();
    typeOf(lean._id).is<Types.ObjectId>();
    // @ts-expect-error A lean result has no methods.
    lean.save();
  }
}

export async function populated() {
  type Paths = { developer: { name: string } };
  const games = [
    ...(await Wrapped.searchFor('portal').populate<Paths>('developer')),
    ...(await ByHand.searchFor('portal').populate<Paths>('developer')),
  ];
  for (const game of games) {
    typeOf(game.developer.name).is<string>();
    typeOf(game.matchesSearch('valve')).is<boolean>();
  }
}

export async function ownAdditions() {
  await Promise.all([Full.newest(), Extended.newest()]);
  const games = [
    ...(await Full.searchFor('portal').cheap().arrange('title')),
    ...(await Extended.find().cheap().searchFor('portal')),
    ...(await Extended.searchFor('portal').cheap()),
  ];
  for (const game of games) {
    typeOf(game.shout()).is<string>();
    typeOf(game.initial).is<string>();
    typeOf(game.matchesSearch('portal')).is<boolean>();
  }
}

export const plainModels: Model<Game>[] = [ByHand];

export function inGenericCode<Raw>(anyModel: SearchableModel<Raw>, text: string) {
  return anyModel.searchFor(text).limit(10).exec();
}
